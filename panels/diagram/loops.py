"""Open a plant's loops, so that all its track runs from west to east."""

from collections.abc import Mapping

from ctc.model.territory import Hint
from interlocking.layout.graph import TrackGraph
from interlocking.layout.track import Move, Piece
from panels.diagram.directions import Directions
from panels.diagram.oval_cuts import cut_ovals
from panels.diagram.ovals import find_ovals
from panels.diagram.plainness import plainness
from panels.diagram.scissors import find_scissors


class Loops:
    """`oval_cuts` has a joint of each running line, and `turn_cuts` of each wye or reversing loop.

    `turned` are the switches whose reverse leg is drawn straight, because a running line takes it.
    """

    def __init__(
        self, graph: TrackGraph, hints: Mapping[str, Hint], station_of: Mapping[str, str]
    ) -> None:
        self.graph, self.station_of = graph, station_of
        self.hints = {p: hints[p.name] for p in graph.pieces if p.name in hints and not p.switch}
        self.scissors = find_scissors(graph)
        self._plainness = plainness(graph, station_of, self.scissors)
        diamonds = [
            pieces
            for name, pieces in graph.circuits.items()
            if name in graph.diamonds and len(pieces) == 2 and not any(p.switch for p in pieces)
        ]
        self.seeds = [p.moves_from(hint.west)[0] for p, hint in self.hints.items() if hint.west]
        self.seeds += [Move(piece, *piece.joints[:2]) for piece in graph.pieces]
        directions = Directions(graph, self._plainness, self.seeds, {})
        ovals = find_ovals(graph, directions.east_side)
        if across := _eights(ovals, diamonds):
            directions = Directions(graph, self._plainness, self.seeds, across)
            ovals = find_ovals(graph, directions.east_side)
        self.east_side, self.turn_cuts = directions.east_side, directions.cuts
        self.oval_cuts = cut_ovals(graph, ovals, self.east_side, self._plainness, station_of)
        running = {move.piece for oval in ovals for move in oval}
        self.turned = {move.piece for oval in ovals for move in oval if move.curved}
        # At a plain diamond one track is a diagonal: the second, unless it is a running line.
        self.crossed_by = dict(
            (two, one) if two in running and one not in running else (one, two)
            for one, two in diamonds
        )

    def lead(self, joint: str) -> Piece | None:
        """The track that a cut at this joint falls in; none between equally plain pieces."""
        worse, better = sorted(self.graph.joints[joint], key=self._plainness.__getitem__)
        return better if self._plainness[worse] < self._plainness[better] else None


def _eights(ovals: list[list[Move]], diamonds: list[list[Piece]]) -> dict[Move, Move]:
    """A line that crosses itself comes back over the diamond, so its lobes are reversing loops."""
    across: dict[Move, Move] = {}
    for oval in ovals:
        moves = {move.piece: move for move in oval}
        for one, two in diamonds:
            if one in moves and two in moves:
                for a, b in ((moves[one], moves[two]), (moves[two], moves[one])):
                    across |= {a: b.reversed, a.reversed: b}
    return across
