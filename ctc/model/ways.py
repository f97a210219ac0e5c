"""Finding a way: over routes from signal to signal, or over track from circuit to circuit."""

from heapq import heappop, heappush
from itertools import count

from interlocking.layout.graph import TrackGraph
from interlocking.layout.routes import Route
from interlocking.layout.track import Move
from interlocking.plant import Plant


def find_way(plant: Plant, entrance: str, exit_: str, via: str | None = None) -> list[Route]:
    """The fewest routes that lead there, and of those the straightest; none if there is no way."""
    order = count()
    waiting: list[tuple[int, int, int, str, bool, list[Route]]] = [(0, 0, 0, entrance, not via, [])]
    seen: set[tuple[str, bool]] = set()
    while waiting:
        length, turns, _, at, passed, way = heappop(waiting)
        if way and at == exit_ and passed:
            return way
        if (at, passed) in seen or (way and way[-1].next_signal is None):
            continue
        seen.add((at, passed))
        for route in plant.routes_from[at]:
            more = sum(position == "reverse" for position in route.switches.values())
            through = passed or via in route.circuits
            step = (length + 1, turns + more, next(order), route.exit, through, [*way, route])
            heappush(waiting, step)
    return []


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
