"""A table-top layout with four detectors, two motors and no contacts."""

import pytest
from typer.testing import CliRunner

from ctc import FileError, load_plant, load_wiring
from panels.cli import app
from tests.half_detected import TABLE_TOP

WIRING = """
format = 1
field = "wired"
[boards.b]
model = "modbus"
port = "tcp://127.0.0.1:1"
inputs = 8
outputs = 8
[switches]
1 = { detection = "timed", throw = "100ms" }
3 = { detection = "timed", throw = "100ms" }
[points]
"switch.1.motor" = "b.out1"
"switch.3.motor" = "b.out2"
"circuit.West.clear" = "!b.in1"
"circuit.Front.clear" = "!b.in2"
"circuit.East.clear" = "!b.in3"
"circuit.Loop.clear" = "!b.in4"
"""


@pytest.fixture
def wiring(tmp_path):
    (path := tmp_path / "wiring.toml").write_text(WIRING)
    return path


def test_check_says_what_goes_unseen(plant_file, wiring):
    result = CliRunner().invoke(app, ["check", plant_file(TABLE_TOP), "--wiring", str(wiring)])
    said = " ".join(result.output.split())
    assert "Signal 2R stands inside circuit West, so the part beyond (switch 1)" in said
    assert "until you type `hand SWITCH R`: switch 9" in said
    assert "no real train is seen: circuit Quarry" in said
    assert said.endswith("No mistakes, 0 warnings.")


def test_a_detector_that_a_route_uses_must_still_be_wired(plant_file, wiring):
    wiring.write_text(WIRING.replace('"circuit.Loop.clear" = "!b.in4"', ""))
    with pytest.raises(FileError, match=r"circuit\.Loop\.clear is not wired"):
        load_wiring(wiring, load_plant(plant_file(TABLE_TOP)))


def test_the_relay_holds_until_a_real_train_is_wholly_past(leverman, plant_file, wiring):
    panel = leverman(plant_file(TABLE_TOP), wiring)
    panel.set("circuit.West.clear", False)
    for line in ("wait 1m", "route 2R 4Rb", "expect signal 2R clear within 20s"):
        panel.do(line)
    panel.set("circuit.Loop.clear", False)
    for line in ("cancel 2R", "lever 1 N", "code 1", "wait 10s"):
        panel.do(line)
    panel.expect("switch.1.motor", True)
    panel.set("circuit.West.clear", True)
    for line in ("wait 10s", "code 1"):
        panel.do(line)
    panel.expect("switch.1.motor", False, within="10s")
