"""The board, read as plain text and worked by keys and mouse."""

# ruff: noqa: RUF001

import asyncio
import re
from contextlib import asynccontextmanager
from functools import wraps
from itertools import pairwise

import pytest
from rich.cells import cell_len

from ctc import Runner, load_plant
from panels.console import Console, symbols
from panels.console.ascii import to_ascii
from panels.console.board.inspector import Inspector
from panels.console.board.model_board import ModelBoard
from panels.console.board.overview import Miniature
from panels.console.canvas import Canvas
from panels.diagram.panel_layout import PanelLayout
from panels.presenter.selection import Thing
from panels.presenter.state import UiState
from tests.half_detected import declared
from tests.random_plants import random_plant
from tests.shipped import shipped


def story(test):
    @wraps(test)
    def run(*args, **kwargs):
        asyncio.run(test(*args, **kwargs))

    return run


class Eye:
    def __init__(self, app, pilot):
        self.app, self.pilot, self.ui = app, pilot, app.ui
        self.inspector = app.query_one(Inspector)

    def sees(self, pane=None):
        rows = [strip.text for strip in self.app.screen._compositor.render_strips()]
        return "\n".join(rows[pane.region.y : pane.region.bottom] if pane else rows)

    @property
    def board(self):
        return self.sees(self.app.board)

    async def do(self, *lines):
        await self.pilot.pause(0)
        for line in (*lines, "wait 0s"):
            reply = await asyncio.wrap_future(self.app.runner.submit(line))
            assert reply.ok, reply.text
        while self.ui.snapshot is not self.app.runner.snapshot() or self.inspector._waiting:
            await asyncio.sleep(0.001)
        await self.pilot.pause(0)

    async def press(self, *keys):
        for key in keys:
            self.app.simulate_key(key)
            await self.do()

    async def click(self, text):
        y, row = next((y, row) for y, row in enumerate(self.board.split("\n")) if text in row)
        await self.pilot.click(self.app.board, offset=(cell_len(row[: row.index(text)]), y))
        await self.do()


@asynccontextmanager
async def console(name, *before, size=(100, 30), **options):
    with Runner(shipped(name), speed=0) as runner:
        for line in before:
            assert runner.submit(line).result().ok, line
        app = Console(runner, **options)
        async with app.run_test(size=size) as pilot:
            eye = Eye(app, pilot)
            await eye.do()
            yield eye


def painted(ui, width=300, height=60):
    ui.read()
    ui.view.resize(width, height - 1)
    canvas = Canvas(width, height)
    ModelBoard(ui, canvas, print, print).paint()
    return [[cell for cell, _ in row] for row in canvas.rows]


@story
async def test_every_state_reads_without_colour():
    async with console("siding", "occupy WA", "wait 5s") as me:
        assert "1:N" in me.board and "▬▬●▬▬" in me.board and not set("━═┅╌⊘") & set(me.board)
        await me.do("route 2R 4Rb", "wait 7s")
        assert "1:?" in me.board and "2R├◌" in me.board
        await me.do("wait 20s")
        assert "1:R" in me.board and "2R├►" in me.board and "━━━○━━━" in me.board
        await me.do("cancel 2R", "wait 13s")
        assert "3:50 2R├◔" in me.board and "┅┅┅○┅┅┅" in me.board and "━" not in me.board
        await me.do("wait 1m")
        assert "2:50 2R├◔" in me.board
        await me.do("wait 3m", "route 2R 4Rb", "wait 20s", "occupy 1T", "wait 10s")
        assert "2R├●" in me.board and "═══○═══" in me.board and "━" not in me.board
        await me.do("block 3", "block 4", "fail line")
        assert "3⊘N" in me.board and "4Ra⊘●" in me.board and "●⊘4L" in me.board
        assert "STALE" in me.board and "╌╌╌○╌╌╌" in me.board


