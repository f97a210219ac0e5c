"""Panes that are laid over the lower part of the console when they are asked for."""

from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import ModalScreen

from panels.console.field_view import field_rows
from panels.console.keymap import DRAWERS
from panels.console.listing import Listing
from panels.console.pane import Pane
from panels.console.records.authorities import authority_rows
from panels.console.records.boards import board_rows
from panels.console.records.graph import Graph
from panels.console.records.sheet import delay_rows, sheet_rows
from panels.presenter.state import UiState

LISTS = {
    "field": (field_rows, "↑↓ choose · 1-9 do · ←→ station"),
    "authorities": (authority_rows, "↑↓ choose · 1-9 do"),
    "sheet": (sheet_rows, "↑↓ scroll · d delays · g graph"),
    "delays": (delay_rows, "↑↓ choose · h sheet · g graph"),
    "boards": (board_rows, "↑↓ scroll"),
}
# Scan times and the graph's pens move without any news from the railroad.
REFRESH = 0.5


class Drawer(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,q", "dismiss"),
        Binding("left,left_square_bracket", "app.station(-1)"),
        Binding("right,right_square_bracket", "app.station(1)"),
        Binding("colon", "app.draft"),
        Binding("p", "app.pause"),
        Binding("question_mark,f1", "app.keys"),
        *DRAWERS,
    ]

    def __init__(self, name: str, pane: Pane, keys: str) -> None:
        super().__init__(name)
        self._pane = pane
        pane.border_subtitle = f"{keys} · esc closes"

    def compose(self) -> ComposeResult:
        yield self._pane

    def on_mount(self) -> None:
        self.set_focus(self._pane)
        if self.name in ("boards", "graph"):
            self.set_interval(REFRESH, self._pane.redraw)

    def on_click(self, event: events.Click) -> None:
        if self.get_widget_at(*event.screen_offset)[0] is self and self.is_current:
            self.dismiss()


def drawer(name: str, ui: UiState, ascii_only: bool) -> Drawer:
    if name == "graph":
        graph = Graph(ui, ascii_only, focusable=True)
        return Drawer(name, graph, "↑↓ zoom · ←→ earlier, later · enter saves")
    source, keys = LISTS[name]
    return Drawer(name, Listing(ui, source), keys)
