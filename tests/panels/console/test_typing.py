"""The command line, the palette and the plant chooser."""

import asyncio

import pytest

from ctc import Railroad, load_plant
from ctc.commands import LANGUAGE
from ctc.commands.completion import complete
from panels.console.chooser import Chooser
from panels.console.launch import choose_plant
from tests.panels.console.test_console import dispatch


@pytest.fixture(scope="module")
def completing():
    railroad = Railroad(load_plant("siding"))
    for line in ('train add "No. 9" 4L', "block 3"):
        assert railroad.do(line).ok
    return lambda line: complete(railroad.territory, railroad.snapshot(), line)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("lev", ["lever"]),
        ("LEVER 1 ", ["L", "N", "R"]),
        ("lever 9 ", []),
        ("lever 1 R ", []),
        ("route 2r 4", ["4Ra", "4Rb"]),
        ("route 2R 4Ra ", ["via"]),
        ("train remove n", ['"No. 9"']),
        ('train remove "No. ', ['"No. 9"']),
        ('train take "No. 9" ', ["1", "3"]),
        ("train add X west ", ["passenger", "freight", "engine", "to"]),
        ("train add X west 900 ", ["to"]),
        ("annul ", ["1"]),
        ("help ann", ["annul"]),
        ("lever 1 # ", []),
    ],
)
def test_completion_offers_what_may_come_next(completing, line, words):
    assert completing(line).words == words


def test_every_command_completes_and_shows_its_usage(completing):
    for verb, forms in LANGUAGE.forms.items():
        assert completing(verb).words[0] == verb
        assert set(completing(f"{verb} ").forms) <= set(forms) and completing(f"{verb} ").forms
    assert [form.usage for form in completing("fail sw").forms] == ["fail|mend switch SWITCH"]


def test_keys_typed_ahead_keep_their_order_and_throw_no_lever():
    async def story(me):
        await me.rush(":", *"lever 3 R", "enter", *"fleet 4x", "backspace", "enter", "escape", "m")
        assert me.state.levers == {"1": "N", "2": "N", "3": "R", "4": "N"}
        assert me.state.toggles == {"fleet.4", "maintainer.1"}
        await me.rush("ctrl+p", *"train gr", "enter", "r", "escape", "/", *"nrl", "escape", "f")
        assert me.state.levers["1"] == "N" and "fleet.2" in me.state.toggles

    dispatch(story, "siding")


def test_tab_completes_and_the_arrows_recall():
    async def story(me):
        line = me.app.command_line
        await me.rush(":", *"rou", "tab", *"2r 4", "tab")
        assert line.value == "route 2r 4R" and "4Ra  4Rb" in me.rows()[-1]
        assert "route SIGNAL EXIT [via CIRCUIT]" in me.rows()[-2]
        await me.rush("tab", "tab", "enter", *"why 1", "enter")
        assert me.state.levers["1"] == "R" and line.has_focus
        await me.rush("up", "up")
        assert line.value == "route 2r 4Rb"
        await me.rush("down", "down", "r", "up")
        assert line.value == "route 2r 4Rb"
        await me.rush("ctrl+u", *"occupy ")
        await me.click("SDG", me.app.assist)
        await me.press("enter", "enter")
        assert me.state.occupied == {"SDG"} and me.app.machine.has_focus

    dispatch(story, "siding", size=(100, 30))


def test_stations_trains_and_commands_are_found_by_typing():
    async def story(me):
        await me.rush("/", *"gibs", "enter")
        assert "GIBSON" in me.sees(me.app.board)
        await me.rush("ctrl+p", *"[b")
        assert "[b]X[/]  train" in me.sees()
        await me.press("enter")
        assert "[b]X[/]" in me.sees(me.app.board), me.sees()
        await me.rush("ctrl+p", *"train rem", "enter", "tab", "enter")
        assert not me.state.trains

    dispatch(story, "shasta", 'train add "[b]X[/]" 4Ra engine', "wait 1m")


def test_the_chooser_gives_the_plant_picked_or_none():
    async def choose(*keys):
        app = Chooser({"one": "[red]first\x1b", "two": "second"})
        async with app.run_test() as pilot:
            screen = "".join(strip.text for strip in app.screen._compositor.render_strips())
            assert "one  [red]first\\x1b" in screen
            await pilot.press(*keys)
        return app.return_value

    assert asyncio.run(choose("s", "e", "enter")) == "two"
    assert asyncio.run(choose("escape")) is None


def test_the_chooser_offers_the_plants_in_this_folder_and_no_other_file(tmp_path, monkeypatch):
    (tmp_path / "mine.toml").write_text('include = ["siding"]', "utf-16")
    (tmp_path / "book.toml").write_text('title = "Our rulebook"', "utf-8")
    (tmp_path / "broken.toml").write_text("[", "utf-8")
    offered = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Chooser, "run", lambda app: offered.extend(e.name for e in app._entries))
    choose_plant(ascii_only=False)
    assert [name for name in offered if name.endswith(".toml")] == ["mine.toml"]


@pytest.mark.parametrize("key", ["question_mark", "ctrl+p", "v"])
def test_ctrl_q_quits_whatever_is_open(key):
    async def story(me):
        await me.press(key)
        await me.pilot.press("ctrl+q")
        assert me.app.return_code == 0

    dispatch(story, "siding")
