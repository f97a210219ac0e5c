"""The automatic dispatcher."""

import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

from bench import month
from ctc.automatic.deadlock import Search
from ctc.model.ways import find_way
from tests.random_plants import random_plant
from tests.shipped import shipped


def line(*feet):
    sidings = ", ".join(
        f'{{ name = "{"ABCDE"[n]}", milepost = {3 + 4 * n}, lever = {1 + 4 * n}, feet = {each} }}'
        for n, each in enumerate(feet)
    )
    return f"""
        [[lines]]
        ends = ["west", "east"]
        mileposts = [0, {2 + 4 * len(feet)}]
        sidings = [{sidings}]
        intermediates = [50, 51]
    """


def meets(play):
    return [text for text in play.logged("info") if " holds the " in text or " takes the " in text]


def all_gone(play, trains):
    roster = play.railroad.roster
    assert not play.logged("alarm") and not play.logged("refused")
    assert (roster.delivered, list(roster.trains), play.railroad.arrivals.waiting) == (
        trains,
        [],
        {},
    )


def crowd(play, seed, trains):
    pick = random.Random(seed)
    for n in range(trains):
        kind, feet = pick.choice(("freight", "passenger")), pick.choice((900, 2500, 4000, 7000))
        play(f"train add T{n} {pick.choice(('west', 'east'))} {kind} {feet}")
        play(f"wait {pick.choice((1, 120, 400))}s")


def test_the_freight_takes_the_siding_and_the_meet_is_logged(railroad):
    play = railroad(code="3s")
    play("auto all; train add No2 east passenger; train add X1 west freight")
    play("expect train No2 in MAIN within 10m; expect train X1 in SDG within 5m; wait 20m")
    assert meets(play) == [
        "X1 takes the siding at Siding for No2",
    ]
    all_gone(play, 2)


def test_a_train_too_long_for_the_siding_runs_through_one_that_fits(railroad):
    play = railroad()
    play("auto all; train add Long west freight 8000; train add No2 east passenger; wait 40m")
    all_gone(play, 2)


def test_a_passenger_train_overtakes(railroad):
    play = railroad(line(5000, 5000, 5000))
    play("auto all; train add X1 west freight; wait 4m; train add No1 west passenger; wait 1h")
    left = [text for text in play.logged("train") if "leaves" in text]
    assert left == ["No1 leaves at east", "X1 leaves at east"]
    assert any(text.startswith("X1 takes the siding") for text in meets(play))
    assert any(text.startswith("No1 holds the main") for text in meets(play))


@pytest.mark.parametrize("plant", ("siding", "redding", "dunsmuir", "black-butte", "portland"))
def test_it_runs_the_timetable_of_a_shipped_plant(railroad, plant):
    play = railroad(plant, code="3s")
    play("auto all; timetable on; wait 3h")
    timetable = play.railroad.territory.timetable
    all_gone(play, len(timetable))
    for train in timetable:
        if train.to in play.railroad.territory.graph.edges:
            assert f"{train.name} leaves at {train.to}" in play.logged("train")


def test_through_trains_keep_out_of_the_yard(railroad):
    play = railroad("dunsmuir")
    play("auto all; train add E dunsmuir-west; train add W dunsmuir-east")
    for _ in range(60):
        play("wait 30s")
        assert not play.now.occupied & {"WLEAD", "ELEAD"}
    all_gone(play, 2)


@pytest.mark.parametrize("plant", ("redding", "dunsmuir"))
def test_switching_track_parts_two_trains_that_it_finds_face_to_face(railroad, plant):
    play = railroad(plant)
    west, east = ("gerber" if plant == "redding" else "dunsmuir-west"), f"{plant}-east"
    play(f"train add E {west}; train add W {east} passenger; wait 10m; auto all; wait 1h")
    all_gone(play, 2)


@pytest.mark.parametrize("seed", range(2))
def test_too_many_trains_for_short_sidings_all_get_through(railroad, seed):
    play = railroad(line(3000, 1500, 4500), code="3s")
    play("auto all")
    crowd(play, seed, 10)
    play("wait 8h")
    all_gone(play, 10)


def test_without_the_search_that_line_locks(railroad, monkeypatch):
    monkeypatch.setattr(Search, "stranded", lambda *_: set())
    play = railroad(line(3000, 1500, 4500), code="3s")
    play("auto all")
    crowd(play, 0, 10)
    play("wait 2h")
    assert play.now.trains and not any(train.mph for train in play.now.trains)


def test_it_carries_on_after_every_signal_is_put_to_stop(railroad):
    play = railroad(line(5000, 3000, 5000))
    play("auto all")
    crowd(play, 5, 6)
    for name in list(play.railroad.arrivals.waiting):
        play(f"train remove {name}")
    play("auto all off; wait 30m")
    trains = play.railroad.roster.delivered + len(play.now.trains)
    assert len(play.now.trains) >= 3
    for lever in play.railroad.territory.graph.signal_levers:
        play(f"cancel {lever}")
    play("auto all; wait 5h")
    all_gone(play, trains)


