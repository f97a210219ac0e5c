"""The shipped plants against what their rulebooks state."""

import pytest

from ctc.files import shipped_plants
from tests.shipped import shipped

PORTLAND = shipped("portland")


@pytest.mark.parametrize("name", shipped_plants())
def test_every_route_of_a_shipped_plant_with_levers_can_be_lined(railroad, name):
    territory = shipped(name)
    plant = territory.plant
    assert not territory.warnings
    handled = {switch for post in territory.posts.values() for switch in post.switches}
    for route in plant.route_locks if name != "shasta" else ():
        signal = plant.plan.signals[route.entrance]
        by_hand = (m for m in route.moves if m.needs == "reverse" and not m.piece.lever)
        if signal.lever and all(move.piece.name in handled for move in by_hand):
            play = railroad(territory)
            assert play.railroad.router.line(route) is None
            play(f'expect signal "{route.entrance}" clear within 3m')
            assert play.railroad.field.interlocking.route_state(route) == "cleared"


@pytest.mark.parametrize("whistle", PORTLAND.whistles, ids=lambda w: f"{w.at[0]}-{w.name}")
def test_every_whistled_move_is_made(railroad, whistle):
    play = railroad(PORTLAND)
    play(f'auto leverman; train add T {whistle.at[-1]} engine to "{whistle.name}"')
    play("expect train T gone within 1h")
    assert f"whistles {whistle.sound} for {whistle.name}" in play.logged("calling")[0]
    exit_ = play.logged("train")[-1].removeprefix("T leaves at ")
    assert exit_.replace("to-bridge", "front-out") in whistle.to
    assert sum("reverses" in line for line in play.logged("train")) == len(whistle.turns)
    assert not play.logged("alarm")


def test_portland_delivers_its_morning(railroad):
    play = railroad(PORTLAND)
    play("auto leverman; timetable on; wait 2h")
    assert play.railroad.roster.delivered == len(PORTLAND.timetable) and not play.logged("alarm")


def test_the_united_railways_is_outside_the_plant(railroad):
    play = railroad(PORTLAND)
    play("train add Car united-south engine 50; expect circuit FRONT-OUT occupied")
    play("route 12La front-out; expect signal 12La clear within 5s")


def test_the_p_signals_are_those_of_rule_306():
    plant = shipped("shasta").plant
    numbered = {name for name in plant.protective_signals() if name.isdigit()}
    stated = "2720 2721 2742 2743 2793 2868 2882 2883 3024 3050 3061 3273 3290 3301"
    assert numbered == set(stated.split())


def test_no_post_is_automatic_in_play_unless_asked(railroad):
    play = railroad("redding")
    play("train add East gerber; wait 30m; expect train East calling; expect signal 2R stop")
    play("auto redding-operator; expect train East in 2585T within 10m")
    play("auto redding-operator off")
    assert not play.now.automatic


def test_the_automatic_operator_consents_and_releases_locks(railroad):
    play = railroad("redding")
    play("auto redding-operator; train add West redding-east engine; lever 4 L; code 4")
    play("expect train West gone within 20m; expect indicator consent dark")
    play("wait 1m; train add Local gerber engine; train take Local 7")
    play("expect train Local gone within 30m; wait 1m; expect point lock.7.secure on")
    assert "Local leaves at matheson" in play.logged("train") and play.now.levers["7"] == "N"


def test_the_yardman_keeps_opposing_trains_off_one_lead(railroad):
    play = railroad("dunsmuir")
    play("auto dunsmuir-yardman; train add E 78R engine; route 78R 81p")
    play("expect train E in ELEAD within 20m; train add W 80L engine; route 80L 87p")
    play("wait 10m; expect indicator east-light dark; expect train W standing")
    assert not play.logged("alarm")
