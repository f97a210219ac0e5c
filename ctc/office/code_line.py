"""One pair of wires for the whole territory: one code at a time, and controls go first."""

from collections import deque
from collections.abc import Callable
from functools import partial
from math import inf

from transitions import Machine

from ctc.clock.scheduler import Timer
from ctc.field.field import Field
from ctc.field.part import RailroadPart
from ctc.field.station import Control
from ctc.model.lamps import PREFIX

# Once lit in the field these stay so until they are sent, and so a short occupancy is never lost.
LATCHED = ("circuit.", "detector.")
Lamps = dict[str, bool]


_STATES = ["idle", "busy", "down"]
_LINE = Machine(None, _STATES, "idle", auto_transitions=False, ignore_invalid_triggers=True)
_LINE.add_transition("start", "idle", "busy", after="_begin")
_LINE.add_transition("rest", "busy", "idle")
_LINE.add_transition("fail", ["idle", "busy"], "down", after="_drop_codes")
_LINE.add_transition("mend", "down", "busy", after="_begin")


class CodeLine(RailroadPart):
    """It is `busy` from when any code is waiting until the last has arrived."""

    def __init__(
        self, field: Field, deliver: Callable[[Control], None], indicate: Callable[[Lamps], None]
    ) -> None:
        super().__init__(field)
        self._deliver, self._indicate = deliver, indicate
        self._seconds = 0 if self.territory.tower else self._plant.plan.timing.code
        self.state = "idle"
        self._controls: deque[Control] = deque()
        self._news: dict[str, Lamps] = {}  # by station, the longest waiting first
        self._latched: set[str] = set()
        self._lit = {lamp for lamp in self.territory.lamps if field.read(PREFIX + lamp)}
        self._on_line: Control | tuple[str, Lamps] | None = None
        self._timer = Timer(self.scheduler, self._work)
        for lamp, station in self.territory.lamps.items():
            field.on(PREFIX + lamp, partial(self.report, station, lamp))

    @property
    def failed(self) -> bool:
        return self.state == "down"

    def send(self, control: Control) -> None:
        if self.failed:
            self._lose(control)
        elif not self._controls or self._controls[-1] != control:
            self._controls.append(control)
            self._wake(control.column.button)

    def report(self, station: str, lamp: str, lit: bool) -> None:
        """A change in the field starts an indication code."""
        if lit == (lamp in self._lit):
            return
        (self._lit.add if lit else self._lit.discard)(lamp)
        if lit and lamp.startswith(LATCHED):
            self._latched.add(lamp)
        self._news.setdefault(station, {})[lamp] = lit
        self._wake(station)

    def controls(self, button: str) -> list[Control]:
        """A column's controls that have not yet reached the field."""
        if not self._controls and not isinstance(self._on_line, Control):
            return []
        codes = (self._on_line, *self._controls)
        return [c for c in codes if isinstance(c, Control) and c.column.button == button]

    def fail(self, failed: bool) -> None:
        if failed != self.failed:
            _LINE.events["fail" if failed else "mend"].trigger(self)

    def _drop_codes(self) -> None:
        """Controls are lost, never kept for later. Indications wait."""
        code, self._on_line = self._on_line, None
        self._timer.set(inf)
        if isinstance(code, Control):
            self._controls.appendleft(code)
        elif code:
            station, lamps = code
            self._latched |= {n for n, lit in lamps.items() if lit and n.startswith(LATCHED)}
            self._news[station] = lamps | self._news.get(station, {})
        while self._controls:
            self._lose(self._controls.popleft())

    def _lose(self, control: Control) -> None:
        button = control.column.button
        self.log("refused", f"Code {button} is lost: the code line is down")
        self._show(button)

    def _wake(self, station: str) -> None:
        self._indicate({f"code.{station}": not self.failed})
        if self.state == "idle":
            _LINE.events["start"].trigger(self)

    def _begin(self) -> None:
        self._timer.set(self.scheduler.now)

    def _show(self, station: str) -> None:
        busy = station in self._news or bool(self.controls(station))
        self._indicate({f"code.{station}": busy and not self.failed})

    def _work(self) -> None:
        code = self._on_line
        if isinstance(code, Control):
            self._deliver(code)
        elif code:
            self._indicate(code[1])
        self._on_line = None
        if code:
            self._show(code.column.button if isinstance(code, Control) else code[0])
        self._on_line = self._controls.popleft() if self._controls else self._next_indication()
        if self._on_line:
            self._timer.set(self.scheduler.now + self._seconds)
        else:
            _LINE.events["rest"].trigger(self)

    def _next_indication(self) -> tuple[str, Lamps] | None:
        if not self._news:
            return None
        station = next(iter(self._news))
        lamps = self._news.pop(station)
        gone = {lamp: False for lamp, lit in lamps.items() if lamp in self._latched and not lit}
        self._latched -= lamps.keys()
        if gone:
            self._news[station] = gone
        return station, lamps | dict.fromkeys(gone, True)
