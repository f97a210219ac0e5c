"""A plant at work: field inputs and controls in, outputs and reasons out."""

from collections.abc import Mapping
from itertools import compress

from interlocking.description.plan import POSITIONS, Position
from interlocking.description.rulebook import Heads, darkened
from interlocking.devices.section import Section
from interlocking.layout.routes import Route
from interlocking.logic.engine import Engine, InitialState
from interlocking.logic.terms import Input, Term
from interlocking.logic.words import describe, explain
from interlocking.plant import Plant


class Interlocking:
    """Starts at rest, but for any `field` inputs given. None is an unknown input."""

    def __init__(
        self,
        plant: Plant,
        field: Mapping[str, bool | None] | None = None,
        initial_state: InitialState | None = None,
    ) -> None:
        self.plant = plant
        self.engine = Engine(plant.program, self._contacts(field or {}), initial_state)

    def sense(self, field: Mapping[str, bool | None], now: float) -> None:
        self.engine.apply(self._contacts(field), now)

    def _contacts(self, field: Mapping[str, bool | None]) -> dict[Input, bool]:
        changes: dict[Input, bool] = {}
        for point, value in field.items():
            contact = self.plant.logic.contacts[point]
            changes[contact.known], changes[contact.value] = value is not None, bool(value)
        return changes

    def output(self, name: str) -> bool:
        return self.engine.value(self.plant.logic.outputs[name])

    def aspect(self, signal: str) -> str:
        aspects, value = self.plant.masts[signal].aspects, self.engine.value
        return next(compress(aspects, map(value, aspects.values())))

    def heads(self, signal: str) -> Heads:
        """What a train sees, top down."""
        mast = self.plant.masts[signal]
        dead = [head for head, lamp in enumerate(mast.lamps) if not self.engine.value(lamp.value)]
        look = self.plant.rulebook.aspects[self.aspect(signal)].on_mast(mast.size)
        if self.is_dark(signal):
            return darkened(look or (), frozenset(range(mast.size)))
        return darkened(look or (), frozenset(dead)) if dead else look or ()

    def is_dark(self, signal: str) -> bool:
        return self.plant.plan.signals[signal].dark and not self.output(f"signal.{signal}.burning")

    def shown(self, indicator: str) -> str:
        shows = self.plant.indicators[indicator].shows
        return next(aspect for aspect, term in shows.items() if self.engine.value(term))

    def position(self, switch: str) -> Position | None:
        detected = self.plant.switches.contacts[switch].detected
        return next((p for p in POSITIONS if self.engine.value(detected[p])), None)

    def occupied(self, circuit: str) -> bool:
        return not self.engine.value(self.plant.circuits[circuit].reads_clear)

    def locked(self, switch: str) -> bool:
        piece = self.plant.graph.switches[switch]
        if piece.lever or piece.lock:
            return self.output(f"switch.{switch}.locked")
        plunger = self.plant.plan.switches[switch].facing_point_lock
        return plunger and self.position(switch) == "normal"

    def reasons(self, term: Term) -> list[str]:
        return explain(self.engine, term)

    def route_state(self, route: Route) -> str:
        lock = self.plant.route_locks.get(route)
        return self.engine.state(lock.device) if lock else "automatic"

    def likely_route(self, signal: str) -> Route:
        """The route that is in use, or else the one that the switches are nearest to."""

        def distance(route: Route) -> tuple[bool, int]:
            wrong = sum(not self.engine.value(self.plant.switches.called(m)) for m in route.moves)
            return self.route_state(route) == "idle", wrong

        return min(self.plant.routes_from[signal], key=distance)

    def is_free(self, route: Route) -> bool:
        """Its track is empty, and no other route is in its way."""
        plant, lock = self.plant, self.plant.route_locks[route]
        return self.engine.value(plant.route_checks[route].empty & lock.unopposed)

    def refusal(self, route: Route) -> list[str]:
        """Why a route cannot be lined just now."""
        lock = self.plant.route_locks[route]
        return self.reasons(lock.called) + self.reasons(lock.unopposed)

    def why_signal(self, signal: str) -> list[str]:
        """What keeps a signal at Stop; nothing if it is not at Stop."""
        plant, engine = self.plant, self.engine
        if engine.value(plant.masts[signal].off):
            return []
        route = self.likely_route(signal)
        reasons = self.reasons(plant.logic.running)
        if lock := plant.route_locks.get(route):
            state = engine.state(lock.device)
            if state in ("lit", "timing"):
                reasons.append(describe(engine, lock.device))
            if state == "idle":
                # Traffic is left out: lining the route would set it.
                reasons += self.refusal(route)
                reasons += self.reasons(plant.route_checks[route].intact) + self.reasons(
                    plant.route_checks[route].empty
                )
            else:
                reasons += self.reasons(lock.ready)
            reasons += self.reasons(lock.request.standing)
            if state == "dropped" and not reasons:
                reasons.append(describe(engine, lock.device))
            by_lever = plant.plan.signals[signal].lever
            if state == "idle" and by_lever and engine.value(lock.request.standing):
                reasons.append("its last control was used by a train, or refused; code it again")
        else:
            reasons += self.reasons(plant.proceed[route])
        for lamp in plant.masts[signal].lamps:
            reasons += self.reasons(lamp.made)
        return list(dict.fromkeys(reasons))

    def why_switch(self, switch: str) -> list[str]:
        """What keeps a switch from moving, or from being proven."""
        piece, engine = self.plant.graph.switches[switch], self.engine
        if not piece.lever:
            reasons = [] if self.position(switch) else [f"switch {switch} indicates neither way"]
            return reasons + (self.why_lock(piece.lock) if piece.lock else [])
        lever = self.plant.switches.levers[piece.lever]
        reasons = self.reasons(lever.central & lever.free)
        if not engine.state(lever.device).endswith("proven"):
            reasons.insert(0, describe(engine, lever.device))
        if not engine.value(lever.free):
            reasons += self._stranded(self.plant.sections.in_circuit[piece.circuit])
        return list(dict.fromkeys(reasons))

    def why_lock(self, name: str) -> list[str]:
        """What keeps an electric lock from releasing, and whether its seal is broken."""
        lock, engine = self.plant.switch_locks[name], self.engine
        reasons = self.reasons(lock.sealed.made)
        if engine.state(lock.device) == "timing":
            reasons.append(describe(engine, lock.device))
        elif not engine.value(lock.unlocked):
            reasons += self.reasons(lock.wanted & lock.unrouted)
            if near := self.reasons(lock.free):
                reasons += [*near, lock.push.value.off]
        return reasons

    def _stranded(self, sections: list[Section]) -> list[str]:
        """How to free these sections, if odd detection has left them or those behind locked."""
        reasons: list[str] = []
        locked = [section for section in sections if self.engine.value(section.locked)]
        for section in locked:
            if self.engine.state(section.device) == "timing":
                reasons.append(describe(self.engine, section.device))
            elif self.engine.value(section.stranded):
                reasons += self.reasons(section.abandoned)
            behind = self.plant.sections.neighbours(section, -1)
            locked += [s for s in behind if s not in locked and self.engine.value(s.locked)]
        return reasons
