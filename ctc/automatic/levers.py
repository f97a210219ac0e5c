"""Which routes the dispatcher's levers can give just now, and which of them to take back."""

from collections.abc import Sequence

from ctc.automatic.progress import Progress
from ctc.automatic.runs import Runs, thrown_with
from ctc.field.field import Field
from ctc.field.part import RailroadPart
from ctc.field.trackside import Trackside
from ctc.field.views import Views
from ctc.model.columns import LETTER
from ctc.office.control_machine import ControlMachine
from ctc.office.routing import Router
from interlocking.devices.section import Section
from interlocking.layout.routes import Route
from interlocking.layout.track import Piece
from interlocking.logic.tables import Device
from interlocking.logic.terms import Term, all_of


class Levers(RailroadPart):
    """`own` names those that the automatic dispatcher may move."""

    def __init__(
        self,
        field: Field,
        machine: ControlMachine,
        router: Router,
        trackside: Trackside,
        views: Views,
    ) -> None:
        super().__init__(field)
        self._machine, self._router = machine, router
        self._trackside, self._views = trackside, views
        self.own: frozenset[str] = frozenset()
        self.take(self.own)

    @property
    def line_is_down(self) -> bool:
        return self._machine.line.failed

    def take(self, own: frozenset[str]) -> None:
        for lever in own - self.own:
            self._machine.toggles -= {f"fleet.{lever}", f"call-on.{lever}"}
        self.own, plant = own, self._plant
        controls = ((name, signal.control) for name, signal in plant.plan.signals.items())
        self.of_signal = {name: c[0] for name, c in controls if c and c[0] in own}
        routes = [route for route in plant.route_locks if route.entrance in self.of_signal]
        sections = [section for route in routes for section in plant.sections.along(route)]
        locks = plant.route_locks
        self._locking: dict[Device, Route | Section] = {locks[r].device: r for r in routes}
        self._locking |= {section.device: section for section in sections}
        self._vitals: dict[Route, tuple[list[Piece], Term]] = {}
        # Those that may be locked, to save looking at them all.
        self._active = dict.fromkeys(self._locking.values())

    def is_sound(self, route: Route) -> bool:
        """Nothing on it has failed, so its signal would clear once trains were out of the way."""
        if route not in self._vitals:
            plant = self._plant
            terms = [lamp.made for lamp in plant.masts[route.entrance].lamps]
            terms.append(plant.route_checks[route].protected)
            self._vitals[route] = thrown_with(plant.graph, route), all_of(terms)
        (pieces, whole), switches = self._vitals[route], self._views.switches
        return all(switches[each.name].position != "none" for each in pieces) and self._value(whole)

    def can_line(self, route: Route) -> bool:
        plant, value, machine = self._plant, self._value, self._machine
        if not self._interlocking.is_free(route):
            return False
        throws = {name: LETTER[position] for name, position in route.levers.items()}
        for move in route.moves:
            lever = move.piece.lever
            if not move.needs or value(plant.switches.called(move)):
                # A person may have moved his lever and not yet coded it.
                if lever and lever not in self.own and machine.levers[lever] != throws[lever]:
                    return False
            elif lever:
                if lever not in self.own or not value(plant.switches.levers[lever].free):
                    return False
            elif not self._can_be_thrown(move.piece):
                return False
        return self.is_sound(route) and not self._router.is_contested(route)

    def line(self, route: Route) -> bool:
        return self._router.line(route) is None and self._router.lined_from(route.entrance) is route

    def _can_be_thrown(self, switch: Piece) -> bool:
        """By an operator, who goes out to it."""
        plant, trackside = self._plant, self._trackside
        return switch.name in self.territory.tended and not any(
            trackside.is_covered(each)
            or any(self._value(section.claimed) for section in plant.sections.over(each))
            for each in plant.graph.groups[switch.group or ""]
        )

    def closed(self, runs: Runs, places: Sequence[Progress]) -> frozenset[Route]:
        """The routes that a marker block or a failed circuit has taken out of use."""
        machine, failed = self._machine, sum(map(runs.bit.__getitem__, self._views.occupied))
        for place in places:
            failed &= ~place.held
        if not failed and not machine.blocked:
            return frozenset()
        return frozenset(
            run.route
            for signal, starting in runs.starting.items()
            for run in starting
            if run.circuits & failed
            or self._plant.plan.signals[signal].lever in machine.blocked
            or any(
                lever in machine.blocked and machine.levers[lever] != LETTER[position]
                for lever, position in run.route.levers.items()
            )
        )

    def note(self, device: Device) -> None:
        if locking := self._locking.get(device):
            self._active[locking] = None

    def tidy(self, places: Sequence[Progress]) -> None:
        """Cancel a signal that no train is coming to, or that keeps track locked behind one.

        A failed circuit does that: it looks like a train that is never seen to leave.
        """
        plant, value, router = self._plant, self._value, self._router
        wanted = {self.of_signal.get(route.entrance) for p in places for route in p.routes}
        spent: set[str | None] = set()
        for each in list(self._active):
            if isinstance(each, Section):
                if not value(each.locked):
                    del self._active[each]
                elif value(each.stranded):
                    asked = (r for r in each.routes if value(plant.route_locks[r].request.standing))
                    spent.update(self.of_signal.get(route.entrance) for route in asked)
            elif not value(plant.route_locks[each].holding):
                del self._active[each]
            elif (own := self.of_signal[each.entrance]) not in wanted:
                spent.add(own if router.lined_from(each.entrance) is each else None)
        machine, column_of = self._machine, self.territory.column_of
        for lever in sorted(filter(None, spent - wanted)):
            if not machine.line.controls(column_of[lever].button):
                router.cancel(lever)
        if machine.frame:
            for lever in [lever for lever in machine.frame.clockwork if lever in self.own]:
                machine.press(column_of[lever])
