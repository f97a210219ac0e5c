"""
                  <2Lb          4Rb>
                 +------SDG------+
                /                 \\
  west --WA----1-------MAIN--------3----EA-- east
            2R>   <2La          4Ra>  <4L
"""

import pytest


def test_a_switch_is_called_then_moves_then_is_proven_before_its_signal_clears(railroad):
    play = railroad()
    play("route 2R 4Rb; expect switch 1 none; expect signal 2R stop")
    assert play.why("2R") == ["switch 1 is moving to reverse"]
    play("wait 5.9s; expect signal 2R stop; wait 0.1s; expect switch 1 reverse")
    assert play.aspects() == {"2R": "288"}
    play("expect switch 1 locked; expect switch 3 free")


def test_a_switch_that_does_not_indicate_fails_and_holds_its_signal(railroad):
    play = railroad()
    play("route 2R 4Rb; wait 2s; fail switch 1; wait 1m; expect signal 2R stop")
    assert "out of correspondence" in play.why("2R")[0]
    assert "out of correspondence" in play.logged("alarm")[0]
    play("mend switch 1; expect signal 2R 288 within 6s")
    play("fail switch 1; expect signal 2R stop; expect switch 1 locked")


def test_detector_locking_outlasts_a_lost_shunt_and_stores_nothing(railroad):
    play = railroad()
    play("occupy 1T; lever 1 R; code 1; vacate 1T; wait 4s; code 1; wait 1m")
    play("expect switch 1 normal; expect switch 1 free")
    assert play.logged("refused") == [
        "Lever 1 R is refused: circuit 1T is occupied",
        "Lever 1 R is refused: circuit 1T was occupied a moment ago (loss-of-shunt time), "
        "0:01 left",
    ]
    play("code 1; expect switch 1 reverse within 6s")


def test_a_signal_is_not_cleared_over_a_switch_that_was_refused(railroad):
    play = railroad()
    play("occupy 1T; lever 1 R; lever 2 R; code 1; vacate 1T; wait 1m")
    assert play.aspects() == {}


def test_an_opposing_route_is_dropped_with_its_reason(railroad):
    play = railroad()
    play("route 2R 4Ra; route 4L 2La")
    assert play.logged("refused") == ["Signal 4L is refused: route 2R to 4Ra is cleared"]
    play("cancel 2R; wait 10m")
    assert play.aspects() == {}
    assert "code it again" in play.why("4L")[0]


def test_a_cancelled_signal_frees_its_route_at_once_if_nothing_approaches(railroad):
    railroad()("route 2R 4Ra; cancel 2R; expect switch 1 free")


def test_approach_locking_runs_time_and_the_signal_may_be_cleared_again(railroad):
    play = railroad()
    play("occupy WA; route 2R 4Ra; cancel 2R; wait 110s; expect switch 1 locked")
    assert play.why("1") == ["route 2R to 4Ra is running time, 2:10 left"]
    assert not {lamp for lamp in play.now.lamps if lamp.startswith("lever.2.")}
    play("route 2R 4Ra; expect signal 2R 285; cancel 2R; vacate WA")
    play("wait 239s; expect switch 1 locked; wait 1s; expect switch 1 free")


def test_approach_locking_reaches_behind_a_clear_signal_in_the_rear(railroad):
    play = railroad()
    play("occupy WA; route 4Ra east; cancel 4Ra; expect switch 3 free")
    play("route 2R east; cancel 4Ra; expect switch 3 locked")


def test_time_locking_runs_with_no_train(railroad):
    play = railroad(locking="time", release="30s")
    play("route 2R 4Ra; cancel 2R; wait 29s; expect switch 1 locked; wait 1s; expect switch 1 free")


def test_a_signal_stays_at_stop_behind_a_train_unless_fleeted(railroad):
    train = "occupy 1T; occupy MAIN; vacate 1T; wait 5s; vacate MAIN; wait 5s"
    play = railroad()
    play(f"route 2R 4Ra; {train}; expect signal 2R stop; expect switch 1 free")
    play(f"fleet 2 on; route 2R 4Ra; {train}; expect signal 2R 285")


def test_a_signal_waits_for_a_train_ahead(railroad):
    play = railroad()
    play("occupy MAIN; route 2R 4Ra; wait 1m")
    assert play.why("2R") == ["circuit MAIN is occupied"]
    play("vacate MAIN; expect signal 2R 285 within 5s")


