"""The states of routes, sections and traffic, which the guards of the other devices read."""

from collections.abc import Mapping

from interlocking.devices.approach import Approaches
from interlocking.devices.builder import Builder
from interlocking.devices.section import RouteState, Sections
from interlocking.devices.traffic import TrafficLocks
from interlocking.layout.routes import Route
from interlocking.logic.terms import Input, Term


class Locking:
    """`routes` has those that lock.

    A signal's `may_be_lit` is on from when its real lamps are told to show an aspect, until they
    are known to show Stop.
    """

    def __init__(self, builder: Builder, routes: Mapping[Route, RouteState]) -> None:
        self.routes = routes
        self.sections = Sections(builder, routes)
        self.traffic = TrafficLocks(builder, self.sections)
        self.approaches = Approaches(builder, self._lets_by)
        self.may_be_lit: dict[str, Input] = {}
        for name in builder.plan.signals:
            phrases = f"signal {name} may still be lit", f"signal {name} is known to be at Stop"
            self.may_be_lit[name] = builder.logic.input(f"control.{name}.may-be-lit", *phrases)

    def admits(self, route: Route) -> Term:
        """Its signal may be lit, or a train may yet act on an aspect that it locked a route for."""
        lit, state = self.may_be_lit[route.entrance], self.routes.get(route)
        return state.shown | (state.holding & lit) if state else lit

    def _lets_by(self, route: Route) -> Term:
        return self.routes[route].shown if route in self.routes else self.traffic.unopposed(route)
