"""West to east: the order of the nodes, and then the column of each.

Nodes joined by links move as one `Slant`. Every rule of spacing says that one slant is at least so
far east of another, and all the rules agree with one order, so a longest path satisfies them all.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from math import ceil, floor
from typing import NamedTuple

from panels.diagram.lines import Line, Link, Part

CLEARANCE = 4


class Tangle(Exception):
    """These joints cannot be drawn joined."""

    def __init__(self, joints: Iterable[str]) -> None:
        self.joints = set(joints)
        super().__init__(self.joints)


@dataclass(eq=False)
class Slant:
    """Links end to end, from the west. There are several only through a diamond.

    The two links of a scissors are one slant too. So are ties, which have no links.
    """

    links: list[Link] = field(default_factory=list)

    @property
    def is_scissors(self) -> bool:
        return any(link.scissors for link in self.links)


class Gap(NamedTuple):
    """`east` is at least `least` columns beyond `west`."""

    west: Part
    east: Part
    least: int


class Spacing:
    """The slants of lines that hang together. Raises Tangle if they have no west-to-east order."""

    def __init__(self, lines: list[Line]) -> None:
        self.lines = lines
        self.main = max(lines, key=lambda line: (not line.side, line.is_oval, line.width))
        self.links = list(dict.fromkeys(link for line in lines for link in line.links))
        self._slant_of: dict[Part, Slant] = {}
        self._slants = self._join()
        self._gaps = [
            Gap(west, east, line.starts[east] - line.starts[west])
            for line in lines
            for west, east in pairwise(line.nodes)
        ]
        self._gaps += self._stub_gaps()
        # A scissors is as wide as the track between its switches, which is no gap between slants.
        self._widths: dict[Slant, int] = defaultdict(int)
        for gap in list(self._gaps):
            if (slant := self._slant_of[gap.west]) is self._slant_of[
                gap.east
            ] and slant.is_scissors:
                self._widths[slant] = max(self._widths[slant], gap.least)
                self._gaps.remove(gap)
        self._sort()
        rough = self._solve(self._gaps, dict.fromkeys(self._slant_of, 0))
        self._slants.sort(key={slant: rough[n] for n, slant in self._slant_of.items()}.__getitem__)
        # The fraction breaks ties, so that no two slants have one rank.
        fraction = {slant: n / len(self._slants) for n, slant in enumerate(self._slants)}
        self.rank = {node: rough[node] + fraction[slant] for node, slant in self._slant_of.items()}

    def columns(self, levels: Mapping[Line, int], pitch: int, step: int) -> dict[Part, int]:
        """The column of each node, with nothing on a level too near its neighbour."""
        offsets = dict.fromkeys(self._slant_of, 0)
        # On each level: the first and last node of a thing, and its reach from each of them.
        things: dict[int, list[tuple[Part, int, Part, int]]] = defaultdict(list)
        for slant in self._slants:
            for link in slant.links:
                west, east = link.nodes
                start, end = (levels[line] for line in link.lines)
                offsets[east] = offsets[west] + max(step * abs(end - start), self._widths[slant])
                for level in range(min(start, end) + 1, max(start, end)):
                    run = step * abs(level - start)
                    if not slant.is_scissors:
                        things[level].append((west, run, west, run))
                    elif start < end:
                        things[level].append((west, 0, east, 0))
        for line in self.lines:
            before, after = line.overhang
            things[levels[line]].append((line.nodes[0], -before, line.nodes[-1], after))
        gaps = [*self._gaps, *self._lever_gaps(pitch, offsets)]
        for row in things.values():
            row.sort(key=lambda thing: self.rank[thing[0]])
            for (_, _, west, after), (east, before, _, _) in pairwise(row):
                gaps.append(Gap(west, east, after - before + CLEARANCE))
        return self._solve(gaps, offsets)

    def _stub_gaps(self) -> Iterator[Gap]:
        """A tied stub stops short of the next switch, so that it can lie inside its wye."""
        for link in (link for link in self.links if link.stub):
            west, east = link.lines
            if west.nodes[0].kind == "tie" and west.nodes[1:] == [link.nodes[0]]:
                before = east.nodes[: east.nodes.index(link.nodes[1])]
                if before and before[-1].kind != "tie":
                    yield Gap(before[-1], west.nodes[0], west.overhang[0] + CLEARANCE)
            elif east.nodes[-1].kind == "tie" and east.nodes[:-1] == [link.nodes[1]]:
                after = west.nodes[west.nodes.index(link.nodes[0]) + 1 :]
                if after and after[0].kind != "tie":
                    yield Gap(east.nodes[-1], after[0], east.overhang[1] + CLEARANCE)

    def _lever_gaps(self, pitch: int, offsets: Mapping[Part, int]) -> list[Gap]:
        levers: dict[str, list[Part]] = defaultdict(list)
        for slant in self._slants:
            for link in slant.links:
                for node in link.nodes:
                    if node.kind == "points" and (lever := node.piece.lever or node.piece.lock):
                        levers[lever].append(node)

        def middle(nodes: list[Part]) -> float:
            """A crossover's lever stands this far east of its first switch."""
            slant = self._slant_of[nodes[0]]
            if slant.is_scissors:  # Its levers stand side by side about its middle.
                own = [each for each in levers.values() if self._slant_of[each[0]] is slant]
                centre = offsets[slant.links[0].nodes[1]] / 2 - offsets[nodes[0]]
                return centre + pitch * (own.index(nodes) - (len(own) - 1) / 2)
            joined = [n for n in nodes if self._slant_of[n] is slant and not n.piece.derail]
            return (offsets[joined[-1]] - offsets[nodes[0]]) / 2 if joined else 0

        return [
            Gap(west[0], east[0], pitch + ceil(middle(west)) - floor(middle(east)))
            for west, east in pairwise(levers.values())
            if pitch and self._slant_of[west[0]] is not self._slant_of[east[0]]
        ]

    def _join(self) -> list[Slant]:
        leaving = {link.nodes[0]: link for link in self.links}
        reached = {link.nodes[1] for link in self.links}
        slants: dict[object, Slant] = defaultdict(Slant)
        for node in [node for node in leaving if node not in reached]:
            slant = self._slant_of[node] = slants[leaving[node].scissors or node]
            while link := leaving.pop(node, None):
                slant.links.append(link)
                node = link.nodes[1]
                self._slant_of[node] = slant
        if leaving:  # A ring of diamonds.
            raise Tangle([next(iter(leaving.values())).joint])
        for node in (node for line in self.lines for node in line.nodes if node.kind == "tie"):
            self._slant_of[node] = slants[node.text]
        return list(slants.values())

    def _sort(self) -> None:
        behind: dict[Slant, list[Gap]] = {slant: [] for slant in self._slants}
        ahead: dict[Slant, list[Gap]] = {slant: [] for slant in self._slants}
        for gap in self._gaps:
            behind[self._slant_of[gap.east]].append(gap)
            ahead[self._slant_of[gap.west]].append(gap)
        order = [slant for slant in self._slants if not behind[slant]]
        for slant in order:
            for gap in ahead[slant]:
                east = self._slant_of[gap.east]
                behind[east].remove(gap)
                if not behind[east]:
                    order.append(east)
        if len(order) < len(self._slants):
            raise Tangle(link.joint for link in self._weak_links(behind)[:1])
        self._slants = order

    def _weak_links(self, behind: Mapping[Slant, list[Gap]]) -> list[Link]:
        """Walk west until the way comes round again; give the links by which it changes lines."""
        slant = next(slant for slant in self._slants if behind[slant])
        walked: dict[Slant, Gap] = {}
        while slant not in walked:
            walked[slant] = behind[slant][0]
            slant = self._slant_of[walked[slant].west]
        ring = list(walked.values())[list(walked).index(slant) :]
        turn = next(a.west for a, b in pairwise([*ring, ring[0]]) if a.west is not b.east)
        return [link for link in self._slant_of[turn].links if not link.stub]

    def _solve(self, gaps: list[Gap], offsets: Mapping[Part, int]) -> dict[Part, int]:
        """Pack outward from the main line, so a branch from the west keeps to its junction."""
        behind: dict[Slant, list[tuple[Slant, int]]] = defaultdict(list)
        ahead: dict[Slant, list[tuple[Slant, int]]] = defaultdict(list)
        for gap in gaps:
            west, east = self._slant_of[gap.west], self._slant_of[gap.east]
            least = gap.least + offsets[gap.west] - offsets[gap.east]
            behind[east].append((west, least))
            ahead[west].append((east, least))
        at = {self._slant_of[self.main.nodes[0]]: 0}
        while len(at) < len(self._slants):
            for slant in self._slants:
                if slant not in at and (bounds := [at[s] + n for s, n in behind[slant] if s in at]):
                    at[slant] = max(bounds)
            for slant in reversed(self._slants):
                if slant not in at and (bounds := [at[s] - n for s, n in ahead[slant] if s in at]):
                    at[slant] = min(bounds)
        return {node: at[slant] + offsets[node] for node, slant in self._slant_of.items()}
