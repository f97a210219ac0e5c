"""The console, worked by keys and mouse on a railroad whose clock moves only when told."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from pathlib import Path

import pytest
from rich.cells import cell_len
from textual.events import Key
from textual.keys import _character_to_key
from textual.pilot import Pilot
from textual.widget import Widget

from ctc import Runner
from ctc.api.snapshot import Snapshot
from panels.console import Console
from panels.console.canvas import Canvas
from panels.console.pane import Pane
from tests.shipped import shipped


class Dispatcher:
    """Reads the screen, and clicks on what it reads."""

    def __init__(self, app: Console, pilot: Pilot[None]) -> None:
        self.app, self.pilot = app, pilot

    @property
    def state(self) -> Snapshot:
        return self.app.runner.snapshot()

    def rows(self, pane: Widget | None = None) -> list[str]:
        rows = [strip.text for strip in self.app.screen._compositor.render_strips()]
        return rows[pane.region.y : pane.region.bottom] if pane else rows

    def sees(self, pane: Widget | None = None) -> str:
        return "\n".join(self.rows(pane))

    async def do(self, *lines: str) -> None:
        """Commands from elsewhere. The last is answered only after all that the console sent."""
        for line in lines:
            reply = await asyncio.wrap_future(self.app.runner.submit(line))
            assert reply.ok, reply.text
        await self.pilot.pause(0)
        deadline = time.monotonic() + 10
        while self._behind():
            assert time.monotonic() < deadline, "the screen never caught up"
            await self.pilot.pause(0)

    def _behind(self) -> bool:
        """A pane that has come or gone is placed, and the log scrolled, at the next frame."""
        app, log = self.app, self.app.event_log
        following = len(app.screen_stack) == 1 and log.region and not log.has_focus
        if following and not log.is_vertical_scroll_end:
            return True
        return app.ui.snapshot is not self.state or app.screen._layout_required

    async def settle(self) -> None:
        await self.pilot.pause(0)
        await self.do("wait 0s")

    async def press(self, *keys: str) -> None:
        for key in keys:
            await self.rush(key)

    async def rush(self, *keys: str) -> None:
        """All at once, as keys come over a slow line."""
        for key in keys:
            self.app.post_message(
                Key(_character_to_key(key), key) if len(key) == 1 else Key(key, None)
            )
        await self.pilot.pause(0)
        await self.settle()

    async def type(self, line: str) -> None:
        await self.rush(":", *line, "enter")

    def find(self, text: str, pane: Widget | None = None) -> tuple[int, int]:
        for y, row in enumerate(self.rows(pane), pane.region.y if pane else 0):
            if text in row:
                return cell_len(row[: row.index(text)]) + cell_len(text) // 2, y
        raise AssertionError(f"{text!r} is not on the screen:\n{self.sees()}")

    async def click(
        self, text: str, pane: Widget | None = None, by: tuple[int, int] = (0, 0)
    ) -> None:
        x, y = self.find(text, pane)
        await self.pilot.click(offset=(x + by[0], y + by[1]))
        await self.settle()


Story = Callable[[Dispatcher], Awaitable[None]]


def dispatch(
    story: Story, plant: str, *before: str, size: tuple[int, int] = (80, 24), **options
) -> None:
    async def run() -> None:
        with Runner(shipped(plant), speed=0) as runner:
            for line in before:
                reply = runner.submit(line).result()
                assert reply.ok, reply.text
            app = Console(runner, **options)
            async with app.run_test(size=size) as pilot:
                dispatcher = Dispatcher(app, pilot)
                await pilot.pause()
                await dispatcher.settle()
                await story(dispatcher)

    asyncio.run(run())


@pytest.mark.parametrize("size", [(80, 24), (200, 50)])
def test_a_newcomer_clears_the_first_train_with_the_key_that_the_prompt_names(
    size: tuple[int, int],
) -> None:
    async def story(me: Dispatcher) -> None:
        train = me.state.trains[0]
        assert train.signal and me.state.signals[train.signal].stop
        assert me.app.ui.territory.name[:20] in me.rows()[0]
        assert "REDDING" in me.sees(me.app.board)
        assert f"{train.signal}├●" in me.sees(me.app.board)
        assert f"{train.name} is calling at signal {train.signal}" in me.sees(me.app.prompt)
        assert "To clear it, press 1" in me.sees(me.app.prompt)
        assert "ctrl+q quit" in me.rows()[-1]
        await me.press("1")
        assert f"Signal {train.signal} is coded" in me.sees(me.app.prompt)
        await me.do(f"expect lamp signal.{train.signal}.clear on within 20s")
        assert f"{train.signal}├►" in me.sees(me.app.board)

    dispatch(story, "shasta", "timetable on", size=size)


def test_two_trains_meet_at_a_siding_and_run_on() -> None:
    async def story(me: Dispatcher) -> None:
        board, machine = me.app.board, me.app.machine
        assert "Train East is calling at signal 2R" in me.sees(me.app.prompt)
        await me.press("up", "r", "down", "r", "enter")  # East takes the siding, by the keys.
        await me.click(" 4 ", machine, by=(-4, -1))  # West holds the main, by the mouse.
        await me.click(" 3 ", machine, by=(0, 5))
        assert me.state.levers == {"1": "R", "2": "R", "3": "N", "4": "L"}
        await me.do("wait 15m")
        assert {t.name: t.circuits for t in me.state.trains} == {
            "East": ("SDG",),
            "West": ("MAIN",),
        }
        assert me.find("East►", board)[1] == me.find("◄West", board)[1] - 3

        await me.press("left", "up", "n", "down", "l", "enter")
        await me.do("wait 1s")
        while "Train East" not in me.sees(me.app.prompt):
            await me.press("t")
        await me.click("1 straight to east", me.app.prompt)
        await me.do("wait 30m")
        assert not me.state.trains and not me.state.occupied
        assert "▬" not in me.sees(board)
        log = [line.text for line in me.app.event_log.lines]
        assert log and not [line for line in log if line[9:10] in ("!", "x")]

    trains = "train add East 2R freight 3000", "train add West 4L passenger 900"
    dispatch(story, "siding", *trains, "wait 1m", size=(100, 30))


def test_the_board_shows_the_lamps_and_not_the_field() -> None:
    async def story(me: Dispatcher) -> None:
        board = me.app.board
        await me.do("occupy 1T")
        assert "1T" in me.state.occupied and "▬" not in me.sees(board)
        await me.do("wait 10s")
        assert "▬▬●▬▬▬▬" in me.sees(board) and "OS bell 1" in me.rows()[0]
        await me.do("fail line", "vacate 1T", "wait 1m")
        assert "▬▬●▬▬▬▬" in me.sees(board) and "╌╌╌" in me.sees(board)
        assert "The code line is down" in me.sees(me.app.prompt)

    dispatch(story, "siding")


def test_switches_routes_and_running_time_can_be_read_without_colour() -> None:
    async def story(me: Dispatcher) -> None:
        board, machine = me.app.board, me.app.machine
        assert "1:N" in me.sees(board) and "━" not in me.sees(board)
        await me.do("occupy WA", "wait 5s", "route 2R 4Rb", "wait 7s")
        assert "1:?" in me.sees(board) and "2R├◌" in me.sees(board)
        await me.do("wait 20s")
        assert "1:R" in me.sees(board) and "2R├►" in me.sees(board)
        assert "┏━ ━━━" in me.sees(board) and "━━○·───" in me.sees(board)
        await me.press("down", "n", "enter")
        await me.do("wait 13s")
        assert "2R├◔" in me.sees(board) and "3:50" in me.sees(machine)
        await me.click("1:R", board)
        assert me.app.ui.selected == ("switch", "1")

    dispatch(story, "siding", size=(100, 30))


def test_toggles_pause_and_speed_answer_to_keys_and_mouse() -> None:
    async def story(me: Dispatcher) -> None:
        await me.press("f")
        await me.click("MC", me.app.machine)
        assert me.state.toggles == {"fleet.2", "maintainer.1"}
        assert "▲FL" in me.sees() and "▲MC" in me.sees()
        await me.click("▲FL")
        await me.press("m")
        assert not me.state.toggles
        await me.press("p", "+")
        await me.click(" + ", me.app.masthead)
        assert me.app.runner.pace.paused and me.app.runner.pace.speed == 2
        assert "PAUSED" in me.rows()[0] and "2x" in me.rows()[0]
        await me.press("-")
        await me.click("PAUSED")
        assert not me.app.runner.pace.paused and me.app.runner.pace.speed == 1

    dispatch(story, "siding")


def test_the_command_line_logs_replies_and_gives_the_keys_back() -> None:
    async def story(me: Dispatcher) -> None:
        await me.type("lever 99 R")
        assert "> lever 99 R" in me.sees() and " x " in me.sees(me.app.event_log)
        await me.type("why 2R")
        reason = me.app.runner.submit("why 2R").result().text.splitlines()[-1]
        assert reason[:40] in me.sees()
        await me.press("escape", ":", "r", "escape")
        assert me.state.levers["1"] == "N"
        await me.press("r")
        assert me.state.levers["1"] == "R"
        await me.press("?")
        assert "press the code button" in me.sees() and "One siding" in me.rows()[0]
        await me.press("escape")
        assert "CODE" in me.sees(me.app.machine)
        await me.pilot.press("ctrl+q")
        assert me.app.return_code == 0

    dispatch(story, "siding", size=(100, 30))


def test_the_whole_territory_is_in_reach_with_levers_under_their_switches() -> None:
    async def story(me: Dispatcher) -> None:
        desk, board = me.app.ui, me.app.board
        names = [name.upper() for name in desk.territory.stations]
        await me.press("home")
        assert desk.view.west == desk.view.first
        await me.press("]")
        assert names[1] in me.sees(board) and names[0] not in me.sees(board)
        await me.press("end")
        assert names[-1] in me.sees(board)
        await me.pilot.click(offset=(40, 1))
        await me.settle()
        assert any(name in me.sees(board) for name in names[8:14])
        for lever in desk.panel.levers.values():
            assert (
                len(lever.bay.column.levers) > 2
                or not lever.is_switch
                or abs(lever.x - lever.at.x) < 7
            )

    dispatch(story, "shasta")


def test_a_tall_plant_scrolls_and_odd_names_stay_plain_text(tmp_path: Path) -> None:
    lines = ['format = 1\nname = "[bold]Yard[/] 駅"\nrulebook = "sp-1960"']
    lines += ['[signals]\n"[b] 2" = { at = "a0", into = "1T", lever = "2R" }']
    lines += ['[tracks]\nW = { ends = ["west", "a0"] }\nLast = { ends = ["a6", "far"] }']
    lines += [f'Y{n} = {{ ends = ["b{n}", "end{n}"] }}' for n in range(6)]
    lines += ["[switches]"]
    lines += [
        f'{2 * n + 1} = {{ points = "a{n}", normal = "b{n}", reverse = "a{n + 1}" }}'
        for n in range(6)
    ]
    (tmp_path / "yard.toml").write_text("\n".join(lines), encoding="utf-8")

    async def story(me: Dispatcher) -> None:
        assert "[bold]Yard[/] 駅" in me.rows()[0]
        assert "[WB]►" in me.sees(me.app.board) and "[b] 2├●" in me.sees(me.app.board)
        assert "Train [WB] is calling at signal [b] 2" in me.sees()
        await me.press("2")
        await me.do("wait 1m")
        assert "R" in me.state.levers.values()
        me.app.event_log.enter("00:00:00", "info", "[red]\x1b[2J")
        await me.settle()
        assert "[red]\\x1b[2J" in me.sees() and "\x1b" not in me.sees()
        assert "11:N" not in me.sees(me.app.board)
        await me.click("PgUp")
        await me.press(*["right"] * 5, "up")
        assert "11:N" in me.sees(me.app.board) and "PgDn" in me.sees(me.app.board)
        assert {cell_len(row) for row in me.rows()} == {80}

    dispatch(story, str(tmp_path / "yard.toml"), 'train add "[WB]" "[b] 2" engine', "wait 1m")


def test_nothing_is_repainted_while_nothing_moves(monkeypatch: pytest.MonkeyPatch) -> None:
    async def story(me: Dispatcher) -> None:
        painted: list[int] = []
        paint = me.app.board.render_line
        monkeypatch.setattr(me.app.board, "render_line", lambda y: painted.append(y) or paint(y))
        await me.do("wait 1h")
        assert me.app.ui.territory.clock(3600) in me.rows()[0] and not painted
        await me.do("occupy MAIN", "wait 10s")
        assert "▬" in me.sees() and len(set(painted)) == 1

    dispatch(story, "siding")


def test_no_pane_that_is_spared_a_painting_is_left_stale() -> None:
    async def story(me: Dispatcher) -> None:
        keys = "r f enter right down shift+right t 1 e right escape x p ] i up c escape"
        for step in (*keys.split(), "wait 2m", "lever 11 R", "code 11", "wait 30s"):
            await (me.do if " " in step else me.press)(step)
            for pane in (pane for pane in me.app.query(Pane) if pane.size):
                kept = pane._canvas.rows
                pane.redraw()
                assert pane._canvas.rows == kept, (step, pane)

    dispatch(story, "redding", "timetable on", size=(110, 44))


def test_a_flood_of_news_is_read_in_few_goes_and_to_the_last(monkeypatch) -> None:
    async def run() -> None:
        with Runner(shipped("siding"), speed=1) as runner:
            app, reads = Console(runner), []
            async with app.run_test(), asyncio.timeout(10):
                read = app.ui.read
                monkeypatch.setattr(app.ui, "read", lambda: reads.append(read()))
                for position in "NR" * 25:
                    await asyncio.wrap_future(runner.submit(f"lever 1 {position}"))
                await asyncio.wrap_future(runner.submit("lever 3 R"))
                while app.ui.snapshot.levers["3"] != "R":
                    await asyncio.sleep(0.01)
        assert len(reads) < 25

    asyncio.run(run())


def test_a_wide_character_cut_in_two_leaves_a_blank() -> None:
    canvas = Canvas(6, 1)
    canvas.write(-1, 0, "駅駅駅駅", "ground")
    canvas.write(2, 0, "x", "ground")
    assert list(canvas.runs(0)) == [("  x駅 ", "ground")]
