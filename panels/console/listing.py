"""A live list laid over the lower part of the console. Each row may offer things to do."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar, NamedTuple

from rich.cells import cell_len
from textual.binding import Binding, BindingType

from panels.console.canvas import Canvas, shorten
from panels.console.pane import Pane, Panning, inks
from panels.presenter.state import UiState

Ink = tuple[str, str]
"""Some text, and its ink."""


class Row(NamedTuple):
    """`acts` are labels with their commands. `note` is shown while the row is chosen.

    A command that ends in a space is left on the command line, to be finished there. The choice
    stays with a row that has a `key` when others come and go.
    """

    cells: Sequence[Ink]
    acts: Sequence[tuple[str, str]] = ()
    note: str = ""
    key: object = None


class Rows(NamedTuple):
    title: str
    rows: Sequence[Row]
    heading: str = ""
    empty: str = ""


class Listing(Panning, can_focus=True):
    COMPONENT_CLASSES: ClassVar[set[str]] = inks("chosen", "green", "yellow", "red", "lunar")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)"),
        Binding("down", "move(1)"),
        Binding("pageup", "move(-10)"),
        Binding("pagedown", "move(10)"),
        Binding("enter", "act(1)"),
        *(Binding(str(n), f"act({n})") for n in range(1, 10)),
    ]

    def __init__(self, ui: UiState, source: Callable[[UiState], Rows]) -> None:
        super().__init__(ui)
        self._source, self._chosen, self._first = source, 0, 0
        self._key: object = None
        self._title = ""

    def paint(self, canvas: Canvas) -> None:
        title, rows, heading, empty = self._read()
        if title != self._title:
            self._title, self.border_title = title, Pane.titled(title)
        canvas.write(2, 0, heading if rows else empty, "dim")
        top = int(bool(heading))
        room = max(canvas.height - 3 - top, 1)
        self._first = max(min(self._first, self._chosen), self._chosen - room + 1)
        for y, row in enumerate(rows[self._first : self._first + room], top):
            place = self._first + y - top
            canvas.write(0, y, " " * canvas.width, "ground", partial(self._choose, place))
            x = canvas.write(0, y, "> " if place == self._chosen else "  ", "bright")
            for count, (text, ink) in enumerate(row.cells):
                is_chosen = (place, count) == (self._chosen, 0)
                x = canvas.write(x, y, text, "chosen" if is_chosen else ink)
        if left := max(len(rows) - self._first - room, 0):
            canvas.write(2, top + room, f"and {left} more", "dim")
        for row in rows[self._chosen : self._chosen + 1]:
            canvas.write(1, canvas.height - 2, shorten(row.note, canvas.width - 2), "ground")
            x = 1
            for number, (label, _) in enumerate(row.acts, 1):
                press = partial(self.action_act, number)
                canvas.write(x, canvas.height - 1, f" {number} {label} ", "key", press)
                x += cell_len(label) + 5

    def wheel(self, turn: int, sideways: bool) -> None:
        self.action_move(turn)

    def action_move(self, step: int) -> None:
        self._choose(self._chosen + step)

    def action_act(self, number: int) -> None:
        for row in self._read().rows[self._chosen : self._chosen + 1]:
            for _, command in row.acts[number - 1 : number]:
                self.order(command, echo=True)

    def _read(self) -> Rows:
        found = self._source(self.ui)
        keys = [row.key for row in found.rows]
        if self._key is not None and self._key in keys:
            self._chosen = keys.index(self._key)
        self._chosen = max(0, min(self._chosen, len(keys) - 1))
        self._key = keys[self._chosen] if keys else None
        return found

    def _choose(self, place: int) -> None:
        self._chosen, self._key = place, None
        self.redraw()
