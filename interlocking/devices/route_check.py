"""What a route needs of the field before its signal may clear, whether or not it locks."""

from typing import NamedTuple

from interlocking.devices.facts import Facts
from interlocking.devices.locking import Locking
from interlocking.layout.blocks import plain
from interlocking.layout.routes import Route
from interlocking.layout.track import Move
from interlocking.logic.terms import TRUE, Term, all_of, none_of


class RouteCheck(NamedTuple):
    protected: Term  # no detector or other device holds the signals over its circuits
    intact: Term  # protected, its switches are right, and nothing holds its own signal
    safe: Term  # intact, and with the traffic
    empty: Term  # its circuits are clear


def check_route(route: Route, locking: Locking, facts: Facts) -> RouteCheck:
    builder, traffic, switches = facts.builder, locking.traffic, facts.builder.switches

    def held(move: Move) -> Term:
        """No crew is free to throw it by hand, if anything can prevent that."""
        if move.piece.lever:
            lever = switches.levers[move.piece.lever]
            return lever.powered & lever.central
        lock = facts.locks.get(move.piece.lock or "")
        return lock.secure if lock and lock.holds(move) else TRUE

    needs = builder.circuit_needs
    terms = [t for m in route.moves for t in (switches.proven(m), held(m), *needs[m.piece.circuit])]
    terms += builder.signal_needs[route.entrance]
    intact = all_of((*terms, *(lock.crossed(route) for lock in facts.locks.values())))
    ways = (t.lets(builder, traffic.sticks, route, way) for t, way in traffic.for_route[route])
    safe = builder.logic.relay(f"{route.name}.safe", intact & all_of(ways))
    clear = all_of(builder.circuits[circuit].clear for circuit in route.circuits)
    protected = all_of(term for circuit in route.circuits for term in needs[circuit])
    return RouteCheck(protected, intact, safe, builder.logic.relay(f"{route.name}.empty", clear))


def automatic_proceed(route: Route, check: RouteCheck, locking: Locking) -> Term:
    """For a route that locks nothing. Another, over a hand switch, may still be running time."""
    here = (section for c in route.circuits for section in locking.sections.in_circuit[c])
    rivals = (section.claimed for section in here if not all(map(plain, section.passage)))
    return check.safe & check.empty & none_of(rivals)
