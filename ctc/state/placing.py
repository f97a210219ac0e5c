"""Standing recorded trains on track that has been edited under them."""

from collections import defaultdict
from collections.abc import Iterator
from math import isclose

from ctc.state.edits import Edits
from ctc.state.record import LegRecord, TrainRecord
from ctc.trains.engineer import SHORT
from ctc.trains.motion import NEAR
from ctc.trains.way import Leg, feet
from interlocking.description.plan import Position
from interlocking.layout.graph import TrackGraph
from interlocking.layout.track import Move, Piece

Span = tuple[Piece, float, float]  # in feet from the piece's first joint


class Placer:
    """A train keeps its length, and its head end stays in the track that it was in.

    No switch in `lies` is moved for a train. One that is not there is added, as its train needs.
    """

    def __init__(self, graph: TrackGraph, edits: Edits, lies: dict[str, Position]) -> None:
        self._graph, self._edits, self._lies = graph, edits, lies
        self._taken: dict[Piece, list[tuple[float, float]]] = defaultdict(list)

    def is_undisturbed(self, train: TrainRecord) -> bool:
        """The track under it is as long as it was, and in as many pieces."""
        ways = ((self._way(leg), leg[4] - leg[3]) for leg in train.legs)
        return all(len(way) == 1 and isclose(feet(way[0].piece), old) for way, old in ways)

    def circuits(self, train: TrainRecord) -> list[str]:
        """Where it stood. For a piece that is gone, that is the track on either side."""
        pieces: list[Piece] = []
        for leg in train.legs:
            beside = [piece for joint in leg[1:3] for piece in self._graph.joints.get(joint, ())]
            pieces += [move.piece for move in self._way(leg)] or beside
        return list(dict.fromkeys(piece.circuit for piece in pieces))

    def place(self, train: TrainRecord) -> TrainRecord | None:
        """None if its track is gone, or has no room for it."""
        known = {move for leg in train.legs for move in self._way(leg)}
        for head, at in self._heads(train):
            legs = self._lay(train, head, at, known)
            spans = [_span(leg, at - train.feet, at) for leg in legs]
            if legs and not any(map(self._is_taken, spans)):
                for piece, low, high in spans:
                    self._taken[piece].append((low, high))
                for move in (leg.move for leg in legs):
                    if move.needs:
                        self._lies.setdefault(move.piece.name, move.needs)
                placed = [(m.piece.name, m.start, m.end, near, far) for m, near, far in legs]
                return train.model_copy(update={"at": at, "legs": placed})
        return None

    def _way(self, leg: LegRecord) -> tuple[Move, ...]:
        name, start, end, near, far = leg

        def unlikeness(way: tuple[Move, ...]) -> tuple[int, float]:
            wrong = sum(not self._lies_for(move, "normal") for move in way)
            return wrong, abs(sum(feet(move.piece) for move in way) - (far - near))

        return min(self._edits.ways(name, start, end), key=unlikeness, default=())

    def _heads(self, train: TrainRecord) -> Iterator[tuple[Leg, float]]:
        """The same share of the way along its track, and failing that drawn up to the far end."""
        *_, near, far = train.legs[-1]
        legs: list[Leg] = []
        for move in self._way(train.legs[-1]):
            start = legs[-1].end if legs else near
            legs.append(Leg(move, start, start + feet(move.piece)))
        if not legs:
            return
        last = legs[-1]
        if train.at < far:
            at = near + (train.at - near) * (last.end - near) / (far - near)
            yield next((leg for leg in legs if at < leg.end), last), at
        elif last.move.end in self._graph.edges:
            yield last, last.end + train.at - far  # it is on its way out
        yield last, last.end - min(SHORT, feet(last.move.piece) / 4)

    def _lay(self, train: TrainRecord, head: Leg, at: float, known: set[Move]) -> list[Leg]:
        """From the head end back, over the `known` moves where there is a choice."""

        def bears(move: Move) -> bool:
            if move in known:
                return train.wrecked or self._lies_for(move, move.needs)
            return self._lies.get(move.piece.name, "normal") == move.position or not move.position

        legs = [head]
        while legs[0].start > at - train.feet + NEAR:
            first, start, _ = legs[0]
            if first.start in self._graph.edges:
                break
            behind = filter(bears, self._graph.leading_to(first.piece, first.start))
            if (move := max(behind, key=known.__contains__, default=None)) is None:
                return []
            legs.insert(0, Leg(move, start - feet(move.piece), start))
        laps = (head.start - leg.start for leg in legs[:-1] if leg.move == head.move)
        meets_its_tail = any(lap < train.feet for lap in laps)
        return legs if bears(head.move) and not meets_its_tail else []

    def _lies_for(self, move: Move, default: Position | None) -> bool:
        lie = self._lies.get(move.piece.name, default)
        return move.position is None or lie in (move.position, move.needs)

    def _is_taken(self, span: Span) -> bool:
        piece, low, high = span
        return any(piece.switch or (low < b and a < high) for a, b in self._taken[piece])


def _span(leg: Leg, tail: float, head: float) -> Span:
    piece, low, high = leg.move.piece, max(tail, leg.start), min(head, leg.end)
    if leg.move.start == piece.joints[0]:
        return piece, low - leg.start, high - leg.start
    return piece, leg.end - high, leg.end - low
