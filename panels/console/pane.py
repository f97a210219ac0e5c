"""The base of every painted pane, and the messages that panes send to the app."""

from dataclasses import dataclass
from typing import ClassVar

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.content import Content
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from panels.console.canvas import Canvas
from panels.console.desk import Desk
from panels.text import plain

WHEEL = 8
# How often a countdown is repainted, in seconds.
BEAT = 0.5


@dataclass
class Order(Message):
    """A command for the railroad. With `echo` it is written in the log too."""

    line: str
    echo: bool = False


class Moved(Message):
    """The view or the chosen lever has changed."""


def inks(*names: str) -> set[str]:
    return {f"ink--{name}" for name in names}


class Pane(Widget):
    """Paints a canvas from the desk, and sends the terminal only the rows that changed."""

    ALLOW_SELECT = False
    COMPONENT_CLASSES: ClassVar[set[str]] = inks("ground", "dim", "bright", "key", "alarm")

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self._canvas = Canvas(0, 0)
        self._counting = False
        self._inks: dict[str, Style] = {}

    @staticmethod
    def titled(text: str) -> Content:
        """A plain string in a border would be read as markup."""
        return Content(plain(text))

    def paint(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def redraw(self) -> None:
        before, canvas = self._canvas, Canvas(*self.size)
        if canvas.width and canvas.height:
            self.paint(canvas)
        self._canvas = canvas
        for y, row in enumerate(canvas.rows):
            if before.rows[y : y + 1] != [row]:
                self.refresh(Region(0, y, canvas.width, 1))
        runner = self.desk.runner
        if canvas.counting and not self._counting and runner.speed and not runner.paused:
            self._counting = True
            self.set_timer(BEAT, self._count)

    def _count(self) -> None:
        self._counting = False
        self.redraw()

    def order(self, line: str, echo: bool = False) -> None:
        self.post_message(Order(line, echo))

    def moved(self) -> None:
        self.post_message(Moved())

    def pan(self, columns: int, rows: int = 0) -> None:
        self.desk.view.pan(columns, rows)
        self.moved()

    def render_line(self, y: int) -> Strip:
        if y >= self._canvas.height:
            return Strip.blank(self.size.width, self.rich_style)
        runs = list(self._canvas.runs(y))
        for ink in {ink for _, ink in runs} - self._inks.keys():
            self._inks[ink] = self.get_component_rich_style(f"ink--{ink}")
        return Strip([Segment(text, self._inks[ink]) for text, ink in runs], self._canvas.width)

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._inks = {}

    def on_show(self) -> None:
        self.redraw()

    def on_resize(self) -> None:
        self.redraw()

    def on_click(self, event: events.Click) -> None:
        at = event.get_content_offset(self)
        if at is not None and (press := self._canvas.presses.get(at)):
            press()


class Panning(Pane):
    """A pane over which the wheel runs along the railroad."""

    def wheel(self, turn: int, sideways: bool) -> None:
        self.pan(turn * WHEEL)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self.wheel(-1, event.shift)

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.wheel(1, event.shift)

    def on_mouse_scroll_left(self) -> None:
        self.wheel(-1, sideways=True)

    def on_mouse_scroll_right(self) -> None:
        self.wheel(1, sideways=True)
