"""The console's frame: it carries commands to the railroad, and news of it to the panes."""

from asyncio import get_running_loop
from concurrent.futures import Future
from dataclasses import dataclass
from threading import Event
from time import monotonic
from typing import TYPE_CHECKING, ClassVar

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.message import Message
from textual.widgets import Label

from ctc.api.client import Reply
from ctc.api.events import Subscription
from ctc.commands.posts import VIEW
from ctc.runtime.live_client import LiveClient
from panels.console import hints, keymap
from panels.console.base_app import BaseApp
from panels.console.board.inspector import Inspector
from panels.console.board.overview import Overview
from panels.console.board.pane import BoardPane
from panels.console.fitting import fit
from panels.console.levers.machine import MachinePane
from panels.console.levers.tower import Tower
from panels.console.masthead import Masthead
from panels.console.page import Page, help_page
from panels.console.pane import Order, Pane
from panels.console.prompt import Prompt
from panels.console.records.authorities import Authorities
from panels.console.records.graph import Graph
from panels.console.records.log import EventLog
from panels.console.records.roster import Roster
from panels.console.typed.command_line import Assist, CommandLine
from panels.presenter.saving import carry_out
from panels.presenter.state import UiState

if TYPE_CHECKING:
    from panels.console.guide.steps import Tour

TICK = 0.25
# The least time between repaints for news. The boards' scan shares this interpreter.
BREATH = 0.1
TALL, ROOMY, WIDE, VAST = 36, 44, 110, 160
# The rows that all but the overview, board and levers need, with the log at its least.
OTHER_ROWS = {False: 8, True: 13}
GUIDE = "guide"


class Changed(Message):
    """The railroad has news."""


@dataclass
class Answered(Message):
    line: str
    answer: Future[Reply]


