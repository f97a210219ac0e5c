"""A route that locks: lining, clearing, approach and time locking, and staying at Stop.

While a route is anything but idle it claims all of its sections. Once a train has taken it, the
sections hold themselves (see section.py) and the route is free for a following move.

A route is never idle while its signal's real lamps may be lit, whatever aspect the logic calls for.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

from interlocking.devices.control import Request
from interlocking.layout.routes import Route
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import FALSE, TRUE, Term, all_of, any_of, none_of

if TYPE_CHECKING:
    from interlocking.plant import Plant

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


class RouteLock:
    def __init__(self, plant: "Plant", route: Route) -> None:
        self.route = route
        label = f"route {route.entrance} to {route.exit}"
        self.device = plant.logic.device(TABLE, route.name, label, plant.release(route.entrance))
        self.holding = ~self.device.is_("idle")
        self.shown = self.device.is_(*SHOWN)
        phrases = f"{label} is on the disk", "its lock is being written to the state file"
        self.recorded = plant.logic.input(f"control.{route.name}.recorded", *phrases, True)

    def wire(self, plant: "Plant", request: Request) -> None:
        route, device, relay = self.route, self.device, plant.logic.relay
        sections = [plant.sections[passage] for passage in route.passages]
        signal = plant.plan.signals[route.entrance]

        # A route that crosses itself may not follow a train round its own loop.
        own = sections if len(sections) == len(route.circuits) else []
        rivals = [s for c in route.circuits for s in plant.sections_in[c] if s not in own]
        self.called = all_of(plant.called(move) for move in route.moves)
        self.unopposed = none_of(section.claimed for section in rivals) & all_of(
            traffic.available[forward] for traffic, forward in plant.traffic_for[route]
        )
        if not signal.lever:
            # Nobody can cancel it, so throwing a hand switch against it does, and runs its time.
            request = replace(request, standing=request.standing & self.called)
            self.unopposed &= plant.calling.in_turn(route.entrance)
        self.request = request

        # A call-on may find a train standing in plain track, but not on a switch or a crossing.
        fouling = [
            move.piece.circuit
            for move in route.moves
            if move is route.moves[0] or move.position or move.piece.circuit in plant.graph.diamonds
        ]
        call_on = request.call_on & all_of(plant.circuits[c].clear for c in fouling)
        call_on &= plant.facts.term(
            signal.call_on_needs, "signals", route.entrance, "call_on_needs"
        )
        safe, empty = plant.safe[route], plant.empty[route]
        self.ready = safe & (empty | call_on) & self.recorded
        self.proceed = relay(f"{route.name}.proceed", device.is_("cleared") & safe & empty)
        self.called_on = relay(
            f"{route.name}.called-on", device.is_("cleared") & safe & ~empty & call_on
        )

        by_approach = (signal.locking or plant.plan.timing.locking) == "approach"
        self.nobody_coming: Term = plant.approaches.clear(route.entrance) if by_approach else FALSE
        astray = any_of(section.sequence.astray for section in sections[1:])
        # A train that its first circuit has missed may still have its tail there.
        inside = (section.entered & ~section.sequence.circuit.clear for section in sections[1:])
        unused = self.nobody_coming & ~astray & (TRUE if signal.call_on else none_of(inside))
        asked, lit = request.asked & request.standing, plant.may_be_lit[route.entrance]
        locked = relay(f"{route.name}.locked", all_of(section.locked for section in sections))
        electric = (lock for lock in plant.switch_locks.values() if lock.lies_in(route))
        lockable = lit & none_of(lock.device.is_("timing", "unlocked") for lock in electric)
        first = plant.circuits[route.circuits[0]]
        device.guard(
            {
                "line": asked & self.called & self.unopposed,
                "hold": lockable & self.called & self.unopposed,
                "keep": lockable & ~request.standing,
                "drop": ~request.standing & ~lit,
                "clear": locked & request.standing & self.ready,
                "take": locked & ~first.clear,
                "await_stop": ~request.standing & lit,
                "release": ~request.standing & unused,
                "run_time": ~request.standing,
                "drop_out": astray & ~request.asked & ~request.fleet,
                "clear_again": asked & locked & self.recorded,
                "release_at_stop": ~lit & unused,
                "time_from_stop": ~lit & locked,
                "stop_time": lit,
                "time_up": device.expired,
                "fleet": sections[0].entered & request.fleet & request.standing,
                "hand_over": sections[0].entered & ~lit,
                "stay_lit": sections[0].entered & first.clear & lockable,
            }
        )
