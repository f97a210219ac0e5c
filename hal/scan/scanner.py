"""Named points in, named points out: the whole of a wiring, scanned in the background."""

import threading
import time
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from hal.drivers.base import Driver, Levels
from hal.scan.bus import Bus
from hal.scan.monitor import Monitor, OnHealth, OnInputs
from hal.scan.outputs import Outputs, Pulse
from hal.scan.timing import Timing
from hal.wiring import ALIVE, Wiring


@dataclass(frozen=True)
class BoardStatus:
    """One board at one moment. Levels are electrical, by terminal, and None while unknown."""

    fault: str | None
    scan_time: float | None  # the recent mean of the seconds between its polls
    misses: int  # exchanges that have failed since the start
    inputs: Levels | None
    outputs: Levels | None  # as last read back or written
    in_use: bool = False  # another program holds its serial port


class Scanner:
    """Polls every board of a wiring, with one thread for each port. Any thread may call it.

    `on_inputs` gets all of a board's points when it first answers or fails, and changes after
    that. None means unknown. `on_health` gets a board's first state and each change between well
    (None) and failed (the reason). A board with a stuck output has failed, though its inputs still
    come. Both are called from one thread, with no lock held, and a board's inputs come before its
    health. Points that are not wired are ignored.

    `prompt` saves a change of thread. The callbacks are then made in turn from any thread, and must
    neither wait nor call the scanner.

    The level of a point in `motors` is never guessed: see `withheld`. Those and the points in
    `checked` are read back as soon as they change, so that `confirmed` soon has an answer.
    """

    def __init__(
        self,
        wiring: Wiring,
        on_inputs: OnInputs,
        on_health: OnHealth,
        timing: Timing | None = None,
        *,
        prompt: bool = False,
        motors: Collection[str] = (),
        checked: Collection[str] = (),
    ) -> None:
        self._timing = timing = timing or Timing()
        self._monitor = Monitor(wiring, on_inputs, on_health, timing, prompt)
        labels = {name: spec.output_terminals for name, spec in wiring.boards.items()}
        self._terminals = {
            point: [(t.board, labels[t.board].index(t.label), t.inverted) for t in terminals]
            for point, terminals in wiring.outputs.items()
        }
        self._alive: dict[str, dict[int, bool]] = {}
        for board, index, inverted in self._terminals.get(ALIVE, ()):
            self._alive.setdefault(board, {})[index] = not inverted

        def outputs_of(name: str, driver: Driver) -> Outputs:
            def on_it(points: Iterable[str]) -> set[int]:
                ends = (end for point in points for end in self._terminals.get(point, ()))
                return {index for board, index, _ in ends if board == name}

            alive = self._alive.get(name, {})
            return Outputs(driver, alive, timing, on_it(motors), on_it((*motors, *checked)))

        self._buses = [Bus(each, outputs_of, self._monitor, timing) for each in wiring.buses()]
        specs = wiring.boards.values()
        self._settle = max((s.settle for s in specs if s.address.kind == "serial"), default=0.0)
        self._boards = {s.name: s for bus in self._buses for s in bus.boards}
        self._bus_of = {s.name: bus for bus in self._buses for s in bus.boards}
        self._names = list(wiring.boards)
        self._lock = threading.Lock()  # never held across I/O or a callback
        self._started = False
        self._stopped = False

    def start(self) -> None:
        """Begin polling, after writing the levels given so far. A scanner runs once."""
        with self._lock:
            if self._started or self._stopped:
                raise RuntimeError("a scanner can be started only once")
            self._started = True
            self._monitor.start()
            for bus in self._buses:
                bus.start()

    def wait_first_scan(self, timeout: float) -> None:
        """Return when the callbacks have been told of every board, or after `timeout` seconds.

        The time that a serial port is left to settle is allowed on top of that.
        """
        self._monitor.first_scan.wait(self._settle + timeout)

    def write(self, values: Mapping[str, bool]) -> None:
        """Set outputs, without waiting. One that is never given a value stays as it is found.

        Outputs are levels: of two values given before the bus is free, only the later is sent.
        """
        with self._lock:
            if not self._stopped:
                self._want(values)

    def repeat(self, points: Iterable[str]) -> None:
        """Send these outputs their levels again, though the board seems to hold them."""
        for point in points:
            for board, index, _ in self._terminals.get(point, ()):
                self._boards[board].outputs.repeats.append(index)
                self._bus_of[board].wake()

    def withheld(self) -> set[str]:
        """The boards that are sent nothing, since any write would guess at a motor's level."""
        return {name for name, state in self._boards.items() if state.outputs.withheld}

    def reads_back(self, point: str) -> bool:
        """Whether its boards can say how an output stands, before it has been given a value."""
        return all(self._boards[end[0]].driver.reads_back for end in self._terminals[point])

    def confirmed(self, point: str) -> list[bool | None]:
        """The value that each of an output's terminals is known to have, or None.

        That is by read-back where a board has it, and otherwise by a write that went through. A
        lost board keeps its last levels, unless any has been changed since.
        """
        levels = ((self._boards[b].confirmed(i), inv) for b, i, inv in self._terminals[point])
        return [None if level is None else level != inverted for level, inverted in levels]

    def forget(self, points: Iterable[str]) -> None:
        """Take back the values of outputs, which then stay as the board has them."""
        with self._lock:
            if not self._stopped:
                self._want(dict.fromkeys(points))

    def pulse(self, point: str, seconds: float) -> None:
        """Turn an output on for at least `seconds` from when its board takes it, and then off.

        If the board stays away for long enough to count as failed, the pulse is dropped.
        """
        with self._lock:
            if self._stopped:
                return
            for board, index, inverted in self._terminals.get(point, ()):
                pulse = Pulse(index, not inverted, seconds, time.monotonic())
                self._boards[board].outputs.pulses.append(pulse)
                self._bus_of[board].wake()
            self._want({point: False})

    def end_pulse(self, point: str) -> None:
        """Turn a pulsed output off at once, and before any pulse that is asked for later."""
        with self._lock:
            for board, index, _ in self._terminals.get(point, ()):
                self._boards[board].outputs.end_pulse(index)
                self._bus_of[board].wake()

    def pulse_waits(self, point: str) -> bool:
        """Whether a pulse has been asked for that its board has yet to take."""
        return any(
            pulse.index == index
            for board, index, _ in self._terminals[point]
            for pulse in self._boards[board].outputs.pulses.copy()
        )

    def beat(self) -> None:
        """Keep the point `ALIVE` on for another second."""
        with self._lock:
            if self._stopped:
                return
            now = time.monotonic()
            for board in self._alive:
                outputs = self._boards[board].outputs
                was_on, outputs.alive_until = now < outputs.alive_until, now + self._timing.lease
                if not was_on:
                    self._bus_of[board].wake()

    def stop_beating(self) -> None:
        """Drop `ALIVE` now, and not when the last beat runs out."""
        with self._lock:
            for board in self._alive:
                outputs = self._boards[board].outputs
                outputs.alive_until, outputs.alive_tripped = 0.0, False
                self._bus_of[board].wake()

    def alive_tripped(self) -> bool:
        """Whether a board dropped `ALIVE` under an unknown motor. `stop_beating` resets it."""
        return any(self._boards[board].outputs.alive_tripped for board in self._alive)

    def found(self, point: str) -> bool | None:
        """The value at which an output was first read back; None if unknown or at odds."""
        values = set()
        for board, index, inverted in self._terminals.get(point, ()):
            if levels := self._boards[board].outputs.found:
                values.add(None if levels[index] is None else levels[index] != inverted)
        return values.pop() if len(values) == 1 else None

    def status(self) -> dict[str, BoardStatus]:
        """Every board, by name."""
        found = {}
        for name in self._names:
            state, (fault, inputs) = self._boards[name], self._monitor.state(name)
            away = inputs is None
            scan_time, outputs = (None, None) if away else (state.scan_time, state.outputs.held)
            in_use = state.state == "in-use"
            found[name] = BoardStatus(fault, scan_time, state.all_misses, inputs, outputs, in_use)
        return found

    def stop(self, final: Mapping[str, bool]) -> list[str]:
        """Write these last values, drop `ALIVE` and close the ports, within two seconds.

        Returns the boards that did not acknowledge, whose relays may still be as they were.
        """
        deadline = time.monotonic() + self._timing.stop
        with self._lock:
            if self._stopped:
                return []
            self._stopped = True
            self._monitor.stop()
            self._want(final)
            for bus in self._buses:
                bus.stop(deadline)
                if not self._started:
                    bus.start()
        unwritten = [board for bus in self._buses for board in bus.join(deadline)]
        self._monitor.join(deadline)
        return unwritten

    def _want(self, values: Mapping[str, bool | None]) -> None:
        changes: dict[str, dict[int, bool | None]] = {}
        for point, value in values.items():
            if point == ALIVE:
                continue  # which only beats turn on
            for board, index, inverted in self._terminals.get(point, ()):
                level = None if value is None else bool(value) != inverted
                changes.setdefault(board, {})[index] = level
        for board, levels in changes.items():
            outputs = self._boards[board].outputs
            merged = {**outputs.wanted, **levels}
            wanted = {index: level for index, level in merged.items() if level is not None}
            if wanted != outputs.wanted:
                outputs.wanted = wanted  # replaced whole, so that the bus reads it without a lock
                self._bus_of[board].wake()
