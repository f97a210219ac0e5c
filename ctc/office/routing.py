"""Entrance-exit working. It only moves levers and presses buttons, as a dispatcher would."""

from heapq import heappop, heappush
from itertools import count

from ctc.field.field import Field
from ctc.office.machine import Machine
from ctc.office.station import LETTER, routes_of
from ctc.territory import Territory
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


class Router:
    def __init__(self, territory: Territory, machine: Machine, field: Field) -> None:
        self._territory, self._machine, self._field = territory, machine, field

    def line(self, route: Route) -> str | None:
        """Work the levers for one route. Says why not, if that would take another signal away."""
        machine, column_of = self._machine, self._territory.column_of
        control = self._territory.plant.plan.signals[route.entrance].control
        if control is None:
            return None
        lever, letter = control[0], LETTER[control[1]]
        if machine.levers[lever] != letter and self._in_use(lever):
            thrown = lever + machine.levers[lever]
            return f"lever {lever} is in use for {thrown}; cancel that first"
        own = column_of[lever]
        others = [c for c in dict.fromkeys(column_of[n] for n in route.levers) if c != own]
        for column in (*others, own):
            # A lever left over from an earlier train would clear its signal again.
            spent = [name for name in column.signal_levers if not self._in_use(name)]
            machine.levers |= dict.fromkeys(spent, "N")
        machine.levers |= {name: LETTER[position] for name, position in route.levers.items()}
        machine.levers[lever] = letter
        for column in others:
            machine.press(column)
        machine.press(own, route)
        return None

    def cancel(self, lever: str) -> None:
        column = self._territory.column_of[lever]
        spent = [name for name in column.signal_levers if not self._in_use(name)]
        self._machine.levers |= dict.fromkeys([lever, *spent], "N")
        self._machine.press(column)

    def _in_use(self, lever: str) -> bool:
        letter = self._machine.levers[lever]
        if letter == "N":
            return False
        on_the_way = self._machine.line.controls(self._territory.column_of[lever].button)
        routes = routes_of(self._territory.plant, lever, letter)
        return any(control.levers[lever] == letter for control in on_the_way) or any(
            self._field.interlocking.route_state(route) in ("lined", "cleared") for route in routes
        )
