"""Track that is not fully detected, worked by its detectors alone."""

import pytest
from typer.testing import CliRunner

from ctc import load_plant
from panels.cli import app
from tests.half_detected import JUNCTION, declared

LINED = "occupy WEST; route 2R 4R; expect signal 2R clear within 20s"
REMEMBERED = (
    "a train is remembered in circuit {}, until it is seen beyond, or you vacate the circuit"
)


def pulse(circuit):
    return f"occupy {circuit}; wait 500ms; vacate {circuit}"


def test_an_undetected_switch_is_locked_until_its_train_is_beyond_it_and_out_of_the_rear(railroad):
    play = railroad(declared(_1T="none"))
    play(f"{LINED}; occupy MID; wait 10m; expect signal 2R stop; expect switch 1 locked")
    play("vacate WEST; expect switch 1 free within 15s")
    play("occupy EAST; wait 1s; vacate MID; wait 1m; expect signal 2R stop")
    assert not play.logged("alarm")


def test_a_short_train_that_is_wholly_on_it_is_not_lost(railroad):
    play = railroad(declared(_1T="none"))
    play(f"{LINED}; vacate WEST; wait 6s; expect signal 2R stop; cancel 2R; wait 1h")
    assert play.why("1")[0] == REMEMBERED.format("1T")
    play("occupy WEST; wait 1m; vacate WEST; wait 1m")  # another train, from the edge
    play("expect switch 1 locked; occupy MID; expect switch 1 free within 15s")


def test_a_false_shunt_beyond_does_not_free_it_in_the_face_of_its_train(railroad):
    play = railroad(declared(_1T="none"))
    play(f"{LINED}; {pulse('MID')}; wait 10m; expect signal 2R stop; expect switch 1 locked")
    play("cancel 2R; wait 3m; expect switch 1 locked; expect switch 1 free within 2m")


def test_a_blink_of_the_approach_does_not_drop_the_signal(railroad):
    play = railroad(declared(_1T="none"))
    play(f"{LINED}; vacate WEST; wait 3s; occupy WEST; wait 1m; expect signal 2R clear")


def test_a_train_is_remembered_on_track_until_its_tail_is_seen_out(railroad):
    play = railroad(declared(MID="none"))
    play(f"{LINED}; occupy 1T; wait 2s; vacate WEST; wait 2s; vacate 1T; wait 1m")
    play("expect switch 1 free; route 2R 4R; wait 1h; expect signal 2R stop")
    assert REMEMBERED.format("MID") in play.why("2R")
    play("occupy EAST; wait 1m; expect circuit MID occupied")
    play("route 4R east; wait 5s; occupy FAR; wait 2s; vacate EAST")
    play("expect circuit MID clear within 6s; expect signal 2R clear within 20s")


def test_a_blink_beyond_undetected_track_does_not_forget_its_train(railroad):
    play = railroad(declared(MID="none"))
    play(f"{LINED}; occupy 1T; wait 2s; vacate WEST; wait 2s; vacate 1T; wait 1m")
    play(f"{pulse('EAST')}; wait 1h; expect circuit MID occupied")
    play("vacate MID; expect circuit MID clear")


def test_a_false_shunt_before_undetected_track_frees_nothing_while_the_train_is_in_rear(railroad):
    play = railroad(declared(MID="none"))
    play(f"{LINED}; {pulse('1T')}; wait 10m; expect switch 1 locked")


def test_a_train_is_followed_over_two_undetected_circuits(railroad):
    play = railroad(declared(_1T="none", MID="none"))
    play(f"{LINED}; vacate WEST; wait 1m")
    assert play.now.occupied == {"1T", "MID"}
    play("occupy EAST; expect switch 1 free within 15s")
    assert play.now.occupied == {"MID", "EAST"}


def test_an_undetected_spur_is_entered_on_sight_and_left_under_time_locking(railroad):
    play = railroad(declared(MILL="none"))
    for _ in range(2):  # cars that are there already do not keep the signal at Stop
        play("occupy WEST; route 2R mill; expect signal 2R clear within 20s")
        rule = play.now.signals["2R"].aspect
        assert play.railroad.territory.plant.rulebook.aspects[rule].speed == "restricted"
        play("occupy 1T; wait 3s; vacate WEST; wait 3s; expect switch 1 locked")
        play("vacate 1T; expect switch 1 free within 6s")
    play("route 2Lb west; expect signal 2Lb clear within 20s; cancel 2Lb; wait 3m")
    play("expect switch 1 locked; expect switch 1 free within 2m")


