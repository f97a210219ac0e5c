"""The console's paperwork, its bell and its guide."""

from ctc.api.snapshot import BoardView
from panels.console.guide.steps import first_meet
from panels.console.records.plot import Plot
from tests.panels.console.test_console import dispatch

THROUGH = "train add X9 west freight 900", "wait 10m", "route 2R east", "wait 20m"


def test_authorities_are_listed_and_annulled_from_their_pane():
    async def story(me):
        assert "No. 2 marker block on lever 3 ([red])" in me.sees()
        await me.press("a", "down")
        assert "Authorities in effect: 2" in me.sees() and "> No. 2" in me.sees()
        await me.do("annul 1", "block 1")
        await me.press("1")
        assert len(me.state.authorities) == 2
        await me.press("enter")
        assert [each.number for each in me.state.authorities] == [3]

    dispatch(story, "siding", "block 1", "block 3 [red]", size=(120, 44))


def test_the_sheet_the_delays_and_the_graph_show_a_trip(tmp_path):
    async def story(me):
        row = next(row for row in me.state.sheet if row.station == "Siding")
        await me.press("h")
        line = next(line for line in me.rows() if "X9" in line and "Siding" in line)
        assert me.app.ui.territory.clock(row.arrived)[:5] in line
        assert f"{row.delay / 60:.0f} min  signal 2R" in line
        await me.press("d")
        assert "Delays: " in me.sees() and "signal 2R, Siding" in me.sees()
        await me.press("g")
        assert "Train graph, 1 h" in me.sees() and "06:30" in me.sees() and "X9" in me.sees()
        # An eastward train's line falls to the right.
        dots = [[x for x, c in enumerate(r) if "⠀" < c <= "⣿"] for r in me.rows()[2:-2]]
        starts = [row[0] for row in dots if row]
        assert len(starts) > 15 and starts == sorted(starts) and starts[0] < starts[-1]
        await me.rush("down")
        assert "Train graph, 2 h" in me.sees()
        await me.rush("enter")
        await me.rush(*f'"{tmp_path / "g.svg"}"', "enter")
        assert b"X9" in (tmp_path / "g.svg").read_bytes()

    dispatch(story, "siding", *THROUGH)


def test_a_big_screen_shows_the_graph_beside_the_log_and_ascii_holds_there():
    async def story(me):
        assert all(title in me.sees() for title in ("Log", "Train graph", "Trains", "06:30"))
        assert me.sees().isascii()

    dispatch(story, "siding", *THROUGH, size=(200, 50), ascii_only=True)


def test_a_line_is_clipped_at_the_left_and_has_an_ascii_form():
    plot = Plot(2, 1)
    plot.line((-1e9, 0), (1.4, 0), "ink")
    assert [mark for _, _, mark, _ in plot.marks(False)] == ["⠐", "⠒"]
    assert [mark for _, _, mark, _ in plot.marks(True)] == ["-", "-"]


def test_the_boards_pane_shows_health_scan_time_and_points(monkeypatch):
    async def story(me):
        await me.press("b")
        assert "No board is wired" in me.sees()
        boards = (
            BoardView("[a]", "modbus", "COM3", None, 0.0123, 2, {"code.1": True, "bell": False}),
            BoardView("b", "cmri-smini", "COM4", "no answer", None, 9, {"code.3": None}),
        )
        monkeypatch.setattr(me.app.runner, "boards", lambda: boards)
        await me.settle()
        for text in ("[a]  healthy  scan 12.3 ms, 2 missed", "● code.1", "○ bell", "? code.3"):
            assert text in me.sees()
        assert "1 of 2 at fault" in me.sees() and "no answer" in me.sees()

    dispatch(story, "siding")


def test_the_bell_sounds_unless_it_is_cut_out(monkeypatch):
    async def story(me):
        strokes = []
        monkeypatch.setattr(me.app, "bell", lambda: strokes.append(me.state.bells))
        await me.press("k")
        await me.do("occupy 1T", "wait 10s")
        assert me.state.bells == 1 and not strokes and "bell cut out" in me.rows()[0]
        await me.press("k")
        await me.do("occupy 3T", "wait 10s")
        assert strokes == [2]

    dispatch(story, "siding")


def test_doing_just_what_the_guide_says_makes_a_meet():
    async def story(me):
        for step, act in enumerate(
            [
                lambda: me.press("r"),
                lambda: me.press("down", "r"),
                lambda: me.press("enter"),
                lambda: me.type("route 4L 2La"),
            ],
            1,
        ):
            assert f"Guide {step}/7" in me.sees() and "To clear it" not in me.sees()
            await act()
            await me.do("wait 25s")
        assert "Guide 5/7" in me.sees()
        await me.press("escape")
        await me.do("wait 10m")
        await me.pilot.pause()
        assert "Guide 6/7" in me.sees()
        for _ in "EW":
            assert "To clear it, press 1" in me.sees()
            await me.press("1")
            await me.do("wait 10m")
        assert "Guide 7/7" in me.sees(), me.sees()

    tour = first_meet()
    dispatch(story, tour.plant, *tour.opening[:2], "wait 30s", tour=tour)


def test_the_guide_is_asked_for_from_help():
    async def story(me):
        await me.press("?")
        assert "Press g for a guided first meet" in me.sees()
        await me.pilot.press("g")
        assert me.app.return_value == "guide"

    dispatch(story, "siding", may_leave=True)
