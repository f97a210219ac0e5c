"""Which way round each piece lies, and where to cut track that would turn a train round.

Direction spreads from piece to piece. Round a wye or a reversing loop it comes back the wrong way,
and west meets west at some joint: a *clash*. Cutting any joint on the way round will mend that.
"""

from collections import deque
from collections.abc import Mapping, Sequence

from interlocking.layout.graph import TrackGraph
from interlocking.layout.track import Move, Piece
from panels.diagram.plainness import Plainness

# A piece, and the joint that leads on from it. There is no joint between the tracks of a diamond.
Step = tuple[Piece, str | None]


class Directions:
    """`seeds` run eastward, and the first in each network decides.

    `across` gives, for a move over a diamond, the move on its other track that runs the same way.
    """

    def __init__(
        self,
        graph: TrackGraph,
        plainness: Mapping[Piece, Plainness],
        seeds: Sequence[Move],
        across: Mapping[Move, Move],
    ) -> None:
        self._graph, self._plainness, self._seeds, self._across = graph, plainness, seeds, across
        cuts: set[str] = set()
        while clashes := self._spread(cuts):
            cuts.add(self._best_cut(self._way_round(clashes[0]), cuts))
        self.cuts = set(self._clashes(set()))

    def _spread(self, cuts: set[str]) -> list[str]:
        """Give every piece a direction, without passing a cut. Returns the clashes."""
        self.east_side: dict[tuple[Piece, str], bool] = {}
        self._came_from: dict[Piece, Step | None] = {}
        for seed in self._seeds:
            waiting: deque[tuple[Piece, str, bool, Step | None]] = deque()
            waiting.append((seed.piece, seed.start, False, None))
            while waiting:
                piece, entry, east, source = waiting.popleft()
                if piece in self._came_from:
                    continue
                self._came_from[piece] = source
                first = piece.joints[0]
                for joint in piece.joints:
                    side = east == ((joint == first) == (entry == first))
                    self.east_side[piece, joint] = side
                    if joint not in cuts and (other := self._graph.beyond(piece, joint)):
                        # Switches that touch come first, so that clashes fall in plain track.
                        plain = self._plainness[piece] or self._plainness[other]
                        add = waiting.append if plain else waiting.appendleft
                        add((other, joint, not side, (piece, joint)))
                if twin := self._across.get(Move(piece, *piece.joints[:2])):
                    side = self.east_side[piece, first]
                    waiting.appendleft((twin.piece, twin.start, side, (piece, None)))
        return self._clashes(cuts)

    def _clashes(self, cuts: set[str]) -> list[str]:
        return [
            joint
            for joint, (one, *other) in self._graph.joints.items()
            if other
            and joint not in cuts
            and self.east_side[one, joint] == self.east_side[other[0], joint]
        ]

    def _way_round(self, clash: str) -> list[str | None]:
        """The joints of the loop that closes at a clash, in order."""
        trails: list[list[Step]] = [[], []]
        for trail, piece in zip(trails, self._graph.joints[clash], strict=True):
            while step := self._came_from[piece]:
                trail.append(step)
                piece = step[0]
        shared = set(trails[0]) & set(trails[1])
        one, other = ([step[1] for step in trail if step not in shared] for trail in trails)
        return [*reversed(one), clash, *other]

    def _best_cut(self, loop: list[str | None], cuts: set[str]) -> str:
        joints, legs = self._graph.joints, {p.joints[2] for p in self._graph.switches.values()}
        heels = [set(switch.joints[1:]) for switch in self._graph.switches.values()]
        # Where the loop comes to a point: between the two legs of a switch, or at a diamond.
        tips = [n - 0.5 for n, joint in enumerate(loop) if {loop[n - 1], joint} in heels]
        tips += [n for n, joint in enumerate(loop) if joint is None]

        def cost(n: int, joint: str) -> tuple[float, ...]:
            worse, better = sorted(self._plainness[piece] for piece in joints[joint])
            if better and len(tips) == 1:  # A reversing loop is cut at its far end.
                place = abs(abs(n - tips[0]) - len(loop) / 2)
            else:  # A wye is cut in the side that is least like a main line.
                near = {j for p in joints[joint] if self._plainness[p] for j in p.joints}
                place = -len(legs & {joint, *near})
            clashes = len(self._spread(cuts | {joint}))
            backward = sum(self.east_side[t, t.joints[0]] for t in self._graph.tracks.values())
            return not better, clashes, -better, place, -worse, backward

        return min((cost(n, joint), joint) for n, joint in enumerate(loop) if joint)[1]