@pytest.mark.parametrize(
    ("order", "shown"),
    [
        ("limits Smith MAIN for 30m", ["╪╪╪○╪╪╪", "#1 LIMITS"]),
        ("slow 10 EA for 1h", ["≈≈≈○≈≈≈", "#1 SLOW 10 to 07:00"]),
        ("form-y WA", ["╫╫╫○╫╫╫", "#1 FORM Y"]),
        ("form-z 2R", ["2R⊘×", "#1 FORM Z"]),
        ("occupy 1T;wait 10s;pass 2R", ["#1 PASS"]),
    ],
)
def test_an_authority_is_shown_until_it_is_annulled(order, shown):
    with Runner(shipped("siding"), speed=0) as runner:
        ui = UiState(runner)
        for lines, there in ((order.split(";"), True), (["annul 1"], False)):
            assert all(runner.submit(line).result().ok for line in lines)
            text = "\n".join(map("".join, painted(ui, 80, 8)))
            assert [each in text for each in shown] == [there] * len(shown), text


@story
async def test_a_click_on_an_entrance_and_one_on_an_exit_move_the_levers():
    async with console("siding") as me:
        await me.click("2R├")
        assert "[1]" in me.board and "[2]" in me.board and "2 4Rb" in me.sees(me.inspector)
        assert set(me.ui.snapshot.levers.values()) == {"N"}
        await me.click("4Rb")
        assert me.ui.snapshot.levers == {"1": "R", "2": "R", "3": "N", "4": "N"}
        assert "[1]" not in me.board and "shows Stop" in me.sees(me.inspector)
        await me.do("wait 30s")
        assert "2R├►" in me.board and "shows Stop" not in me.sees(me.inspector)
        await me.click("4Rb")
        await me.click("[1]")
        assert me.ui.snapshot.levers["3"] == "R" and me.app.focused is me.app.machine


@story
async def test_the_keys_line_a_route_take_it_away_and_show_its_time_running():
    async with console("siding", "occupy WA", size=(80, 24)) as me:
        await me.press("e", "right", "enter")
        assert me.ui.snapshot.levers["1"] == "R" and me.app.focused is me.app.machine
        await me.do("wait 30s")
        await me.press("backspace", "up", "w")
        await me.do("wait 13s")
        assert "running time, 3:50 left" in me.sees(me.inspector)
        await me.do("wait 4m")
        assert "Switch 1 lies reverse and is free" in me.sees(me.inspector)
        before = me.app.runner.snapshot()
        await me.pilot.pause()
        assert me.app.runner.snapshot() is before, "it asks again only after a change"
        await me.press("escape")
        assert "lies reverse" not in me.sees()


@story
async def test_the_cursor_reaches_every_kind_of_thing():
    async with console("redding", 'train add "[b]X" 4Ra engine', "wait 1m", size=(120, 40)) as me:
        await me.press("i")
        for kind in ("signal", "switch", "lock", "circuit", "indicator", "train"):
            await me.press("c", *["left"] * (kind == "signal"))
            assert me.ui.selected.kind == kind
            title, said = me.sees(me.inspector).split("\n")[:2]
            assert me.ui.selected.name in title and me.ui.selected.name in said[:58]
        assert "[b]X►" in me.board
        await me.press("escape")
        assert me.ui.selected is None and me.app.focused is me.app.machine


@story
async def test_a_long_line_opens_on_levers_and_keeps_names_and_track_in_sight():
    async with console("shasta", size=(120, 40)) as me:
        assert "REDDING" in me.board and me.sees(me.app.machine).count("CODE") >= 4
        assert "Redding" in me.sees(me.app.overview) and "Black Butte" in me.sees(me.app.overview)
        view = me.ui.view
        for x in range(view.first, view.last, 37):
            view.pan(x - view.west)
            assert set(view.rows_in_sight()) <= set(range(view.top, view.top + view.height))
        dunsmuir = next(s for s in me.ui.panel.stations if s.name == "Dunsmuir")
        me.app.board.pan(dunsmuir.east - 12 - view.west)
        await me.do()
        assert "DUNSMUIR" in me.board and "PgUp" not in me.board
        await me.do("auto all")
        assert "AUTO" in me.sees(me.app.machine) and "CODE" not in me.sees(me.app.machine)


