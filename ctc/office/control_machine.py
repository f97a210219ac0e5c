"""A Union Switch & Signal control machine: levers, toggles, code buttons, lamps and the OS bell."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from ctc.field.cached import CachedDict, CachedSet
from ctc.field.field import Field
from ctc.field.part import RailroadPart
from ctc.field.startup import StartupLock
from ctc.field.station import Control, deliver
from ctc.model.columns import LETTER, Column
from ctc.model.lamps import PREFIX
from ctc.office.code_line import CodeLine
from ctc.office.frame import Frame
from interlocking.description.plan import POSITIONS
from interlocking.layout.routes import Route


class ControlMachine(RailroadPart):
    """Moving a lever does nothing until its column is coded. Lamps show what was last indicated."""

    def __init__(self, field: Field, startup_lock: StartupLock) -> None:
        super().__init__(field)
        self._startup_lock = startup_lock
        self.lamps = CachedSet(lamp for lamp in self.territory.lamps if field.read(PREFIX + lamp))
        self.levers = CachedDict[str](
            (lever, "R" if f"lever.{lever}.reverse" in self.lamps else "N")
            for lever in self.territory.column_of
        )
        self.handles: dict[str, str] = {}  # where the levers of a built panel stand
        self.toggles: set[str] = set()
        self.timing: dict[str, float] = {}
        self.bells = 0
        self.on_lamp: Callable[[str, bool], None] = lambda lamp, lit: None
        self.on_bell: Callable[[], None] = lambda: None
        self._os_lamps = {f"circuit.{circuit}" for circuit in self.territory.os_circuits}
        self._timing_lamps = {f"signal.{s}.timing": s for s in self._plant.locking}
        self.line = CodeLine(field, self._deliver, self._indicate)
        self.frame = Frame(field, self.levers, self._act) if self.territory.tower else None
        # Why each switch lever, or side of a signal lever such as "2R", may not be used.
        self.blocked: dict[str, str] = {}

    def locks(self, lever: str, letter: str) -> list[str]:
        """What keeps a lever from being thrown that way."""
        if letter == self.levers[lever]:
            return []
        if block := self.blocked.get(lever) or self.blocked.get(lever + letter):
            return [block]
        return self.frame.locks(lever, letter) if self.frame else []

    def throw(self, lever: str, letter: str) -> str | None:
        """Returns what locks it, if it does not move."""
        if reasons := self.locks(lever, letter):
            return "; ".join(reasons)
        if self.frame:
            self.frame.throw(lever, letter)
        self.levers[lever] = letter
        return None

    def centre(self, lever: str) -> None:
        """Nothing keeps a signal lever from normal."""
        self.throw(lever, "N")

    def set_toggle(self, toggle: str, raised: bool) -> None:
        (self.toggles.add if raised else self.toggles.discard)(toggle)

    def press(self, column: Column, route: Route | None = None) -> None:
        """Code a column as its levers now stand. With `route`, its signal clears for no other."""
        if self.frame:
            # A tower's lever needs no code, so its one button is the clockwork release.
            self.frame.wind(column.button)
        else:
            self.line.send(self._control(column, route))

    def hand_over(self, lever: str, local: bool) -> None:
        """Release a switch lever to a crew, or take it back. No other lever is sent."""
        if local and (block := self.blocked.get(lever)):
            self.log("refused", f"Lever {lever} is not released to local control: {block}")
            return
        column = Column(self.territory.column_of[lever].button, (lever,), ())
        self.line.send(replace(self._control(column, None), local=local))

    def _act(self, lever: str) -> None:
        self._deliver(self._control(self.territory.column_of[lever], None))

    def _control(self, column: Column, route: Route | None) -> Control:
        # A call-on would lead into track that a lost lock is still running time on.
        kinds = ("fleet",) if self._startup_lock.running() else ("fleet", "call-on")
        toggles = {f"{kind}.{lever}" for kind in kinds for lever in column.levers}
        toggles.add(f"maintainer.{column.button}")
        levers = {lever: self.levers[lever] for lever in column.levers}
        control = Control(column, levers, frozenset(toggles & self.toggles), route)
        # A call-on is for one move, so its toggle springs back.
        self.toggles -= {f"call-on.{lever}" for lever in column.signal_levers}
        return control

    def _deliver(self, control: Control) -> None:
        for refusal in deliver(control, self._field):
            self.log("refused", refusal)
        # Or the first code after a switch is taken back would undo what its crew has done.
        if control.local is False:
            lever = self._plant.switches.levers[control.column.switch_levers[0]]
            called = (LETTER[p] for p in POSITIONS if self._value(lever.called[p]))
            self.levers[lever.name] = next(called, self.levers[lever.name])
        button = control.column.button
        call = f"maintainer.{button}"
        self.line.report(button, call, call in control.toggles)

    def _indicate(self, lamps: Mapping[str, bool]) -> None:
        for lamp, lit in lamps.items():
            if signal := self._timing_lamps.get(lamp):
                self._time(signal, lit)
            if lit != (lamp in self.lamps):
                self.lamps.mark(lamp, lit)
                self.on_lamp(lamp, lit)
                if lamp in self._os_lamps:
                    self.bells += 1
                    self.on_bell()

    def _time(self, signal: str, running: bool) -> None:
        plant, deadlines = self._plant, self._field.engine.deadlines
        devices = (plant.route_locks[route].device for route in plant.routes_from[signal])
        ends = [deadlines[device] for device in devices if device in deadlines]
        self.timing.pop(signal, None)
        if running and ends:
            self.timing[signal] = max(ends)