def test_it_says_so_when_it_is_handed_a_deadlock(railroad):
    play = railroad()
    play(
        "train add E west freight 8000; train add W east freight 8000; wait 10m; auto all; wait 1h"
    )
    assert play.logged("alarm") == ["No way is left for E, W: reverse a train or remove one"]
    play("train remove W; expect train E gone within 20m")


def test_random_plants(railroad):
    for seed in range(8):
        play, pick, bound = railroad(random_plant(seed)), random.Random(seed), []
        plant, graph = play.railroad.territory.plant, play.railroad.territory.graph
        play("auto all")
        for n in range(6):
            edge = pick.choice(graph.edges)
            move = graph.joints[edge][0].moves_from(edge)[0]
            while not (signal := graph.signal_after(move)):
                move = graph.onward(move)[0]
            if exits := [exit_ for exit_ in graph.edges if find_way(plant, signal, exit_)]:
                play(f"train add T{n} {edge} passenger to {(to := pick.choice(exits))}; wait 1m")
                bound.append(f"T{n} leaves at {to}")
        play("wait 4h")
        all_gone(play, len(bound))
        assert set(bound) <= set(play.logged("train")), seed


def test_trains_go_round_an_oval_both_ways_for_ever(railroad):
    text = (
        Path(month.__file__).parents[1].joinpath("ctc/data/plants/siding.toml").read_text("utf-8")
    )
    play = railroad(text[text.index("[tracks]") :].replace('"east"]', '"west"]'))
    play("auto all; train add A 4Ra passenger; train add B 2Lb freight; wait 2h")
    for passing in ("A passes signal 2R, Siding", "B passes signal 4L, Siding"):
        assert play.logged("train").count(passing) >= 5
    assert not play.logged("alarm")


def test_a_station_is_handed_over_and_taken_back(railroad):
    play = railroad(line(5000, 5000))
    play("auto B; train add E west; wait 20m; expect train E calling")
    assert (play.now.automatic, play.now.worked) == ({"B"}, {"5", "6", "7", "8"})
    play("route 2R 6R; expect train E gone within 20m; auto all; auto A off")
    assert (play.now.automatic, play.now.worked) == ({"B"}, {"5", "6", "7", "8"})
    play("auto all off")
    assert not play.now.automatic and not play.now.worked


def test_it_sends_no_train_to_a_person_who_would_have_no_room_for_it(railroad):
    play = railroad(line(5000, 5000))
    play("train add E west freight 7000; wait 10m; auto B; train add W east freight 7000; wait 1h")
    assert "W" in play.railroad.arrivals.waiting
    play("route 2R 6R; expect train E gone within 30m; wait 30m; route 4L west; wait 30m")
    all_gone(play, 2)


@pytest.mark.parametrize(
    "fault", ("fail circuit MAIN", "fail lamp 4Ra", "lever 1 R; code 1; wait 20s; block 1")
)
def test_it_goes_round(railroad, fault):
    play = railroad()
    play(f"{fault}; auto all; train add E west; expect train E in SDG within 10m; wait 20m")
    assert play.railroad.roster.delivered == 1


@pytest.mark.parametrize("part", ("switch 3", "circuit 3T", "line", "lamp 2R"))
def test_it_waits_out(railroad, part):
    play = railroad()
    play(f"auto all; fail {part}; train add E west; wait 30m; expect train E standing")
    play(f"mend {part}; expect train E gone within 15m")
    assert not play.logged("refused")


def test_it_frees_track_that_a_failed_circuit_left_locked(railroad):
    play = railroad()
    play("auto all; train add E west; expect signal 4Ra clear within 5m; fail circuit 3T")
    play("wait 10m; train remove E; mend circuit 3T; wait 6m")
    assert not any(switch.locked for switch in play.now.switches.values())


def test_a_run_repeats_whatever_the_hash_seed():
    script = (
        "from ctc import *; r = Railroad(load_plant('black-butte')); r.do('auto all')\n"
        "for n, at in enumerate(r.territory.graph.edges * 2): r.do(f'train add T{n} {at}')\n"
        "r.do('wait 3h'); print(r.drain())"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed}, text=True
        )
        for seed in "12"
    )
    assert first == second and first.count(" leaves at ") == 6


def test_the_bench_on_a_morning_of_shasta(monkeypatch):
    shasta = shipped("shasta")
    shasta.timetable = shasta.timetable[:2]
    monkeypatch.setattr(month, "DAY", 5 * 3600)
    outcome = month.run(shasta, days=1, seed=1, daily=20)
    assert outcome.passed and outcome.delivered == 2 and len(outcome.failures) == 5


def test_the_bench_fails_if_a_train_is_left(monkeypatch, capsys):
    monkeypatch.setattr(month, "DAY", 2 * 3600)
    assert month.main(["--plant", "dunsmuir", "--days", "1"]) == 0
    monkeypatch.setattr(month, "failures", lambda *_: [(1, "fail line")])
    assert month.main(["--plant", "dunsmuir", "--days", "1"]) == 1
    assert "never left" in capsys.readouterr().out
