"""How trains call the automatic signals that lock their routes, and in what order they get them.

Nothing here is vital: a request only ever reaches a signal through its route's own guards.
"""

from collections.abc import Mapping

from interlocking.devices.control import Request, SignalLever
from interlocking.devices.facts import Facts
from interlocking.devices.locking import Locking
from interlocking.devices.turn import Turn
from interlocking.logic.terms import TRUE, Say, Term, all_of, any_of, none_of, quietly
from interlocking.support.problems import mistake


class Calling:
    """`requests` has what asks for each signal that locks: its lever, or else a train."""

    def __init__(
        self, locking: Locking, facts: Facts, levers: Mapping[str, SignalLever], turns: list[Turn]
    ) -> None:
        self._locking, self._facts, self._turns = locking, facts, turns
        self._layout = layout = facts.builder.layout
        self.requests: dict[str, Request] = {}
        waits: dict[str, Term] = {}
        for name, signal in layout.plan.signals.items():
            if control := signal.control:
                self.requests[name] = levers[control[0]].request(control[1], signal.call_on)
            elif name in layout.locking:
                self.requests[name] = Request(TRUE, self._approached(name))
                taken = (locking.routes[r].device.is_("taken") for r in layout.routes_from[name])
                waits[name] = self.requests[name].standing & none_of(taken)
        for turn in turns:
            turn.wire(waits)

    def in_turn(self, name: str) -> Term:
        """No rival that could be served was called before this signal."""
        return none_of(
            Say(has & self._could_go(rival), on=f"a train came to {rival} first")
            for turn in self._turns
            if name in turn.has
            for rival, has in turn.has.items()
            if rival != name
        )

    def _approached(self, name: str) -> Term:
        signal, buttons = self._layout.plan.signals[name], self._facts.buttons
        if signal.approach:
            coming = self._facts.term(signal.approach, "signals", name, "approach")
        elif self._layout.approach_circuits(name):
            coming = ~self._locking.approaches.clear(name, further=False)
        else:
            message = "it must take turns with other routes, but has no track behind it to call it"
            raise mistake(("signals", name), f"{message}; give it a lever")
        # Only where a train that turns back has some other way past the signal.
        if signal.button or signal.stop_and_proceed is not None:
            coming &= ~self._receding(name)
        coming = Say(coming, f"a train is approaching {name}", f"no train is approaching {name}")
        if name in buttons:
            coming |= quietly(buttons[name].pushed)
        coming &= none_of(buttons[rival].pushed for rival in self._layout.rival_buttons(name))
        return self._facts.builder.logic.relay(f"{name}.approached", coming)

    def _could_go(self, name: str) -> Term:
        called, available = self._facts.builder.switches.called, self._locking.traffic.available
        routes = self._layout.routes_from[name]
        open_ = (all_of(map(called, route.moves)) & available(route) for route in routes)
        return self.requests[name].standing & any_of(open_)

    def _receding(self, name: str) -> Term:
        """The train just behind this signal came the other way, over a locked route."""
        return any_of(
            section.entered
            for move in self._layout.graph.in_rear(name)
            for section in self._locking.sections.in_circuit[move.piece.circuit]
            if move.reversed in section.passage
        )
