"""Entrance-exit working. It only moves levers and presses buttons, as a dispatcher would.

It also has an operator do his part of a route: give his consent, or throw his hand switches.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ctc.clock import jobs
from ctc.clock.jobs import Job, until
from ctc.field.field import Field
from ctc.field.manual import ManualActions
from ctc.field.part import RailroadPart
from ctc.field.station import routes_of
from ctc.model.columns import LETTER
from ctc.office.control_machine import ControlMachine
from interlocking.description.conditions import Fact
from interlocking.layout.routes import Route
from interlocking.layout.track import Move
from interlocking.logic.terms import Term

# What an operator allows himself for a lock, over and above its time release.
ERRAND = 120.0


class _Signal(NamedTuple):
    """How a signal is asked for, and for each of its routes whether it is lined."""

    lever: str
    letter: str
    button: str
    routes: dict[Route, Term]


class Router(RailroadPart):
    """`pending` has the routes whose switches are still being got ready."""

    def __init__(self, field: Field, machine: ControlMachine, manual: ManualActions) -> None:
        super().__init__(field)
        self._machine = machine
        self._manual = manual
        self._signals = {
            name: self._signal(name, *signal.control)
            for name, signal in self._plant.plan.signals.items()
            if signal.control
        }
        self.pending: set[Route] = set()
        self.routes_needing: dict[str, list[Route]] = defaultdict(list)
        for route in self._plant.route_locks:
            for fact in self._consents(route):
                self.routes_needing[fact.name].append(route)

    def line(self, route: Route) -> str | None:
        """Work the levers for one route. Says why not, if they cannot all be moved."""
        control = self._plant.plan.signals[route.entrance].control
        if control is None or route in self.pending:
            return None
        machine, lever, letter = self._machine, control[0], LETTER[control[1]]
        if machine.levers[lever] != letter and self._in_use(lever):
            used = lever + machine.levers[lever]
            return f"lever {lever} is in use for {used}; wait for its train, or cancel it"
        if rival := next((r for r in self.pending if r in self._plant.conflicts[route]), None):
            return f"route {rival.name} is being lined"
        if machine.frame:
            self.restore_spent(machine.frame.locking)
        throws = {name: LETTER[position] for name, position in route.levers.items()}
        locks = [f"lever {n}: {why}" for n, way in throws.items() for why in machine.locks(n, way)]
        if block := machine.blocked.get(lever + letter):
            locks.append(f"lever {lever}: {block}")
        if locks := (machine.frame.rivals(route) if machine.frame else []) or locks:
            return "; ".join(locks)
        for fact in self._consents(route):
            self._manual.show(fact.name, fact.state)
        self.pending.add(route)
        jobs.start(self.scheduler, self._lining(route, throws, lever, letter))
        return None

    def cancel(self, lever: str) -> None:
        column = self.territory.column_of[lever]
        self.pending -= {r for side in "LR" for r in routes_of(self._plant, lever, side)}
        self.restore_spent(column.signal_levers)
        self._machine.centre(lever)
        self._machine.press(column)

    def unlock(self, lock: str, released: bool) -> str | None:
        column, letter = self.territory.column_of[lock], "R" if released else "N"
        if refusal := self._machine.throw(lock, letter):
            return refusal
        self.restore_spent(column.signal_levers)
        self._machine.press(column)
        return None

    def restore_spent(self, levers: Iterable[str]) -> None:
        """A lever left over from an earlier train would clear its signal again."""
        for lever in list(levers):
            if lever in self._plant.signal_levers and not self._in_use(lever):
                self._machine.centre(lever)

    def is_asked(self, signal: str) -> bool:
        control = self._plant.plan.signals[signal].control
        pending = any(route.entrance == signal for route in self.pending)
        return pending or (control is not None and self._in_use(control[0]))

    def lined_from(self, signal: str) -> Route | None:
        """The route that a signal has, or is about to have, for the next train."""
        if signal not in self._signals:
            return None
        lever, letter, button, routes = self._signals[signal]
        coded = self._machine.line.controls(button)
        if coded and coded[-1].levers[lever] != letter:
            return next((route for route in routes if route in self.pending), None)
        value = self._value
        for route, lined in routes.items():
            if route in self.pending or value(lined):
                return route
        return next((each.route for each in coded if each.route in routes), None) if coded else None

    def is_contested(self, route: Route) -> bool:
        """A route that conflicts with it has been asked for, though the field may not know yet."""
        rivals = self._plant.conflicts[route]
        entrances = {rival.entrance for rival in rivals}
        return any(self.lined_from(signal) in rivals for signal in entrances)

    def _signal(self, signal: str, lever: str, side: str) -> _Signal:
        locks, routes = self._plant.route_locks, self._plant.routes_from[signal]
        lined = {r: locks[r].device.is_("lined", "cleared") for r in routes}
        return _Signal(lever, LETTER[side], self.territory.column_of[lever].button, lined)

    def _lining(self, route: Route, throws: dict[str, str], lever: str, letter: str) -> Job:
        for move in route.moves:
            if move.piece.name in self.territory.tended and route in self.pending:
                yield from self._errand(route, move)
        if self._machine.frame and route in self.pending:
            yield from self._strokes(route, throws, lever, letter)
        elif route in self.pending:
            self._codes(route, throws, lever, letter)
        self.pending.discard(route)

    def _codes(self, route: Route, throws: dict[str, str], lever: str, letter: str) -> None:
        machine, column_of = self._machine, self.territory.column_of
        own = column_of[lever]
        others = [c for c in dict.fromkeys(column_of[name] for name in throws) if c != own]
        for column in (*others, own):
            self.restore_spent(column.signal_levers)
        if self._throw(route, throws | {lever: letter}):
            for column in others:
                machine.press(column)
            machine.press(own, route)

    def _strokes(self, route: Route, throws: dict[str, str], lever: str, letter: str) -> Job:
        frame, longest = self._machine.frame, 2 * self._plant.plan.timing.switch + 2
        if frame and self._throw(route, throws):
            yield from until(lambda: not any(map(frame.in_mid_stroke, throws)), longest, 0.25)
            moved = [name for name, way in throws.items() if self._machine.levers[name] != way]
            if route in self.pending and not moved:
                self._throw(route, {lever: letter})

    def _throw(self, route: Route, throws: dict[str, str]) -> bool:
        for lever, letter in throws.items():
            if refusal := self._machine.throw(lever, letter):
                self.log("refused", f"Signal {route.entrance} is refused: {refusal}")
                return False
        return True

    def _errand(self, route: Route, move: Move) -> Job:
        switch, value = move.piece, self._value
        if not move.needs or value(self._plant.switches.proven(move)):
            return
        lock = self._plant.switch_locks.get(switch.lock or "")
        over = (section.claimed for section in self._plant.sections.over(switch))
        if any(map(value, over)):
            refusal = f"switch {switch.name} is in a route that is locked"
            self.log("refused", f"Signal {route.entrance} is refused: {refusal}")
            self.pending.discard(route)
            return
        self.log("info", f"The operator goes out to throw switch {switch.name} {move.needs}")
        end = self.scheduler.now + ERRAND + (lock.device.seconds if lock else 0)
        if lock and (permit := lock.permit) is not None:
            self.unlock(lock.name, True)
            yield from until(lambda: value(permit), ERRAND, 1)
        yield from self._manual.work(
            switch, move.needs, lambda: route in self.pending and self.scheduler.now < end
        )
        if lock and lock.permit is not None:
            self.unlock(lock.name, False)

    def _consents(self, route: Route) -> list[Fact]:
        """The indicators that must be given by hand before this route's signal can clear."""
        plan = self._plant.plan
        return [
            fact
            for either in plan.signals[route.entrance].needs
            if not any(k == "switch" and route.switches.get(n) == lie for k, n, lie in either)
            for fact in either
            if fact.kind == "indicator" and fact.state in plan.indicators[fact.name].by_hand
        ]

    def _in_use(self, lever: str) -> bool:
        letter = self._machine.levers[lever]
        if letter == "N":
            return False
        on_the_way = self._machine.line.controls(self.territory.column_of[lever].button)
        routes = routes_of(self._plant, lever, letter)
        return any(control.levers[lever] == letter for control in on_the_way) or any(
            self._interlocking.route_state(route) in ("lined", "cleared") for route in routes
        )
