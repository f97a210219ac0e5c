"""The way from one signal to another, over as many routes as it takes."""

from heapq import heappop, heappush
from itertools import count

from interlocking.plant import Plant
from interlocking.routes import Route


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