class Console(BaseApp[str]):
    """If it `may_leave`, the guide is offered, and asking for it exits with GUIDE.

    With a `tour` it is the guide. It takes over the log of an `earlier` one on its railroad.
    """

    CSS_PATH: ClassVar = ["console.tcss", "board.tcss"]
    AUTO_FOCUS = "LeverPane, Drawer > Pane, Page VerticalScroll, Picker Input"
    BINDINGS: ClassVar = keymap.KEYS

    def __init__(
        self,
        runner: LiveClient,
        *,
        ascii_only: bool = False,
        may_leave: bool = False,
        tour: "Tour | None" = None,
        earlier: "Console | None" = None,
    ) -> None:
        super().__init__(ascii_only)
        self.runner, self.may_leave, self._tour = runner, may_leave, tour
        self.ui = ui = UiState(runner)
        self.masthead, self.overview, self.board = Masthead(ui), Overview(ui), BoardPane(ui)
        self.machine = Tower(ui) if ui.territory.tower else MachinePane(ui)
        self.prompt, self.hints = Prompt(ui), hints.Hints(ui)
        self.event_log: EventLog = EventLog(earlier.event_log.entries if earlier else ())
        self._events: Subscription = earlier._events if earlier else runner.subscribe(earlier=True)
        self.command_line = CommandLine(ui)
        self.assist, self._authorities = Assist(self.command_line), Authorities(ui)
        self._graph = Graph(ui, ascii_only)
        self._news = Event()
        self._next_news = 0.0
        self._clock = ""
        self._opened = False

    def compose(self) -> ComposeResult:
        self._dress(*self.size)
        yield from (self.masthead, self.overview, self.board, self.machine)
        if self._tour:
            from panels.console.guide.pane import Guide

            yield Guide(self.ui, self._tour)
        yield self.prompt
        lists = Vertical(Roster(self.ui), self._authorities, id="lists")
        yield Horizontal(Inspector(self.ui), self.event_log, self._graph, lists, id="records")
        yield Horizontal(Label(":"), self.command_line, id="command")
        yield from (self.assist, self.hints)

    def on_mount(self) -> None:
        self.runner.watch(self._wake)
        self.set_interval(TICK, self._tick)
        self.watch(self.screen, "focused", self._focus_moved)
        self.watch(self.command_line, "selection", self.assist.redraw, init=False)
        self.watch(self.command_line, "value", self.assist.redraw, init=False)
        self._wake()

    def on_resize(self, event: events.Resize) -> None:
        width, height = event.size
        ui, tall = self.ui, height >= TALL
        self._dress(width, height)
        rows = height - OTHER_ROWS[tall] - bool(self._tour)
        fit(self.overview, self.board, self.machine, width, rows)
        if not self._opened:
            self._opened = True
            ui.open()
            if self._tour:
                ui.chosen = ui.panel.levers[self._tour.lever]
        self.on_moved()

    def on_moved(self) -> None:
        for screen in self.screen_stack:
            for pane in screen.walk_children(Pane):
                pane.keep_up()

    def on_order(self, order: Order) -> None:
        if order.line.endswith(" "):
            self.action_draft(order.line)
            return
        if order.echo:
            self._enter("command", order.line)
        answer = self.runner.submit(order.line)
        answer.add_done_callback(lambda done: self.post_message(Answered(order.line, done)))

    async def on_answered(self, message: Answered) -> None:
        self._read()
        ui = self.ui
        reply = carry_out(message.line, message.answer.result(), ui.territory, ui.snapshot)
        self._enter("reply" if reply.ok else "refused", reply.text)
        room = max(self.event_log.size.height, 2)
        if len(reply.text.splitlines()) > room and len(self.screen_stack) == 1:
            await self.push_screen(Page(reply.text))

    def on_changed(self) -> None:
        # A clock that moves only when it is told to brings no flood.
        if self.runner.pace.speed and (rest := self._next_news - monotonic()) > 0:
            # Not Textual's timer, which may skip a short wait altogether.
            get_running_loop().call_later(rest, self.post_message, Changed())
            return
        self._news.clear()
        self._read()
        self._next_news = monotonic() + BREATH

    def _read(self) -> None:
        self.ui.read()
        for event in self._events.drain():
            self.event_log.enter(self.ui.territory.clock(event.time), event.kind, event.text)
        given = len(self.ui.snapshot.authorities)
        self._authorities.set_class(bool(given), "given").styles.height = given + 1
        self.on_moved()

    def action_draft(self, line: str = "") -> None:
        """Put the start of a command on the command line."""
        while len(self.screen_stack) > 1:
            self.pop_screen()
        self.command_line.begin(line)
        self.action_command()

    def go_to(self, x: int) -> None:
        self.ui.look_at(x)
        self.on_moved()

    def action_go_to_station(self, name: str) -> None:
        self.ui.look_at_station(name)
        self.on_moved()

    def action_go_to_train(self, name: str) -> None:
        if name in self.ui.trains:
            self.ui.look_at_train(name)
            self.on_moved()

    def action_answer(self, number: int) -> None:
        self.prompt.answer(number)

    def action_train(self) -> None:
        self.ui.look_at_next_train()
        self.on_moved()

    def action_station(self, step: int) -> None:
        view, stations = self.ui.view, self.ui.panel.stations
        if (here := self.ui.station()) is None:
            self.go_to(view.middle + step * view.width // 2)
        else:
            self.go_to(stations[max(0, min(stations.index(here) + step, len(stations) - 1))].x)

    def action_end(self, side: int) -> None:
        rail = self.ui.drawing.rails[0 if side < 0 else -1]
        self.ui.look_at(self.ui.view.first if side < 0 else self.ui.view.last, rail.y)
        self.on_moved()

    def action_pan(self, east: int, down: int) -> None:
        view = self.ui.view
        self.board.pan(east * (view.width // 4), down * max(view.height // 2, 1))

    async def action_show(self, name: str) -> None:
        """Open a drawer in place of any other, or close it if it is the one open."""
        from panels.console.drawers import drawer

        shown = self.screen.name
        if len(self.screen_stack) > 1:
            self.pop_screen()
        if shown != name:
            await self.push_screen(drawer(name, self.ui, self.ascii_only))

    async def action_find(self, everything: bool) -> None:
        from panels.console.typed import palette
        from panels.console.typed.picker import Picker

        async def take(action: str | None) -> None:
            if action:
                await self.run_action(action)

        title = "Do anything" if everything else "Go to a station or a train"
        ui = self.ui
        offers = palette.everything(ui, self.may_leave) if everything else palette.places(ui)
        await self.push_screen(Picker(title, offers), take)

    def action_pause(self) -> None:
        self.masthead.pause()

    def action_speed(self, step: int) -> None:
        self.masthead.change_speed(step)

    def action_cut_out(self) -> None:
        self.masthead.cut_out()

    def action_command(self) -> None:
        self.screen.set_focus(self.command_line)

    def action_levers(self) -> None:
        self.screen.set_focus(self.machine)

    def action_focus_next(self) -> None:
        """Tab never lands on the command line, where it would complete and not come back."""
        self.screen.focus_next("LeverPane, EventLog")

    action_focus_previous = action_focus_next

    def action_guide(self) -> None:
        if self.may_leave:
            self.exit(GUIDE)

    async def action_keys(self) -> None:
        await self.push_screen(help_page(self.machine, self.board, keymap.KEYS, self.may_leave))

    def _dress(self, width: int, height: int) -> None:
        """All at once, and first before there are panes: each change restyles every one."""
        tall = height >= TALL
        sizes = {"tall": tall, "roomy": height >= ROOMY, "wide": width >= WIDE}
        sizes["vast"] = tall and width >= VAST
        wanted = (self.classes - sizes.keys()) | {name for name in sizes if sizes[name]}
        if wanted != self.classes:
            self.set_classes(wanted)

    def _focus_moved(self, widget: object) -> None:
        typing = self.prompt.typing = widget is self.command_line
        self.assist.display, self.hints.display = typing, not typing
        hint = 'press : and type a command, such as "help"'
        self.command_line.placeholder = "" if typing else hint
        working: hints.Line = hints.TOWER if self.ui.territory.tower else hints.MACHINE
        working = hints.VIEWING if self.ui.post == VIEW else working
        others: dict[object, hints.Line] = {self.event_log: hints.READING, self.board: hints.BOARD}
        self.hints.shown = others.get(widget, working)
        self.hints.redraw()
        self.prompt.redraw()

    def _enter(self, kind: str, text: str) -> None:
        self.event_log.enter(self.ui.territory.clock(self.runner.now()), kind, text)

    def _wake(self) -> None:
        """Called in the railroad's thread. However fast it runs, one message at most is waiting."""
        if not self._news.is_set():
            self._news.set()
            self.post_message(Changed())

    def _tick(self) -> None:
        if self.runner.stopped.is_set():
            self.exit()
        clock = self.ui.territory.clock(self.runner.now())
        if clock != self._clock:
            self._clock = clock
            self.masthead.keep_up()
            self._graph.redraw()
