"""Authority for one train to pass a Stop signal or indicator: by word, or by a yellow flag."""

from ctc.api.errors import RefusedError
from ctc.api.snapshot import Authority
from ctc.clock import jobs
from ctc.clock.jobs import Job, until
from ctc.field.field import Field
from ctc.field.part import RailroadPart
from ctc.office.authorities import Authorities
from ctc.office.control_machine import ControlMachine
from ctc.trains.roster import Roster
from ctc.trains.train import Train
from interlocking.layout.routes import Route
from interlocking.layout.track import Move
from interlocking.logic.terms import Term, none_of


class Passing(RailroadPart):
    def __init__(
        self, field: Field, authorities: Authorities, machine: ControlMachine, roster: Roster
    ) -> None:
        super().__init__(field)
        self._authorities, self._machine = authorities, machine
        self._roster = roster

    def authorise(self, name: str) -> None:
        """Raises RefusedError."""
        if self._authorities.find("pass", name):
            raise RefusedError("that authority has already been given")
        circuits: tuple[str, ...] = ()
        if name in self._plant.masts:
            way = self._way(name)
            self._check(name, way)
            circuits = tuple(dict.fromkeys(move.piece.circuit for move in way))
        elif not self._roster.instructions.holds(name):
            raise RefusedError("it is not holding trains")
        levers = self._authorities.levers_over(circuits)
        if signal := self._plant.plan.signals.get(name):
            following = [side for side in levers if not signal.lever and self._leads_to(side, name)]
            levers = tuple(lever for lever in levers if lever not in (signal.lever, *following))
        text = f"one train may pass {name} at Stop, at restricted speed"
        self._roster.report(circuits, True)  # no signal will show that its train has gone in
        self.honour(self._authorities.issue(Authority("pass", text, name, levers, circuits)))

    def honour(self, authority: Authority) -> None:
        def used(train: Train) -> None:
            jobs.start(self.scheduler, self._follow(authority, train))

        self._roster.instructions.authorised[authority.subject] = used
        self._roster.wake(authority.subject)

    def resume(self, authority: Authority, unused: bool) -> None:
        inside = (
            train
            for train in self._roster.trains.values()
            if any(leg.move.piece.circuit in authority.circuits for leg in train.legs)
        )
        if unused:
            self.honour(authority)
        elif train := next(inside, None):
            jobs.start(self.scheduler, self._follow(authority, train))

    def withdraw(self, authority: Authority) -> None:
        self._roster.instructions.authorised.pop(authority.subject, None)
        self._roster.wake(authority.subject)

    def _follow(self, authority: Authority, train: Train) -> Job:
        def clear() -> bool:
            return all(leg.move.piece.circuit not in authority.circuits for leg in train.legs)

        def arrived() -> bool:
            inside = {leg.move.piece.circuit for leg in train.legs} & {*authority.circuits}
            return inside == {*authority.circuits[-1:]} and not any(m.position for m in last)

        last = self._way(authority.subject)[-1:] if authority.circuits else []
        yield jobs.GLANCE
        yield from until(lambda: clear() or arrived())
        self._authorities.annul(authority.number)

    def _way(self, signal: str) -> list[Move]:
        way, graph = self._roster.way, self._graph
        moves: list[Move] = []
        for move in way.onward(way.taken(graph.past(signal))):
            if moves and (graph.signal_before(move) or moves[-1].piece.switching):
                break
            moves.append(move)
        return moves

    def _leads_to(self, side: str, signal: str) -> bool:
        """Following moves need no blocking: the automatic signals space them."""
        plant = self._plant
        own = {way for route in plant.routes_from[signal] for way in plant.traffic.for_route[route]}
        routes = (r for r in plant.route_locks if plant.plan.signals[r.entrance].lever == side)
        return any(own.intersection(plant.traffic.for_route[route]) for route in routes)

    def _check(self, signal: str, way: list[Move]) -> None:
        plant, value = self._plant, self._value
        if value(plant.masts[signal].off):
            raise RefusedError("it is not at Stop")
        if wrong := next((move for move in way if not self._roster.way.passable(move)), None):
            raise RefusedError(f"switch {wrong.piece.name} does not lie for the move; line it")
        for other in self._roster.trains.values():
            is_coming = other.moving and any(leg.move.reversed in way for leg in other.legs)
            if is_coming and other.signal != signal:
                raise RefusedError(f"{other.name} is coming the other way")
        for route in plant.routes_from[signal]:
            if list(route.moves) == way:
                if reasons := self._interlocking.reasons(self._unopposed(route)):
                    raise RefusedError("; ".join(reasons))
                side = plant.plan.signals[signal].lever
                lit = all(value(lamp.made) for lamp in plant.masts[signal].lamps)
                sound = (
                    lit
                    and value(plant.route_checks[route].intact)
                    and value(plant.route_checks[route].empty)
                )
                if side and sound and side not in self._machine.blocked and self._reaches(route):
                    raise RefusedError("the signal can be cleared; use its lever")

    def _unopposed(self, route: Route) -> Term:
        return none_of(each.held[not way] for each, way in self._plant.traffic.for_route[route])

    def _reaches(self, route: Route) -> bool:
        blocks = self._plant.traffic.for_route[route]
        free = all(self._value(traffic.available[way]) for traffic, way in blocks)
        return free and not self._machine.line.failed
