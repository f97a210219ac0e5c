"""Track that is more than a line with sidings."""

from ctc import load_plant


def routes(path):
    plant = load_plant(path).plant
    return {route.name: sorted(r.name for r in plant.conflicts[route]) for route in plant.routes}


def tracks(**ends):
    lines = (f"{name} = {{ ends = {joints.split()} }}" for name, joints in ends.items())
    return "[tracks]\n" + "\n".join(lines) + "\n"


def test_a_crossover_moves_as_one_and_parallel_moves_do_not_conflict(railroad):
    play = railroad(
        tracks(W1="w1 a", E1="b e1", W2="w2 d", E2="c e2")
        + """
        [switches]
        1A = { points = "a", normal = "b", reverse = "x", lever = 1 }
        1B = { points = "c", normal = "d", reverse = "x", lever = 1 }
        [signals]
        2R = { at = "a", into = "1AT", lever = "2R" }
        4L = { at = "c", into = "1BT", lever = "4L" }
        """
    )
    play("route 2R e1; route 4L w2")
    assert play.aspects() == {"2R": "285", "4L": "285"}
    play("cancel 2R; route 2R e2; wait 10s; expect signal 2R stop; expect switch 1A normal")
    play("cancel 4L; route 2R e2; wait 6s; expect switch 1B reverse; expect signal 2R 288")
    play("fail switch 1B; expect signal 2R stop")


DIAMOND = """
    [tracks]
    W = { ends = ["west", "a"] }
    E = { ends = ["b", "east"] }
    N = { ends = ["north", "c"] }
    S = { ends = ["d", "south"] }
    X1 = { ends = ["a", "b"], circuit = "X", feet = 100 }
    X2 = { ends = ["c", "d"], circuit = "X", feet = 100 }
    [signals]
    2R = { at = "a", into = "X", lever = "2R" }
    4R = { at = "c", into = "X", lever = "4R" }
"""


def test_routes_over_a_diamond_conflict(plant_file):
    assert routes(plant_file(DIAMOND)) == {"2R-east": ["4R-south"], "4R-south": ["2R-east"]}


def test_automatic_signals_at_a_diamond_take_turns(railroad):
    play = railroad(DIAMOND.replace(', lever = "2R"', "").replace(', lever = "4R"', ""))
    play("train add A west; train add B north")
    assert list(play.aspects()) == ["2R"]
    play("expect train A gone within 10m; expect train B gone within 10m")
    assert not play.logged("alarm")


def test_a_double_slip_has_four_routes_that_all_conflict(plant_file):
    found = routes(
        plant_file(
            tracks(A="wa a", B="wb b", C="c ec", D="d ed")
            + """
            [switches]
            1 = { points = "m", normal = "a", reverse = "b", circuit = "S" }
            3 = { points = "m", normal = "c", reverse = "d", circuit = "S" }
            [signals]
            a = { at = "a", into = "S", lever = "2R" }
            b = { at = "b", into = "S", lever = "2R" }
            """
        )
    )
    assert sorted(found) == ["a-ec", "a-ed", "b-ec", "b-ed"]
    assert all(len(conflicts) == 3 for conflicts in found.values())


def test_two_routes_between_one_pair_of_signals(railroad):
    play = railroad(
        tracks(W="west a", UP="b d", DOWN="c e", E="f g", F="g east")
        + """
        [switches]
        1 = { points = "a", normal = "b", reverse = "c" }
        3 = { points = "f", normal = "d", reverse = "e" }
        [signals]
        2R = { at = "a", into = "1T", lever = "2R" }
        6R = { at = "g", into = "F", lever = "6R" }
        """
    )
    play("route 2R 6R via DOWN; wait 6s; expect switch 3 reverse; expect signal 2R 288")
    play("route 2R 6R; expect signal 2R 288")
    assert "route 2R to 6R is cleared" in play.logged("refused")[0]


def test_a_train_goes_round_a_reversing_loop_and_back_out(railroad):
    play = railroad(
        tracks(W="west a", LOOP="b c")
        + """
        [switches]
        1 = { points = "a", normal = "b", reverse = "c" }
        [signals]
        2R = { at = "a", into = "1T", lever = "2R" }
        2La = { at = "b", into = "1T", lever = "2L" }
        2Lb = { at = "c", into = "1T", lever = "2L" }
        """
    )
    play("train add A west; route 2R 2Lb; wait 10m; route 2Lb west")
    play("expect train A gone within 10m")
    assert play.logged("train")[-1] == "A leaves at west" and not play.logged("alarm")


def test_two_trains_chase_each_other_round_an_oval(railroad):
    play = railroad(
        tracks(A="a b", B="b c", C="c d", D="d a")
        + "[signals]\n"
        + "\n".join(f'S{j} = {{ at = "{j}", into = "{j.upper()}" }}' for j in "abcd")
    )
    play("train add One Sa passenger; train add Two Sc freight; wait 2h")
    play("expect train One in A within 20m; expect train Two in A within 20m")
    assert not play.logged("alarm")


def test_an_engine_turns_on_a_wye_with_a_dead_end(railroad):
    play = railroad(
        'bumpers = ["stop"]\n'
        + tracks(W="west a", E="d east", STEM="g stop")
        + """
        [switches]
        1 = { points = "a", normal = "b", reverse = "c" }
        3 = { points = "d", normal = "b", reverse = "e" }
        5 = { points = "g", normal = "c", reverse = "e" }
        [signals]
        2R = { at = "a", into = "1T", lever = "2R" }
        4L = { at = "d", into = "3T", lever = "4L" }
        6L = { at = "g", into = "5T", lever = "6L" }
        """
    )
    play("train add A west engine; route 2R stop; expect signal 2R 289 within 6s; wait 10m")
    play("expect train A in STEM; expect train A standing; train reverse A; route 6L east")
    play("expect train A gone within 10m")
    assert play.logged("train")[-1] == "A leaves at east" and not play.logged("alarm")


def test_a_call_on_brings_an_engine_up_to_a_standing_train(railroad):
    play = railroad(
        tracks(W="west a", OS="a b", MAIN="b c", E="c east")
        + """
        [signals]
        2R = { at = "a", into = "OS", lever = "2R", call_on = true }
        4R = { at = "c", into = "E", lever = "4R" }
        """
    )
    play("train add Freight 4R; train add Helper west engine; route 2R 4R; wait 5m")
    play("expect signal 2R 290; call-on 2; code 2; expect signal 2R 291")
    assert play.now.signals["2R"].heads == ("red", "flashing-yellow", "red")
    play(
        "wait 10m; expect train Helper in MAIN; expect train Helper standing; expect signal 2R 290"
    )
    assert not play.logged("alarm")


def test_a_hand_switch_or_a_tripped_detector_holds_the_signal_over_it(railroad):
    play = railroad(
        tracks(W="west a", E="b east", SPUR="c spur")
        + """
        [switches]
        5 = { points = "a", normal = "b", reverse = "c", kind = "hand" }
        [signals]
        10 = { at = "a", into = "5T" }
        [detectors]
        slide = { kind = "slide", circuit = "E" }
        """
    )
    play("expect signal 10 285; hand 5 R; expect signal 10 stop; hand 5 N; trip slide")
    assert play.why("10") == ["slide detector slide is tripped"]
    play("reset slide; expect signal 10 285")
