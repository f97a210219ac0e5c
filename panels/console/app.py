"""The console's frame: it carries commands to the railroad, and news of it to the panes."""

from concurrent.futures import Future
from dataclasses import dataclass
from threading import Event
from typing import ClassVar

from textual import events
from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.message import Message
from textual.widgets import Input

from ctc import Runner
from ctc.snapshot import Reply
from panels.console import hints
from panels.console.board import NAME_ROWS, Board
from panels.console.command_line import CommandLine
from panels.console.desk import Desk
from panels.console.field_view import field_rows
from panels.console.levers import LeverPane
from panels.console.listing import Drawer, Listing
from panels.console.log import EventLog
from panels.console.machine import Machine
from panels.console.masthead import Masthead
from panels.console.overview import Overview
from panels.console.page import LEGEND, Page, key_list
from panels.console.pane import Order, Pane
from panels.console.prompt import DIGITS, Prompt
from panels.console.roster import Roster
from panels.console.tower import Tower

TICK = 0.25
TALL, WIDE = 36, 110
# The rows that console.tcss gives to everything but the board, with the log at its least.
OTHER_ROWS = {False: 17, True: 24}


class Changed(Message):
    """The railroad has news."""


@dataclass
class Answered(Message):
    answer: Future[Reply]


class Console(App[None]):
    CSS_PATH: ClassVar = ["console.tcss", "board.tcss"]
    ENABLE_COMMAND_PALETTE = False
    AUTO_FOCUS = "LeverPane, Listing, Page VerticalScroll"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("1", "answer(1)", "clear the calling train", key_display="1-9"),
        *(Binding(str(n), f"answer({n})") for n in range(2, DIGITS + 1)),
        Binding("t", "train", "go to the next train"),
        Binding("left_square_bracket", "station(-1)", "the next station", key_display="[ ]"),
        Binding("right_square_bracket", "station(1)"),
        Binding("home", "end(-1)", "the west end; end, the east"),
        Binding("end", "end(1)"),
        Binding("shift+left", "pan(-1, 0)", "with arrows, slide the board", key_display="shift"),
        Binding("shift+right", "pan(1, 0)"),
        Binding("pageup,shift+up", "pan(0, -1)", "and pgdn, on a tall plant"),
        Binding("pagedown,shift+down", "pan(0, 1)"),
        Binding("v", "field", "the field: aspects, locks, crews"),
        Binding("p", "pause", "pause or resume"),
        Binding("minus", "speed(-1)", "slower, faster", key_display="- +"),
        Binding("plus,equals_sign", "speed(1)"),
        Binding("colon,slash", "command", "type a command"),
        Binding("escape", "levers", "back to the levers"),
        Binding("question_mark,f1", "keys", "this page"),
        Binding("ctrl+q", "quit", "quit", key_display="ctrl+q", priority=True),
    ]

    def __init__(self, runner: Runner) -> None:
        super().__init__()
        self.runner = runner
        self.desk = desk = Desk(runner)
        self.title = "Leverman"
        self.masthead, self.board = Masthead(desk), Board(desk)
        self.machine = Tower(desk) if desk.territory.tower else Machine(desk)
        self.prompt, self.hints, self.event_log = Prompt(desk), hints.Hints(desk), EventLog()
        self._overview, self._roster, self._command = Overview(desk), Roster(desk), CommandLine()
        self._news = Event()
        self._clock = ""
        self._opened = False

    def compose(self) -> ComposeResult:
        yield from (self.masthead, self._overview, self.board, self.machine, self.prompt)
        yield Horizontal(self.event_log, self._roster, id="records")
        yield from (self._command, self.hints)

    def on_mount(self) -> None:
        self.event_log.border_title, self._roster.border_title = "Log", "Trains"
        self.runner.watch(self._wake)
        self.set_interval(TICK, self._tick)
        self._wake()

    def on_resize(self, event: events.Resize) -> None:
        width, height = event.size
        desk, tall = self.desk, height >= TALL
        self.set_class(tall, "tall")
        self.set_class(width >= WIDE, "wide")
        # The board takes what it needs, with some air on a big screen, and the log has the rest.
        wanted = NAME_ROWS + desk.drawing.height + (2 * (height // 20) if tall else 0)
        rows = max(NAME_ROWS + 3, min(wanted, height - OTHER_ROWS[tall]))
        self.board.styles.height = rows
        desk.view.resize(width, rows - NAME_ROWS)
        if not self._opened:
            self._opened = True
            self.action_end(-1)
            if desk.calls:
                desk.look_at_train(desk.calls[0].name)
        self.on_moved()

    def on_moved(self) -> None:
        for screen in self.screen_stack:
            for pane in screen.query(Pane):
                pane.redraw()

    def on_order(self, order: Order) -> None:
        if order.echo:
            self._enter("command", order.line)
        answer = self.runner.submit(order.line)
        answer.add_done_callback(lambda done: self.post_message(Answered(done)))

    def on_answered(self, message: Answered) -> None:
        reply = message.answer.result()
        self.on_changed()
        self._enter("reply" if reply.ok else "refused", reply.text)
        if (
            len(reply.text.splitlines()) > self.event_log.size.height
            and len(self.screen_stack) == 1
        ):
            self.push_screen(Page(reply.text))

    def on_changed(self) -> None:
        self._news.clear()
        self.desk.read()
        for event in self.runner.drain():
            self.event_log.enter(self.desk.territory.clock(event.time), event.kind, event.text)
        self.on_moved()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        typing, reading = isinstance(event.widget, Input), event.widget is self.event_log
        self.hints.shown = hints.TYPING if typing else hints.READING if reading else hints.WORKING
        self.hints.redraw()

    def action_answer(self, number: int) -> None:
        self.prompt.answer(number)

    def action_train(self) -> None:
        self.desk.look_at_next_train()
        self.on_moved()

    def action_station(self, step: int) -> None:
        desk, view = self.desk, self.desk.view
        if (here := desk.station()) is None:
            desk.look_at(view.middle + step * view.width // 2)
        else:
            stations = desk.frontage.stations
            desk.look_at(stations[max(0, min(stations.index(here) + step, len(stations) - 1))].x)
        self.on_moved()

    def action_end(self, side: int) -> None:
        drawing = self.desk.drawing
        rail = drawing.rails[0 if side < 0 else -1]
        self.desk.look_at(self.desk.view.first if side < 0 else self.desk.view.last, rail.y)
        self.on_moved()

    def action_pan(self, east: int, down: int) -> None:
        view = self.desk.view
        self.board.pan(east * (view.width // 4), down * max(view.height // 2, 1))

    def action_field(self) -> None:
        self.push_screen(Drawer(Listing(self.desk, field_rows), "↑↓ choose · 1-9 do · ←→ station"))

    def action_pause(self) -> None:
        self.masthead.pause()

    def action_speed(self, step: int) -> None:
        self.masthead.change_speed(step)

    def action_command(self) -> None:
        self.screen.set_focus(self._command.query_one(Input))

    def action_levers(self) -> None:
        self.screen.set_focus(self.machine)

    def action_keys(self) -> None:
        keys = key_list([*LeverPane.BINDINGS, *self.machine.BINDINGS, *self.BINDINGS])
        self.push_screen(Page(f"{keys}\n\n{LEGEND}"))

    def _enter(self, kind: str, text: str) -> None:
        self.event_log.enter(self.desk.territory.clock(self.runner.now()), kind, text)

    def _wake(self) -> None:
        """Called in the railroad's thread. However fast it runs, one message at most is waiting."""
        if not self._news.is_set():
            self._news.set()
            self.post_message(Changed())

    def _tick(self) -> None:
        clock = self.desk.territory.clock(self.runner.now())
        if clock != self._clock:
            self._clock = clock
            self.masthead.redraw()
            if self.desk.snapshot.timing:
                self.machine.redraw()