def test_a_route_with_no_detector_at_all_may_have_been_taken(railroad):
    play = railroad(declared(WEST="none", _1T="none", MILL="none"))
    play("route 2R mill; expect signal 2R clear within 20s; cancel 2R; wait 1h")
    play("expect switch 1 locked; vacate 1T; expect switch 1 free within 6s")


BLOCKS = """
    #  west --A--|--B--|--C--|--D-- east, signalled eastward only
    [tracks]
    A = { ends = ["west", "a"] }
    B = { ends = ["a", "b"] }
    C = { ends = ["b", "c"] }
    D = { ends = ["c", "east"] }
    [signals]
    1 = { at = "a", into = "B" }
    3 = { at = "b", into = "C" }
    5 = { at = "c", into = "D" }
    [circuits]
    B = { detection = "none" }
"""


def test_a_train_that_is_seen_to_go_the_other_way_is_not_remembered(railroad):
    play = railroad(BLOCKS)
    play("occupy C; wait 1m; occupy D; wait 2s; vacate C; wait 1m; expect circuit B clear")
    play("occupy A; wait 1m; vacate A; wait 1m; expect circuit B occupied; expect signal 1 stop")


def test_a_restart_does_not_lose_a_train_that_has_just_gone_in(plant_file, tmp_path):
    for script in ("occupy A\nwait 1m\nvacate A\nwait 1s", "wait 1m\nexpect signal 1 stop"):
        words = ["play", plant_file(BLOCKS), "--state", str(tmp_path / "state.db")]
        result = CliRunner().invoke(app, words, input=script)
        assert result.exit_code == 0, result.output


def test_cars_that_do_not_shunt_need_a_detector_in_rear(plant_file):
    text = declared('rolling_stock = "ends"\n' + JUNCTION, MILL="none")
    warnings = load_plant(plant_file(text)).warnings
    assert ["signals.2Lb" in each for each in warnings if "ends of a train" in each] == [True]


def test_a_pulse_holds_its_circuit_until_the_next(railroad):
    play = railroad(declared(WEST="spots", _1T="spots", MILL="spots"))
    play(f"{pulse('WEST')}; route 2R mill; expect signal 2R clear within 20s")
    play(f"{pulse('1T')}; wait 1h; expect switch 1 locked; expect signal 2R stop")
    assert play.now.occupied == {"1T"}
    play(f"{pulse('MILL')}; expect switch 1 free within 15s")
    assert play.now.occupied == {"MILL"}
    play("vacate MILL; expect circuit MILL clear")


def test_a_covered_sensor_holds_its_switch_whatever_is_seen_or_said(railroad):
    play = railroad(declared(_1T="spots"))
    play(f"{LINED}; force circuit.1T.clear off; wait 1s; vacate WEST; occupy MID; vacate 1T")
    play("wait 1h; expect switch 1 locked; force circuit.1T.clear on")
    play("expect switch 1 free within 15s")


def test_an_unknown_sensor_holds_its_signal_and_is_no_train(railroad):
    play = railroad(declared(_1T="spots"))
    play("force circuit.1T.clear unknown; route 2R 4R; wait 1m; expect signal 2R stop")
    play("force circuit.1T.clear free; expect signal 2R clear within 10s")


@pytest.mark.parametrize(("stock", "state"), [("ends", "locked"), ("all", "free")])
def test_cars_that_do_not_shunt_keep_their_switch(railroad, stock, state):
    play = railroad(f'rolling_stock = "{stock}"\n{JUNCTION}')
    play(f"{LINED}; occupy 1T; wait 2s; occupy MID; wait 1s; vacate 1T; wait 10m")
    play(f"expect switch 1 {state}; occupy 1T; wait 1s; vacate WEST; wait 2s; vacate 1T")
    play("expect switch 1 free within 15s")


def test_a_circuit_has_its_own_loss_of_shunt_time(railroad):
    play = railroad(JUNCTION + '[circuits]\n1T = { shunt = "20s" }')
    play(f"{pulse('1T')}; wait 19s; expect switch 1 locked; expect switch 1 free within 2s")


def test_authority_to_pass_a_signal_is_a_train_on_the_undetected_track_beyond(railroad):
    play = railroad(declared(MID="none"))
    play("fail lamp 2R; pass 2R; expect circuit MID occupied")
