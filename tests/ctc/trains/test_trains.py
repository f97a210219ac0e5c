import pytest

from ctc.trains.way import FPS_AN_MPH


def test_two_trains_meet_and_run_on(railroad):
    play = railroad(code="3s")
    play("train add East west freight; train add West east passenger")
    play("route 2R 4Rb; route 4L 2La; wait 10m")
    assert {train.name: train.circuits for train in play.now.trains} == {
        "East": ("SDG",),
        "West": ("MAIN",),
    }
    play("route 4Rb east; route 2La west; wait 10m")
    assert not play.now.trains and not play.now.occupied and not play.logged("alarm")


def test_a_train_takes_time_to_start_and_keeps_turnout_speed_until_its_tail_is_clear(railroad):
    play = railroad()
    play(
        "train add A 4Rb freight 3000; route 4Rb east; expect signal 4Rb clear within 6s; wait 30s"
    )
    assert play.now.trains[0].mph == pytest.approx(30 * 0.35 / FPS_AN_MPH, abs=0.1)
    speeds = []
    while "3T" in play.now.occupied:
        speeds.append(play.now.trains[0].mph)
        play("wait 1s")
    assert max(speeds) == 15
    play("wait 20s")
    assert play.now.trains[0].mph > 15


def test_the_speed_table_binds_each_kind_of_train(railroad):
    play = railroad(
        """
        speeds = [
            { mileposts = [0, 3], passenger = 60, freight = 50, engine = 60 },
            { mileposts = [3, 4], passenger = 30, freight = 25, engine = 30 },
        ]
        [tracks]
        A = { ends = ["west", "a"], mileposts = [0, 3] }
        B = { ends = ["east", "a"], mileposts = [4, 3] }
        """
    )
    for kind, fast, slow in (("passenger", 60, 30), ("freight", 50, 25)):
        play(f"train add {kind} west {kind}")
        assert play.now.trains[0].mph == fast
        play(f"expect train {kind} in B within 10m")
        assert play.now.trains[0].mph == slow
        play(f"expect train {kind} gone within 10m; wait 5s")


def test_a_signal_taken_away_in_its_face_is_passed_and_reported(railroad):
    play = railroad()
    play("route 2R east; train add A west passenger; wait 75s; cancel 2R; wait 10m")
    assert play.logged("alarm") == ["A passed signal 2R at Stop"]


def test_trains_judge_a_broken_interlocking_for_themselves(railroad):
    play = railroad()
    play("route 2R east; train add A west freight; expect circuit 1T occupied within 5m")
    play.railroad.trackside.switches["1"].set(None)
    play("expect train A wrecked; train remove A; wait 1m")
    assert play.railroad.roster.accidents == ["Switch 1 moved under A, which is derailed"]
    assert not play.now.occupied


def test_a_train_that_the_circuits_do_not_see_is_run_into(railroad):
    play = railroad()
    play("train add A 4Ra freight")
    play.railroad.field.drive({"circuit.MAIN.clear": True})
    play("wait 5s; route 2R 4Ra; train add B west passenger; wait 10m")
    assert play.railroad.roster.accidents == ["B collided with A in MAIN"]


def test_a_switch_that_lies_about_itself_is_run_through(railroad):
    play = railroad()
    play.railroad.trackside.switches["3"].lie = "reverse"
    play("route 2R east; train add A west engine; wait 10m")
    assert play.railroad.roster.accidents == ["A ran through switch 3, and is derailed"]


def test_a_train_waits_outside_while_a_route_is_lined_against_it(railroad):
    play = railroad()
    play("route 2La west; train add A west; wait 5m")
    assert not play.now.trains and play.why("A") == ["the track at west is not free"]
    play("cancel 2La; expect train A in WA within 20s")


def test_a_standing_railroad_has_nothing_on_its_agenda(railroad):
    play = railroad()
    play("train add A west; train add B east; wait 1h")
    assert play.railroad.scheduler.next_time() == float("inf")


def test_a_train_runs_the_length_of_shasta_within_its_speed_tables(railroad):
    play = railroad("shasta", code="3s")
    plant = play.railroad.territory.plant
    play("timetable on; timetable off")
    (train,) = play.now.trains
    fastest = 0
    while play.now.trains and play.now.time < 5 * 3600:
        (now,) = play.now.trains
        fastest = max(fastest, now.mph)
        if now.calling:
            play(f'route {now.signal} "{plant.routes_from[now.signal][0].exit}"')
        play("wait 20s")
    assert play.logged("train")[-1].startswith(f"{train.name} leaves at")
    assert 2 * 3600 < play.now.time < 4 * 3600 and 45 <= fastest <= 65
    assert not play.logged("alarm")
