"""Traffic locking: a block's direction changes only while it is clear and no signal leads into it.

The automatic signals of a block clear only with its traffic, so those against it tumble down as
soon as a route is lined in. Between control points the last direction stays. Where trains come in
unannounced from an edge, traffic rests inward; with such an edge at both ends, or with signals that
rest clear, it falls to none and the first train in sets it.

Between headblocks a signal also clears against the traffic, once the train has gone by it. With the
traffic, it clears only if the sticks (see stick.py) say that the train ahead is going away.
"""

from typing import TYPE_CHECKING

from interlocking.layout.blocks import Block
from interlocking.layout.routes import Route
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import FALSE, TRUE, Say, Term, all_of, any_of

if TYPE_CHECKING:
    from interlocking.plant import Plant

TABLE = Table(
    "traffic",
    {"none": "is not set", "forward": "is set the other way", "backward": "is set the other way"},
    (
        Step("set_forward", ("none", "backward"), "forward"),
        Step("set_backward", ("none", "forward"), "backward"),
        Step("rest", ("forward", "backward"), "none"),
    ),
)
STATE = {True: "forward", False: "backward"}


class Traffic:
    def __init__(self, plant: "Plant", block: Block) -> None:
        self.block = block
        logic, name = plant.logic, block.name
        self.device = device = logic.device(TABLE, name, f"traffic in block {name}")
        self.set = {forward: device.is_(state) for forward, state in STATE.items()}
        self.empty = logic.relay(
            f"{name}.empty", all_of(plant.circuits[circuit].clear for circuit in block.circuits)
        )
        self.at_rest = Say(device.is_("none") & self.empty, off="")
        for forward, state in STATE.items():
            logic.output(f"traffic.{name}.{state}", self.set[forward])
        self.held = {
            forward: logic.relay(f"{name}.held-{state}", self._held(plant, forward))
            for forward, state in STATE.items()
        }
        self.available = {
            forward: ~self.held[not forward] & (~self.set[not forward] | self.empty)
            for forward in STATE
        }

    def lets(self, plant: "Plant", route: Route, forward: bool) -> Term:
        """What a route needs of this block."""
        if route in plant.route_locks or not plant.plan.signals[route.entrance].rests_clear:
            return self.set[forward]
        if not self.block.permissive:
            return self.set[forward] | self.at_rest
        moves = self.block.running(forward)
        first = next((n for n, move in enumerate(moves) if move in route.moves), 0)
        ahead = dict.fromkeys(move.piece.circuit for move in moves[first:])
        nobody = all_of(plant.circuits[circuit].clear for circuit in ahead)
        following = self.set[forward] & self._going_away(plant, route, forward)
        text = "the train in the block ahead may be coming this way"
        return (nobody & ~self.held[not forward]) | Say(following, off=text)

    def _going_away(self, plant: "Plant", route: Route | None, forward: bool) -> Term:
        """The nearest train ahead went in past the signal behind it."""
        terms: list[Term] = []
        between: Term = TRUE
        routes = {each.entrance: each for each in self.block.routes[forward]}
        while route and route in plant.sticks and routes.pop(route.entrance, None):
            terms.append(between & plant.sticks[route].up)
            between &= all_of(plant.circuits[circuit].clear for circuit in route.circuits)
            route = routes.get(route.next_signal or "")
        return any_of(terms)

    def _held(self, plant: "Plant", forward: bool) -> Term:
        """A route is lined into the block this way, or its train has yet to get there."""
        inside = set(self.block.running(forward))
        claims: list[Term] = []
        for route in self.block.routes[forward]:
            if route in plant.route_locks:
                passages = [p for p in route.passages if inside.intersection(p)]
                claims += [plant.sections[p].claimed for p in passages or route.passages[-1:]]
        return any_of(claims, first=True)

    def _unannounced(self, plant: "Plant", forward: bool) -> bool:
        """Trains can reach an automatic signal this way without any route being lined."""
        routes = self.block.routes[forward]
        automatic = {route.entrance for route in routes if route not in plant.route_locks}
        reached = {route.next_signal for route in routes}
        return bool(automatic - reached) or not any(route in plant.route_locks for route in routes)

    def wire(self, plant: "Plant") -> None:
        unannounced = {forward: self._unannounced(plant, forward) for forward in STATE}
        signals = (route.entrance for routes in self.block.routes.values() for route in routes)
        rests = all(unannounced.values()) or any(plant.plan.signals[s].rests_clear for s in signals)
        idle = self.empty & ~self.held[True] & ~self.held[False]
        guards = {"rest": idle if rests else FALSE}
        for forward, state in STATE.items():
            wanted = self.held[forward] | (TRUE if unannounced[forward] and not rests else FALSE)
            change = wanted & self.empty
            if rests and unannounced[forward]:
                first, *rest = dict.fromkeys(m.piece.circuit for m in self.block.running(forward))
                entering = ~plant.circuits[first].clear & all_of(
                    plant.circuits[circuit].clear for circuit in rest
                )
                change |= Say(self.device.is_("none") & entering, off="")
            guards[f"set_{state}"] = change & ~self.held[not forward]
        self.device.guard(guards)
