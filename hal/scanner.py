"""Named points in, named points out: the whole of a wiring, scanned in the background."""

import threading
import time
from collections.abc import Mapping

from hal.bus import Bus
from hal.monitor import Monitor, OnHealth, OnInputs
from hal.wiring import Wiring

STOP_TIMEOUT = 2.0


class Scanner:
    """Polls every board of a wiring, with one thread for each port.

    `on_inputs` gets all of a board's points when it first answers or fails, and changes after
    that. None means unknown. `on_health` gets a board's first state and each change between well
    (None) and failed (the reason). Both are called from one thread, with no lock held, and a
    board's inputs come before its health.
    """

    def __init__(self, wiring: Wiring, on_inputs: OnInputs, on_health: OnHealth) -> None:
        self._monitor = Monitor(wiring, on_inputs, on_health)
        labels = {name: spec.output_terminals for name, spec in wiring.boards.items()}
        self._terminals = {
            point: [(t.board, labels[t.board].index(t.label), t.inverted) for t in terminals]
            for point, terminals in wiring.outputs.items()
        }
        self._buses = [Bus(boards, self._monitor) for boards in wiring.buses()]
        self._lock = threading.Lock()  # never held across I/O or a callback
        self._started = False
        self._stopped = False

    def start(self) -> None:
        """Begin polling. A scanner runs once."""
        with self._lock:
            if self._started or self._stopped:
                raise RuntimeError("a scanner can be started only once")
            self._started = True
            self._monitor.start()
            for bus in self._buses:
                bus.start()

    def wait_first_scan(self, timeout: float) -> None:
        """Return when the callbacks have been told of every board, or after `timeout` seconds."""
        self._monitor.first_scan.wait(timeout)

    def write(self, values: Mapping[str, bool]) -> None:
        """Set outputs, from any thread and without waiting. Unwired points are ignored.

        Outputs are levels: of two values given before the bus is free, only the later is sent.
        """
        with self._lock:
            if not self._stopped:
                self._want(values)

    def stop(self, final: Mapping[str, bool]) -> list[str]:
        """Write these last values and close the ports, within `STOP_TIMEOUT` seconds.

        Returns the boards that did not acknowledge, whose relays may still be as they were.
        """
        deadline = time.monotonic() + STOP_TIMEOUT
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

    def _want(self, values: Mapping[str, bool]) -> None:
        levels: dict[str, dict[int, bool]] = {}
        for point, value in values.items():
            for board, index, inverted in self._terminals.get(point, ()):
                levels.setdefault(board, {})[index] = bool(value) != inverted
        if levels:
            for bus in self._buses:
                bus.want(levels)
