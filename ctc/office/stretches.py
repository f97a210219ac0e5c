"""The track between two places, as an order names it."""

from heapq import heappop, heappush
from itertools import count

from interlocking.track import Move, TrackGraph


def between(graph: TrackGraph, first: str, last: str) -> list[Move]:
    """The straightest way that a train could run from one circuit to another; none if none."""
    order, seen = count(), set[Move]()
    starts = (m for p in graph.circuits[first] for joint in p.joints for m in p.moves_from(joint))
    waiting = [(0, 0, next(order), [move]) for move in starts]
    while waiting:
        turns, length, _, way = heappop(waiting)
        if way[-1].piece.circuit == last:
            return way
        for move in graph.onward(way[-1]):
            if move not in seen:
                seen.add(move)
                heappush(waiting, (turns + move.curved, length + 1, next(order), [*way, move]))
    return []
