"""A list that narrows as you type: the palette, the stations and the plants."""

from collections.abc import Iterable
from typing import ClassVar, Generic, NamedTuple, TypeVar

from rich.cells import cell_len, set_cell_size
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList

from interlocking.support.names import spelt_out
from panels.console.pane import Pane

T = TypeVar("T")
WIDEST_NAME = 32


class Entry(NamedTuple, Generic[T]):
    name: str
    about: str
    value: T


def sift(entries: Iterable[Entry[T]], typed: str) -> list[Entry[T]]:
    """Every word must be found. Names that begin so come first, and descriptions last."""
    words = typed.casefold().split()

    def rank(entry: Entry[T]) -> tuple[bool, bool]:
        name = entry.name.casefold()
        return not name.startswith(" ".join(words)), not all(word in name for word in words)

    found = (e for e in entries if all(w in f"{e.name} {e.about}".casefold() for w in words))
    return sorted(found, key=rank)


class Picker(ModalScreen[T | None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,ctrl+c", "dismiss"),
        Binding("enter", "pick", priority=True),
        Binding("up,shift+tab", "move(-1)"),
        Binding("down,tab", "move(1)"),
        Binding("pageup", "move(-10)"),
        Binding("pagedown", "move(10)"),
    ]

    def __init__(self, title: str, entries: Iterable[Entry[T]]) -> None:
        super().__init__()
        self._title, self._entries = title, list(entries)
        self._entry = Input(placeholder="type to narrow the list", compact=True)
        self._entry.cursor_blink = False
        self._list = OptionList(compact=True)
        self._list.can_focus = False
        self._typed: str | None = None
        self._shown: list[Entry[T]] = []

    def compose(self) -> ComposeResult:
        with Vertical() as frame:
            frame.border_title = Pane.titled(self._title)
            frame.border_subtitle = "↑↓ choose · enter takes it · esc closes"
            yield from (self._entry, self._list)

    def on_mount(self) -> None:
        self.set_focus(self._entry)
        self.on_input_changed()

    def on_input_changed(self) -> None:
        """Keys call this too, as they may come before the news of the letters before them."""
        if self._typed == self._entry.value:
            return
        self._typed = self._entry.value
        self._shown = sift(self._entries, self._typed)
        width = min(max((cell_len(spelt_out(e.name)) for e in self._shown), default=0), WIDEST_NAME)
        rows = [_row(entry, width) for entry in self._shown]
        self._list.set_options(rows or [Text("Nothing has those words.", "dim")])
        self._list.highlighted = 0 if rows else None

    def on_option_list_option_selected(self) -> None:
        self.action_pick()

    def on_click(self, event: events.Click) -> None:
        if self.get_widget_at(*event.screen_offset)[0] is self and self.is_current:
            self.dismiss()

    def action_move(self, step: int) -> None:
        self.on_input_changed()
        if self._shown:
            self._list.highlighted = max(0, (self._list.highlighted or 0) + step)

    def action_pick(self) -> None:
        self.on_input_changed()
        if self._shown and self.is_current:
            self.dismiss(self._shown[self._list.highlighted or 0].value)


def _row(entry: Entry[T], width: int) -> Text:
    name = spelt_out(entry.name)
    name = set_cell_size(name, max(width, cell_len(name)))
    return Text.assemble((name, "bold"), "  ", spelt_out(entry.about))
