"""Terms in words: why one is false just now, and what it says in general."""

from interlocking.logic.engine import Engine
from interlocking.logic.tables import Device, Is
from interlocking.logic.terms import Const, Gate, Input, Not, Relay, Say, Term, parts
from interlocking.support.durations import countdown


def explain(engine: Engine, term: Term, wanted: bool = True) -> list[str]:
    """The phrases of the parts that keep a term from its wanted value; none if it has it."""
    if engine.value(term) == wanted:
        return []
    if isinstance(term, Input | Say) and (phrase := term.off if wanted else term.on) is not None:
        return [phrase] if phrase else []
    if isinstance(term, Is):
        return [describe(engine, term.device)]
    if isinstance(term, Not):
        return explain(engine, term.term, not wanted)
    reasons: list[str] = []
    for part in parts(term):
        reasons += explain(engine, part, wanted)
        if reasons and isinstance(term, Gate) and term.first:
            break
    return list(dict.fromkeys(reasons))


def describe(engine: Engine, device: Device) -> str:
    """A device's state. A phrase that ends in a comma is followed by the time left."""
    phrase = f"{device.label} {device.table.states[engine.state(device)]}"
    if engine.not_before.get(device, 0) > engine.now and device in engine.deadlines:
        phrase = f"{device.label} is running time after the start,"
    if phrase.endswith(",") and device in engine.deadlines:
        return f"{phrase} {countdown(engine.deadlines[device] - engine.now)} left"
    return phrase.rstrip(",")


def formula(term: Term, nested: bool = False) -> str:
    """A term as a formula over the names of inputs, relays and states."""
    if isinstance(term, Input | Relay):
        return term.name
    if isinstance(term, Is):
        table = term.device.table
        states = "|".join(state for state, bit in table.bits.items() if bit & term.mask)
        return f"{table.kind}.{term.device.name}={states}"
    if isinstance(term, Gate):
        text = (" and " if term.every else " or ").join(formula(t, True) for t in term.terms)
        return f"({text})" if nested else text
    if isinstance(term, Not):
        return f"not {formula(term.term, True)}"
    if isinstance(term, Say):
        return formula(term.term, nested)
    assert isinstance(term, Const)
    return "always" if term.value else "never"
