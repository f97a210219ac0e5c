"""Automatic block, absolute permissive block and automatic interlockings."""

from itertools import permutations

import pytest

from ctc import load_plant
from ctc.files import FileError
from interlocking.devices.traffic import Traffic
from interlocking.proof import prove
from interlocking.proof.properties.headblocks import TUMBLE_DOWN

#   west --W--|--A--|--B--|--C--|--E-- east
#            2R>   10>   20>
#                  <11   <21   <H
MIXED = """
    [tracks]
    W = { ends = ["west", "w"] }
    A = { ends = ["w", "a"] }
    B = { ends = ["a", "b"] }
    C = { ends = ["b", "e"] }
    E = { ends = ["e", "east"] }
    [signals]
    2R = { at = "w", into = "A", lever = "2R" }
    10 = { at = "a", into = "B", rests_clear = true }
    11 = { at = "a", into = "A", rests_clear = true }
    20 = { at = "b", into = "C", rests_clear = true, type = "grade" }
    21 = { at = "b", into = "B", rests_clear = true }
    H = { at = "e", into = "C", rests_clear = true, headblock = true }
"""


@pytest.mark.parametrize("name", ["gerber", "kirk", "stronghold", "beburg"])
def test_the_daily_trains_are_delivered(railroad, name):
    play = railroad(name)
    play("timetable on; auto all; wait 8h")
    assert play.railroad.roster.delivered == len(play.railroad.territory.timetable)
    assert not play.logged("alarm")


@pytest.mark.parametrize(
    ("name", "ends"), [("beburg", "beaverton tigard"), ("gerber", "gerber redding")]
)
def test_the_dispatcher_keeps_a_train_outside_for_an_opposing_one(railroad, name, ends):
    play, (west, east) = railroad(name), ends.split()
    play(f"auto all; train add East {west}; train add West {east}")
    assert [train.name for train in play.now.trains] == ["East"]
    play("expect train West gone within 3h")
    assert not play.logged("alarm")


def test_a_block_may_have_a_lever_at_one_end_and_a_headblock_at_the_other(railroad):
    play = railroad(MIXED)
    assert not [d for v in prove(play.railroad.territory.plant).verdicts for d in v.doubts]
    play("expect signal H clear; route 2R 10")
    assert set(play.aspects()) == {"2R", "10", "20"}


def test_the_prover_objects_to_following_a_train_that_may_be_coming(monkeypatch):
    monkeypatch.setattr(Traffic, "_going_away", lambda self, *rest: self.set[rest[-1]])
    verdicts = prove(load_plant("beburg").plant).verdicts
    assert [verdict.property for verdict in verdicts if verdict.doubts] == [TUMBLE_DOWN]


def test_trains_that_pass_both_headblocks_at_once_find_every_signal_at_stop(railroad):
    play = railroad("beburg")
    play.railroad.field.drive({"circuit.1T.clear": False, "circuit.3T.clear": False})
    assert play.aspects() == {}


def test_no_flagman_is_sent_toward_a_train_in_the_block(railroad):
    play = railroad("beburg")
    play("form-y 2T; train add West tigard; wait 5m; train add East Beburg-A; wait 1h")
    play("expect train West in 3T; expect train East in BEBURG")
    assert not [line for line in play.logged("train") if "flagman" in line]


def test_trains_are_served_in_the_order_that_they_came(railroad):
    territory = load_plant("stronghold")
    ways = {"SP-E": ("SP-WEST", "SP-EAST"), "GN-S": ("GN-NORTH", "GN-SOUTH")}
    for order in permutations(ways):
        play = railroad(territory)
        # A train on the SP has the plant while the others come.
        play("occupy SP-WEST; occupy X; vacate SP-WEST; occupy SP-EAST; wait 10s")
        for signal in order:
            play(f"occupy {ways[signal][0]}; wait 10s")
        play("vacate X; vacate SP-EAST; wait 10s")
        assert list(play.aspects()) == [order[0]]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("rests_clear = true, headblock", "headblock", "add rests_clear"),
        ("headblock = true", "flagman = true", "stop_and_proceed"),
        ('lever = "2R"', 'lever = "2R", approach = "circuit W occupied"', "automatic signal"),
        ("headblock = true", 'approach = "circuit Z occupied"', 'no circuit "Z"'),
        ("headblock = true", 'button = true, needs = "button H expired"', "cannot wait on"),
    ],
)
def test_a_misused_key_is_explained(plant_file, old, new, words):
    with pytest.raises(FileError, match=words):
        load_plant(plant_file(MIXED.replace(old, new)))
