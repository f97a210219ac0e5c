"""What has become of the track that a record names, in a plant that may have been edited since."""

from collections.abc import Iterator

from ctc.model.territory import Territory
from ctc.state.record import Record, outline
from interlocking.layout.track import Move, Piece

MOST_PIECES = 7  # that one piece may have been cut into


class Edits:
    """`any` is false if the track, signals and devices are just as they were.

    A file of the first release has no outline of its track. The edits are then `unknown`: a name
    that is still there may stand for other track.
    """

    def __init__(self, territory: Territory, record: Record, same_plan: bool) -> None:
        self._territory, self._graph, self._record = territory, territory.graph, record
        self.any = not same_plan
        self.unknown = self.any and not record.track
        self._now = outline(self._graph)
        self._before = record.track or ({} if self.any else self._now)
        self._old_pieces = {piece for pieces in self._before.values() for piece in pieces}
        self._old_switches = {p[0]: p[1:] for p in self._old_pieces if len(p[1:]) == 3}

    def is_same_railroad(self, same_title: bool) -> bool:
        """Under its old title, anything in common will do. Under another, most of it must be."""
        if not self.any:
            return True
        record, graph = self._record, self._graph
        pieces = self._old_pieces or {leg[:3] for train in record.trains for leg in train.legs}
        found, size = [bool(self.ways(*piece[:3])) for piece in pieces], len(graph.pieces)
        if self.unknown:
            routes = {route.name for route in self._territory.plant.routes}
            found += [name in routes for name in record.routes]
            # Switch numbers alone show too little to overrule the title: every railroad has a 1.
            if not (pieces if same_title else any(found)):
                return same_title
            size = len(found) + len(graph.switches)
            found += [name in graph.switches for name in {*record.switches, *record.motors}]
        return any(found) if same_title else sum(found) > max(len(found), size) / 2

    def is_unchanged(self, circuit: str) -> bool:
        return self._before.get(circuit) == self._now[circuit]

    def circuits(self, old: str) -> list[str]:
        """The circuits that have its name or any of its track."""
        found = [old] if old in self._now else []
        if not (found and self.is_unchanged(old)):
            for name, first, *others in self._before.get(old, ()):
                ways = (way for other in others for way in self.ways(name, first, other))
                found += [move.piece.circuit for way in ways for move in way]
        return list(dict.fromkeys(found))

    def switch(self, old: str) -> Piece | None:
        """The switch of that name, or else one with a new name in the same place."""
        there = self.in_place_of(old)
        renamed = there if there and there.name not in self._old_switches else None
        return self._graph.switches.get(old, renamed)

    def in_place_of(self, switch: str) -> Piece | None:
        # A derail's third joint is named after it.
        joints = self._old_switches.get(switch, ())[:2]
        return next((p for p in self._graph.switches.values() if p.joints[:2] == joints), None)

    def ways(self, piece: str, start: str, end: str) -> list[tuple[Move, ...]]:
        """What may now stand for a move over a piece, which may have been renamed or cut up."""
        ways = list(self._between(piece, start, end))
        if named := [way for way in ways if any(move.piece.name == piece for move in way)]:
            return named
        # One of its joints may have been renamed, or taken out.
        moves = [*self._moves_from(start), *(move.reversed for move in self._moves_from(end))]
        return ways or [(move,) for move in moves if move.piece.name == piece]

    def _moves_from(self, joint: str) -> list[Move]:
        return [m for piece in self._graph.joints.get(joint, ()) for m in piece.moves_from(joint)]

    def _between(self, piece: str, start: str, end: str) -> Iterator[tuple[Move, ...]]:
        ways: list[tuple[Move, ...]] = [(move,) for move in self._moves_from(start)]
        for way in ways:
            last = way[-1].piece
            if last.name != piece and (last.name, *last.joints) in self._old_pieces:
                continue  # other track, such as the far side of a loop
            if way[-1].end == end:
                yield way
            elif len(way) < MOST_PIECES:
                ways += [(*way, move) for move in self._graph.onward(way[-1])]
