"""The railroad's clock: a list of things to do at set times. Idle time costs nothing."""

from collections.abc import Callable
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count
from math import inf


@dataclass(slots=True)
class Entry:
    action: Callable[[], None] | None

    def cancel(self) -> None:
        self.action = None


class Scheduler:
    """Entries for one moment run in the order in which they were made, so a run repeats exactly."""

    def __init__(self, now: float = 0.0) -> None:
        self.now = now
        self._entries: list[tuple[float, int, Entry]] = []
        self._order = count()

    def at(self, time: float, action: Callable[[], None]) -> Entry:
        entry = Entry(action)
        heappush(self._entries, (max(time, self.now), next(self._order), entry))
        return entry

    def after(self, seconds: float, action: Callable[[], None]) -> Entry:
        return self.at(self.now + seconds, action)

    def next_time(self) -> float:
        while self._entries and self._entries[0][2].action is None:
            heappop(self._entries)
        return self._entries[0][0] if self._entries else inf

    def run_until(self, time: float) -> None:
        entries = self._entries
        while entries and entries[0][0] <= time:
            due, _, entry = heappop(entries)
            if entry.action:
                self.now = due
                entry.action()
        self.now = max(self.now, time)


class Timer:
    """One action that is due at one time at most."""

    def __init__(self, scheduler: Scheduler, action: Callable[[], None]) -> None:
        self._scheduler, self._action = scheduler, action
        self._entry = Entry(None)
        self.time = inf

    def set(self, time: float) -> None:
        """Infinity calls it off."""
        if time != self.time:
            self._entry.cancel()
            self.time = time
            if time < inf:
                self._entry = self._scheduler.at(time, self._ring)

    def no_later_than(self, time: float) -> None:
        if time < self.time:
            self.set(time)

    def _ring(self) -> None:
        self.time = inf
        self._action()
