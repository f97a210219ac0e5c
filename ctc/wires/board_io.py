"""Joins a railroad to its boards: contacts and levers in, relays and lamps out."""

import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue

from ctc.api.snapshot import BoardView
from ctc.api.words import quoted
from ctc.clock.real import RealClock
from ctc.clock.scheduler import Scheduler
from ctc.field.field import Reading
from ctc.field.startup import MotorRecord
from ctc.files.mistakes import FileError
from ctc.model.points import ALIVE, READINGS
from ctc.model.territory import Territory
from ctc.model.wiring import RailroadWiring
from ctc.railroad import Railroad
from ctc.wires.apparatus import SOON, Apparatus
from ctc.wires.debounce import Debouncer
from ctc.wires.lights import at_stop
from ctc.wires.motors import Motor, contacts
from ctc.wires.panel import Panel
from ctc.wires.switch_machines import Task
from hal.scan.scanner import Scanner
from interlocking.devices.switch import OTHER

# Real seconds.
FIRST_SCAN, THREAD_TURN, HEAD_START = 3.0, 0.00005, 0.0003


class BoardIO:
    """Used in the railroad's thread, to which `enqueue` hands the scanner's news.

    `wall` counts real seconds from `attach`, for what must not follow a fast or stopped clock.
    """

    def __init__(
        self, territory: Territory, wiring: RailroadWiring, enqueue: Callable[[Task], None]
    ) -> None:
        self._territory, self._wiring, self._enqueue = territory, wiring, enqueue
        self._points = territory.points.by_name
        self.wall = Scheduler()
        groups = wiring.machines(territory.graph.switches)
        self.scanner = Scanner(
            wiring,
            self._on_inputs,
            self._on_health,
            prompt=True,
            motors=[p for g in groups if wiring.is_on_relays(g) for p in wiring.motor_outputs(g)],
            checked=[p for p in wiring.outputs if p == ALIVE or self._points[p].device],
        )
        self._motors = [Motor(group, wiring, self.scanner) for group in groups]
        coils = (point for motor in self._motors if motor.pulsed for point in motor.outputs)
        self._safe = at_stop(territory, wiring.lights()) | dict.fromkeys(coils, False)
        driven = [name for group in groups for name in group]
        self._of_motors = {point for name in driven for point in contacts(name, None)}
        # Where no machine is ours to time, a lone contact's opening stands for the other side.
        self._opposites = {
            f"switch.{name}.{OTHER[unseen]}": f"switch.{name}.{unseen}"
            for name in territory.graph.switches
            if name not in driven and (unseen := wiring.unseen(name))
        }
        self._readings: dict[str, Reading] = dict.fromkeys(wiring.inputs)
        self._faults: dict[str, str | None] = {}
        self._news: SimpleQueue[Task] = SimpleQueue()
        self.closing = threading.Event()
        self.field_is_wired = any(map(self._in_field, wiring.inputs))

    @property
    def failed(self) -> set[str]:
        return self._apparatus.failed

    @property
    def unconfirmed(self) -> list[str]:
        return self._railroad.real_parts.unconfirmed

    def start(self, remembered: Mapping[str, MotorRecord]) -> dict[str, Reading]:
        """Write Stop, and return the first reading of each field input that is not simulated."""
        self.scanner.write(self._safe)
        # A thread that wants the interpreter waits this long for one that is busy painting.
        sys.setswitchinterval(min(sys.getswitchinterval(), THREAD_TURN))
        self.scanner.start()
        self.scanner.wait_first_scan(FIRST_SCAN)
        for name, status in self.scanner.status().items():
            if status.in_use:
                port = self._wiring.boards[name].port
                raise FileError(f"{port}: another program is using it; stop that one first")
        self._first = dict(self._readings)
        wired = self._for_field(self._first)
        powered = ALIVE not in self._wiring.outputs or bool(self.scanner.found(ALIVE))
        for motor in self._motors:
            motor.last, motor.interrupted = remembered.get(motor.switches[0], MotorRecord())
            motor.find_at_start(self._first, powered)
            wired |= motor.indications(self._first)
        for motor in self._motors:
            motor.hold()
        return wired

    def attach(self, railroad: Railroad, saved: Callable[[Task], None]) -> None:
        """`saved` does a task once the state file, if there is one, is up to date."""
        self._railroad, wiring, points = railroad, self._wiring, self._territory.points
        self._began = time.monotonic()
        self.clock = RealClock(
            railroad.scheduler,
            railroad.pace,
            self.wall,
            self.now,
            self._pass_time,
            wiring.simulated,
        )
        self.inputs = Debouncer(points, self._first, self.wall, wiring.parts.debounce, self._take)
        self._panel = Panel(railroad, self.wall, self.inputs.settles_at)
        self._apparatus = Apparatus(
            railroad, wiring, self.scanner, self.clock, self._motors, self.inputs.steady, saved
        )
        for board, fault in dict(self._faults).items():
            self._report(board, fault)
        self._apparatus.begin()
        self._take(self._first)
        self.flush()

    def now(self) -> float:
        return time.monotonic() - self._began

    def flush(self) -> None:
        self.wall.run_until(self.now())
        self._apparatus.flush()

    def give_way(self) -> None:
        """Let a bus send what has just been written, before this thread does slower work."""
        if self._apparatus.wrote:
            self._apparatus.wrote = False
            time.sleep(HEAD_START)

    def boards(self) -> tuple[BoardView, ...]:
        """Any thread may call this."""
        wiring, views = self._wiring, []
        ends = [*wiring.inputs.items(), *((p, t) for p, ts in wiring.outputs.items() for t in ts)]
        for name, status in self.scanner.status().items():
            spec = wiring.boards[name]
            ins = dict(zip(spec.input_terminals, status.inputs or (), strict=False))
            outs = dict(zip(spec.output_terminals, status.outputs or (), strict=False))
            points = {
                point: end.value((ins if point in wiring.inputs else outs).get(end.label))
                for point, end in ends
                if end.board == name
            }
            health = status.fault, status.scan_time, status.misses
            views.append(BoardView(name, spec.model, spec.port, *health, points))
        return tuple(views)

    def stop(self) -> list[str]:
        """Leave signals at Stop and switches as they are. Returns the boards that did not hear."""
        return self.scanner.stop(self._safe)

    def _in_field(self, point: str) -> bool:
        return self._points[point].place == "field"

    def _on_inputs(self, readings: Mapping[str, Reading]) -> None:
        self._readings.update(readings)
        self._news.put(lambda: self.inputs.sense(readings))
        self._enqueue(self._hear)

    def _on_health(self, board: str, fault: str | None) -> None:
        self._faults[board] = fault
        self._news.put(partial(self._report, board, fault))
        self._enqueue(self._hear)

    def _hear(self, patience: float = 0) -> None:
        with suppress(Empty):
            self._news.get(timeout=patience)()

    def _pass_time(self, done: Callable[[], bool]) -> None:
        """Go on working the boards, while the railroad's clock stands."""
        while not (done() or self.closing.is_set()):
            self._hear(SOON)
            self.flush()

    def _for_field(self, readings: Mapping[str, Reading]) -> dict[str, Reading]:
        """But for the contacts of switch machines, which those pass on themselves."""
        field = {p: v for p, v in readings.items() if self._in_field(p)}
        for point in self._opposites.keys() & field.keys():
            field[self._opposites[point]] = None if field[point] is None else not field[point]
        return {point: value for point, value in field.items() if point not in self._of_motors}

    def _take(self, readings: Mapping[str, Reading]) -> None:
        for point in filter(self._in_field, readings):
            self._railroad.journal(f"force {quoted(point)} {READINGS[readings[point]]}")
        self._apparatus.hurried = True
        if field := self._for_field(readings):
            self._railroad.field.sense(field)
        if not self._of_motors.isdisjoint(readings):
            self._apparatus.review()
        self._apparatus.hurried = False
        if office := {p: value for p, value in readings.items() if not self._in_field(p)}:
            self._panel.sense(office)

    def _report(self, board: str, fault: str | None) -> None:
        if bool(fault) != (board in self.failed):
            news = f"has failed: {fault}" if fault else "answers again"
            self._railroad.log("alarm" if fault else "info", f"Board {board} {news}")
        if fault or board in self.failed:
            self._apparatus.board_changed(board, bool(fault))
