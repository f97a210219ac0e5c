"""Track and time, slow orders, Form Y and Form Z."""

import pytest

#  west --A--|--B--|--C--|--D-- east, in automatic block
LINE = """
[tracks]
A = { ends = ["west", "a"], feet = 9000 }
B = { ends = ["a", "b"], feet = 9000 }
C = { ends = ["b", "c"], feet = 9000 }
D = { ends = ["c", "east"], feet = 9000 }
[signals]
10 = { at = "a", into = "B" }
20 = { at = "b", into = "C" }
30 = { at = "c", into = "D" }
"""


def speeds_in(play, circuit):
    speeds = []
    while play.now.trains:
        speeds += [train.mph for train in play.now.trains if circuit in train.circuits]
        play("wait 5s")
        assert play.now.time < 7200
    return speeds


def test_limits_hold_the_signals_until_they_are_given_back(railroad):
    play = railroad()
    play("limits Foreman MAIN for 10m; route 2R 4Ra; route 4L 2La; wait 1m")
    assert play.aspects() == {}
    assert "Foreman has track and time in MAIN, until 06:10" in play.why("2R")[0]
    play("wait 1h; route 2R 4Ra; wait 1m; expect signal 2R stop")
    assert play.logged("alarm") == ["No. 1 is overdue, and holds until it is annulled"]
    play("annul 1; route 2R 4Ra; expect signal 2R clear within 1s")


def test_the_holder_passes_signals_inside_its_limits_and_no_further(railroad):
    play = railroad()
    play("train add Work 2R engine; limits work 1T to MAIN for 1h; wait 20m")
    play("expect train Work in MAIN; expect train Work standing")
    assert not play.railroad.roster.overruns


@pytest.mark.parametrize(
    ("before", "reason"),
    [
        ("route 2R 4Ra", "route 2R-4Ra is locked"),
        ("train add T 4Ra", "T is in that track"),
        ("limits Other 1T to 3T for 1h", "No. 1 has some of that track"),
    ],
)
def test_limits_are_refused_over_track_in_use(railroad, before, reason):
    play = railroad()
    play(f"{before}; wait 5s; limits Foreman MAIN for 10m")
    assert reason in play.logged("refused")[0]


@pytest.mark.parametrize("first", ["A", "C"])
def test_where_there_is_no_lever_other_trains_stop_short_of_limits(railroad, first):
    play = railroad(LINE)
    play(f"limits Foreman {first} to D for 1h; train add T west; wait 30m")
    assert first not in play.now.occupied and play.railroad.arrivals.known("T")
    play("annul 1; expect train T gone within 20m")


def test_a_slow_order_binds_the_whole_train_and_runs_out(railroad):
    play = railroad(LINE)
    play("slow 12 C for 2h; train add T west passenger")
    assert 11 < max(speeds_in(play, "C")) <= 12
    play("wait 2h; train add U west passenger")
    assert not play.now.authorities
    play("expect train U gone within 8m")


def test_form_y_stops_each_train_for_the_foreman(railroad):
    play = railroad(LINE)
    play("form-y C; train add T west passenger; wait 20m; expect train T in B")
    assert "T asks the foreman of No. 1" in play.logged("calling")
    assert "Form Y" in play.why("T")[0] and "Form Y" in play.why("C")[-1]
    play("admit T 25")
    assert 24 < max(speeds_in(play, "C")) <= 25
    play("train add U west; wait 20m; expect train U in B; admit U")
    assert max(speeds_in(play, "C")) <= play.railroad.territory.plant.rulebook.mph.restricted


def test_form_z_darkens_signals_and_trains_keep_apart_on_sight(railroad):
    play = railroad(LINE)
    play("form-z 20 to 30; expect signal 20 dark; expect signal 30 dark; expect signal 10 285")
    assert play.why("30") == ["No. 1, Form Z: signals 20, 30 out of service"]
    play("train add T west; train add U west passenger; expect train U gone within 1h")
    assert not play.logged("alarm")
    play("annul 1; wait 10s; expect signal 10 281")


def test_form_z_blocks_a_lever(railroad):
    play = railroad()
    play("form-z 2R; train add T west; route 2R 4Ra; wait 20m; expect train T in WA")
    play("pass 2R; expect train T in MAIN within 5m")
