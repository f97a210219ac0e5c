"""What the dispatcher has given out and not yet had back. Each blocks the levers that it must."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ctc.api.errors import RefusedError
from ctc.api.snapshot import Authority, AuthorityKind
from ctc.field.field import Field
from ctc.field.part import RailroadPart
from ctc.field.station import routes_of
from ctc.model.columns import LETTER
from ctc.office.control_machine import ControlMachine
from interlocking.description.plan import POSITIONS
from interlocking.layout.routes import Route


class Authorities(RailroadPart):
    def __init__(self, field: Field, machine: ControlMachine) -> None:
        super().__init__(field)
        self._machine = machine
        self.in_effect: dict[int, Authority] = {}
        self.issued = 0
        self.listeners: list[Callable[[], None]] = []

    def issue(self, authority: Authority) -> Authority:
        """Raises RefusedError if a lever that it blocks is in use."""
        for lever in authority.levers:
            self._check_idle(lever)
        self.issued += 1
        self.in_effect[self.issued] = authority = replace(authority, number=self.issued)
        self.log("info", f"No. {authority.number}: {authority.text}")
        self.enforce()
        return authority

    def annul(self, number: int) -> None:
        if authority := self.in_effect.pop(number, None):
            self.log("info", f"No. {number} is ended: {authority.text}")
            self.enforce()

    def find(self, kind: AuthorityKind, subject: str) -> Authority | None:
        fitting = (a for a in self.in_effect.values() if (a.kind, a.subject) == (kind, subject))
        return next(fitting, None)

    def enforce(self) -> None:
        """A blocked lever is first put where the field has it, so that no later code moves it."""
        machine, value = self._machine, self._value
        machine.blocked = {
            lever: f"it is blocked by No. {authority.number}, {authority.text}"
            for authority in self.in_effect.values()
            for lever in authority.levers
        }
        for name, letter in machine.levers.items():
            if name + letter in machine.blocked:
                machine.centre(name)
            elif name in machine.blocked and (lever := self._plant.switches.levers.get(name)):
                called = (LETTER[p] for p in POSITIONS if value(lever.called[p]))
                machine.levers[name] = next(called, letter)
        for listener in self.listeners:
            listener()

    def sides(self, lever: str) -> tuple[str, ...]:
        return (f"{lever}L", f"{lever}R") if lever in self._plant.signal_levers else (lever,)

    def levers_over(self, circuits: Iterable[str]) -> tuple[str, ...]:
        """The switch levers in some track, and every lever that could send a train toward it."""
        plant, graph, inside = self._plant, self._graph, set(circuits)
        levers = [piece.group for c in inside for piece in graph.circuits[c] if piece.group]
        levers = sorted({lever for lever in levers if lever in self._machine.levers})
        for route in plant.route_locks:
            blocks = (c for each, _ in plant.traffic.for_route[route] for c in each.block.circuits)
            over = (move.piece.circuit for move in route.moves)
            side = plant.plan.signals[route.entrance].lever
            if side and not inside.isdisjoint((*over, *blocks)) and self._lies_for(route, levers):
                levers.append(side)
        return tuple(dict.fromkeys(levers))

    def _lies_for(self, route: Route, fixed: list[str]) -> bool:
        """A route that needs a blocked switch the other way cannot be lined anyhow."""
        moves = (move for move in route.moves if move.piece.lever in fixed)
        return all(self._value(self._plant.switches.called(move)) for move in moves)

    def _check_idle(self, blocked: str) -> None:
        lever = blocked if blocked in self._machine.levers else blocked[:-1]
        if self._machine.line.controls(self.territory.column_of[lever].button):
            raise RefusedError(f"a code for lever {lever} is on its way; wait for it")
        if (switch := self._plant.switches.levers.get(lever)) and not self._value(switch.central):
            raise RefusedError(f"lever {lever} is under local control; take it back first")
        if lever in self._plant.signal_levers:
            for route in routes_of(self._plant, lever, blocked[-1]):
                # Taking its signal out of service is how a route that may be lit is freed.
                if (state := self._interlocking.route_state(route)) not in ("idle", "lit"):
                    cure = "wait for its time" if state == "timing" else "cancel it first"
                    raise RefusedError(f"route {route.name} is locked; {cure}")
