"""The properties. They read the track graph, the raw inputs and the outputs, and no guard.

`observed` and `journeys` claim nothing: they say where trains are, and where they may be bound.
Every other module has a `state` function, which adds its claims and their lemmas.
"""

from interlocking.equipment import modules_in
from interlocking.plant import Plant
from interlocking.proof.properties import (
    aspects,
    conditions,
    conflicts,
    headblocks,
    lemmas,
    locks,
    release,
    switches,
    traffic,
    undetected,
    unknown,
)
from interlocking.proof.properties.journeys import Journeys
from interlocking.proof.properties.observed import Observed
from interlocking.proof.spec import Spec


def specify(plant: Plant) -> Spec:
    journeys = Journeys(Observed(plant, Spec()))
    devices = (
        locks,
        traffic,
        headblocks,
        undetected,
        *modules_in(f"{__name__}.equipment").values(),
    )
    for module in (conflicts, aspects, switches, release, *devices, conditions, unknown, lemmas):
        module.state(journeys)
    return journeys.spec
