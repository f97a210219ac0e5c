import pytest

from ctc import load_plant
from interlocking.logic.terms import TRUE


@pytest.mark.parametrize(
    "change",
    [
        "plant.routes = ()",
        "plant.routes.append(route)",
        "plant.routes_from[route.entrance].append(route)",
        "plant.circuits['new'] = None",
        "plant.logic.outputs['running'] = TRUE",
        "plant.logic.devices[0].guards['prove'] = TRUE",
        "plant.route_locks[route].ready = TRUE",
        "plant.sections.along(route)[0].locked = TRUE",
        "next(iter(plant.switches.levers.values())).proven['normal'] = TRUE",
        "plant.masts[route.entrance].off = TRUE",
        "plant.equipment[0].free = TRUE",
    ],
)
def test_a_built_plant_cannot_be_changed(change):
    plant = load_plant("yakima").plant
    names = {"plant": plant, "route": next(iter(plant.route_locks)), "TRUE": TRUE}
    with pytest.raises((AttributeError, TypeError), match=r"cannot|not support|'tuple' object"):
        exec(change, names)
