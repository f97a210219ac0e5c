"""Signals on the wrong side of their levers.

A lever is thrown the way that the train will go. So signals that lead the same way over one track
have the same side, and opposing ones have different sides. A wye or a loop must break that rule
somewhere, so a signal is blamed only if its name says so, or it is at odds with every neighbour.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import permutations

from interlocking.layout.graph import TrackGraph
from interlocking.layout.routes import Route
from interlocking.layout.track import Piece
from interlocking.layout.warnings.walks import FARTHEST
from interlocking.support.problems import Problem


class LeverSides:
    """`positions` has each signal's, such as "2L". `wrong` maps a culprit to its neighbours."""

    def __init__(
        self,
        graph: TrackGraph,
        routes: Sequence[Route],
        over: Mapping[Piece, Sequence[Route]],
        explained: Collection[str],
    ) -> None:
        signals = graph.plan.signals.items()
        self.positions = {n: s.lever for n, s in signals if s.lever and n not in explained}
        self._agrees: dict[str, dict[str, bool]] = {name: {} for name in self.positions}
        ways: dict[Piece, dict[tuple[str, bool], None]] = {piece: {} for piece in over}
        following: dict[str | None, list[str | None]] = defaultdict(list)
        for route in routes:
            following[route.entrance].append(route.next_signal)
            for move in route.moves:
                ways[move.piece][route.entrance, move.start == move.piece.joints[0]] = None
        for name in self.positions:
            ahead = list(following[name])
            for other in ahead:
                self._compare(name, other, True)
                if other not in self.positions and len(ahead) < FARTHEST:
                    ahead += [each for each in following[other] if each not in ahead]
        for sharing in dict.fromkeys(map(tuple, ways.values())):
            for (one, its_way), (other, way) in permutations(sharing, 2):
                self._compare(one, other, its_way == way)

        self.wrong: dict[str, list[str]] = {}
        self._both_sides = len({position[-1] for position in self.positions.values()}) > 1
        for name in sorted(self.positions, key=self._doubt, reverse=True):
            if self._is_wrong(name):
                self.wrong[name] = list(self._agrees[name])
                for other in self.wrong[name]:
                    del self._agrees[other][name]

    def named_side(self, signal: str) -> str | None:
        """The side that its name gives its lever, as "2Lb" gives L."""
        lever = re.escape(self.positions[signal][:-1])
        found = re.search(rf"(?<!\d){lever}([LR])(?![a-z]{{2}})", signal)
        return found[1] if found else None

    def belies_its_name(self, signal: str) -> bool:
        return self.named_side(signal) not in (None, self.positions[signal][-1])

    def warning(self, signal: str) -> Problem:
        position = self.positions[signal]
        cure = f'write lever = "{position[:-1]}{"R" if position[-1] == "L" else "L"}"'
        if self.belies_its_name(signal):
            evidence = "its name"
        else:
            evidence = f"signal {self.wrong[signal][0]}"
            cure += ", or check the way that it faces and the points of the switch beyond it"
        message = f"to judge by {evidence}, it is on the wrong side of its lever; {cure}"
        return Problem(("signals", signal, "lever"), message)

    def _compare(self, one: str, other: str | None, same_way: bool) -> None:
        if one != other and one in self.positions and other in self.positions:
            agree = same_way == (self.positions[one][-1] == self.positions[other][-1])
            agree |= self._agrees[one].get(other, False)
            self._agrees[one][other] = self._agrees[other][one] = agree

    def _doubt(self, signal: str) -> tuple[bool, int]:
        return self.belies_its_name(signal), self._quarrels(signal)

    def _quarrels(self, signal: str) -> int:
        return sum(not agrees for agrees in self._agrees[signal].values())

    def _is_wrong(self, signal: str) -> bool:
        neighbours = self._agrees[signal]
        if self.belies_its_name(signal):
            return not neighbours or not all(neighbours.values())
        if any(neighbours.values()):
            return False
        if any(self.positions[n][:-1] == self.positions[signal][:-1] for n in neighbours):
            return True
        # In some frames each signal has a lever of its own, and all are thrown the same way.
        settled = [self._quarrels(other) == 1 < len(self._agrees[other]) for other in neighbours]
        return self._both_sides and bool(settled) and all(settled)
