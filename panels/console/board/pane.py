"""The model board as a pane: it is dragged, clicked, and walked over with a cursor."""

from functools import partial
from typing import ClassVar

from textual import events
from textual.binding import Binding, BindingType

from panels.console.board.model_board import NAME_ROWS, ModelBoard
from panels.console.board.picking import Picking
from panels.console.canvas import Canvas
from panels.console.pane import inks
from panels.diagram import Coord
from panels.diagram.drawing import LEVEL
from panels.presenter.selection import KINDS, Kind, Thing, end_of
from panels.presenter.state import UiState

# A row is as far as this many columns, to the eye.
ROW = 3


class BoardPane(Picking, can_focus=True):
    # A click must leave the keys with the levers.
    FOCUS_ON_CLICK = False
    COMPONENT_CLASSES: ClassVar[set[str]] = inks(
        *("station", "track", "lined", "locked", "occupied", "os", "train", "calling", "traffic"),
        *("name", "chosen", "stop", "clear", "waiting", "timing", "open", "leader"),
        *("selected", "exit", "order", "authority"),
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "step(-1)", "move the cursor, or choose an exit", key_display="←↑↓→"),
        Binding("right", "step(1)"),
        Binding("up", "climb(-1)"),
        Binding("down", "climb(1)"),
        Binding("c", "kind", "the cursor keeps to signals, switches, ... or any"),
        Binding("enter,space", "enter", "this signal is the entrance; this is the exit"),
    ]

    def __init__(self, ui: UiState) -> None:
        super().__init__(ui)
        self._kind: Kind | None = None

    def subject(self) -> object:
        ui = self.ui
        cursor = ui.selected, [*ui.exits], ui.exit, self.has_focus, self._kind
        return ui.outlook, ui.chosen, cursor

    def paint(self, canvas: Canvas) -> None:
        ui, view = self.ui, self.ui.view
        ModelBoard(ui, canvas, self.pick, self.action_exit).paint()
        canvas.west = canvas.top = 0
        rows, x, foot = view.rows_in_sight(), canvas.width - 8, canvas.height - 1
        # The outermost rows hold only lettering, and often none.
        if view.top > rows.start + 1:
            canvas.write(x, NAME_ROWS, " ▲ PgUp ", "key", partial(self.pan, 0, -LEVEL))
        if view.top + view.height < rows.stop - 1:
            canvas.write(x, foot, " ▼ PgDn ", "key", partial(self.pan, 0, LEVEL))
        if ui.snapshot.stale:
            canvas.write(0, 0, " STALE ", "alarm")
        elif self.has_focus and self._kind:
            canvas.write(0, 0, f" {self._kind} only ", "key")

    def on_focus(self) -> None:
        if self.ui.selected is None:
            self.ui.select(self._nearest(self._things()))
        self.moved()

    def on_blur(self) -> None:
        self._kind = None
        self.redraw()

    def wheel(self, turn: int, sideways: bool) -> None:
        view = self.ui.view
        if sideways or len(view.rows_in_sight()) <= view.height:
            super().wheel(turn, sideways)
        else:
            self.pan(0, turn * LEVEL)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button == 1:
            self.pan(-event.delta_x, -event.delta_y)

    def action_step(self, step: int) -> None:
        ui, things = self.ui, self._things()
        if ui.exits:
            ui.exit = (ui.exit + step) % len(ui.exits)
            ui.view.reveal(*end_of(ui.exits[ui.exit].route, ui.drawing)[0])
        elif ui.selected and ui.selected in things:
            order = sorted(things, key=things.__getitem__)
            ui.select(order[max(0, min(order.index(ui.selected) + step, len(order) - 1))])
        else:
            ui.select(self._nearest(things))
        self.moved()

    def action_climb(self, step: int) -> None:
        if self.ui.exits:
            self.action_step(step)
            return
        y = self._here().y
        beyond = {thing: at for thing, at in self._things().items() if (at.y - y) * step > 0}
        self.ui.select(self._nearest(beyond))
        self.moved()

    def action_kind(self) -> None:
        present = {thing.kind for thing in self.ui.things()}
        kinds = [None, *(kind for kind in KINDS if kind in present or kind == self._kind)]
        self._kind = kinds[(kinds.index(self._kind) + 1) % len(kinds)]
        self.ui.select(self._nearest(self._things()))
        self.moved()

    def action_enter(self) -> None:
        if self.ui.entrance:
            self.action_exit(self.ui.exit + 1)
        else:
            self.ui.select(self.ui.selected, entrance=True)
            self.moved()

    def _things(self) -> dict[Thing, Coord]:
        return {t: at for t, at in self.ui.things().items() if self._kind in (None, t.kind)}

    def _here(self) -> Coord:
        ui, view = self.ui, self.ui.view
        if ui.selected and (at := ui.things().get(ui.selected)):
            return at
        return Coord(view.middle, view.top + view.height // 2)

    def _nearest(self, things: dict[Thing, Coord]) -> Thing | None:
        x, y = self._here()
        return min(
            things,
            key=lambda thing: abs(things[thing].x - x) + ROW * abs(things[thing].y - y),
            default=self.ui.selected,
        )
