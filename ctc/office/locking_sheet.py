"""A tower's locking sheet: what each signal lever locks when it is reversed."""

from typing import NamedTuple

from interlocking.description.plan import Position
from interlocking.layout.routes import Route
from interlocking.plant import Plant


class Locking(NamedTuple):
    """`when` are the facing switch levers that choose the route. They are locked as they stand."""

    lever: str
    route: Route
    when: dict[str, Position]
    switches: dict[str, Position]
    signals: list[str]


def locking_sheet(plant: Plant) -> list[Locking]:
    """A signal lever is left out where the switch levers already keep it normal."""
    sheet = []
    for route in plant.route_locks:
        if lever := plant.plan.signals[route.entrance].lever:
            facing = {move.piece.lever for move in route.moves if move.facing}
            when = {name: lie for name, lie in route.levers.items() if name in facing}
            rest = {name: lie for name, lie in route.levers.items() if name not in facing}
            rivals = (
                plant.plan.signals[other.entrance].lever
                for other in plant.conflicts[route]
                if all(other.levers.get(name, lie) == lie for name, lie in route.levers.items())
            )
            signals = [side for side in dict.fromkeys(rivals) if side and side[:-1] != lever[:-1]]
            sheet.append(Locking(lever, route, when, rest, signals))
    return sheet
