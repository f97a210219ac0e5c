"""Joins a railroad to its boards: contacts and levers in, relays and lamps out."""

import sys
import time
from collections.abc import Callable, Mapping
from functools import partial

from ctc.clock.agenda import Agenda
from ctc.commands.language import quoted
from ctc.field.field import Reading
from ctc.files.mistakes import FileError
from ctc.points import ALIVE, READINGS
from ctc.railroad import Railroad
from ctc.snapshot import BoardView
from ctc.territory import Territory
from ctc.wires import machines
from ctc.wires.debounce import Debouncer
from ctc.wires.hookup import Hookup
from ctc.wires.lights import Lights, at_stop
from ctc.wires.panel import Panel
from hal.scanner import Scanner

# Real seconds.
FIRST_SCAN, BEAT, THREAD_TURN, HEAD_START = 3.0, 0.25, 0.00005, 0.0003
Task = Callable[[], None]


class Harness:
    """Used in the railroad's thread, to which `post` hands the scanner's news.

    `wall` counts real seconds from `attach`, for what must not follow a fast or stopped clock.
    """

    def __init__(self, territory: Territory, hookup: Hookup, post: Callable[[Task], None]) -> None:
        self._territory, self._hookup, self._post = territory, hookup, post
        self._points = territory.points.by_name
        self.wall = Agenda()
        self.scanner = Scanner(hookup, self._on_inputs, self._on_health, prompt=True)
        self._switches = [name for name in territory.graph.switches if hookup.drive(name)]
        drives = {point for name in self._switches for point in machines.outputs_of(name, hookup)}
        self._lit = [point for point in hookup.outputs if point not in drives and point != ALIVE]
        coils = (point for point in drives if point.endswith((".coil-normal", ".coil-reverse")))
        self._safe = at_stop(territory, self._lit) | dict.fromkeys(coils, False)
        self._readings: dict[str, Reading] = dict.fromkeys(hookup.inputs)
        self._faults: dict[str, str | None] = {}
        self._wrote = False
        self.failed: set[str] = set()
        self.field_is_wired = any(map(self._in_field, hookup.inputs))

    def start(self) -> dict[str, Reading]:
        """Write Stop, and return the first reading of each field input that is not simulated."""
        # On some boards Stop would drop a motor too, so those wait until its contacts are read.
        self.scanner.withhold(self._hookup.outputs.keys() - {*self._safe, ALIVE})
        self.scanner.write(self._safe)
        # A thread that wants the interpreter waits this long for one that is busy painting.
        sys.setswitchinterval(min(sys.getswitchinterval(), THREAD_TURN))
        self.scanner.start()
        self.scanner.wait_first_scan(FIRST_SCAN)
        for name, status in self.scanner.status().items():
            if status.in_use:
                port = self._hookup.boards[name].port
                raise FileError(f"{port}: another program is using it; stop that one first")
        self._first = dict(self._readings)
        wired = {point: value for point, value in self._first.items() if self._in_field(point)}
        for name in filter(self._hookup.is_timed, self._switches):
            lie = machines.as_found(name, self._hookup, self.scanner.found)
            wired |= machines.contacts(name, lie)
        return wired

    def attach(self, railroad: Railroad) -> None:
        self._railroad, hookup, points = railroad, self._hookup, self._territory.points
        self.inputs = Debouncer(points, self._first, self.wall, hookup.parts.debounce, self._take)
        self._panel = Panel(railroad, self.wall, self.inputs.settles_at)
        self._lights = Lights(railroad, self._lit, self.wall)
        supply = machines.Supply(railroad, hookup.parts.stagger)
        self._machines = {
            name: machines.SwitchMachine(railroad, name, hookup, self.scanner, supply)
            for name in self._switches
        }
        for board, fault in dict(self._faults).items():
            self._report(board, fault)
        self._take(self._first)
        for machine in self._machines.values():
            machine.review()
        self.flush()
        self.scanner.withhold(())
        if ALIVE in hookup.outputs:
            self.wall.at(0, self._beat)

    def flush(self) -> None:
        if changes := self._lights.changes():
            self.scanner.write(changes)
            self._wrote = True

    def give_way(self) -> None:
        """Let a bus send what has just been written, before this thread does slower work."""
        if self._wrote:
            self._wrote = False
            time.sleep(HEAD_START)

    def boards(self) -> tuple[BoardView, ...]:
        """Any thread may call this."""
        hookup, views = self._hookup, []
        ends = [*hookup.inputs.items(), *((p, t) for p, ts in hookup.outputs.items() for t in ts)]
        for name, status in self.scanner.status().items():
            spec = hookup.boards[name]
            ins = dict(zip(spec.input_terminals, status.inputs or (), strict=False))
            outs = dict(zip(spec.output_terminals, status.outputs or (), strict=False))
            points = {
                point: end.value((ins if point in hookup.inputs else outs).get(end.label))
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
        self._post(lambda: self.inputs.sense(readings))

    def _on_health(self, board: str, fault: str | None) -> None:
        self._faults[board] = fault
        self._post(partial(self._report, board, fault))

    def _take(self, readings: Mapping[str, Reading]) -> None:
        field = {point: value for point, value in readings.items() if self._in_field(point)}
        for point, value in field.items():
            self._railroad.journal(f"force {quoted(point)} {READINGS[value]}")
        if field:
            self._railroad.field.sense(field)
        if len(field) < len(readings):
            self._panel.sense({p: value for p, value in readings.items() if p not in field})

    def _beat(self) -> None:
        railroad = self._railroad
        railroad.terminals[ALIVE] = railroad.field.engine.value(railroad.field.plant.logic.running)
        if railroad.terminals[ALIVE]:
            self.scanner.beat()
        self.wall.after(BEAT, self._beat)

    def _report(self, board: str, fault: str | None) -> None:
        if bool(fault) == (board in self.failed):
            return
        before = self._unwritable()
        self.failed ^= {board}
        news = f"has failed: {fault}" if fault else "answers again"
        self._railroad.log("alarm" if fault else "info", f"Board {board} {news}")
        after = self._unwritable()
        # A signal that cannot be written is one whose lamps are out.
        self._railroad.field.cut("boards", (p for each in after for p in self._proofs_of(*each)))
        for kind, name in sorted(before ^ after):
            if kind == "switch":
                self._machines[name].fail((kind, name) in after)

    def _unwritable(self) -> set[tuple[str, str]]:
        return {
            device
            for point, terminals in self._hookup.outputs.items()
            if (device := self._points[point].device)
            and any(terminal.board in self.failed for terminal in terminals)
        }

    def _proofs_of(self, kind: str, name: str) -> list[str]:
        if kind == "switch":
            return list(machines.contacts(name, None))
        size = self._territory.plant.masts[name].size
        return [f"signal.{name}.{head}.lit" for head in range(1, size + 1)]
