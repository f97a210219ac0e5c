"""Which detectors a simulated train works, as the plant declares them."""

from collections.abc import Iterator
from math import inf

from ctc.field.trackside import Trackside
from ctc.trains.motion import NEAR
from ctc.trains.train import Train
from ctc.trains.way import Leg
from interlocking.layout.track import Piece

ENGINE_FEET, LAST_CAR_FEET = 60.0, 40.0


class Shunting:
    """A spot sensor sees any car. It lies in the middle of a track, and covers all of a switch."""

    def __init__(self, trackside: Trackside) -> None:
        self._trackside, self._graph = trackside, trackside.field.plant.graph
        self._plan = plan = self._graph.plan
        self._is_ideal = plan.rolling_stock == "all" and not trackside.field.plant.remembered
        self._shunted: dict[Train, dict[Piece, None]] = {}

    def update(self, train: Train) -> float:
        """Returns the feet that it can run before something changes other than at a joint."""
        on = dict.fromkeys(leg.move.piece for leg in train.legs if self._shunts(train, leg))
        before, self._shunted[train] = self._shunted.get(train, {}), on
        for piece in (*(p for p in on if p not in before), *(p for p in before if p not in on)):
            self._trackside.shunt(self._detector(piece), (train, piece), piece in on)
        if not train.legs:
            del self._shunted[train]
        if self._is_ideal:
            return inf
        spans = (span for leg in train.legs for span in self._spans(train, leg))
        runs = (run for first, last, start, end in spans for run in (start - first, end - last))
        return min((run for run in runs if run > NEAR), default=inf)

    def _detector(self, piece: Piece) -> str:
        return self._graph.cut_from.get(piece.circuit, piece.circuit)

    def _shunts(self, train: Train, leg: Leg) -> bool:
        return self._is_ideal or any(
            first >= start - NEAR and last < end - NEAR
            for first, last, start, end in self._spans(train, leg)
        )

    def _spans(self, train: Train, leg: Leg) -> Iterator[tuple[float, float, float, float]]:
        """The front and back of each part that shunts, and the track on which it would be seen."""
        detection = self._plan.detection(self._detector(leg.move.piece))
        if detection == "spots" and not leg.move.piece.switch:
            yield train.at, train.tail, (leg.start + leg.end) / 2, (leg.start + leg.end) / 2
        elif detection == "spots" or (detection == "whole" and self._plan.rolling_stock == "all"):
            yield train.at, train.tail, leg.start, leg.end
        elif detection == "whole":
            yield train.at, max(train.at - ENGINE_FEET, train.tail), leg.start, leg.end
            yield min(train.tail + LAST_CAR_FEET, train.at), train.tail, leg.start, leg.end
