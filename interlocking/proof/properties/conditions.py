"""What a plant file asks of its own signals and indicators, read from the ground."""

from functools import partial
from itertools import combinations

from interlocking.description.conditions import Fact, as_term
from interlocking.logic.terms import Term, implies, none_of
from interlocking.proof.properties.journeys import Journeys
from interlocking.proof.properties.observed import Observed
from interlocking.proof.spec import Allowance, Property

TRUTHFUL = Property("A signal or indicator shows only what its own conditions allow", "236.23")
STOP_AND_PROCEED = Allowance(
    "Signals that a train may pass at Stop, on sight",
    "236.23",
    "nothing; what a train does past a Stop signal is not covered",
)


def state(journeys: Journeys) -> None:
    observed, spec, plan = journeys.observed, journeys.spec, journeys.plant.plan
    read, outputs = partial(_fact, observed), observed.outputs
    for name, signal in plan.signals.items():
        if signal.stop_and_proceed is not None or signal.dark:
            spec.allow(STOP_AND_PROCEED, name)
        stop = observed.at_stop(name)
        calls_on = observed.shows(name, observed.plant.rulebook.call_on)
        for shown, needs in ((~outputs[stop], signal.needs), (calls_on, signal.call_on_needs)):
            if needs:
                holds = implies(shown, as_term(needs, read))
                spec.claim(TRUTHFUL, holds, f"signal {name} is off without what it needs", stop)
    for name, indicator in plan.indicators.items():
        lit = {aspect: f"indicator.{name}.{aspect}" for aspect in indicator.aspects}
        one = none_of(outputs[a] & outputs[b] for a, b in combinations(lit.values(), 2))
        spec.claim(TRUTHFUL, one, f"indicator {name} shows two aspects", None)
        for aspect, output in lit.items():
            true = as_term(indicator.shows.get(aspect, ()), read)
            if aspect in indicator.by_hand:
                true &= observed.made(f"show.{name}.{aspect}")
            fault = f"indicator {name} shows {aspect} falsely"
            spec.claim(TRUTHFUL, implies(outputs[output], true), fault, output)


def _fact(observed: Observed, fact: Fact) -> Term:
    kind, name, state = fact
    if kind == "switch":
        return observed.detected(name, "normal" if state == "normal" else "reverse")
    if kind == "lock":
        unlocked = observed.outputs[f"lock.{name}.unlocked"]
        return observed.secure(name) if state == "locked" else unlocked
    if kind == "indicator":
        return observed.outputs[f"indicator.{name}.{state}"]
    if kind == "button":
        return observed.outputs[f"button.{name}.{'light' if state == 'pushed' else state}"]
    if kind == "circuit":
        clear = ~observed.busy[name]
    elif kind == "detector":
        clear = observed.made(f"detector.{name}.clear")
    else:
        clear = ~observed.outputs[observed.at_stop(name)]
    return clear if state == "clear" else ~clear
