"""A signal is at Stop when its relays are known to be, and not when the logic wishes it."""

import pytest

from tests.ctc.wires.test_parts import soon

YELLOW = "signal.2R.1.yellow"
WIRING = """format = 1
[boards.power]
model = "modbus"
port = "tcp://127.0.0.1:1"
outputs = 8
[boards.heads]
model = "modbus"
port = "tcp://127.0.0.1:2"
outputs = 8
[points]
"alive" = "power.out1"
"signal.2R.1.yellow" = "heads.out1"
"signal.2R.1.red" = "heads.out2"
"""


@pytest.fixture
def panel(leverman, tmp_path):
    (tmp_path / "wiring.toml").write_text(WIRING)
    panel = leverman("siding", tmp_path / "wiring.toml", code="0s")
    panel.expect("alive")
    panel.do("route 2R 4Ra")
    panel.expect(YELLOW)
    return panel


def play(panel, script):
    return [panel.do(line) for line in script.split(";")][-1]


def held(panel):
    play(panel, "lever 2 N; lever 1 R; code 1; wait 1h; code 1; wait 1m; expect switch 1 normal")
    assert panel.get(YELLOW) and "may still be lit" in panel.do("why 1").text


def test_one_code_takes_a_sound_signal_away_and_throws_its_switch(panel):
    play(panel, "lever 2 N; lever 1 R; code 1")
    assert not panel.get(YELLOW)
    panel.do("expect switch 1 reverse within 6s")


def test_a_board_lost_just_before_the_cancel_holds_the_route_until_it_is_back(panel):
    panel.simulated.unplug("heads")
    held(panel)
    panel.do("occupy WA")
    panel.plug("heads")
    panel.expect(YELLOW, False)
    play(panel, "wait 239s; expect switch 1 locked; wait 1s; expect switch 1 free")


def test_a_stuck_relay_holds_the_route_behind_its_train_until_it_is_out_of_service(panel):
    panel.simulated.boards["heads"].stick("out1", True)
    play(panel, "occupy 1T; occupy MAIN; vacate 1T; wait 9s; vacate MAIN; wait 9s")
    held(panel)
    play(panel, "route 4L 2La; expect signal 4L stop; cancel 4L")
    play(panel, "form-z 2R; expect switch 1 free; annul 1; expect switch 1 locked")


def test_lamp_power_that_is_off_frees_the_route_and_then_stays_off(panel):
    panel.unplug("heads")
    held(panel)
    power = panel.simulated.boards["power"]
    power.stick("out1", False)
    soon(lambda: "free" in panel.do("why 1").text.splitlines()[0])
    play(panel, "code 1; expect switch 1 reverse within 6s")
    for _ in range(2):  # before the relay frees itself, and after
        seen = len(power.requests)
        soon(lambda seen=seen: len(power.requests) > seen + 5)
        assert not panel.get("alive")
        power.free("out1")
    panel.plug("heads")
    panel.expect("alive")
    assert not panel.get(YELLOW)
