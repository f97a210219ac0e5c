"""Small plants with one term of their logic dropped."""

import random
from collections.abc import Iterator
from pathlib import Path

from ctc import load_plant
from interlocking.logic.tables import reads
from interlocking.logic.terms import TRUE, Const, Gate, Not, Relay, Say
from interlocking.logic.words import formula
from tests.effort import THOROUGH

JUNCTION = Path(__file__).parent / "junction.toml"


def sample(cases, count):
    """Always the same few; or all of them, under `make thorough`."""
    return list(cases) if THOROUGH else random.Random(0).sample(cases, count)


def holders(plant):
    """Each guard and each relay behind a guard or an aspect: its name, its term, and a setter."""
    terms = [term for name, term in plant.logic.outputs.items() if name.startswith("aspect.")]
    for device in plant.logic.devices:
        for step, guard in device.guards.items():
            terms.append(guard)
            name = f"{device.table.kind} {device.name} {step}"
            yield name, guard, lambda new, d=device, s=step: d.guard(**{**d.guards, s: new})
    seen = set()
    for term in terms:
        for relay in reads(term):
            if isinstance(relay, Relay) and relay not in seen:
                seen.add(relay)
                terms.append(relay.term)
                yield (
                    f"relay {relay.name}",
                    relay.term,
                    lambda new, r=relay: setattr(r, "term", new),
                )


def without_each(term) -> Iterator[tuple[str, object]]:
    if isinstance(term, Not | Say):
        for dropped, rest in without_each(term.term):
            yield dropped, Not(rest) if isinstance(term, Not) else rest
    elif isinstance(term, Gate):
        for n, part in enumerate(term.terms):
            before, after = term.terms[:n], term.terms[n + 1 :]
            yield formula(part), Gate(term.every, (*before, *after))
            for dropped, rest in without_each(part):
                yield dropped, Gate(term.every, (*before, rest, *after))


def mutations(plant):
    for name, term, replace in list(holders(plant)):
        smaller = list(without_each(term))
        if not (smaller or isinstance(term, Const) or name.startswith("relay")):
            smaller = [(formula(term), TRUE)]
        for dropped, rest in smaller:
            yield f"{name}: {dropped}", replace, rest


def names(source=JUNCTION):
    return [name for name, _, _ in mutations(load_plant(source).plant)]


def mutant(which, source=JUNCTION):
    """The territory with one mutation, chosen by its place or its name."""
    territory = load_plant(source)
    for place, (name, replace, rest) in enumerate(mutations(territory.plant)):
        if which in (place, name):
            replace(rest)
            return territory
    raise LookupError(which)
