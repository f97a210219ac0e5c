"""Simulated trains on track that is not fully detected."""

import random

import pytest

from ctc import FileError, Runner, load_plant
from tests.ctc.trains.test_random_traffic import commands
from tests.effort import THOROUGH
from tests.half_detected import JUNCTION, TABLE_TOP, declared, random_half_detected
from tests.interlocking.devices.test_local import LOCAL


def readings(play, circuit):
    seen = []
    play.railroad.field.on(f"circuit.{circuit}.clear", seen.append)
    return seen


def test_two_trains_meet_again_and_again_on_a_table_top(railroad):
    play = railroad(TABLE_TOP)
    play("train add A 4Ra; train add B 2Lb freight 1.5")
    for _ in range(3):
        play("route 4Ra 2R; wait 1m; route 2R 4Ra; wait 1m")
        play("route 2Lb 4L; wait 1m; expect train B in East; route 4L 2Lb; wait 1m")
        assert play.now.occupied == {"Front", "Loop"}
    assert not play.logged("alarm") + play.logged("refused")


def test_a_train_on_a_switch_that_is_wired_into_a_block_shunts_that_block(railroad):
    play = railroad(TABLE_TOP)
    play("train add A 2La; route 2La 4L; expect train A in 1T within 20s")
    play("expect circuit West occupied; expect signal 2La stop")


def test_only_the_ends_of_a_train_shunt(railroad):
    play = railroad('rolling_stock = "ends"\n' + JUNCTION)
    seen = readings(play, "1T")
    play("train add A west freight 4000; route 2R 4R; expect train A in MID within 10m; wait 6s")
    play("expect circuit 1T clear; expect switch 1 locked")
    assert "1T" in play.now.trains[0].circuits
    play("expect switch 1 free within 5m")
    assert seen == [False, True, False, True]


def test_a_spot_sensor_is_covered_only_as_the_train_goes_by(railroad):
    play = railroad(declared(MID="spots"))
    seen = readings(play, "MID")
    play("train add A west engine; route 2R 4R; expect train A in MID within 10m; wait 10s")
    assert (seen, play.now.occupied) == ([], {"MID"})
    play("wait 10m")
    assert (seen, play.now.occupied) == ([False, True], {"EAST"})


@pytest.mark.parametrize("seed", range(60) if THOROUGH else (2, 4, 20, 32, 56))
def test_random_dispatching_has_no_accident(railroad, plant_file, seed):
    territory = random_half_detected(seed, lambda text: load_plant(plant_file(text)))
    play = railroad(territory)
    for line in commands(play, random.Random(seed), 250):
        # A failed circuit is a false shunt, and a call-on sends in two trains at a time.
        if not line.startswith(("fail", "mend", "call-on")):
            play(line.replace("freight", "passenger"))  # or its tail might stop on a switch
        # A signal may drop in the face of a train that nothing has seen, and trains must obey them.
        assert play.railroad.roster.overruns or not play.railroad.roster.accidents


def test_lengths_are_measured_with_a_tape_and_times_are_short(plant_file):
    plan = load_plant(plant_file(TABLE_TOP + '[timing]\nshunt = "7s"')).plant.plan
    assert (plan.tracks["Loop"].feet, plan.timing.release, plan.timing.shunt) == (400, 20, 7)
    for written, ratio in (('"ho"', 87.1), ("87", 87), ('"1:43.5"', 43.5)):
        assert load_plant(plant_file(f"scale = {written}\n{JUNCTION}")).plant.plan.scale == ratio
    assert load_plant(plant_file(TABLE_TOP.replace('scale = "N"', ""))).plant.plan.scale == 87.1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f'scale = "big"\n{JUNCTION}', "give Z, N, TT, HO"),
        (declared(MILLS="none"), 'circuits.MILLS: .*"MILL"'),
        (declared(MILL="reed"), "spots"),
    ],
    ids=["scale", "circuit", "detection"],
)
def test_mistakes_name_their_cure(plant_file, text, message):
    with pytest.raises(FileError, match=message):
        load_plant(plant_file(text))


def test_a_signal_inside_plain_track_faces_the_track_that_it_names(plant_file):
    text = JUNCTION.replace('["e", "east"]', '["e", "east"], circuit = "EAST"')
    for into, faces in (("FAR", "FAR"), ("EAST", "FAR")):
        graph = load_plant(plant_file(text.replace('into = "FAR"', f'into = "{into}"'))).graph
        assert (graph.admits["4R"].name, graph.cut_from) == (faces, {"FAR": "EAST"})


def test_a_remembered_train_and_local_control_outlast_a_restart(plant_file, tmp_path):
    def evening(*lines):
        with Runner(territory, state=tmp_path / "state.db") as runner:
            runner.submit("speed 1000").result()
            for line in lines:
                assert (reply := runner.submit(line).result()).ok, reply.text

    territory = load_plant(plant_file(declared(LOCAL, MID="none")), {"code": "0s"})
    evening("occupy MID", "local 1", "expect lamp lever.1.local on within 1s")
    evening("wait 1m", "expect circuit MID occupied", "expect lamp lever.1.local on", "vacate MID")
    evening("expect circuit MID clear")
