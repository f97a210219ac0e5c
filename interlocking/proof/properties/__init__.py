"""The properties. They read the track graph, the raw inputs and the outputs, and no guard.

`observed` and `journeys` claim nothing: they say where trains are, and where they may be bound.
A new kind of device adds a module here with a `state` function, for its own claims and lemmas.
"""

from interlocking.plant import Plant
from interlocking.proof.properties import (
    aspects,
    bridges,
    cabs,
    conditions,
    conflicts,
    headblocks,
    lemmas,
    locks,
    release,
    staffs,
    switches,
    traffic,
    unknown,
)
from interlocking.proof.properties.journeys import Journeys
from interlocking.proof.properties.observed import Observed
from interlocking.proof.spec import Spec


def specify(plant: Plant) -> Spec:
    journeys = Journeys(Observed(plant, Spec()))
    devices = (locks, traffic, headblocks, bridges, staffs, cabs)
    for module in (conflicts, aspects, switches, release, *devices, conditions, unknown, lemmas):
        module.state(journeys)
    return journeys.spec
