"""Drawbridges."""

from interlocking.equipment.bridge import Drawbridge
from interlocking.logic.terms import all_of, any_of, implies
from interlocking.proof.properties.journeys import Journeys
from interlocking.proof.spec import Property

SPAN = Property(
    "A bridge is seated and locked under a signal, and unlocks only with no train bound over it",
    "236.312",
)


def state(journeys: Journeys) -> None:
    observed, spec, plant = journeys.observed, journeys.spec, journeys.plant
    for name, part in plant.plan.bridges.items():
        output = f"bridge.{name}.unlocked"
        unlocked = observed.outputs[output]
        secure = observed.made(f"bridge.{name}.seated") & observed.made(f"bridge.{name}.bolted")
        bound = [observed.busy[part.circuit]]
        for path in observed.every_path:
            for place in range(len(path.passages)):
                if path.circuit(place) == part.circuit:
                    fault = f"signal {path.signal} is off over bridge {name}, which is not secure"
                    holds = implies(path.admits, secure & ~unlocked)
                    spec.claim(SPAN, holds, fault, observed.at_stop(path.signal))
                    bound.append(journeys.by_path[path].bound[place])
        unlocks = unlocked & ~spec.memory(f"{output}.was", unlocked)
        derailing = all_of(observed.detected(derail, "normal") for derail in part.derails)
        closing = any_of(observed.outputs[f"switch.{derail}.motor"] for derail in part.derails)
        for lever in plant.installed(Drawbridge)[name].derails:
            spec.lemma(unlocked, lever.called["normal"])
        for when, holds, fault in (
            (unlocks, ~any_of(bound), "unlocks in the face of a train"),
            (unlocks, observed.seen_open(f"bridge.{name}.lever"), "unlocks unasked"),
            (unlocks, derailing, "unlocks with a derail not open"),
            (unlocked, ~closing, "is unlocked while a derail is called closed"),
        ):
            spec.claim(SPAN, implies(when, holds), f"bridge {name} {fault}", output)
            spec.lemma(when, holds)
