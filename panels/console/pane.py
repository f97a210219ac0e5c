"""The base of every painted pane, and the messages that panes send to the app."""

from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import starmap
from typing import ClassVar

from rich.segment import Segment
from textual import events
from textual.content import Content
from textual.filter import ANSIToTruecolor
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from interlocking.support.names import spelt_out
from panels.console.canvas import Canvas
from panels.presenter.state import UiState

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
    """Paints a canvas from the `UiState`, and sends the terminal only the rows that changed."""

    ALLOW_SELECT = False
    COMPONENT_CLASSES: ClassVar[set[str]] = inks("ground", "dim", "bright", "key", "alarm")

    def __init__(self, ui: UiState) -> None:
        super().__init__()
        self.ui = ui
        self._canvas = Canvas(0, 0)
        self._counting = False
        self._style = cache(self.get_component_rich_style)
        self._segment = lru_cache(512)(self._styled)
        self._strips: dict[int, Strip] = {}
        self._painted: object = None

    @staticmethod
    def titled(text: str) -> Content:
        """A plain string in a border would be read as markup."""
        return Content(spelt_out(text))

    def paint(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def subject(self) -> object:
        """All that the painting depends on, but for a countdown. None if it does not say."""
        return None

    def keep_up(self) -> None:
        """Redraw, unless that would paint the same again."""
        if self._painted is None or self._canvas.counting or self.subject() != self._painted:
            self.redraw()

    def redraw(self) -> None:
        before, canvas = self._canvas, Canvas(*self.size)
        self._painted = self.subject()
        if canvas.width and canvas.height:
            self.paint(canvas)
        self._canvas = canvas
        changed = [y for y, row in enumerate(canvas.rows) if before.rows[y : y + 1] != [row]]
        for y in (*changed, *range(canvas.height, before.height)):
            self._strips.pop(y, None)
        if changed:
            self.refresh(*(Region(0, y, canvas.width, 1) for y in changed))
        runner = self.ui.runner
        if canvas.counting and not self._counting and runner.pace.speed and not runner.pace.paused:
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
        self.ui.view.pan(columns, rows)
        self.moved()

    def show_train(self, name: str) -> None:
        self.ui.look_at_train(name)
        self.moved()

    def render_lines(self, crop: Region) -> list[Strip]:
        """With no border or padding to add, Textual's pass over each stretch is saved."""
        if any(self.styles.gutter) or self.size != (self._canvas.width, self._canvas.height):
            return super().render_lines(crop)
        filters = [f for f in self.get_line_filters() if not isinstance(f, ANSIToTruecolor)]
        for y in crop.line_range:
            if y not in self._strips:
                strip = self.render_line(y)
                for each in filters:
                    strip = strip.apply_filter(each, self.background_colors[1])
                self._strips[y] = strip
        return [self._strips[y].crop(crop.x, crop.right) for y in crop.line_range]

    def render_line(self, y: int) -> Strip:
        if y >= self._canvas.height:
            return Strip.blank(self.size.width, self.rich_style)
        return Strip(starmap(self._segment, self._canvas.runs(y)), self._canvas.width)

    def _styled(self, text: str, ink: str) -> Segment:
        return Segment(text, self._style(f"ink--{ink}"))

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._style.cache_clear()
        self._segment.cache_clear()
        self._strips.clear()

    def on_show(self) -> None:
        self.redraw()

    def on_resize(self) -> None:
        self.redraw()

    def on_click(self, event: events.Click) -> None:
        at = event.get_content_offset(self)
        if at is not None and (press := self._canvas.press_at(*at)):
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
