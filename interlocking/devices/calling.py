"""How trains call the automatic signals that lock their routes, and in what order they get them.

Nothing here is vital: a request only ever reaches a signal through its route's own guards.
"""

from itertools import combinations
from typing import TYPE_CHECKING

from interlocking.devices.control import Request
from interlocking.devices.turn import Turn
from interlocking.layout.routes import Route
from interlocking.logic.terms import TRUE, Say, Term, all_of, any_of, none_of, quietly
from interlocking.support.problems import PlanError, Problem

if TYPE_CHECKING:
    from interlocking.plant import Plant


class Calling:
    """Made before the routes, so that a turn steps first and sees a route while it is taken."""

    def __init__(self, plant: "Plant") -> None:
        self._plant = plant
        signals = plant.plan.signals
        self._circuits = {
            name: {circuit for route in routes for circuit in route.circuits}
            for name, routes in plant.routes_from.items()
            if name in plant.locking and not signals[name].lever
        }
        self._turns = [
            Turn(plant.logic, one, other)
            for (one, these), (other, those) in combinations(self._circuits.items(), 2)
            if these & those
        ]

    def request(self, name: str) -> Request:
        plant, signal = self._plant, self._plant.plan.signals[name]
        if signal.approach:
            coming = plant.facts.term(signal.approach, "signals", name, "approach")
        elif plant.approaches.circuits(name):
            coming = ~plant.approaches.clear(name, further=False)
        else:
            message = "it must take turns with other routes, but has no track behind it to call it"
            raise PlanError([Problem(("signals", name), f"{message}; give it a lever")])
        # Only where a train that turns back has some other way past the signal.
        if signal.button or signal.stop_and_proceed is not None:
            coming &= ~self._receding(name)
        coming = Say(
            coming, on=f"a train is approaching {name}", off=f"no train is approaching {name}"
        )
        if button := plant.buttons.get(name):
            coming |= quietly(button.pushed)
        coming &= none_of(rival.pushed for rival in plant.rival_buttons(name))
        return Request(TRUE, plant.logic.relay(f"{name}.approached", coming))

    def in_turn(self, name: str) -> Term:
        """No rival that could be served was called before this signal."""
        return none_of(
            Say(has & self._could_go(rival), on=f"a train came to {rival} first")
            for turn in self._turns
            if name in turn.has
            for rival, has in turn.has.items()
            if rival != name
        )

    def wire(self) -> None:
        plant = self._plant
        waits = {
            name: plant.requests[name].standing
            & none_of(
                plant.route_locks[route].device.is_("taken") for route in plant.routes_from[name]
            )
            for name in self._circuits
        }
        for turn in self._turns:
            turn.wire(waits)

    def _could_go(self, name: str) -> Term:
        plant = self._plant

        def open_(route: Route) -> Term:
            ways = (traffic.available[forward] for traffic, forward in plant.traffic_for[route])
            return all_of((*map(plant.called, route.moves), *ways))

        return plant.requests[name].standing & any_of(map(open_, plant.routes_from[name]))

    def _receding(self, name: str) -> Term:
        """The train just behind this signal came the other way, over a locked route."""
        plant = self._plant
        return any_of(
            section.entered
            for move in plant.graph.in_rear(name)
            for section in plant.sections_in[move.piece.circuit]
            if move.reversed in section.passage
        )
