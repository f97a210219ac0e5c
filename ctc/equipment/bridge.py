"""Simulated draw spans. The tender's lever asks; the machinery moves only once it is unlocked."""

from functools import partial
from math import inf

from ctc.clock.scheduler import Timer
from ctc.commands.language import command
from ctc.equipment.base import Simulation
from interlocking.equipment.bridge import Drawbridge

SWING = 60.0


class Span(Simulation):
    words = "locked|unlocked|open|closing"

    def start(self) -> None:
        name = self._name
        self._bridge = self._plant.installed(Drawbridge)[name]
        self._circuit = self._bridge.part.circuit
        self._closing = Timer(self.scheduler, partial(self._seat, True))
        self._field.on(f"bridge.{name}.seated", self._follow)
        self._follow(self._field.read(f"bridge.{name}.seated"))
        if f"bridge.{name}.seated" not in self._field.wired:
            for point in ("unlocked", "lever"):
                self._field.on(f"bridge.{name}.{point}", self._work)

    def states(self) -> tuple[str, ...]:
        stem, read = f"bridge.{self._name}", self._field.read
        if not read(f"{stem}.seated"):
            return ("closing" if read(f"{stem}.lever") else "open",)
        return ("unlocked" if read(f"{stem}.unlocked") else "locked",)

    def reasons(self) -> list[str]:
        locked = "locked" in self.states()
        return self._interlocking.reasons(self._bridge.free) if locked else []

    def ask(self, open_: bool) -> None:
        self._field.drive({f"bridge.{self._name}.lever": not open_})

    def _work(self, _: bool) -> None:
        stem, read = f"bridge.{self._name}", self._field.read
        if read(f"{stem}.unlocked") and not read(f"{stem}.lever"):
            self._closing.set(inf)
            self._seat(False)
        elif read(f"{stem}.unlocked") and not read(f"{stem}.seated"):
            self._closing.no_later_than(self.scheduler.now + SWING)

    def _seat(self, seated: bool) -> None:
        self._field.drive({f"bridge.{self._name}.{end}": seated for end in ("seated", "bolted")})

    def _follow(self, seated: bool) -> None:
        gaps = self._trackside.gaps
        if seated == (self._circuit in gaps):
            gaps ^= {self._circuit}
            for piece in self._graph.circuits[self._circuit]:
                self._trackside.on_move(piece)


SIMULATION = Span


@command("bridge BRIDGE open|close", "the tender's lever; the span opens once it is unlocked")
def work(spans: dict[str, Span], /, name: str, verb: str) -> None:
    spans[name].ask(verb == "open")
