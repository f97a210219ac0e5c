"""An unknown contact restricts as an open one does, and is evidence of nothing.

Every guard and relay that reads contacts must have the same value if the unknown ones are read as
known and open instead. The only others are the relays that take an open contact as evidence, of a
train or of a person's act, and those must be down while it is unknown.
"""

from collections.abc import Mapping

from interlocking.logic.tables import reads
from interlocking.logic.terms import TRUE, Gate, Not, Say, Term, all_of, any_of, implies
from interlocking.proof.properties.journeys import Journeys
from interlocking.proof.spec import Property

UNKNOWN = Property("Unknown input counts as occupied, or out of correspondence", "236.5")


def state(journeys: Journeys) -> None:
    plant, logic = journeys.plant, journeys.plant.logic
    opened: dict[Term, Term] = {}
    for contact in logic.contacts.values():
        opened |= {contact.known: TRUE, contact.value: contact.known & contact.value}
    for points in plant.switches.contacts.values():
        both = all_of(contact.known for contact in points.contacts.values())
        opened |= {contact.value: both & contact.value for contact in points.contacts.values()}
    for relay, contacts in logic.evidence.items():
        holds = implies(relay, all_of(contact.known for contact in contacts))
        fault = f"{contacts[0].value.name} is taken for evidence while it is unknown"
        journeys.spec.claim(UNKNOWN, holds, fault, None)
    terms = [(relay.name, relay.term) for relay in logic.relays if relay not in logic.evidence]
    terms += [(name, term) for name, term in logic.outputs.items() if term in opened]
    terms += [(d.label, guard) for d in logic.devices for guard in d.guards.values()]
    for name, term in terms:
        if any(source in opened for source in reads(term)):
            other = _replaced(term, opened)
            holds = implies(term, other) & implies(other, term)
            journeys.spec.claim(UNKNOWN, holds, f"{name} trusts an unknown input", None)


def _replaced(term: Term, sources: Mapping[Term, Term]) -> Term:
    if isinstance(term, Gate):
        return (all_of if term.every else any_of)(_replaced(part, sources) for part in term.terms)
    if isinstance(term, Not):
        return ~_replaced(term.term, sources)
    return _replaced(term.term, sources) if isinstance(term, Say) else sources.get(term, term)
