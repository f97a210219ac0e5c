"""Detectors and contacts that lie.

                  <2Lb          4Rb>
                 +------SDG------+
                /                 \\
  west --WA----1-------MAIN--------3----EA-- east
            2R>   <2La          4Ra>  <4L
"""

import pytest

from interlocking.equipment.bridge import Drawbridge
from tests.interlocking.devices.test_locking import LADDER


def unknown(*circuits, reading="unknown"):
    return "; ".join(f"force circuit.{circuit}.clear {reading}" for circuit in circuits)


NO_TRAINS = {
    "unknown": f"{unknown('1T', 'MAIN')}; wait 2s; {unknown('1T', 'MAIN', reading='free')}",
    "unknown in a train's order": (
        f"{unknown('1T')}; wait 2s; {unknown('MAIN')}; wait 2s; {unknown('1T', reading='free')}; "
        f"wait 9s; {unknown('MAIN', reading='free')}"
    ),
    "a shunt, then unknown": f"occupy 1T; wait 2s; {unknown('MAIN')}; wait 2s; vacate 1T",
    "together": "occupy 1T; occupy MAIN; wait 2s; vacate 1T; vacate MAIN",
    "together, and then one again": (
        "occupy 1T; occupy MAIN; wait 2s; vacate 1T; vacate MAIN; wait 9s; occupy MAIN"
    ),
    "wrong way in": "occupy MAIN; wait 2s; occupy 1T; wait 2s; vacate 1T; wait 9s; vacate MAIN",
    "wrong way out": "occupy 1T; wait 2s; occupy MAIN; wait 2s; vacate MAIN; wait 2s; vacate 1T",
    "one after the other": "occupy 1T; wait 1s; vacate 1T; wait 2s; occupy MAIN; wait 9s",
}


@pytest.mark.parametrize("blinks", NO_TRAINS.values(), ids=list(NO_TRAINS))
def test_what_no_train_would_cause_frees_nothing_ahead_of_a_real_one(railroad, blinks):
    play = railroad()
    play(f"route 2R 4Ra; occupy WA; {blinks}; wait 1h; expect signal 2R stop")
    play("lever 1 R; lever 2 N; code 1; wait 3m; expect switch 1 normal; expect switch 1 locked")


def test_shunts_that_arrive_in_one_scan_are_no_train(railroad):
    play = railroad()
    play("route 2R 4Ra")
    play.railroad.field.drive({"circuit.1T.clear": False, "circuit.MAIN.clear": False})
    play("wait 2s; force circuit.1T.clear on; wait 1h; expect switch 1 locked")


def test_the_real_train_still_frees_the_route_after_a_dropout(railroad):
    play = railroad()
    play(f"route 2R 4Ra; occupy WA; {NO_TRAINS['unknown']}; wait 9s")
    play("occupy 1T; wait 2s; occupy MAIN; wait 2s; vacate 1T; wait 5s; expect switch 1 free")


@pytest.mark.parametrize(
    "train",
    [
        "occupy 1T; wait 1s; occupy MAIN; wait 1s; vacate 1T; wait 0.3s; vacate MAIN",
        "occupy WA; occupy 1T; vacate WA; occupy MAIN; vacate 1T; vacate MAIN",
        "occupy 1T; vacate 1T; wait 9s; occupy MAIN",
        "occupy WA; occupy 1T; occupy MAIN; vacate MAIN; occupy MAIN; wait 1s; vacate 1T",
    ],
    ids=["quick", "seen to leave the approach", "lost from sight", "flickering, with cars left"],
)
def test_a_train_frees_its_route(railroad, train):
    railroad()(f"route 2R 4Ra; {train}; wait 5s; expect switch 1 free")


def test_a_later_section_needs_its_evidence_too(railroad):
    play = railroad(LADDER)
    play("route 2R east; occupy 1T; occupy 3T; vacate 1T; wait 5s; expect switch 1 free")
    play("occupy B; wait 1s; vacate B; wait 1s; vacate 3T; wait 1h; expect switch 3 locked")


def test_sections_left_by_a_dropout_run_their_time_together(railroad):
    play, circuits = railroad(LADDER), ("1T", "3T", "B")
    play(f"route 2R east; {unknown(*circuits)}; {unknown(*circuits, reading='free')}; wait 5s")
    play("cancel 2R; wait 239s; expect switch 3 locked; wait 1s")
    play("expect switch 1 free; expect switch 3 free")


def test_a_stranded_section_can_be_freed_behind_a_train_that_stays(railroad):
    play = railroad()
    play(f"route 2R 4Ra; {unknown('1T', 'MAIN')}; force circuit.MAIN.clear off")
    play("force circuit.1T.clear free; wait 1h; expect switch 1 locked")
    play("cancel 2R; wait 4m; expect switch 1 free")


