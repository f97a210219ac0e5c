import tomllib
from importlib.resources import files

import pytest

from interlocking.description.rulebook import Rulebook
from interlocking.support.problems import PlanError


@pytest.fixture
def book():
    return tomllib.loads((files("ctc") / "data/rulebooks/sp-1960.toml").read_text(encoding="utf-8"))


def complaint(book):
    with pytest.raises(PlanError) as error:
        Rulebook(**book).with_variants().check()
    return str(error.value)


def test_every_next_aspect_needs_an_answer(book):
    book["routes"]["plain"]["285"].remove("291")
    assert "next aspect 291 has 0 answers" in complaint(book)


def test_an_answer_may_not_promise_more_than_the_next_signal_shows(book):
    book["routes"]["plain"]["285"].remove("290")
    book["routes"]["plain"]["281"].append("290")
    assert "281 promises better than 290" in complaint(book)


def test_a_dead_lamp_may_not_leave_a_better_aspect(book):
    book["aspects"]["290"]["heads"][1] = ["green", "red"]
    assert "with head 2 out it reads as 281" in complaint(book)


def test_a_dead_lamp_drops_an_aspect_to_one_that_the_mast_can_still_show(book):
    rulebook = Rulebook(**book)
    assert rulebook.shown("284", 2, frozenset({1})) == "285"
    assert rulebook.shown("283", 2, frozenset({0})) == "290"
    assert rulebook.shown("282", 2, frozenset({1})) == "282"
