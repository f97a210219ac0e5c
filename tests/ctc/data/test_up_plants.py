"""The Union Pacific plants against their special instructions. The lessons cover the rest."""

import pytest

from ctc import load_plant
from interlocking.support.problems import PlanError

PLANTS = ("east-portland", "st-johns", "troutdale", "oregon-trunk", "blue-mountains")


@pytest.mark.parametrize("name", PLANTS)
def test_the_daily_trains_are_delivered(railroad, name):
    play = railroad(name)
    play("auto all; timetable on; wait 80m")
    assert play.railroad.roster.delivered == len(play.railroad.territory.timetable)
    assert not play.logged("alarm") and not play.railroad.roster.overruns


@pytest.mark.parametrize("name", ("east-portland", "st-johns"))
def test_every_whistled_move_is_made(railroad, name):
    play = railroad(name)
    play("auto all")
    for whistle in play.railroad.territory.whistles:
        play(f'train add T {whistle.at[-1]} engine to "{whistle.name}"')
        play("expect train T gone within 20m; wait 20s")
        assert f"whistles {whistle.sound} for {whistle.name}" in "".join(play.logged("calling"))
        assert play.logged("train")[-1].removeprefix("T leaves at ") in whistle.to


def test_derails_run_time_while_a_train_is_in_the_tunnel(railroad):
    play = railroad("st-johns")
    play("occupy TUNNEL; unlock 7; open 7; wait 1m; expect switch 7a locked")
    play("push 7; wait 119s; expect switch 7a locked; expect switch 7a free within 2s")


def test_open_derails_leave_the_kenton_line_alone(railroad):
    play = railroad("st-johns")
    play("unlock 7; open 7; hand 7a R; route 2Ra kenton; expect signal 2Ra clear within 20s")


def test_the_main_track_waits_for_a_branch_signal_that_was_taken_away(railroad):
    play = railroad("oregon-trunk", release="3m")
    play("unlock 1; unlock 3; open 1; open 3; wait 10s; hand 1 R; hand 3a R; occupy BRANCH")
    play("expect signal A95.1 clear; hand 1 N; hand 3a N; close 1; close 3")
    play("expect signal A95.1 stop; expect signal 953 stop; expect signal 948 stop")
    play("vacate BRANCH; expect signal 953 clear within 4m")


def test_a_letter_cannot_turn_stop_into_proceed():
    book = load_plant("troutdale").plant.rulebook
    lettered = book.aspects["240-H"].model_copy(update={"letter": "F"})
    with pytest.raises(PlanError, match="must have stop = true"):
        book.model_copy(update={"aspects": {**book.aspects, "240-H": lettered}}).check()


def test_an_indicator_given_for_a_time_goes_out_unless_given_again(railroad):
    play = railroad("east-portland")
    play.railroad.manual.show("switchtender", "notified", 60)
    play("wait 30s")
    play.railroad.manual.show("switchtender", "notified", 60)
    play("wait 59s; expect indicator switchtender notified")
    play("expect indicator switchtender dark within 2s")
