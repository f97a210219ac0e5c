"""Drawbridges, staffs and cab signals, beyond their lessons; and that their proofs can fail."""

import pytest
from typer.testing import CliRunner

from ctc import FileError, load_plant
from ctc.files import shipped_plants
from interlocking.logic.tables import Device
from interlocking.logic.terms import FALSE
from interlocking.proof.induction import unproved
from interlocking.proof.model import Model
from interlocking.proof.properties import specify
from panels.cli import app
from tests.shipped import shipped

#  west --A-- 10> --B-- 20> --C1--C2-- 30> --D-- 40> --E-- east
CODED = """
[tracks]
A = { ends = ["west", "a"] }
B = { ends = ["a", "b"], feet = 9000 }
C1 = { ends = ["b", "m"], feet = 9000 }
C2 = { ends = ["m", "c"] }
D = { ends = ["c", "d"] }
E = { ends = ["d", "east"] }
[signals]
10 = { at = "a", into = "B" }
20 = { at = "b", into = "C1" }
30 = { at = "c", into = "D" }
40 = { at = "d", into = "E" }
[cabs]
1 = {}
"""


def test_a_cab_falls_in_mid_block_and_the_train_stops_short(railroad):
    play = railroad(CODED)
    play("train add T west; expect cab 1 dark; expect train T in C1 within 5m; expect cab 1 clear")
    play("occupy E; expect cab 1 approach; expect cab 1 warning; wait 3s")
    play("expect point cab.1.whistle off; train add Stalled 30 engine; occupy D; occupy C2")
    play("expect cab 1 restricting; wait 80s")
    assert play.now.trains[0].mph <= 20


def test_an_unacknowledged_whistle_stops_the_train(railroad):
    play = railroad(CODED)
    play("cab 1 unattended; train add T west; expect train T in C1 within 5m; occupy E; wait 5s")
    play("expect cab 1 warning; wait 1s; expect cab 1 overdue; expect train T standing within 2m")
    assert "not been acknowledged" in play.why("T")[0]
    play("acknowledge 1; expect train T moving")


def test_a_span_does_not_unlock_under_a_train_and_unknown_is_open(railroad):
    play = railroad("yakima")
    play("occupy SPAN; bridge columbia open; wait 10m; expect bridge columbia locked")
    play("bridge columbia close; vacate SPAN; route 2R 411; expect signal 2R clear within 20s")
    play("force bridge.columbia.bolted unknown; expect signal 2R stop")


def test_a_train_is_wrecked_by_a_span_that_opens_under_it(railroad):
    play = railroad("yakima")
    play("route 2R 411; train add T attalia; expect train T in SPAN within 5m")
    play("force bridge.columbia.seated off; expect train T wrecked")


def test_the_staff_is_not_given_twice_nor_brought_back_from_under_a_train(railroad):
    play = railroad("olympia")
    play("train add T olympia engine; train add U east-olympia engine")
    play("expect train T in BRANCH within 20m; staff olympia give U; staff olympia return")
    assert [text.partition("refused: ")[2] for text in play.logged("refused")] == [
        "staff olympia is with T",
        "T is within its limits",
    ]


CARELESS = {
    "bridge": lambda guards: {"unlock": ~guards["relock"]},
    "staff": lambda g: {"lodge_second": g["take_first"], "take_second": g["lodge_first"]},
    "cab": lambda guards: {"lose_clear": FALSE},
}


@pytest.mark.parametrize(
    ("kind", "fault"),
    [("bridge", "in the face of a train"), ("staff", "wrongly"), ("cab", "in silence")],
)
def test_the_proof_objects_to_a_careless_guard(monkeypatch, plant_file, kind, fault):
    plant = CODED if kind == "cab" else "yakima"

    def faults():
        derived = load_plant(plant_file(plant) if "\n" in plant else plant).plant
        return [c.fault for c in unproved(Model(derived.logic, specify(derived)), lambda *_: None)]

    def careless(device, **guards):
        changed = CARELESS[kind](guards) if device.table.kind == kind else {}
        honest(device, **guards | changed)

    assert plant != CODED or not faults()
    honest = Device.guard
    monkeypatch.setattr(Device, "guard", careless)
    assert any(fault in each for each in faults())


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ('[bridges]\nb = { circuit = "B" }', "signal 10 leads over it and locks nothing"),
        ('[bridges]\nb = { circuit = "B", derails = ["9"] }', 'no power derail "9"'),
        ('[staffs]\ns = { circuits = ["A"], boxes = ["a"] }', "trains come in unstopped"),
        ('[staffs]\ns = { circuits = ["B"], boxes = ["c"] }', 'no end of its limits "c"'),
    ],
)
def test_equipment_that_could_not_work_is_refused(plant_file, table, message):
    with pytest.raises(FileError, match=rf"plant.toml:\d+: .*{message}"):
        load_plant(plant_file(CODED + table))


@pytest.mark.parametrize("name", ["shasta", "gerber", "olympia"])
def test_a_plant_is_copied_out_with_its_parts(tmp_path, name):
    assert name in shipped_plants()
    assert CliRunner().invoke(app, ["plants", name, str(tmp_path)]).exit_code == 0
    assert load_plant(tmp_path / f"{name}.toml").plant.plan == shipped(name).plant.plan
