"""Contacts chatter. What restricts is believed at once, and what permits only when it has held."""

from collections.abc import Callable, Mapping
from functools import partial
from math import inf

from ctc.clock.scheduler import Entry, Scheduler
from ctc.field.field import Reading
from ctc.model.points import PointList
from interlocking.description.plan import POSITIONS


class Debouncer:
    """`steady` has every input as it is believed. `wall` keeps real time, as contacts do."""

    def __init__(
        self,
        points: PointList,
        first: Mapping[str, Reading],
        wall: Scheduler,
        seconds: float,
        take: Callable[[Mapping[str, Reading]], None],
    ) -> None:
        self._points, self._wall, self._seconds, self._take = points.by_name, wall, seconds, take
        self._raw, self.steady = dict(first), dict(first)
        self._settling: dict[str, tuple[float, Entry]] = {}

    def sense(self, readings: Mapping[str, Reading]) -> None:
        believed: dict[str, Reading] = {}
        for point, value in readings.items():
            if value == self._raw[point]:
                continue
            self._raw[point] = value
            if waiting := self._settling.pop(point, None):
                waiting[1].cancel()
            believed[point] = self._meanwhile(point, value)
            if believed[point] != value:
                due = self._wall.now + self._seconds
                self._settling[point] = due, self._wall.at(due, partial(self._settle, point))
        self._believe(believed)

    def settles_at(self, point: str) -> float:
        return self._settling.get(point, (-inf,))[0]

    def _meanwhile(self, point: str, value: Reading) -> Reading:
        """What to believe until a change has held."""
        before = self.steady[point]
        if value is None or not self._seconds:
            return value
        if self._points[point].place == "office":
            # A button answers to the first touch, and then not until it has been let go.
            return value if before is None or (value and point.startswith("code.")) else before
        if point.startswith("switch.") and point.endswith(POSITIONS):
            return None  # opening one contact helps to prove the other way, so both ways wait
        return before if value else False

    def _settle(self, point: str) -> None:
        del self._settling[point]
        self._believe({point: self._raw[point]})

    def _believe(self, readings: Mapping[str, Reading]) -> None:
        if news := {p: value for p, value in readings.items() if value != self.steady[p]}:
            self.steady |= news
            self._take(news)
