"""What was stored in format 1 still opens whole. Never edit the samples: migrate them."""

import shutil
from pathlib import Path

import pytest

from ctc import Railroad, Runner, load_plant, load_wiring
from hal.wiring import Terminal

SAMPLES = Path(__file__).parent / "1"


@pytest.fixture(scope="module")
def territory():
    return load_plant(SAMPLES / "plant.toml")


def test_the_plant_with_its_include_and_rulebook(territory):
    plant = territory.plant
    assert (territory.name, territory.warnings) == ("Sample junction", ())
    assert territory.clock(0) == "06:00:00"
    assert list(territory.stations) == ["Junction", "Alder", "Birch"]
    assert len(plant.routes) == 22
    assert [train.name for train in territory.timetable] == ["No1"]
    assert list(territory.posts) == ["operator"]
    assert territory.hints["SPUR"].side == "below"
    assert plant.rulebook.stop == "290"


@pytest.mark.parametrize("name", ["wiring.toml", "wiring-by-list.toml"])
def test_the_wiring_and_its_list_of_points(territory, name):
    wiring = load_wiring(SAMPLES / name, territory)
    assert {name: (spec.model, spec.unit) for name, spec in wiring.boards.items()} == {
        "relays": ("modbus", 1),
        "node": ("cmri-smini", 0),
    }
    assert wiring.inputs == {
        "circuit.9T.clear": Terminal("relays", "in1"),
        "lever.9.reverse": Terminal("node", "in2", inverted=True),
    }
    assert wiring.outputs == {
        "switch.9.motor": (Terminal("node", "out1"),),
        "signal.10R.1.green": (Terminal("relays", "out1"), Terminal("relays", "out2")),
    }
    assert wiring.switches["9"].detection == "timed"
    assert wiring.parts.debounce == 0.02


def test_the_script(territory):
    railroad = Railroad(territory)
    for line in (SAMPLES / "script.txt").read_text("utf-8").splitlines():
        assert railroad.do(line).ok, line
    assert railroad.snapshot().signals["10R"].rule == "288"


def test_the_state(territory, tmp_path):
    state = shutil.copy(SAMPLES / "railroad.state", tmp_path)
    with Runner(territory, 0, state=state) as runner:
        now = runner.snapshot()
    assert territory.clock(now.time) == "06:10:38"
    assert {train.name: train.circuits for train in now.trains} == {
        "Extra 1": ("1M",),
        "No2": ("THROUGH",),
    }
    assert (now.switches["9"].position, now.switches["9"].locked) == ("reverse", True)
    assert [each.circuits for each in now.authorities] == [("THROUGH",), ("5S",)]
    assert {row.train for row in now.sheet} == {"Extra 1", "No2"}
