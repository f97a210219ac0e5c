"""The terminals of a simulated board: contacts that may bounce, and relays that may stick."""

import math
import time
from collections import deque
from collections.abc import Sequence


class Contacts:
    """A board's inputs, by index from 0. True is a closed contact."""

    def __init__(self, count: int) -> None:
        self.levels = [False] * count
        self._bouncing: dict[int, tuple[float, bool]] = {}  # until when, and what reads next

    def set(self, index: int, level: bool, bounce: float = 0.0) -> None:
        self.levels[index] = level
        self._bouncing[index] = (time.monotonic() + bounce, level)

    def read(self) -> list[bool]:
        """Sample every input. A bouncing contact never reads the same twice running."""
        levels = list(self.levels)
        for index, (until, level) in list(self._bouncing.items()):
            if time.monotonic() < until:
                levels[index] = level
                self._bouncing[index] = (until, not level)
            else:
                del self._bouncing[index]
        return levels


class Relays:
    """A board's outputs, by index from 0. Timers run out when next looked at, so need no thread."""

    def __init__(self, count: int) -> None:
        self.history: deque[tuple[float, int, bool]] = deque(maxlen=10_000)
        self._driven = [False] * count
        self._levels = [False] * count
        self._stuck: dict[int, bool] = {}
        self._timers: dict[int, float] = {}
        self._watchdog = math.inf

    def read(self) -> list[bool]:
        """Every output."""
        self._run_timers()
        return list(self._levels)

    def set(self, index: int, level: bool) -> None:
        """Drive one output, and cancel its timer."""
        self.set_block([level], index)

    def set_block(self, levels: Sequence[bool], first: int = 0) -> None:
        """Drive several outputs at one instant."""
        now = self._run_timers()
        for index, level in enumerate(levels, first):
            self._timers.pop(index, None)
            self._drive(index, level, now)

    def hold(self, index: int, seconds: float) -> None:
        """Turn an output on, and off again after a time."""
        self.set(index, True)
        self._timers[index] = time.monotonic() + seconds

    def feed(self, seconds: float) -> None:
        """Drop every output unless fed again within that time."""
        self._watchdog = self._run_timers() + seconds

    def stick(self, index: int, level: bool | None) -> None:
        """Hold an output at a level however it is driven, or with None let it go."""
        now = self._run_timers()
        self._stuck.pop(index, None)
        if level is not None:
            self._stuck[index] = level
        self._drive(index, self._driven[index], now)

    def _run_timers(self) -> float:
        now = time.monotonic()
        if self._watchdog <= now:
            for index in range(len(self._driven)):
                self._timers[index] = min(self._timers.get(index, math.inf), self._watchdog)
            self._watchdog = math.inf
        for at, index in sorted((at, index) for index, at in self._timers.items() if at <= now):
            del self._timers[index]
            self._drive(index, False, at)
        return now

    def _drive(self, index: int, level: bool, at: float) -> None:
        self._driven[index] = level
        level = self._stuck.get(index, level)
        if level != self._levels[index]:
            self._levels[index] = level
            self.history.append((at, index, level))
