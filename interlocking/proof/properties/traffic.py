"""Traffic locking."""

from interlocking.devices.traffic import STATE
from interlocking.logic.terms import implies, none_of
from interlocking.proof.properties.journeys import Journeys
from interlocking.proof.spec import Property

TRAFFIC = Property("Traffic does not reverse in an occupied block", "236.405")


def state(journeys: Journeys) -> None:
    observed, spec = journeys.observed, journeys.spec
    spec.properties[TRAFFIC] = None
    for traffic in journeys.plant.traffic.blocks:
        name = traffic.block.name
        clear = none_of(observed.busy[move.piece.circuit] for move in traffic.block.moves)
        for way in STATE.values():
            output = f"traffic.{name}.{way}"
            is_set = observed.outputs[output]
            given_up = spec.memory(f"{output}.was", is_set) & ~is_set
            fault = f"traffic in block {name} changes while it is occupied"
            spec.claim(TRAFFIC, implies(given_up, clear), fault, output)
            spec.lemma(given_up, clear)
