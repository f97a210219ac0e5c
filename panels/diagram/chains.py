"""Which pieces lie in one straight line, and which way round each line lies."""

from collections import deque
from collections.abc import Mapping
from itertools import accumulate

from ctc.model.territory import Hint
from interlocking.layout.graph import TrackGraph
from interlocking.layout.track import Move, Piece


class Chains:
    """Every piece, in chains that run through normal legs from west to east.

    `cuts` holds the joints that are not drawn joined. It gains those that no drawing could join:
    one in each oval, and one in each wye or reversing loop, where west would meet west.
    """

    def __init__(self, graph: TrackGraph, cuts: set[str], hints: Mapping[str, Hint]) -> None:
        self.graph, self.cuts = graph, cuts
        self.hints = {p: hints[p.name] for p in graph.pieces if p.name in hints and not p.switch}
        # At a plain diamond the second track is drawn as a diagonal through the first.
        self.crossed_by = {
            pieces[0]: pieces[1]
            for name, pieces in graph.circuits.items()
            if name in graph.diamonds and len(pieces) == 2 and not any(p.switch for p in pieces)
        }
        self._diagonals = set(self.crossed_by.values())
        self.straight: list[list[Move]] = []
        self.east_side: dict[tuple[Piece, str], bool] = {}
        for piece, hint in self.hints.items():
            if hint.west:
                self._spread(piece.moves_from(hint.west)[0])
        for piece in graph.pieces:
            self._spread(Move(piece, *piece.joints[:2]))
        for joint, pieces in graph.joints.items():
            sides = [self.east_side[piece, joint] for piece in pieces]
            if len(sides) == 2 and sides[0] == sides[1]:
                cuts.add(joint)

    def is_leg(self, piece: Piece, joint: str) -> bool:
        """Whether the piece reaches this joint by a diagonal."""
        return piece in self._diagonals or joint in piece.joints[2:]

    def _spread(self, seed: Move) -> None:
        waiting = deque([seed])
        while waiting:
            first = waiting.popleft()
            if (first.piece, first.start) in self.east_side:
                continue
            chain = self._chain(first)
            if first.piece not in self._diagonals:
                self.straight.append(chain)
            for piece, start, end in chain:
                self.east_side[piece, start], self.east_side[piece, end] = False, True
                if piece.switch:
                    self.east_side[piece, piece.joints[2]] = start == piece.joints[0]
            for piece, _, _ in chain:
                for joint in piece.joints:
                    if other := self.graph.beyond(piece, joint):
                        inward = other.moves_from(joint)[0]
                        if inward.start in other.joints[2:]:
                            inward = Move(other, other.joints[1], other.joints[0])
                        waiting.append(inward if self.east_side[piece, joint] else inward.reversed)

    def _chain(self, seed: Move) -> list[Move]:
        east = self._run(seed)
        if self._next(east[-1]) != seed:
            west = self._run(seed.reversed)
            return [move.reversed for move in reversed(west[1:])] + east
        # Open an oval where the fewest tracks run beside it, so that its sidings stay whole.
        turns = (0 if not move.piece.switch else 1 if move.facing else -1 for move in east[:-1])
        beside = list(accumulate(turns, initial=0))
        start = beside.index(min(beside))
        self.cuts.add(east[start].start)
        return east[start:] + east[:start]

    def _run(self, seed: Move) -> list[Move]:
        run = [seed]
        while (move := self._next(run[-1])) and move != seed:
            run.append(move)
        return run

    def _next(self, move: Move) -> Move | None:
        piece = self.graph.beyond(move.piece, move.end)
        if piece is None or move.end in self.cuts:
            return None
        if self.is_leg(move.piece, move.end) or self.is_leg(piece, move.end):
            return None
        return piece.moves_from(move.end)[0]