@pytest.mark.parametrize("width", [20, 80, 120, 200])
def test_the_overview_keeps_its_names_apart_and_over_their_stations(width):
    small = Miniature(PanelLayout(shipped("shasta")), width)
    for names in small.names:
        free = 0
        for x, name, station in names:
            assert free <= x <= small.column(station.x) < x + len(name) <= width
            free = x + len(name) + 2
    assert sum(map(len, small.names)) >= (22 if width >= 120 else width // 10)


@story
async def test_a_tower_fits_a_large_screen_whole_and_its_semaphores_drop():
    async with console("portland", size=(200, 50)) as me:
        assert all(name in me.board for name in me.ui.graph.plan.signals)
        assert "2R├━" in me.board and "PgDn" not in me.board
        await me.press("e")
        await me.click("[13]")
        await me.do("wait 2m")
        assert "2R├╲" in me.board and "25:R" in me.board


@story
async def test_the_field_view_has_true_heads_while_the_board_is_stale():
    async with console("siding", "route 2R 4Ra", "wait 20s", "fail line", "occupy 1T") as me:
        assert "2R├►" in me.board
        await me.press("v")
        assert re.search(r"Signal 2R +●R .*290: Stop", me.sees())


@story
async def test_ascii_mode_has_no_other_character_and_keeps_states_apart():
    before = "route 2R 4Ra", "wait 20s", "occupy EA", "slow 10 SDG", "wait 10s"
    async with console("siding", *before, ascii_only=True) as me:
        assert me.sees().isascii()
        assert all(text in me.board for text in ("===o===", "###@###", "~~~o~~~", "2R|>", "@|4L"))
    rails = [shapes["─"] for shapes in symbols.RAILS.values()]
    heads = [symbols.head(state, True) for state in ("stop", "clear", "waiting", "timing")]
    lamps = [symbols.LIT, symbols.DARK, symbols.SHOWING, symbols.NOT_SHOWING, "»", "«", "►", "◄"]
    for group in (rails, [*heads, symbols.OUT_OF_SERVICE, "━", "╲"], lamps):
        assert len(set(map(to_ascii, group))) == len(group)
    every = symbols.LEGEND + "".join("".join(each.values()) for each in symbols.RAILS.values())
    assert to_ascii(every).isascii() and len(to_ascii(every)) == cell_len(every) + every.count("\n")


@pytest.mark.parametrize("seed", range(5))
def test_on_any_plant_trains_tags_and_exits_hide_no_switch_or_signal(seed, tmp_path):
    (tmp_path / "p.toml").write_text(random_plant(seed))
    with Runner(load_plant(tmp_path / "p.toml"), speed=0) as runner:
        ui = UiState(runner)
        for n, signal in enumerate(ui.graph.admits):
            runner.submit(f'train add "[b]駅 a long name {n}" {signal} engine').result()
        for circuit in ui.graph.circuits:
            runner.submit(f"slow 10 {circuit}").result()
        runner.submit("wait 1m").result()
        ui.select(Thing("signal", next(iter(ui.graph.admits))), entrance=True)
        rows, view = painted(ui), ui.view
        assert all(a.x + a.width < b.x for a, b in pairwise(ui.panel.bays))
        assert ui.describer.tags and "SLOW" in "".join(map("".join, rows))
        for (x, y), words in ui.drawing.lettering():
            seen = "".join(rows[y - view.top + 1][x - view.west :][: len(words)])
            assert re.fullmatch(re.escape(words).replace("●", "[●►◄]"), seen)
        for x, y in (switch.points for switch in ui.drawing.switches.values()):
            assert rows[y - view.top + 1][x - view.west] in "○●"


@story
async def test_undetected_and_remembered_track_have_shapes_of_their_own(plant_file):
    plant = plant_file(declared(MID="none", EAST="spots"))
    async with console(plant, "occupy EAST", "wait 10s") as me:
        assert "┄┄┄┄┄" in me.board and "▭●▭" in me.board
        assert "▬" not in me.board
