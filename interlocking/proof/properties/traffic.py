"""Traffic locking."""

from interlocking.devices.traffic import STATE
from interlocking.logic.terms import implies, none_of
from interlocking.proof.properties.authority import Authority
from interlocking.proof.spec import Property

TRAFFIC = Property("Traffic does not reverse in an occupied block", "236.405")


def state(authority: Authority) -> None:
    ground, spec = authority.ground, authority.spec
    spec.properties[TRAFFIC] = None
    for traffic in authority.plant.traffic:
        name = traffic.block.name
        clear = none_of(ground.busy[move.piece.circuit] for move in traffic.block.moves)
        for way in STATE.values():
            output = f"traffic.{name}.{way}"
            given_up = (
                spec.memory(f"{output}.was", ground.outputs[output]) & ~ground.outputs[output]
            )
            fault = f"traffic in block {name} changes while it is occupied"
            spec.claim(TRAFFIC, implies(given_up, clear), fault, output)
            spec.lemma(given_up, clear)
