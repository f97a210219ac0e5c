"""One train: where it is, how it is moving, and on what authority."""

from collections import deque
from dataclasses import dataclass, field
from math import inf

from ctc.model.territory import TrainKind
from ctc.trains.motion import BUILDS, MODEL_BUILDS, NEAR, Build
from ctc.trains.way import Leg
from interlocking.layout.track import Piece


@dataclass(eq=False)
class Train:
    """`at` is the odometer at the head end, and `legs` the track under it, tail first.

    `restriction` is the speed that the last signal allowed. A train is `on_sight` unless that
    signal vouched for the track ahead. `stopped_for` is the signal at which it has come to rest.

    It is bound `to` a place that any of `exits` reaches, after reversing beyond each of the signals
    in `turns`. `orders` are hand switches for it to take, and `crossed` those that it has run over.
    A `device` on its engine, such as a cab signal, may limit its speed, and say why it stops it.
    """

    name: str
    kind: TrainKind
    feet: float
    legs: deque[Leg] = field(default_factory=deque)
    at: float = 0.0
    speed: float = 0.0
    rate: float = 0.0
    since: float = 0.0
    restriction: float = inf
    on_sight: bool = True
    overrun: bool = False
    wrecked: bool = False
    signal: str | None = None
    stopped_for: str | None = None
    calling: str | None = None
    whistle: str | None = None
    routes: tuple[str, ...] = ()
    held_by: str | None = None
    held_for: int | None = None
    waits_for: str | None = None
    device: str | None = None
    device_limit: float = inf
    device_reason: str = ""
    asking: str | None = None
    excused: str | None = None
    to: str | None = None
    exits: tuple[str, ...] = ()
    turns: list[str] = field(default_factory=list)
    turn_at: float = inf
    orders: set[str] = field(default_factory=set)
    crossed: set[str] = field(default_factory=set)
    is_model: bool = False

    @property
    def build(self) -> Build:
        return (MODEL_BUILDS if self.is_model else BUILDS)[self.kind]

    @property
    def tail(self) -> float:
        return self.at - self.feet

    @property
    def moving(self) -> bool:
        return self.speed > 0 or self.rate > 0

    def catch_up(self, now: float) -> None:
        """Bring `at` and `speed` up to this moment."""
        seconds, self.since = now - self.since, now
        speed = max(self.speed + self.rate * seconds, 0)
        self.at += (self.speed + speed) / 2 * seconds
        self.speed = speed if speed > NEAR or self.rate > 0 else 0

    def covers(self, piece: Piece) -> list[tuple[Leg, float, float]]:
        """Each of its legs on a piece, with its tail and head in feet from that leg's start."""
        return [
            (leg, max(self.tail, leg.start) - leg.start, min(self.at, leg.end) - leg.start)
            for leg in self.legs
            if leg.move.piece is piece
        ]

    def turn(self) -> None:
        """Make the tail the head."""
        self.legs = deque(Leg(m.reversed, -end, -start) for m, start, end in reversed(self.legs))
        self.at = -self.tail
        self.on_sight, self.stopped_for, self.turn_at = True, None, inf
