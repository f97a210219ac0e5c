"""The thread that works all the boards on one port.

A round polls each board that is answering, and sends any changed outputs ahead of every poll. A
board that fails drops out of the round and rests, which also lets a late reply from it arrive and
be thrown away. Each round retries at most one such board, so that the rest wait for one timeout at
most, however many are dead.
"""

import threading
import time
from collections.abc import Mapping

from hal.driver import make_driver
from hal.errors import HalError, LinkError
from hal.link import make_link
from hal.monitor import Monitor
from hal.spec import BoardSpec
from hal.station import Station

SCAN_PERIOD = 0.005
SHORT_REST = 0.2
LONG_REST = 1.0
QUICK_RETRIES = 2  # so that a frame or two lost to noise does not make a board stale
LAST_WRITE_TRIES = 2

Levels = Mapping[str, Mapping[int, bool]]
"""Output levels by board name and then by index."""


class Bus:
    """The boards on one port, and their thread. Nothing is opened until `start`."""

    def __init__(self, boards: Mapping[str, BoardSpec], monitor: Monitor) -> None:
        first = next(iter(boards.values()))
        self._link = make_link(first)
        self._stations = [
            Station(name, make_driver(spec, self._link)) for name, spec in boards.items()
        ]
        self._monitor = monitor
        # Replaced whole and never changed in place, so the thread reads it without a lock.
        self._wanted: Levels = {name: {} for name in boards}
        self._unwritten: frozenset[str] = frozenset()
        self._stop_by: float | None = None
        self._wake = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"bus {first.port}", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def want(self, levels: Levels) -> None:
        """Take the levels of this bus's own boards. Callers must take turns."""
        wanted = {name: {**old, **levels.get(name, {})} for name, old in self._wanted.items()}
        if wanted != self._wanted:
            self._wanted = wanted
            self._wake.set()

    def stop(self, deadline: float) -> None:
        """Have the thread write what is wanted, close the port and end."""
        self._unwritten = frozenset(name for name, levels in self._wanted.items() if levels)
        self._stop_by = deadline
        self._wake.set()

    def join(self, deadline: float) -> list[str]:
        """Wait for the thread, and name the boards that have not taken their last outputs."""
        self._thread.join(max(deadline - time.monotonic(), 0.0))
        return sorted(self._unwritten)

    def _run(self) -> None:
        try:
            while True:
                self._wake.clear()
                if self._stop_by is not None:
                    self._write_last(self._stop_by)
                    return
                next_round = time.monotonic() + SCAN_PERIOD
                self._round()
                if not self._answering():
                    next_round = min(station.retry_at for station in self._stations)
                self._wake.wait(max(next_round - time.monotonic(), 0.0))
        finally:
            self._link.close()

    def _round(self) -> None:
        for station in self._answering():
            for other in self._stations:
                if not other.misses and self._wanted[other.name] and self._stop_by is None:
                    self._serve(other)
            if not station.misses and self._stop_by is None:
                self._serve(station, poll=True)
        now = time.monotonic()
        due = [s for s in self._stations if s.misses and s.retry_at <= now]
        if due and self._stop_by is None:
            self._serve(min(due, key=lambda station: station.retry_at), poll=True)

    def _write_last(self, deadline: float) -> None:
        for _ in range(LAST_WRITE_TRIES):
            # Live boards go first, lest the time be spent on dead ones.
            for station in sorted(self._stations, key=lambda station: station.misses):
                owed = station.name in self._unwritten and time.monotonic() < deadline
                # Forced, since only a fresh acknowledgement shows that the board is still there.
                if owed and self._serve(station, force=True):
                    self._unwritten -= {station.name}

    def _serve(self, station: Station, *, poll: bool = False, force: bool = False) -> bool:
        try:
            station.flush(self._wanted[station.name], force=force)
            if poll:
                self._monitor.answered(station.name, station.poll())
        except LinkError as error:
            for each in self._stations:
                each.fail(SHORT_REST)
                self._monitor.failed(each.name, str(error))
        except HalError as error:
            self._fail(station, str(error))
        except Exception as error:
            # A bug in one driver must not end the scan of the other boards.
            self._fail(station, f"its driver raised {error!r}")
        else:
            return True
        return False

    def _fail(self, station: Station, reason: str) -> None:
        others = sum(other is not station for other in self._answering())
        if others and station.misses >= QUICK_RETRIES:
            # Longer with more dead boards, so that together they take a fixed share of the bus.
            station.fail(LONG_REST * (len(self._stations) - others))
        else:
            station.fail(SHORT_REST)
        if not others:
            self._link.reset()
        self._monitor.failed(station.name, reason)

    def _answering(self) -> list[Station]:
        return [station for station in self._stations if not station.misses]
