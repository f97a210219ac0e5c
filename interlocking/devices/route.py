"""A route that locks: lining, clearing, approach and time locking, and staying at Stop.

While a route is anything but idle it claims all of its sections. Once a train has taken it, the
sections hold themselves (see section.py) and the route is free for a following move.

A route is never idle while its signal's real lamps may be lit, whatever aspect the logic calls for.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from interlocking.devices.builder import Builder
from interlocking.devices.calling import Calling
from interlocking.devices.facts import Facts
from interlocking.devices.locking import Locking
from interlocking.devices.route_check import RouteCheck
from interlocking.devices.section import RouteState, Sections
from interlocking.layout.routes import Route
from interlocking.layout.track import Piece
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import FALSE, TRUE, Term, all_of, any_of, none_of
from interlocking.support.frozen import Freezable

SHOWN = ("cleared", "dropped", "lit", "timing")  # a train may act on an aspect that it has seen

TABLE = Table(
    "route",
    {
        "idle": "is not lined",
        "lined": "is lined and waiting to clear",
        "cleared": "is cleared",
        "dropped": "stays locked at Stop after a shunt out of turn; code it again or cancel it",
        "lit": (
            "stays locked while its signal may still be lit; "
            "mend the signal's board, or take the signal out of service"
        ),
        "timing": "is running time,",
        "taken": "is taken by a train",
    },
    (
        Step("line", ("idle",), "lined"),
        Step("hold", ("idle",), "lit"),
        Step("keep", ("lined",), "lit"),
        Step("drop", ("lined",), "idle"),
        Step("clear", ("lined",), "cleared"),
        Step("take", SHOWN, "taken"),
        Step("await_stop", ("cleared", "dropped"), "lit"),
        Step("release", ("cleared", "dropped"), "idle"),
        Step("run_time", ("cleared", "dropped"), "timing"),
        Step("drop_out", ("cleared",), "dropped"),
        Step("clear_again", ("dropped", "lit", "timing"), "cleared"),
        Step("release_at_stop", ("lit",), "idle"),
        Step("time_from_stop", ("lit",), "timing"),
        Step("stop_time", ("timing",), "lit"),
        Step("time_up", ("timing",), "idle"),
        Step("fleet", ("taken",), "lined"),
        Step("hand_over", ("taken",), "idle"),
        Step("stay_lit", ("taken",), "lit"),
    ),
    timed=("timing",),
    news={"cleared": "notice", "timing": "notice"},
)


def declare_route(builder: Builder, route: Route) -> RouteState:
    """Sections read a route's state, and its guards read theirs, so the state is made first."""
    label = f"route {route.entrance} to {route.exit}"
    seconds = builder.layout.release(route.entrance)
    device = builder.logic.device(TABLE, route.name, label, seconds)
    return RouteState(device, ~device.is_("idle"), device.is_(*SHOWN))


class RouteLock(Freezable):
    """It can be lined when its switches are `called` and it is `unopposed`.

    It then clears when it is `ready`, and gives its signal `proceed` or `called_on`.
    """

    def __init__(
        self, route: Route, check: RouteCheck, locking: Locking, facts: Facts, calling: Calling
    ) -> None:
        self.device, self.holding, self.shown = locking.routes[route]
        builder, device, relay = facts.builder, self.device, facts.builder.logic.relay
        sections, signal = locking.sections.along(route), builder.plan.signals[route.entrance]
        phrases = f"{device.label} is on the disk", "its lock is being written to the state file"
        self.recorded = builder.logic.input(f"control.{route.name}.recorded", *phrases, True)
        request = calling.requests[route.entrance]

        # A route that crosses itself may not follow a train round its own loop.
        own = sections if len(sections) == len(route.circuits) else []
        rivals = [s for c in route.circuits for s in locking.sections.in_circuit[c] if s not in own]
        self.called = all_of(builder.switches.called(move) for move in route.moves)
        self.unopposed = none_of(each.claimed for each in rivals) & locking.traffic.available(route)
        if not signal.lever:
            # Nobody can cancel it, so throwing a hand switch against it does, and runs its time.
            request = replace(request, standing=request.standing & self.called)
            self.unopposed &= calling.in_turn(route.entrance)
        self.request, unopposed = request, self.unopposed
        # Lining it would take the switch from a crew that has been given it.
        self.unopposed &= all_of(builder.switches.levers[name].central for name in route.levers)

        # A call-on may find a train standing in plain track, but not on a switch or a crossing.
        fouling = [
            move.piece.circuit
            for move in route.moves
            if move is route.moves[0]
            or move.position
            or move.piece.circuit in builder.graph.diamonds
        ]
        call_on = request.call_on & all_of(builder.circuits[c].clear for c in fouling)
        call_on &= facts.term(signal.call_on_needs, "signals", route.entrance, "call_on_needs")
        safe, empty = check.safe, check.empty
        self.ready = safe & (empty | call_on) & self.recorded
        self.proceed = relay(f"{route.name}.proceed", device.is_("cleared") & safe & empty)
        called_on = device.is_("cleared") & safe & ~empty & call_on
        self.called_on = relay(f"{route.name}.called-on", called_on)

        by_approach = (signal.locking or builder.plan.timing.locking) == "approach"
        self.nobody_coming = locking.approaches.clear(route.entrance) if by_approach else FALSE
        astray = any_of(section.sequence.astray for section in sections[1:])
        # A train that its first circuit has missed may still have its tail there.
        inside = (section.entered & ~section.sequence.circuit.clear for section in sections[1:])
        unused = self.nobody_coming & ~astray & (TRUE if signal.call_on else none_of(inside))
        asked, lit = request.renewed, locking.may_be_lit[route.entrance]
        locked = relay(f"{route.name}.locked", all_of(section.locked for section in sections))
        electric = (lock for lock in facts.locks.values() if lock.lies_in(route))
        lockable = lit & none_of(lock.device.is_("timing", "unlocked") for lock in electric)
        first = builder.circuits[route.circuits[0]]
        device.guard(
            line=asked & self.called & self.unopposed,
            hold=lockable & self.called & unopposed,
            keep=lockable & ~request.standing,
            drop=~request.standing & ~lit,
            clear=locked & request.standing & self.ready,
            take=locked & ~first.clear,
            await_stop=~request.standing & lit,
            release=~request.standing & unused,
            run_time=~request.standing,
            drop_out=astray & ~request.asked & ~request.fleet,
            clear_again=asked & locked & self.recorded,
            release_at_stop=~lit & unused,
            time_from_stop=~lit & locked,
            stop_time=lit,
            time_up=device.expired,
            fleet=sections[0].entered & request.fleet & request.standing,
            hand_over=sections[0].entered & ~lit,
            stay_lit=sections[0].entered & first.clear & lockable,
        )


def trains_bound_over(
    switch: Piece, sections: Sections, locks: Mapping[Route, RouteLock]
) -> Iterator[Term]:
    """Each way in which a train may have been given leave to run over a switch."""
    for section in sections.over(switch):
        for route in section.routes:
            so_far = sections.along(route)[: route.passages.index(section.passage) + 1]
            yield locks[route].shown & ~locks[route].nobody_coming
            yield section.locked & any_of(each.entered for each in so_far)