def test_a_route_left_by_odd_detection_is_freed_by_cancelling_and_running_time(railroad):
    play = railroad()
    play("route 2R 4Ra; occupy 1T; vacate 1T; wait 1h; expect switch 1 locked")
    assert "cancel signal 2R to run time and free it" in play.why("1")
    play("cancel 2R; wait 239s; expect switch 1 locked; wait 1s; expect switch 1 free")
    play("route 4L 2La; expect signal 4L clear")


def test_a_signal_clears_again_at_once_over_its_own_stranded_route(railroad):
    railroad()("route 2R 4Ra; occupy 1T; vacate 1T; wait 5s; code 2; expect signal 2R 285")


LADDER = """
    [tracks]
    A = { ends = ["west", "a"] }
    B = { ends = ["c", "east"] }
    X = { ends = ["x", "x-end"] }
    Y = { ends = ["y", "y-end"] }
    [switches]
    1 = { points = "a", normal = "b", reverse = "x" }
    3 = { points = "b", normal = "c", reverse = "y" }
    [signals]
    2R = { at = "a", into = "1T", lever = "2R" }
"""


def test_sections_are_released_behind_a_train_and_held_ahead_of_it(railroad):
    play = railroad(LADDER)
    play("route 2R east; occupy 1T; cancel 2R; wait 1h; expect switch 3 locked")
    play("occupy 3T; vacate 1T; wait 5s; expect switch 1 free; expect switch 3 locked")
    play("vacate 3T; wait 20s; expect switch 3 locked")  # a lost shunt frees nothing
    play("occupy B; expect switch 3 free")


BLOCK = """
    [tracks]
    W = { ends = ["west", "a"] }
    WOS = { ends = ["a", "b"], feet = 200 }
    A = { ends = ["b", "c"], feet = 9000 }
    B = { ends = ["c", "d"], feet = 9000 }
    C = { ends = ["d", "e"], feet = 9000 }
    EOS = { ends = ["e", "f"], feet = 200 }
    E = { ends = ["f", "east"] }
    [signals]
    2R = { at = "a", into = "WOS", lever = "2R" }
    2L = { at = "b", into = "WOS", lever = "2L" }
    10 = { at = "c", into = "B" }
    11 = { at = "c", into = "A" }
    20 = { at = "d", into = "C" }
    21 = { at = "d", into = "B" }
    4R = { at = "e", into = "EOS", lever = "4R" }
    4L = { at = "f", into = "EOS", lever = "4L" }
"""


def test_automatic_signals_tumble_down_against_the_traffic(railroad):
    play = railroad(BLOCK)
    play("route 4L 21")
    assert play.aspects() == {"4L": "281", "21": "281", "11": "285"}
    play("cancel 4L; route 2R 10")
    assert play.aspects() == {"2R": "281", "10": "281", "20": "285"}


def test_traffic_is_locked_while_the_block_is_occupied_and_followers_keep_spacing(railroad):
    play = railroad(BLOCK)
    play("route 2R 10; train add First west; expect train First in C within 20m; wait 5m")
    play("route 4L 21; route 2R 10")
    assert "traffic in block A..C is set the other way" in play.logged("refused")[0]
    assert play.aspects() == {"2R": "281", "10": "285"}


@pytest.mark.parametrize(
    ("routes", "aspects", "heads"),
    [
        (["2R 4Ra"], {"2R": "285"}, ("yellow", "dark")),
        (["2R east"], {"2R": "282", "4Ra": "285"}, ("green", "dark")),
        (["2R 4Rb"], {"2R": "288"}, ("red", "yellow")),
        (["2R east via SDG"], {"2R": "283", "4Rb": "285"}, ("red", "green")),
    ],
)
def test_aspects_head_by_head(railroad, routes, aspects, heads):
    play = railroad()
    play("; ".join(f"route {route}" for route in routes) + "; wait 6s")
    assert play.aspects() == aspects
    assert play.now.signals["2R"].heads == heads


def test_red_over_green_with_the_red_out_is_stop_and_never_a_lone_green(railroad):
    play = railroad()
    play("route 2R east via SDG; wait 6s; fail lamp 2R 1")
    assert play.now.signals["2R"].stop and "green" not in play.now.signals["2R"].heads
    assert play.why("2R") == ["the lamp in head 1 of 2R is out"]


def test_a_dark_signal_is_stop_to_the_signal_behind_it(railroad):
    play = railroad()
    play("route 2R east; fail lamp 4Ra")
    assert play.aspects() == {"2R": "285"}
