"""A power switch that is released to a crew."""

from tests.half_detected import JUNCTION

LOCAL = JUNCTION.replace('reverse = "c"', 'reverse = "c", local_control = true')
LOCAL += '[stations]\nJunction = ["1T", "MILL"]\n'


def test_the_crew_has_it_and_the_dispatcher_does_not(railroad):
    play = railroad(LOCAL)
    play("button 1 R; wait 1m; expect switch 1 normal")
    play("local Junction; route 2R 4R; wait 1m; expect signal 2R stop")
    assert "switch 1 is under local control" in play.why("2R")
    play("lever 1 R; code 1; wait 1m; expect switch 1 normal")
    play(
        "button 1 R; expect switch 1 reverse within 10s; button 1 N; wait 10s; button 1 R; wait 10s"
    )
    play("local 1 off; wait 1m; expect signal 2R stop; expect lever 1 R")
    play("button 1 N; wait 1m; expect switch 1 reverse")
    play("route 2R mill; expect signal 2R clear within 10s")


def test_it_is_not_released_under_a_route_or_while_time_runs_nor_afterwards(railroad):
    play = railroad(LOCAL)
    play(
        "occupy WEST; route 2R 4R; wait 10s; local 1; wait 1s; cancel 2R; wait 1m; local 1; wait 1h"
    )
    assert [text[:40] for text in play.logged("refused")] == 2 * [
        "Lever 1 is not released to local control"
    ]
    play("expect lamp lever.1.local off; local 1; expect lamp lever.1.local on within 1s")


def test_a_button_does_not_throw_it_under_a_train_nor_when_the_train_has_gone(railroad):
    play = railroad(LOCAL)
    play("local 1; occupy 1T; force local.1.reverse-button on; wait 1m; vacate 1T; wait 1m")
    play("expect switch 1 normal; force local.1.reverse-button unknown")
    play("force local.1.reverse-button on; wait 1m; expect switch 1 normal")
    play("force local.1.reverse-button off; force local.1.reverse-button on")
    play("expect switch 1 reverse within 10s")


def test_a_blocked_lever_is_not_released(railroad):
    railroad(LOCAL)("block 1; local 1; wait 1m; expect lamp lever.1.local off")


def test_nothing_is_promised_over_a_switch_that_a_crew_has(railroad):
    play = railroad(LOCAL)
    play("local 1; wait 1s; block 1; pass 2R; limits Gang 1T for 1h")
    assert (len(play.logged("refused")), play.now.authorities) == (3, ())


def test_the_lever_follows_a_switch_that_is_taken_back_in_mid_throw(railroad):
    railroad(LOCAL)("local 1; button 1 R; local 1 off; wait 1m; code 1; wait 1m; expect switch 1 R")


def test_a_switch_without_it_says_how_to_add_it(railroad):
    assert "local_control = true" in railroad().railroad.do("local 1").text


def test_wired_buttons_work_the_relay(leverman, plant_file, tmp_path):
    (wiring := tmp_path / "wiring.toml").write_text(
        'format = 1\n[boards.b]\nmodel = "modbus"\nport = "tcp://127.0.0.1:1"\n'
        'inputs = 8\noutputs = 8\n[points]\n"local.1.reverse-button" = "b.in1"\n'
        '"switch.1.motor" = "b.out1"\n"local.1.released" = "b.out2"\n'
    )
    panel = leverman(plant_file(LOCAL), wiring, code="0s", switch="100ms")
    panel.do("local 1")
    panel.expect("local.1.released", True)
    assert not panel.get("switch.1.motor")
    panel.set("local.1.reverse-button")
    panel.expect("switch.1.motor", True, within="2s")
