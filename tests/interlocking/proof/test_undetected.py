import pytest

from ctc import load_plant
from interlocking.logic.tables import Device
from interlocking.logic.terms import TRUE
from interlocking.proof import prove
from interlocking.proof.induction import unproved
from interlocking.proof.model import Model
from interlocking.proof.properties import specify
from tests.effort import THOROUGH
from tests.half_detected import JUNCTION, TABLE_TOP, declared, random_half_detected
from tests.interlocking.devices.test_local import LOCAL

ENDS = 'rolling_stock = "ends"\n' + JUNCTION
MIXED = declared(ENDS, _1T="none", EAST="spots", MID="none", MILL="none")


@pytest.mark.parametrize(
    ("text", "places"),
    [
        (MIXED, [["1T"], ["EAST"], ["MID"], ["MILL"], ["every circuit"]]),
        (TABLE_TOP, [["1T", "3T"], ["2R", "4L"], ["9"]]),
        (LOCAL, []),
    ],
    ids=["mixed", "table top", "local"],
)
def test_each_kind_is_proved_and_listed_as_an_exception(plant_file, text, places):
    proof = prove(load_plant(plant_file(text)).plant)
    assert proof.proved
    assert sorted(proof.allowances.values()) == places


def test_random_half_detected_plants_are_proved(plant_file):
    for seed in range(60) if THOROUGH else (19, 21):
        territory = random_half_detected(seed, lambda text: load_plant(plant_file(text)))
        assert prove(territory.plant).proved, seed


@pytest.mark.parametrize(
    ("text", "kind", "step", "fault"),
    [
        (declared(MID="none"), "memory", "come_out", "is forgotten"),
        (declared(MID="none"), "exit", "come_out", "is forgotten"),
        (declared(_1T="spots"), "memory", "vacate", "is forgotten"),
        (declared(_1T="none"), "sequence", "pass_on", "no train was seen to run through"),
        (ENDS, "section", "leave", "is freed while WEST is occupied"),
        (LOCAL, "local", "release", "is released while it is held"),
    ],
    ids=lambda value: value if len(value) < 10 else "",
)
def test_the_proof_objects_to_a_careless_guard(plant_file, monkeypatch, text, kind, step, fault):
    def careless(device, **guards):
        honest(device, **guards | ({step: TRUE} if device.table.kind == kind else {}))

    honest = Device.guard
    monkeypatch.setattr(Device, "guard", careless)
    plant = load_plant(plant_file(text)).plant
    claims = unproved(Model(plant.logic, specify(plant)), lambda *_: None)
    assert any(fault in claim.fault for claim in claims)