ONE_CIRCUIT = """
    [tracks]
    A = { ends = ["west", "a"] }
    B = { ends = ["b", "east"] }
    X = { ends = ["x", "x-end"] }
    [switches]
    1 = { points = "a", normal = "b", reverse = "x" }
    [signals]
    2R = { at = "a", into = "1T", lever = "2R" }
    4R = { at = "b", into = "B", lever = "4R" }
"""


@pytest.mark.parametrize(
    ("script", "state"),
    [
        ("occupy 1T; wait 2s; vacate 1T", "locked"),
        ("occupy B; occupy 1T; wait 2s; vacate 1T", "locked"),
        ("occupy 1T; vacate A; wait 9s; occupy A; vacate 1T", "free"),
        ("occupy 1T; wait 2s; occupy B; wait 2s; vacate 1T", "free"),
    ],
)
def test_a_route_of_one_circuit_looks_outside_itself(railroad, script, state):
    railroad(ONE_CIRCUIT)(f"route 2R 4R; occupy A; {script}; wait 1h; expect switch 1 {state}")


def test_a_blink_does_not_free_a_call_on_ahead_of_its_engine(railroad):
    play = railroad(LADDER.replace('lever = "2R"', 'lever = "2R", call_on = true'))
    play("occupy X; occupy A; call-on 2; route 2R x-end; expect signal 2R 291 within 9s")
    play("occupy 1T; wait 2s; vacate 1T; wait 1m; expect switch 1 locked")
    play("occupy 1T; vacate A; wait 9s; vacate 1T; wait 5s; expect switch 1 free")


MISSED = "occupy WA; route 2R 4Ra; occupy MAIN; vacate WA; wait 30s"


def test_a_signal_that_a_missed_train_has_dropped_stays_at_stop_until_it_is_coded(railroad):
    play = railroad()
    play(f"{MISSED}; vacate MAIN; wait 1h; expect signal 2R stop; expect switch 1 locked")
    [alarm] = play.logged("alarm")
    assert alarm.startswith("Circuit MAIN is occupied out of turn")
    assert "code it again" in play.why("2R")[0]
    play("occupy MAIN; code 2; wait 9s; vacate MAIN; expect signal 2R clear within 5s")


def test_a_fleeted_signal_clears_again_behind_a_missed_train_and_still_alarms(railroad):
    play = railroad()
    play(f"fleet 2 on; {MISSED}; vacate MAIN; expect signal 2R clear within 5s")
    assert len(play.logged("alarm")) == 1


@pytest.mark.parametrize("recode", ["", "code 2;"])
def test_a_missed_trains_tail_may_be_on_the_switch_so_cancelling_runs_time(railroad, recode):
    play = railroad()
    play(f"{MISSED}; {recode} cancel 2R; wait 239s; expect switch 1 locked")
    play("wait 1s; expect switch 1 free")


def test_a_missed_train_holds_the_switches_ahead_of_it(railroad):
    play = railroad(LADDER)
    play("route 2R east; occupy 3T; cancel 2R; wait 1h; vacate 3T; wait 1m; expect switch 3 locked")


def test_a_contact_from_before_the_call_does_not_prove_the_switch(railroad):
    play = railroad()
    play("force switch.1.normal on; force switch.1.reverse off; lever 1 R; code 1; wait 2s")
    play("route 2R 4Ra; wait 13s; expect signal 2R stop")
    assert "contact from before the call" in play.why("2R")[0]
    play("force switch.1.normal unknown; force switch.1.normal on; expect signal 2R stop")
    play("force switch.1.normal off; force switch.1.normal on; expect signal 2R clear")


def test_an_old_contact_counts_once_the_machine_has_had_time_to_run_out_and_back(railroad):
    play = railroad()
    play("force switch.1.normal on; force switch.1.reverse off; lever 1 R; code 1; wait 1m")
    play("route 2R 4Ra; wait 12s; expect signal 2R stop; expect signal 2R clear within 2s")


def test_an_unknown_contact_opens_no_lock_and_no_bridge(railroad):
    play = railroad("redding")
    play("unlock 5; force lock.5.closed unknown; wait 1h; expect point lock.5.unlocked off")
    play("force lock.5.closed off; push 5; expect point lock.5.unlocked on within 1h")
    play = railroad("yakima")
    [bridge] = play.railroad.territory.plant.installed(Drawbridge)
    play(f"force bridge.{bridge}.lever unknown; expect point bridge.{bridge}.unlocked off")
    play(f"force bridge.{bridge}.lever off; expect point bridge.{bridge}.unlocked on")
