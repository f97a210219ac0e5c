"""Where trains are in each other's way. It knows nothing of the interlocking."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ctc.clock.scheduler import Scheduler
from ctc.trains.train import Train
from ctc.trains.way import Leg
from interlocking.layout.graph import TrackGraph
from interlocking.layout.track import Piece


class Sighting(NamedTuple):
    """Another train takes up the track from `near` to `far` on the looker's odometer."""

    near: float
    far: float
    train: Train
    opposing: bool


class TrainPositions:
    def __init__(self, graph: TrackGraph, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self.on: dict[Piece, list[Train]] = defaultdict(list)
        self.crossing: dict[Piece, list[Piece]] = defaultdict(list)
        for circuit in graph.diamonds:
            for piece in graph.circuits[circuit]:
                joined = graph.connected(piece)
                self.crossing[piece] = [p for p in graph.circuits[circuit] if p not in joined]

    def sightings(self, train: Train, leg: Leg) -> Iterator[Sighting]:
        """The trains on a leg of this one's path, or across it."""
        move = leg.move
        for piece in (move.piece, *self.crossing.get(move.piece, ())):
            for other in self.on.get(piece, ()):
                other.catch_up(self._scheduler.now)
                for theirs, tail, head in other.covers(piece):
                    if other is train and theirs == leg:
                        continue
                    if theirs.move == move:
                        yield Sighting(leg.start + tail, leg.start + head, other, False)
                    elif theirs.move == move.reversed:
                        yield Sighting(leg.end - head, leg.end - tail, other, True)
                    else:
                        yield Sighting(leg.start, leg.end, other, False)

    def ahead(self, train: Train) -> Sighting | None:
        """The nearest train that the head end has hit, or could hit without leaving its piece."""
        leg = train.legs[-1]
        piece = leg.move.piece
        alone = self.on.get(piece) == [train] and piece not in self.crossing
        # On a loop it could meet its own tail.
        if alone and all(each is leg or each.move.piece is not piece for each in train.legs):
            return None
        tail = max(train.tail, leg.start)
        return min(
            (s for s in self.sightings(train, leg) if s.far > tail and train.at <= leg.end + 1),
            key=lambda sighting: sighting.near,
            default=None,
        )
