"""Simulated draw spans. The tender's lever asks; the machinery moves only once it is unlocked."""

from functools import partial
from math import inf

from ctc.clock.scheduler import Timer
from ctc.field.trackside import Trackside

SWING = 60.0


class Span:
    def __init__(self, trackside: Trackside, name: str) -> None:
        self._trackside, self._field, self._name = trackside, trackside.field, name
        self._circuit = trackside.field.plant.plan.bridges[name].circuit
        self._closing = Timer(trackside.scheduler, partial(self._seat, True))
        self._field.on(f"bridge.{name}.seated", self._follow)
        self._follow(self._field.read(f"bridge.{name}.seated"))
        if f"bridge.{name}.seated" not in self._field.wired:
            for point in ("unlocked", "lever"):
                self._field.on(f"bridge.{name}.{point}", self._work)

    def ask(self, open_: bool) -> None:
        self._field.drive({f"bridge.{self._name}.lever": not open_})

    def _work(self, _: bool) -> None:
        stem, read = f"bridge.{self._name}", self._field.read
        if read(f"{stem}.unlocked") and not read(f"{stem}.lever"):
            self._closing.set(inf)
            self._seat(False)
        elif read(f"{stem}.unlocked") and not read(f"{stem}.seated"):
            self._closing.no_later_than(self._trackside.scheduler.now + SWING)

    def _seat(self, seated: bool) -> None:
        self._field.drive({f"bridge.{self._name}.{end}": seated for end in ("seated", "bolted")})

    def _follow(self, seated: bool) -> None:
        gaps = self._trackside.gaps
        if seated == (self._circuit in gaps):
            gaps ^= {self._circuit}
            for piece in self._field.plant.graph.circuits[self._circuit]:
                self._trackside.on_move(piece)
