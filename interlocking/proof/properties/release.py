"""Only evidence frees a section that a train may be in."""

from interlocking.devices.section import Section
from interlocking.devices.sequence import ShuntSequence
from interlocking.logic.terms import FALSE, TRUE, Term, any_of, implies
from interlocking.proof.properties.journeys import Journeys
from interlocking.proof.properties.observed import Observed
from interlocking.proof.spec import Memory, Property

ORDER = Property(
    "A section is freed only by shunts that come and go in a train's order, or by running time",
    "236.302, .309",
)


def state(journeys: Journeys) -> None:
    observed, spec, plant = journeys.observed, journeys.spec, journeys.plant
    spec.properties[ORDER] = None
    sections = plant.sections.by_passage.values()
    was = {
        sequence: spec.memory(f"{sequence.device.name}.had-come")
        for section in sections
        for sequence in (section.sequence, *section.beyond)
    }
    come: dict[ShuntSequence, Term] = {}
    for section in sections:
        own = section.sequence
        behind = plant.sections.neighbours(section, -1)
        rear = [was[each.sequence] for each in behind if not _is_partial(observed, each)]
        # A call-on finds the circuit shunted already, so any shunt there counts.
        if section.takes_call_on:
            rear = []
        come[own] = _come(observed, section, own, was[own], rear)
        for each in section.beyond:
            come[each] = _come(observed, section, each, was[each], [was[own]])
    for section in sections:
        if plant.sections.neighbours(section, 1) or not plant.sections.neighbours(section, -1):
            _freed(journeys, section, come)


def _is_partial(observed: Observed, section: Section) -> bool:
    """Its circuit or the next is not wholly detected, so no two shunts need overlap."""
    both = (section, *observed.plant.sections.neighbours(section, 1))
    return any(observed.plant.plan.detection(each.circuit) != "whole" for each in both)


def _point(sequence: ShuntSequence) -> str:
    return f"circuit.{sequence.circuit.device.name}.clear"


def _come(
    observed: Observed, section: Section, sequence: ShuntSequence, was: Memory, rear: list[Memory]
) -> Term:
    """Its circuit has been shunted, and that shunt began later than the one in rear."""
    spec, point = observed.spec, _point(sequence)
    shunt = observed.seen_open(point)
    if rear:
        later = any_of(rear) & ~spec.memory(f"{sequence.device.name}.was-shunted", shunt)
        spec.lemma(sequence.device.is_("expecting") & shunt, later)
        shunt &= later
    come = was | shunt
    was.keeps = come & section.locked & (section.entered | ~observed.made(point))
    spec.lemma(sequence.device.is_("occupied", "inside", "leaving", "passed"), come)
    return come


def _freed(journeys: Journeys, section: Section, come: dict[ShuntSequence, Term]) -> None:
    observed, spec, plant = journeys.observed, journeys.spec, journeys.plant
    own, ahead = section.sequence, [each.sequence for each in plant.sections.neighbours(section, 1)]
    clear = observed.made(_point(own))
    onward = any_of(come[s] & observed.seen_open(_point(s)) for s in (*ahead, *section.beyond))
    instead: Term = FALSE
    partial, behind = _is_partial(observed, section), plant.sections.neighbours(section, -1)
    if partial:
        onward, ahead = FALSE, []
    signal = next(iter(section.routes)).entrance
    if partial and (behind or plant.loops_back(signal)):
        first = section.passage[0]
        instead = ~observed.busy[observed.graph.leading_to(*first[:2])[0].piece.circuit]
    elif not ahead:
        # A route of one circuit may go by its empty approach, or by its shunt if it has no other.
        has_other = observed.graph.watched_rear(signal) or section.beyond
        instead = ~journeys.near[signal] if has_other else TRUE
    was = spec.memory(f"{section.name}.had-gone")
    gone = was | (come[own] & ((clear & onward) | instead))
    was.keeps = gone & (clear & section.entered if ahead else section.entered | ~clear)
    spec.lemma(own.device.is_("leaving", "passed"), gone)
    freed = spec.memory(f"{section.name}.was-entered", section.entered) & ~section.entered
    release = max(plant.release(route.entrance) for route in section.routes)
    allowed = gone | spec.time_run(section.device, release)
    switch = next((move.piece.name for move in section.passage if move.piece.lever), None)
    fault = f"circuit {section.circuit} is freed though no train was seen to run through it"
    spec.claim(ORDER, implies(freed, allowed), fault, switch and f"switch.{switch}.locked")
    spec.lemma(freed, allowed)
