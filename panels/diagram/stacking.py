"""Top to bottom: a level for each line, such that no link crosses a line.

Lines go into a stack one at a time, the longest first, each where it crosses least. That suits any
ordinary plant at the first try. Others get a few more tries in other orders, and then connectors.
"""

from heapq import heappop, heappush
from random import Random

from panels.diagram.lines import Line, Link
from panels.diagram.spacing import Spacing, Tangle

# Tries are shared out over the lines, so that a large tangle does not take long.
EFFORT, MOST_TRIES = 300, 24
FAR = 10**9


def levels(spacing: Spacing) -> dict[Line, int]:
    """The main line is level 0, and levels count downward. Raises Tangle."""
    tries = max(2, min(MOST_TRIES, EFFORT // len(spacing.lines)))
    crossings: list[set[str]] = []
    for seed in range(tries):
        for roomy in (True, False):
            stack = _Stack(spacing, roomy, Random(seed) if seed else None)
            if not stack.crossed:
                return stack.levels()
            if not roomy:
                crossings.append({link.joint for link in stack.crossed if not link.stub})
    fewest = min(crossings, key=len)
    raise Tangle(fewest)


class _Stack:
    """One try. Unless it is `roomy`, free ends take no room: spacing will make way for them."""

    def __init__(self, spacing: Spacing, roomy: bool, chance: Random | None) -> None:
        self._main, self._chance = spacing.main, chance
        self._rank = {link: spacing.rank[link.nodes[0]] for link in spacing.links}
        self._span: dict[Line, tuple[float, float]] = {}
        for line in spacing.lines:
            before, after = line.overhang if roomy else (0, 0)
            if line.is_oval:  # Nothing may stand in line with it, beyond its connectors.
                before = after = FAR
            west, east = spacing.rank[line.nodes[0]], spacing.rank[line.nodes[-1]]
            self._span[line] = west - before, east + after
        self._stack = [self._main]
        self._outward = {self._main: 0}
        self._drawn: list[Link] = []
        self.crossed: set[Link] = set()
        self._grow()

    def levels(self) -> dict[Line, int]:
        middle = self._stack.index(self._main)
        levels = {self._main: 0}
        for line in reversed(self._stack[:middle]):
            levels[line] = min([0] + [levels[o] - 1 for o in self._beside(line) if o in levels])
        for line in self._stack[middle + 1 :]:
            levels[line] = max([0] + [levels[o] + 1 for o in self._beside(line) if o in levels])
        return levels

    def _grow(self) -> None:
        waiting: list[tuple[bool, float, int, Line, Line]] = []
        seen = {self._main}
        line = self._main
        while True:
            for link in line.links:
                if (other := link.other(line)) not in seen:
                    seen.add(other)
                    west, east = self._span[other]
                    length = (east - west) * (self._chance.random() if self._chance else 1)
                    # Stubs come last: there is always a place for one beside its own line.
                    heappush(waiting, (link.stub, -length, len(seen), other, line))
            if waiting:
                *_, line, parent = heappop(waiting)
            elif tied := [(o, each) for each in self._stack for o in each.tied if o not in seen]:
                line, parent = tied[0]
                seen.add(line)
            else:
                return
            self._insert(line, parent)

    def _beside(self, line: Line) -> list[Line]:
        """The stacked lines that share some column with this one, from the top."""
        west, east = self._span[line]
        spans = self._span
        return [o for o in self._stack if spans[o][0] <= east and west <= spans[o][1]]

    def _insert(self, line: Line, parent: Line) -> None:
        beside = self._beside(line)
        row = {other: index for index, other in enumerate(beside)}
        links = [link for link in line.links if link.other(line) in row]
        crossed = self._crossings(line, links, row)
        usual = self._outward[parent]
        goes_on = any(link.other(line) is not parent for link in line.links)
        # The two ends of a wye or reversing loop draw together, or toward where the other will be.
        mates = [] if line.is_oval else [mate for mate in line.tied if mate is not line]
        mates += [link.other(m) for m in mates if m not in row for link in m.links]
        wanted = [row[mate] for mate in mates if mate in row and mate is not parent]
        ovals = [n for n, other in enumerate(beside) if other.is_oval]

        def side(slot: int) -> int:
            return -1 if slot <= row[parent] else 1

        def cost(slot: int) -> tuple[float, ...]:
            beyond = slot if side(slot) < 0 else len(beside) - slot
            inward = side(slot) == -usual
            whim = self._chance.random() if self._chance else 0
            distance = abs(slot - 0.5 - row[parent])
            # A ladder keeps going outward; a through line returns toward the main when it can.
            turns_back = inward and (beyond > 0 or not goes_on)
            unwanted = side(slot) == -line.side
            apart = min((abs(slot - 0.5 - n) for n in wanted), default=0)
            parts_ovals = bool(ovals) and ovals[0] < slot <= ovals[-1]
            looks = parts_ovals, apart, turns_back, distance, beyond, not inward
            return len(crossed[slot]), unwanted, whim, *looks

        slot = min(range(len(beside) + 1), key=cost)
        if side(slot) < 0:
            self._stack.insert(self._stack.index(beside[slot]), line)
        else:
            self._stack.insert(self._stack.index(beside[slot - 1]) + 1, line)
        self._outward[line] = side(slot)
        self._drawn += links
        self.crossed |= crossed[slot]

    def _crossings(self, line: Line, links: list[Link], row: dict[Line, int]) -> list[set[Link]]:
        """The links crossed with the line in each slot; slot n is just above row n."""
        crossed: list[set[Link]] = [set() for _ in range(len(row) + 1)]
        west, east = self._span[line]
        for link in self._drawn:
            if west <= self._rank[link] <= east:
                top, bottom = sorted(row[end] for end in link.lines)
                for slot in range(top + 1, bottom + 1):
                    crossed[slot].add(link)
        for link in links:
            rank, start = self._rank[link], row[link.other(line)]
            for other, index in row.items():
                if index != start and self._span[other][0] <= rank <= self._span[other][1]:
                    for slots in crossed[: index + 1] if index < start else crossed[index + 1 :]:
                        slots.add(link)
        return crossed
