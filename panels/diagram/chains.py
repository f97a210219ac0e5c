"""Which pieces lie in one straight line."""

from collections import deque

from interlocking.layout.track import Move, Piece
from panels.diagram.loops import Loops


class Chains:
    """Every piece, in chains that run through straight legs from west to east.

    `cuts` holds the joints that are not drawn joined.
    """

    def __init__(self, loops: Loops, cuts: set[str]) -> None:
        self.loops, self.graph, self.cuts = loops, loops.graph, cuts
        self._diagonals = set(loops.crossed_by.values())
        self.straight: list[list[Move]] = []
        self._chain_of: dict[Piece, Piece] = {}  # A chain goes by the piece that it grew from.
        for seed in loops.seeds:
            self._spread(seed.piece)
        # By switch, the scissors that are whole and lie between two lines.
        self.scissors = {
            switch: each
            for each in loops.scissors
            if loops.turned.isdisjoint(each.switches)
            and cuts.isdisjoint(each.joints)
            and len({self._chain_of[switch] for switch in each.switches}) == 2
            for switch in each.switches
        }

    def joints(self, piece: Piece) -> tuple[str, ...]:
        """The two ends of its straight way, and then the end of a switch's diagonal."""
        first, *others = piece.joints
        return (first, *reversed(others)) if piece in self.loops.turned else piece.joints

    def _is_leg(self, piece: Piece, joint: str) -> bool:
        """Whether the piece reaches this joint by a diagonal."""
        return piece in self._diagonals or joint in self.joints(piece)[2:]

    def _spread(self, seed: Piece) -> None:
        waiting = deque([seed])
        while waiting:
            first = waiting.popleft()
            if first in self._chain_of:
                continue
            east = Move(first, *self.joints(first)[:2])
            east = east if self.loops.east_side[first, east.end] else east.reversed
            chain = [move.reversed for move in self._run(east.reversed)[:0:-1]] + self._run(east)
            if first not in self._diagonals:
                self.straight.append(chain)
            for piece, _, _ in chain:
                self._chain_of[piece] = first
                waiting += filter(None, (self.graph.beyond(piece, j) for j in piece.joints))

    def _run(self, seed: Move) -> list[Move]:
        run = [seed]
        while move := self._next(run[-1]):
            run.append(move)
        return run

    def _next(self, move: Move) -> Move | None:
        piece = self.graph.beyond(move.piece, move.end)
        if piece is None or move.end in self.cuts:
            return None
        if self._is_leg(move.piece, move.end) or self._is_leg(piece, move.end):
            return None
        onward = Move(piece, *self.joints(piece)[:2])
        return onward if onward.start == move.end else onward.reversed
