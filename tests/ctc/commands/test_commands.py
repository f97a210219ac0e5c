import random
from importlib.resources import files

import pytest

from ctc.commands import LANGUAGE
from interlocking.support.names import spelt_out
from tests.effort import ROUNDS


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("levr 1 R", 'there is no command "levr"; the nearest is "lever"'),
        ("lever 11 R", 'there is no lever "11"; the nearest is "1"'),
        ("lever 1 L", "lever 1 is a switch lever; throw it to N or R"),
        ("lever 1 up", 'after "lever 1" comes L or N or R, not "up"'),
        ("occupy MAINE", 'the nearest is "MAIN"'),
        ("occupy", "CIRCUIT is missing (usage: occupy|vacate CIRCUIT)"),
        ("wait -3s", "is not a length of time"),
        ("route 2R west", "no way leads from 2R to west; its exits are 4Ra, 4Rb"),
        ("fail signl 2R", 'after "fail" comes switch or circuit or lamp or line, not "signl"'),
        ("fail lamp 2R 3", "the heads of signal 2R are 1, 2"),
        ("state now", '"now" is not expected there'),
        ('train add "A west', "a quotation is not closed"),
        ("train add \u201cNo 9\u201d west", "straight quotes"),
        ("call-on 2", "no signal of lever 2 has a call-on"),
        ("expect train Nobody gone", 'there is no train "Nobody"'),
    ],
)
def test_a_bad_command_names_the_cure_and_does_nothing(railroad, line, message):
    play = railroad()
    before = play.now
    reply = play.railroad.do(line)
    assert reply.status == 2 and message in reply.text
    assert play.now == before


def test_letter_case_spaces_quotes_and_comments(railroad):
    play = railroad()
    play('  ROUTE  2r "4rB"  # into the siding; Wait 0.1 MIN; EXPECT Signal 2r CLEAR')
    play("train add O'Brien east; expect train o'brien in ea")


@pytest.mark.parametrize(
    ("added", "asked"),
    [
        ("Noe\u0308l", "No\xebl"),
        ("\U0001f468\u200d\U0001f527", "\U0001f468\u200d\U0001f527"),
        ("\U0001fa77", "\U0001fa77"),
        ('"No\u202f9"', '"No 9"'),
    ],
    ids=["accent", "joined emoji", "new emoji", "narrow space"],
)
def test_a_name_may_be_any_text_and_is_shown_as_it_is(railroad, added, asked):
    railroad()(f"train add {added} west; expect train {asked} in WA")
    assert spelt_out(f"{asked}\x1b\u202e") == asked + r"\x1b\u202e"


def test_a_failed_expectation_says_what_is_so(railroad):
    play = railroad()
    reply = play.railroad.do("expect signal 2R clear within 2s")
    assert (reply.status, play.now.time) == (1, 2)
    assert reply.text == "expected signal 2R clear, but it is stop, 290 after 2 s"


@pytest.mark.parametrize("name", ["21", "2T"], ids=["train", "circuit"])
def test_a_name_that_only_begins_with_a_levers_does_not_cancel_it(railroad, name):
    play = railroad('include = ["siding"]\n[tracks]\n2T = { ends = ["x", "y"] }')
    play("train add 21 east; route 2R 4Ra; wait 1s")
    assert play.railroad.do(f"cancel {name}").status == 2
    play("wait 1s; expect signal 2R clear")


def test_a_fraction_annuls_no_authority(railroad):
    play = railroad()
    play("block 3")
    assert play.railroad.do("annul 1.5").status == 2 and play.now.authorities


def test_an_aspect_may_have_proceed_in_its_name(railroad, tmp_path):
    book = (files("ctc") / "data/rulebooks/npt-1915.toml").read_text("utf-8")
    (tmp_path / "book.toml").write_text(book.replace("inclined", "proceed-slowly"), "utf-8")
    play = railroad('include = ["siding"]\nrulebook = "book.toml"')
    play("route 2R 4Ra; expect signal 2R proceed-slowly within 1s")


def test_points_can_be_expected_with_no_wiring(railroad):
    play = railroad()
    play(
        "route 2R 4Rb; wait 6s; expect point switch.1.motor on; expect point signal.2R.2.yellow on"
    )
    play(
        "expect point lever.1.reverse on; expect point lamp.lever.2.right on; expect point bell off"
    )
    assert play.railroad.do("expect point circuit.1T.clear off").status == 1


def test_no_line_of_words_raises(railroad):
    play, pick = railroad(), random.Random(1)
    usages = [form.usage for forms in LANGUAGE.forms.values() for form in forms]
    names = [
        "1",
        "2",
        "2R",
        "4Rb",
        "1T",
        "west",
        "A",
        "5s",
        "0",
        "1e9",
        "²",
        '""',
        "\x1b",
        "code.2",
    ]
    statuses = set()
    for _ in range(4000 * ROUNDS):
        slots = pick.choice(usages).replace("[", "").replace("]", "").split()
        words = [
            pick.choice(names if slot.isupper() or pick.random() < 0.05 else slot.split("|"))
            for slot in slots[: pick.randint(1, 8)]
        ]
        statuses.add(play.railroad.do(" ".join(words)).status)
    assert statuses == {0, 1, 2}
