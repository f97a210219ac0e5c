"""Whether every train can still finish.

A move is granted only if, after it, there is some order of further moves that takes every train to
its destination. The first move of that order can then be granted in its turn, so trains never lock.

A train that can leave while the others stand still is simply taken off, which harms nobody. That
settles most cases. The rest are searched, least tangled first. The question is NP-complete, so the
search is bounded, and a move for which it finds no order is refused.
"""

from collections.abc import Hashable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count

from ctc.automatic.courses import GONE, Hop, Stand
from interlocking.layout.routes import Route

MOST_POSITIONS, MOST_ANSWERS = 300, 1000

Position = tuple[Stand, ...]


class Search:
    """A route that is `closed` is not counted on where its signal has another.

    Waiting trains raise the same question over and over, so searches share their `answers`.
    """

    def __init__(self, closed: frozenset[Route], answers: dict[Hashable, set[int]]) -> None:
        self._closed, self._answers = closed, answers

    def stranded(self, stands: Sequence[Stand], spare: frozenset[int] | None = None) -> set[int]:
        """The trains, by number, that the best order found leaves short of their destinations.

        With `spare`, the search is only for an order that leaves no others.
        """
        position = self._cleared(tuple(stands))
        question = (self._closed, spare, *(stand.key for stand in position))
        if question not in self._answers:
            if len(self._answers) > MOST_ANSWERS:
                self._answers.clear()
            self._answers[question] = self._search(position, spare)
        return self._answers[question]

    def _search(self, stands: Position, spare: frozenset[int] | None) -> set[int]:
        order, seen = count(), set[Position]()
        waiting: list[tuple[tuple[int, ...], int, Position]] = [((), 0, stands)]
        best = set(range(len(stands)))
        while waiting and len(seen) < MOST_POSITIONS:
            position = self._cleared(heappop(waiting)[2])
            if position in seen:
                continue
            seen.add(position)
            left = {n for n, stand in enumerate(position) if not stand.done}
            if left <= (spare or set()):
                return left
            best = min(best, left, key=len)
            stuck = self._stuck(position) & left
            if spare is None:
                spare = frozenset(stuck)
                if left <= spare:
                    return left
            if stuck <= spare:
                for following in self._moves(position):
                    heappush(waiting, (_tangle(following), -next(order), following))
        return best

    def hops(self, stand: Stand) -> list[Hop]:
        if not self._closed:
            return stand.hops
        return [hop for hop in stand.hops if hop.run.route not in self._closed] or stand.hops

    def _cleared(self, position: Position) -> Position:
        """After every train has run out its signals, and all that can leave have left."""
        stands, changed = list(position), True
        while changed:
            changed = False
            for n, stand in enumerate(stands):
                if stand.done:
                    continue
                held, claimed = _others(stands, n)
                if stand.then:
                    if not stand.claim & ~stand.held & held:
                        stands[n], changed = stand.then, True
                elif self._finish(stand, held | claimed) is GONE:
                    stands[n], changed = GONE, True
        return tuple(stands)

    def _finish(self, start: Stand, taken: int) -> Stand | None:
        """Where a train would end that went on alone, if it can."""
        if start.must & taken:
            return None
        stack, seen = [start], {start}
        while stack:
            if (stand := stack.pop()).done:
                return stand
            for run, to in reversed(self.hops(stand)):
                if not run.needs & taken and to not in seen:
                    seen.add(to)
                    stack.append(to)
        return None

    def _moves(self, position: Position) -> Iterator[Position]:
        for n, stand in reversed(list(enumerate(position))):
            held, claimed = _others(position, n)
            taken = held | claimed
            ends = [to for run, to in reversed(self.hops(stand)) if not run.needs & taken]
            if ends and not stand.done and (last := self._finish(stand, taken)):
                ends.append(last)
            for end in ends:
                yield (*position[:n], end, *position[n + 1 :])

    def _stuck(self, position: Position) -> set[int]:
        """The trains that wait only for one another."""
        stuck = {n for n, stand in enumerate(position) if stand is not GONE}
        while True:
            free = set()
            for n in stuck:
                stand, held = position[n], 0
                for other in stuck - {n}:
                    held |= position[other].held
                wanted = [hop.run.needs for hop in self.hops(stand)]
                if stand.then:
                    wanted = [stand.claim & ~stand.held]
                if not all(needs & held for needs in wanted):
                    free.add(n)
            if not free:
                return stuck
            stuck -= free


def _others(stands: Sequence[Stand], but: int) -> tuple[int, int]:
    held = claimed = 0
    for n, stand in enumerate(stands):
        if n != but:
            held |= stand.held
            claimed |= stand.claim
    return held, claimed


def _tangle(position: Position) -> tuple[int, int]:
    """How many trains are left, and how many times one stands where another has to go."""
    left = [stand for stand in position if not stand.done]
    in_the_way = sum(1 for a in position for b in left if a.held & b.must and a is not b)
    return len(left), in_the_way
