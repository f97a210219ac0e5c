"""Traffic locking: a block's direction changes only while it is clear and no signal leads into it.

The automatic signals of a block clear only with its traffic, so those against it tumble down as
soon as a route is lined in. Between control points the last direction stays. Where trains come in
unannounced from an edge, traffic rests inward; with such an edge at both ends, or with signals that
rest clear, it falls to none and the first train in sets it.

Between headblocks a signal also clears against the traffic, once the train has gone by it. With the
traffic, it clears only if the sticks (see stick.py) say that the train ahead is going away.
"""

from collections.abc import Mapping

from interlocking.devices.builder import Builder
from interlocking.devices.section import Sections
from interlocking.devices.stick import Stick
from interlocking.layout.blocks import Block
from interlocking.layout.routes import Route
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import FALSE, TRUE, Say, Term, all_of, any_of, none_of
from interlocking.support.frozen import Freezable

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
Sticks = Mapping[Route, Stick]


class Traffic(Freezable):
    def __init__(self, builder: Builder, sections: Sections, block: Block) -> None:
        self.block = block
        logic, name = builder.logic, block.name
        self.device = device = logic.device(TABLE, name, f"traffic in block {name}")
        self.set = {forward: device.is_(state) for forward, state in STATE.items()}
        self.empty = logic.relay(
            f"{name}.empty", all_of(builder.circuits[circuit].clear for circuit in block.circuits)
        )
        self.at_rest = Say(device.is_("none") & self.empty, off="")
        for forward, state in STATE.items():
            logic.output(f"traffic.{name}.{state}", self.set[forward])
        self.held = {
            forward: logic.relay(f"{name}.held-{state}", self._held(builder, sections, forward))
            for forward, state in STATE.items()
        }
        self.available = {
            forward: ~self.held[not forward] & (~self.set[not forward] | self.empty)
            for forward in STATE
        }

    def lets(self, builder: Builder, sticks: Sticks, route: Route, forward: bool) -> Term:
        """What a route needs of this block."""
        signal = route.entrance
        if signal in builder.layout.locking or not builder.plan.signals[signal].rests_clear:
            return self.set[forward]
        if not self.block.permissive:
            return self.set[forward] | self.at_rest
        moves = self.block.running(forward)
        first = next((n for n, move in enumerate(moves) if move in route.moves), 0)
        ahead = dict.fromkeys(move.piece.circuit for move in moves[first:])
        nobody = all_of(builder.circuits[circuit].clear for circuit in ahead)
        following = self.set[forward] & self._going_away(builder, sticks, route, forward)
        text = "the train in the block ahead may be coming this way"
        return (nobody & ~self.held[not forward]) | Say(following, off=text)

    def _going_away(self, builder: Builder, sticks: Sticks, route: Route | None, way: bool) -> Term:
        """The nearest train ahead went in past the signal behind it."""
        terms: list[Term] = []
        between: Term = TRUE
        routes = {each.entrance: each for each in self.block.routes[way]}
        while route and route in sticks and routes.pop(route.entrance, None):
            terms.append(between & sticks[route].up)
            between &= all_of(builder.circuits[circuit].clear for circuit in route.circuits)
            route = routes.get(route.next_signal or "")
        return any_of(terms)

    def _held(self, builder: Builder, sections: Sections, forward: bool) -> Term:
        """A route is lined into the block this way, or its train has yet to get there."""
        inside = set(self.block.running(forward))
        claims: list[Term] = []
        for route in self.block.routes[forward]:
            if route.entrance in builder.layout.locking:
                passages = [p for p in route.passages if inside.intersection(p)]
                claims += [sections.by_passage[p].claimed for p in passages or route.passages[-1:]]
        return any_of(claims, first=True)

    def _unannounced(self, builder: Builder, forward: bool) -> bool:
        """Trains can reach an automatic signal this way without any route being lined."""
        routes = self.block.routes[forward]
        signals = {route.entrance for route in routes}
        automatic = signals - builder.layout.locking
        return bool(automatic - {route.next_signal for route in routes}) or automatic == signals

    def wire(self, builder: Builder) -> None:
        unannounced = {forward: self._unannounced(builder, forward) for forward in STATE}
        signals = (route.entrance for routes in self.block.routes.values() for route in routes)
        rest_clear = any(builder.plan.signals[signal].rests_clear for signal in signals)
        rests = rest_clear or all(unannounced.values())
        idle = self.empty & ~self.held[True] & ~self.held[False]
        guards = {"rest": idle if rests else FALSE}
        for forward, state in STATE.items():
            wanted = self.held[forward] | (TRUE if unannounced[forward] and not rests else FALSE)
            change = wanted & self.empty
            if rests and unannounced[forward]:
                first, *rest = dict.fromkeys(m.piece.circuit for m in self.block.running(forward))
                entering = ~builder.circuits[first].clear & all_of(
                    builder.circuits[circuit].clear for circuit in rest
                )
                change |= Say(self.device.is_("none") & entering, off="")
            guards[f"set_{state}"] = change & ~self.held[not forward]
        self.device.guard(**guards)


class TrafficLocks(Freezable):
    """The traffic of every two-way block. `for_route` has what each route needs, and which way."""

    def __init__(self, builder: Builder, sections: Sections) -> None:
        layout = builder.layout
        self.blocks = [Traffic(builder, sections, each) for each in layout.blocks if each.two_way]
        self.for_route: dict[Route, list[tuple[Traffic, bool]]] = {r: [] for r in layout.routes}
        for traffic in self.blocks:
            for forward, routes in traffic.block.routes.items():
                for route in routes:
                    self.for_route[route].append((traffic, forward))
        self.sticks = {
            route: Stick(builder, route)
            for route, ways in self.for_route.items()
            if route.entrance not in layout.locking and any(t.block.permissive for t, _ in ways)
        }

    def available(self, route: Route) -> Term:
        """Traffic is set the route's way, or could be."""
        return all_of(traffic.available[way] for traffic, way in self.for_route[route])

    def unopposed(self, route: Route) -> Term:
        """Traffic does not hold its signal at Stop. Between headblocks it never does alone."""
        ways = self.for_route[route]
        return none_of(each.set[not way] for each, way in ways if not each.block.permissive)
