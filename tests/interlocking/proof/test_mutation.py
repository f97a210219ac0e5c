"""Drop each term of a small plant's logic in turn. The prover objects, or it is listed here."""

import re

import pytest

from interlocking.proof.induction import unproved
from interlocking.proof.liveness import dead_routes
from interlocking.proof.model import Model
from interlocking.proof.properties import specify
from tests.interlocking.proof.mutants import mutant, names, sample

LAST = "[ABRS]#1"  # the sections at the ends of routes, which hold no switch
NOT_VITAL = {
    r"switch \d call_\w+: not control": "It settles a tie between two controls; either is guarded.",
    r"switch \d (time_out|start)_": "Called, moving and failed differ only in what is reported.",
    r"route \S+ (line|hold): (not \S+#\d.claimed|not traffic.*(backward|empty)$|switch.\d=)": (
        "On this track another term of the guard refuses every case that this one does, or the "
        "route locks but its switch can then never be proven."
    ),
    r"route \S+ hold: B..C.empty": "It matters only to a signal that is found lit unasked.",
    r"route \S+ clear: ": "It names the state; `proceed` checks all of it again for the aspect.",
    r"route \S+ clear_again: control": "The route is still locked, and drops again if unasked.",
    r"relay \S+.locked: |route \S+ \w+: \S+.locked$": "A route's sections lock before it settles.",
    r"route \S+ (await_stop|keep|stay_lit|stop_time|time_from_stop|drop): (not )?\S+may-be-lit": (
        "Each leads to another state that holds the route, or is hidden by a step that does."
    ),
    r"route \S+ (keep: not control|stay_lit: )": "Being held as lit only holds longer.",
    r"(route \S+ (drop_out|release\w*)|section \S+ enter): .*(astray|coded|fleet)": (
        "What follows a shunt out of turn is tested in test_evidence.py, and not proved."
    ),
    r"route 4L\S+ release\w*: .*section": "Likewise.",
    r"route 4L\S+ release\w*: not \S+\.clear$": "Without it, an entered section only holds longer.",
    r"sequence \S+ (watch|stand_down|stray|forget): ": "Likewise.",
    r"sequence \S+ (reset|expect|lapse|call_on|come_back|draw_in|stay|time_up): ": (
        "Beyond the order that is proved, these refuse stale or hasty evidence, and "
        "test_evidence.py has them. In the last section of a route they decide nothing."
    ),
    r"sequence \S+ (pass_on: \S+clear$|(pass_on|leave|draw_out): sequence)": (
        "The section itself asks for a clear circuit, and for the next section to be entered."
    ),
    r"route \S+ fleet: control.\d.(left|right)": "A route lined unasked is dropped at once.",
    r"section \S+ enter: (route\S+=taken|section\S+=entered)": "Entering early only holds longer.",
    r"section \S+ unlock: \S+.held$": "`lock` takes it back at once, and its route claims it.",
    r"section \S+ relock: .*(held|=free$|not section\S+=entered)": "Relocking frees nothing.",
    r"section \S+ stop_time: not": "Time that is always stopped never frees anything.",
    rf"section {LAST} (relock|leave|time_up): ": "Nothing lies ahead; the next signal checks it.",
    r"relay \S+.abandoned: ": (
        "It says when the dispatcher may start time on a train that was lost from sight. Time "
        "still has to run, and stops if the circuit is occupied."
    ),
    r"relay \S+.shows-\S+: running": "The proof is of logic that settles; test_logic.py has this.",
    r"relay \S+.(empty|called-on): [13]T.clear": "A shunt of this circuit also takes the route.",
    r"relay \S+.called-on: not control.2.fleet": "A fleeted call-on is still restricting.",
    r"relay \d.proven-\w+: ": "Once settled, the state and the contacts say the same.",
    r"relay [RS].clear: \S+reads-clear": "Likewise for a circuit.",
    r"circuit C pick_up: ": "It makes the circuit start its time over, for ever.",
    r"relay B.no-train-to-c: (not not traffic\S+|C.clear)$": "Without it, time is run more often.",
    r"relay B#1.claimed: B#1.held": "The section is locked before its signal can clear.",
    r"relay E-east.proceed: E-east.safe": "No signal of this plant opposes E.",
}
PARTS, SAMPLE = 4, 28


@pytest.mark.parametrize("part", range(PARTS))
def test_every_mutant_is_caught_or_listed(part):
    every = list(enumerate(names()))
    vital = [(n, name) for n, name in every if not any(re.match(p, name) for p in NOT_VITAL)]
    assert len(vital) >= 270  # or the list excuses too much
    missed = []
    for place, name in sample(vital, SAMPLE)[part::PARTS]:
        plant = mutant(place).plant
        model = Model(plant.logic, specify(plant))
        if not (unproved(model, lambda *_: None) or any(dead_routes(plant, lambda *_: None))):
            missed.append(name)
    assert not missed


def test_every_listed_term_exists():
    every = names()
    assert not [pattern for pattern in NOT_VITAL if not any(re.match(pattern, n) for n in every)]
