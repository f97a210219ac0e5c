"""Track that is not fully detected: what is proved there instead, and what is assumed."""

from interlocking.devices.memory import Remembered
from interlocking.layout.track import Border
from interlocking.logic.terms import FALSE, Term, any_of, implies
from interlocking.proof.properties.journeys import Journeys
from interlocking.proof.properties.observed import Observed
from interlocking.proof.spec import Allowance, Property

KEPT = Property(
    "A remembered train is forgotten only after a new shunt nearby, or on a person's word", "236.51"
)
WHOLE_TRAIN = Property(
    "No section is freed while the circuit in rear is occupied, unless time has run", "236.302"
)

_NOTICED = "trains obey signals and go in one at a time, and that no false shunt imitates a train"
SWITCH = Allowance(
    "Switches and crossings with no detector",
    "236.302",
    "each stays locked until its train is seen beyond it and has left the circuit in rear. This "
    f"assumes that no train stops or leaves cars on one, that {_NOTICED}",
)
TRACK = Allowance(
    "Track with no detector",
    "236.51",
    "a train that is remembered there holds signals until it is seen to come out. This assumes "
    f"that it leaves no cars behind, that {_NOTICED}",
)
SPUR = Allowance(
    "Spurs and yards with no detector",
    "236.51",
    "no aspect into one is better than restricting, and time runs whenever a signal out of one is "
    "taken away. This assumes that crews run on sight there, and leave cars clear of its switch",
)
SPOTS = Allowance(
    "Circuits with spot sensors",
    "236.51, .302",
    "a pulse holds the circuit until the train is seen beyond it. This assumes that a sensor stays "
    "covered until the tail has passed its switch, or that the next lies a train's length beyond",
)
INSIDE = Allowance(
    "Signals that stand inside a circuit",
    "236.51",
    "the part beyond each is proved as track with no detector, on the same assumptions",
)
ENDS = Allowance(
    "Trains of which only the ends shunt",
    "236.56",
    "no section is freed while the circuit in rear is occupied. This assumes that a detected "
    "circuit as long as any train lies in rear of each signal, and that no cars are left behind",
)


def state(journeys: Journeys) -> None:
    observed, spec, plant = journeys.observed, journeys.spec, journeys.plant
    graph = plant.graph
    for name, each in plant.remembered.items():
        dark = SPUR if name in graph.spurs else SWITCH if graph.is_interlocked(name) else TRACK
        spec.allow(SPOTS if each.sensor else dark, name)
    for name in filter(graph.stands_inside, plant.plan.signals):
        spec.allow(INSIDE, name)
    _kept(observed)
    if plant.plan.rolling_stock == "ends":
        spec.allow(ENDS, "every circuit")
        _whole_train(observed)


def _kept(observed: Observed) -> None:
    spec, plant = observed.spec, observed.plant
    fresh: dict[str, Term] = {}  # a detector is shunted that was not when the logic last settled
    shunted: dict[str, Term] = {}
    for name in {c: None for each in plant.remembered for c in _nearby(observed, each)}:
        if contact := plant.logic.contacts.get(f"circuit.{name}.clear"):
            shunted[name] = now = contact.known & ~contact.value
            fresh[name] = now & ~spec.memory(f"{name}.sensor.was-shunted", now)
    for name, here in plant.remembered.items():
        if name in plant.graph.spurs:
            continue
        output = f"remembered.{name}"
        held = observed.outputs[output]
        news = any_of(fresh.get(circuit, FALSE) for circuit in _nearby(observed, name))
        had_news = spec.memory(f"{output}.had-news")
        had_news.keeps = (had_news | news) & held
        forgotten = spec.memory(f"{output}.was", held) & ~held
        fault = f"the train in {name} is forgotten though nothing has shown it to come out"
        spec.claim(KEPT, implies(forgotten, had_news | news | here.vacate), fault, output)
        spec.lemma(forgotten, had_news | news | here.vacate)
        for memory in here.memories:
            spec.lemma(memory.is_("seen"), had_news | news)
        for border, exit_ in here.exits.items():
            outside = border.outside.circuit if border.outside else ""
            spec.lemma(exit_.is_("passing"), news)
            spec.lemma(exit_.is_("quiet") & shunted.get(outside, FALSE), news)
            beyond = None if outside in plant.graph.spurs else plant.remembered.get(outside)
            spec.lemma(exit_.is_("quiet") & _seen_beyond(beyond, border), news)
        if here.sensor:
            pulse = here.sensor.contact.known & ~here.sensor.contact.value
            spec.claim(KEPT, implies(pulse, held), f"a pulse does not hold {name}", output)


def _seen_beyond(beyond: Remembered | None, border: Border) -> Term:
    entries = beyond.entries.items() if beyond else ()
    return any_of(memory.is_("seen") for entry, memory in entries if entry.joint == border.joint)


def _nearby(observed: Observed, circuit: str) -> list[str]:
    """The circuits out to the first that are wholly detected, and those too."""
    found = [circuit]
    for name in found:
        if here := observed.plant.remembered.get(name):
            beside = (each.outside.circuit for each in here.exits if each.outside)
            found += [other for other in dict.fromkeys(beside) if other not in found]
    return found


def _whole_train(observed: Observed) -> None:
    spec, graph = observed.spec, observed.graph
    spec.properties[WHOLE_TRAIN] = None
    for section in observed.plant.sections.by_passage.values():
        if rear := graph.beyond(*section.passage[0][:2]):
            release = max(observed.plant.release(route.entrance) for route in section.routes)
            freed = spec.memory(f"{section.name}.had-a-train", section.entered) & ~section.entered
            allowed = ~observed.busy[rear.circuit] | spec.time_run(section.device, release)
            fault = f"circuit {section.circuit} is freed while {rear.circuit} is occupied"
            spec.claim(WHOLE_TRAIN, implies(freed, allowed), fault, None)
            spec.lemma(freed, allowed)
