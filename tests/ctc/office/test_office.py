"""The machine and its code line, on the siding, with three seconds a code."""

import pytest


@pytest.fixture
def play(railroad):
    return railroad(code="3s")


def test_a_lever_does_nothing_until_it_is_coded(play):
    play("lever 1 R; wait 1h; expect switch 1 normal")
    assert play.why("1") == ["lever 1 stands at R; press its code button"]


def test_lamps_follow_the_field_a_code_behind_and_are_dark_out_of_correspondence(play):
    play("lever 1 R; code 1; wait 2.9s; expect switch 1 normal; expect lamp code.1 on")
    play("wait 0.1s; expect switch 1 none; expect lamp lever.1.normal on")
    play("wait 3s; expect lamp lever.1.normal off; expect lamp lever.1.reverse off")
    play("wait 3s; expect switch 1 reverse; expect lamp lever.1.reverse off")
    play("wait 3s; expect lamp lever.1.reverse on; expect lamp code.1 off")


def test_one_code_at_a_time_and_controls_before_indications(play):
    play("route 2R 4Ra; occupy EA; lever 3 R; code 3")
    play("wait 5.9s; expect switch 3 normal; wait 0.1s; expect switch 3 none")
    play("expect lamp circuit.EA off; expect lamp lever.2.right off")
    play("expect lamp circuit.EA on within 3s; expect lamp lever.2.right on within 3s")


def test_a_short_occupancy_is_not_lost_on_a_busy_line(play):
    play("code 1; code 3; occupy 3T; wait 100ms; vacate 3T")
    play("expect lamp circuit.3T on within 10s; expect lamp circuit.3T off within 10s")
    assert play.now.bells == 2


def test_a_failed_line_loses_controls_and_keeps_indications_for_later(play):
    play("route 2R 4Ra; wait 10s; lever 3 R; code 3; occupy EA; wait 1s; fail line; cancel 2R")
    play("vacate EA; wait 1m; expect signal 2R clear; expect lamp circuit.EA off")
    assert play.now.stale and len(play.logged("refused")) == 2
    play("mend line; expect lamp circuit.EA on within 3s; wait 1m")
    play("expect switch 3 normal; expect signal 2R clear; expect lamp circuit.EA off")


def test_an_indication_on_the_line_when_it_fails_is_sent_again(play):
    play("occupy EA; wait 1s; vacate EA; fail line; mend line")
    play("expect lamp circuit.EA on within 3s; expect lamp circuit.EA off within 3s")


def test_the_maintainer_call_goes_with_the_code(play):
    play("maintainer 4 on; wait 1m; expect lamp maintainer.3 off")
    play("code 4; expect lamp maintainer.3 on within 6s")
    play("maintainer 3 off; code 3; expect lamp maintainer.3 off within 6s")


def test_route_does_not_take_away_the_opposing_signal_on_the_same_lever(play):
    play("route 2R 4Ra; route 2La west; wait 1m")
    assert play.aspects() == {"2R": "285"}
    assert "lever 2 is in use for 2R" in play.logged("refused")[0]


def test_a_route_that_never_cleared_gives_way_to_another_from_its_signal(play):
    play("occupy MAIN; route 2R 4Ra; wait 1m; route 2R 4Rb; expect signal 2R 288 within 20s")
