"""The trackside devices in plants of a user's own."""

import pytest

from ctc import FileError, load_plant
from interlocking.proof import prove

SPUR = """
    #  west --A--|--B--|--5T--|--C-- east
    #           E>        '--S--|
    bumpers = ["spur"]
    [tracks]
    A = { ends = ["west", "a"] }
    B = { ends = ["a", "b"] }
    C = { ends = ["c", "east"] }
    S = { ends = ["s", "spur"], feet = 800 }
    [switches]
    5 = { points = "b", normal = "c", reverse = "s", kind = "electric-lock", release = "3m" }
    [signals]
    E = { at = "a", into = "B" }
"""


def test_outside_ctc_a_lock_needs_no_permission_but_minds_its_approach(railroad):
    play = railroad(SPUR)
    play("expect signal E clear; open 5; expect signal E stop; expect switch 5 free; close 5")
    play("expect signal E clear; expect switch 5 locked; occupy A; open 5")
    assert play.why("5") == ["circuit A is occupied", "lock 5's button starts its time"]
    play("push 5; wait 2m; close 5; open 5; wait 10m; expect switch 5 locked")
    play("push 5; wait 179s; expect switch 5 locked; wait 1s; expect switch 5 free")


def test_a_failed_circuit_gives_no_quick_release(railroad):
    railroad(SPUR)("fail circuit 5T; open 5; wait 1h; expect switch 5 locked")


def test_a_crew_leaves_a_spur_by_the_time_release(railroad):
    play = railroad(SPUR)
    play("train add T E engine; train take T 5; expect train T in S within 10m")
    play("expect train T standing within 5m; occupy A; train reverse T")
    play("expect point lock.5.timing on within 5m; wait 2m; expect train T in S")
    play("expect train T gone within 20m; expect switch 5 normal; expect switch 5 locked")


@pytest.mark.parametrize(
    ("kind", "left"), [("spring", "normal"), ("variable", "reverse"), ("hand", "normal")]
)
def test_trailing_through(railroad, kind, left):
    plant = SPUR.replace('"electric-lock", release = "3m"', f'"{kind}"')
    play = railroad(plant.replace('bumpers = ["spur"]', ""))
    play(f"train add T spur engine; expect train T gone within 20m; expect switch 5 {left}")
    assert ("The crew of T throws switch 5 reverse" in play.logged("train")) == (kind == "hand")
    assert not play.logged("alarm")


@pytest.mark.parametrize(("lock", "fast"), [("true", True), ("false", False)])
def test_a_facing_point_lock_lets_trains_keep_their_speed(railroad, lock, fast):
    spring = f'"spring", facing_point_lock = {lock}'
    play = railroad(SPUR.replace('"electric-lock", release = "3m"', spring))
    play("train add T west engine; expect train T in 5T within 10m")
    assert (play.now.trains[0].mph > 20.1) == fast == play.now.switches["5"].locked


def test_a_dual_control_switch_on_hand_holds_signals_and_refuses_its_lever(railroad):
    play = railroad("shasta/lakehead")
    play("route 36R 38Ra; expect signal 36R clear; selector 35 hand; expect signal 36R stop")
    play("cancel 36R; lever 35 R; code 35; wait 1m; expect switch 35 normal")
    assert "on hand throw" in play.logged("refused")[-1]


def test_a_marker_block_survives_a_code(railroad):
    play = railroad()
    play("lever 1 R; block 1; code 1; wait 10s; expect switch 1 normal; route 2R 4Rb")
    assert "marker block on lever 1" in play.logged("refused")[-1]
    play("route 2R 4Ra; block 2")
    assert "cancel it first" in play.logged("refused")[-1]
    play("cancel 2R; unblock 1; route 2R 4Rb; expect signal 2R clear within 10s")


def test_authority_to_pass_is_refused_against_an_opposing_route(railroad):
    play = railroad()
    play("fail lamp 2R; route 4L 2La; pass 2R")
    assert "is locked" in play.logged("refused")[-1]
    play("cancel 4L; pass 2R; route 4L 2La; wait 10s; expect signal 4L stop")
    play("annul 1; route 4L 2La; expect signal 4L clear")


@pytest.mark.parametrize("step", ["release", "time_up", "run_time"])
def test_the_prover_catches_a_careless_lock(plant_file, step):
    plant = load_plant(plant_file(SPUR)).plant
    lock = plant.switch_locks["5"]
    guards = {**lock.device.guards, step: lock.push.made if step == "run_time" else lock.wanted}
    lock.device.guard(**(guards | {"stop_time": guards["stop_time"] & ~lock.push.made}))
    assert any("lock" in doubt for verdict in prove(plant).verdicts for doubt in verdict.doubts)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ('X = { at = "c", into = "C", needs = "switch 6 normal" }', 'no switch "6"'),
        ('X = { at = "c", into = "C", needs = "signal E clear" }', "cannot wait on another"),
        ('X = { at = "c", into = "C", needs = "import os" }', "is not a condition"),
        ('X = { at = "c", into = "C", button = true }', "remove the button"),
        ('X = { at = "c", into = "C", units = ["a", "b"] }', "from the top: east"),
        ('[indicators.I]\nat = "c"\nshows = { a = "indicator I a" }', "lead back to itself"),
        ('[indicators.I]\nat = "c"\nby_hand = ["M"]\nstops = ["red"]', 'no aspect "red"'),
        ("[posts.P]\nlevers = [9]", 'no lever "9"'),
    ],
)
def test_mistakes_are_named(plant_file, more, message):
    with pytest.raises(FileError, match=message):
        load_plant(plant_file(SPUR + more.replace("\n", "\n    ")))
