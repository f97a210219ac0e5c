"""Who may work what."""

import pytest

from ctc import FileError, Railroad, load_plant

OPERATOR, BUTTE = "redding-operator", "black-butte-operator"


def give(railroad, post, line):
    return railroad.submit(line, post=post).result()


@pytest.fixture(scope="module")
def redding():
    return load_plant("redding", {"code": "0s"})


@pytest.mark.parametrize(
    ("holder", "lines"),
    [
        (OPERATOR, "lever 2 R; code 5; route 2R 4Ra; cancel 2R; fleet 2; maintainer 7; unlock 5a"),
        (OPERATOR, "show consent given; open 7; hand 9 R; block 7; pass 2R; auto " + OPERATOR),
        ("dispatcher", "lever 3 R; code 4; route 4Ra redding-east; cancel 4L; hand W R; pause"),
        ("dispatcher", "auto Redding; occupy 3T; timetable on; slow 10 3T; selector 3 hand"),
        ("all", "auto all; route 2R redding-east; force circuit.3T.clear off"),
    ],
)
def test_a_command_is_refused_at_every_post_but_its_own(redding, holder, lines):
    for line in lines.split(";"):
        railroad = Railroad(redding)
        before = railroad.snapshot()
        for post in {OPERATOR, "dispatcher", "view"} - {holder}:
            reply = give(railroad, post, line)
            assert reply.status == 2 and "this desk is" in reply.text, (post, line)
        assert railroad.snapshot() == before
        assert give(railroad, holder, line).ok and give(railroad, "all", line).ok, line


def test_a_route_cannot_give_the_consent_of_an_operator_who_is_there(redding):
    (route,) = (r for r in redding.plant.routes_from["4L"] if r.switches["3"] == "normal")
    line = f"route 4L {route.exit}"
    for cure in ("show consent given", f"auto {OPERATOR}"):
        railroad = Railroad(redding)
        assert "indicator consent belongs to" in give(railroad, "dispatcher", line).text
        assert give(railroad, OPERATOR, cure).ok and give(railroad, "dispatcher", line).ok
        assert railroad.do("expect signal 4L clear within 1m").ok


def test_a_route_cannot_throw_an_operators_hand_switches():
    territory = load_plant("black-butte")
    tended = set(territory.posts[BUTTE].switches)
    route = next(
        r
        for r in territory.plant.route_locks
        if territory.plant.plan.signals[r.entrance].lever
        and any(r.switches.get(name) == "reverse" for name in tended)
    )
    railroad, line = Railroad(territory), f"route {route.entrance} {route.exit}"
    assert f"belongs to {BUTTE}" in give(railroad, "dispatcher", line).text
    assert f"belongs to {BUTTE}" in give(railroad, "dispatcher", "hand 121 R").text
    assert give(railroad, BUTTE, "hand 121 R").ok and give(railroad, BUTTE, f"auto {BUTTE}").ok
    assert give(railroad, "dispatcher", line).ok


def test_answer_and_annul_go_by_what_they_would_move(redding):
    railroad = Railroad(redding)
    for line in ("train add A 2R engine", "expect train A calling within 5m", "block 7"):
        assert railroad.do(line).ok
    for line, lever in (("answer A", "2"), ("annul 1", "7")):
        assert f"lever {lever} belongs to" in give(railroad, "dispatcher", line).text
        assert give(railroad, OPERATOR, line).ok
    assert railroad.snapshot().levers["2"] == "R" and not railroad.snapshot().authorities


def test_no_desk_overrides_a_wired_field(redding):
    railroad = Railroad(redding, {"circuit.3T.clear": True})
    before = railroad.snapshot()
    for line in (
        *("occupy 3T", "vacate 3T", "fail circuit 3T", "mend switch 3", "fail lamp 2R"),
        *("fail line", "force circuit.3T.clear on", "hand W R", "selector 3 hand", "open 7"),
        *("emergency 7", "push 7", "train add A gerber", "timetable on"),
    ):
        assert "no desk may override" in give(railroad, "all", line).text, line
    assert railroad.snapshot() == before
    assert give(railroad, "all", "route 2R 4Ra").ok and give(railroad, "view", "state").ok


def test_the_topic_says_whose_a_command_is(club):
    club.railroad("redding")
    operator = club.desk("Redding-Operator")
    club.do(operator, "lever 2 R")
    assert "lever 3 belongs to dispatcher" in operator.submit("lever 3 R").result(10).text
    with pytest.raises(FileError, match=f'the nearest is "{OPERATOR}"'):
        club.desk("reding-operator")


def test_a_post_may_not_be_named_like_a_seat(club, plant_file):
    with pytest.raises(FileError, match='the post "View"'):
        club.railroad(plant_file('include = ["siding"]\nposts.View = { levers = [1] }'))
