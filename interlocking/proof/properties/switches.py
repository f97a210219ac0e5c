"""When a power switch may start to move, and that the timers which free it are honest."""

from collections import defaultdict

from interlocking.description.plan import POSITIONS
from interlocking.logic.terms import Term, any_of, implies
from interlocking.proof.properties.journeys import Journey, Journeys
from interlocking.proof.properties.observed import Observed
from interlocking.proof.spec import Property

DETECTOR = Property("No switch starts to move while its circuit is occupied", "236.302, .309")
SIGNAL = Property("No switch starts to move while a signal is clear over it", "236.304")
ROUTE = Property("No switch starts to move ahead of a train in its route", "236.302, .408")
LIT = Property("No switch starts to move while a signal over it may still be lit", "236.304")
FRESH = Property("Only a fresh contact proves a switch", "236.303")
TIME = Property("No switch starts to move while time runs", "236.305, .407")
LOCAL = Property(
    "A switch is released to a crew only when nothing holds it, and holds its signals meanwhile",
    "236.402, .410",
)


def state(journeys: Journeys) -> None:
    observed, spec, plant = journeys.observed, journeys.spec, journeys.plant
    spec.properties.update(dict.fromkeys((DETECTOR, SIGNAL, LIT, ROUTE, TIME, FRESH)))
    lit = {journey: _still_lit(journeys, journey) for journey in journeys.by_path.values()}
    over: dict[str, list[tuple[Journey, int]]] = defaultdict(list)
    for path, journey in journeys.by_path.items():
        for place, passage in enumerate(path.passages):
            for move in passage:
                over[move.piece.name].append((journey, place))
        timing = plant.route_locks[path.route].device.is_("timing")
        fault = f"signal {path.signal} is off while its time runs"
        spec.claim(TIME, implies(path.admits, ~timing), fault, observed.at_stop(path.signal))
    for name, circuit in plant.circuits.items():
        holds = implies(circuit.device.is_("clearing"), observed.made(f"circuit.{name}.clear"))
        spec.claim(DETECTOR, holds, f"loss-of-shunt time runs while {name} is occupied", None)
    for section in plant.sections.by_passage.values():
        holds = implies(section.device.is_("timing"), ~observed.busy[section.circuit])
        spec.claim(ROUTE, holds, f"release time runs while {section.circuit} is occupied", None)
    for name, piece in plant.graph.switches.items():
        if not piece.lever:
            continue
        starts, bound_over = _starts(observed, name), over[name]
        _fresh(observed, name, starts, any_of(journey.path.admits for journey, _ in bound_over))
        if plant.plan.switches[name].dual_control:
            powered, fault = observed.made(f"switch.{piece.lever}.power"), "starts on hand throw"
            holds = implies(starts, powered)
            spec.claim(DETECTOR, holds, f"switch {name} {fault}", f"switch.{name}.motor")
            spec.lemma(starts, powered)
        for each, held, when in (
            (DETECTOR, observed.busy[piece.circuit], "while its circuit is occupied"),
            (SIGNAL, any_of(j.offered for j, _ in bound_over), "under a clear signal"),
            (LIT, any_of(lit[j] for j, _ in bound_over), "under a signal that may still be lit"),
            (ROUTE, any_of(j.coming[place] for j, place in bound_over), "ahead of a train"),
            (TIME, any_of(j.held for j, _ in bound_over), "in the face of an approaching train"),
        ):
            fault = f"switch {name} starts to move {when}"
            spec.claim(each, implies(starts, ~held), fault, f"switch.{name}.motor")
            spec.lemma(starts, ~held)
        if plant.switches.levers[piece.lever].local:
            bound = any_of(lit[j] | j.bound[place] for j, place in bound_over)
            _local(observed, piece.lever, bound, any_of(j.path.admits for j, _ in bound_over))


def _local(observed: Observed, lever: str, bound: Term, admitted: Term) -> None:
    spec, output = observed.spec, f"local.{lever}.released"
    released = observed.outputs[output]
    given = released & ~spec.memory(f"{output}.was", released)
    spec.claim(LOCAL, implies(given, ~bound), f"lever {lever} is released while it is held", output)
    spec.lemma(given, ~bound)
    fault = f"a signal is off over lever {lever}, which a crew has"
    spec.claim(LOCAL, implies(released, ~admitted), fault, None)


def _still_lit(journeys: Journeys, journey: Journey) -> Term:
    """Its signal has been off for this path, and has not since been known to show Stop."""
    path, plant = journey.path, journeys.plant
    was = journeys.spec.memory(f"{path.route.name}.was-lit")
    was.keeps = plant.masts[path.signal].may_be_lit & (journeys.was_offered[path] | was)
    journeys.spec.lemma(was.keeps, plant.route_locks[path.route].holding)
    return was.keeps


def _fresh(observed: Observed, switch: str, starts: Term, admitted: Term) -> None:
    """Since it last started, the contact that it runs to has been open, or its time has run."""
    spec, plant = observed.spec, observed.plant
    lever = plant.switches.levers[observed.graph.switches[switch].lever or ""]
    motor = observed.outputs[f"switch.{switch}.motor"]
    normal, reverse = (observed.seen_open(f"switch.{switch}.{p}") for p in POSITIONS)
    opened = (motor & reverse) | (~motor & normal)
    time_run = spec.time_run(lever.device, 2 * plant.plan.timing.switch)
    was = spec.memory(f"{switch}.was-stale")
    was.keeps = stale = (starts | was) & ~opened & ~time_run
    fault = f"a signal is off over switch {switch} on a contact that was made before its call"
    spec.claim(FRESH, implies(admitted, ~stale), fault, None)
    spec.lemma(was, observed.outputs[f"switch.{switch}.driven"])
    spec.lemma(stale, lever.device.is_(*(f"{p}-recalled" for p in POSITIONS)))


def _starts(observed: Observed, switch: str) -> Term:
    """It is driven another way than it was. Being first driven the way it lies is no move."""
    motor, driven = (observed.outputs[f"switch.{switch}.{end}"] for end in ("motor", "driven"))
    now = {"normal": driven & ~motor, "reverse": driven & motor}
    was = {p: observed.spec.memory(f"{switch}.was-{p}", now[p]) for p in POSITIONS}
    adopted = ~any_of(was.values())
    observed.spec.lemma(~driven, adopted)
    return any_of(now[p] & ~was[p] & ~(adopted & observed.detected(switch, p)) for p in POSITIONS)
