"""The model board as a pane: it is dragged, clicked, and walked over with a cursor."""

from functools import partial
from typing import ClassVar

from textual import events
from textual.binding import Binding, BindingType

from panels.console.board.model_board import NAME_ROWS, ModelBoard
from panels.console.board.picking import Picking
from panels.console.board.selection import KINDS, Kind, Thing, end_of
from panels.console.canvas import Canvas
from panels.console.desk import Desk
from panels.console.pane import inks
from panels.diagram import Point
from panels.diagram.drawing import LEVEL

# A row is as far as this many columns, to the eye.
ROW = 3


class Board(Picking, can_focus=True):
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

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._kind: Kind | None = None

    def subject(self) -> object:
        desk = self.desk
        cursor = desk.selected, [*desk.exits], desk.exit, self.has_focus, self._kind
        return desk.outlook, desk.chosen, cursor

    def paint(self, canvas: Canvas) -> None:
        desk, view = self.desk, self.desk.view
        ModelBoard(desk, canvas, self.pick, self.action_exit).paint()
        canvas.west = canvas.top = 0
        rows, x, foot = view.rows_in_sight(), canvas.width - 8, canvas.height - 1
        # The outermost rows hold only lettering, and often none.
        if view.top > rows.start + 1:
            canvas.write(x, NAME_ROWS, " ▲ PgUp ", "key", partial(self.pan, 0, -LEVEL))
        if view.top + view.height < rows.stop - 1:
            canvas.write(x, foot, " ▼ PgDn ", "key", partial(self.pan, 0, LEVEL))
        if desk.snapshot.stale:
            canvas.write(0, 0, " STALE ", "alarm")
        elif self.has_focus and self._kind:
            canvas.write(0, 0, f" {self._kind} only ", "key")

    def on_focus(self) -> None:
        if self.desk.selected is None:
            self.desk.select(self._nearest(self._things()))
        self.moved()

    def on_blur(self) -> None:
        self._kind = None
        self.redraw()

    def wheel(self, turn: int, sideways: bool) -> None:
        view = self.desk.view
        if sideways or len(view.rows_in_sight()) <= view.height:
            super().wheel(turn, sideways)
        else:
            self.pan(0, turn * LEVEL)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button == 1:
            self.pan(-event.delta_x, -event.delta_y)

    def action_step(self, step: int) -> None:
        desk, things = self.desk, self._things()
        if desk.exits:
            desk.exit = (desk.exit + step) % len(desk.exits)
            desk.view.reveal(*end_of(desk.exits[desk.exit].route, desk.drawing)[0])
        elif desk.selected and desk.selected in things:
            order = sorted(things, key=things.__getitem__)
            desk.select(order[max(0, min(order.index(desk.selected) + step, len(order) - 1))])
        else:
            desk.select(self._nearest(things))
        self.moved()

    def action_climb(self, step: int) -> None:
        if self.desk.exits:
            self.action_step(step)
            return
        y = self._here().y
        beyond = {thing: at for thing, at in self._things().items() if (at.y - y) * step > 0}
        self.desk.select(self._nearest(beyond))
        self.moved()

    def action_kind(self) -> None:
        present = {thing.kind for thing in self.desk.things()}
        kinds = [None, *(kind for kind in KINDS if kind in present or kind == self._kind)]
        self._kind = kinds[(kinds.index(self._kind) + 1) % len(kinds)]
        self.desk.select(self._nearest(self._things()))
        self.moved()

    def action_enter(self) -> None:
        if self.desk.entrance:
            self.action_exit(self.desk.exit + 1)
        else:
            self.desk.select(self.desk.selected, entrance=True)
            self.moved()

    def _things(self) -> dict[Thing, Point]:
        return {t: at for t, at in self.desk.things().items() if self._kind in (None, t.kind)}

    def _here(self) -> Point:
        desk, view = self.desk, self.desk.view
        if desk.selected and (at := desk.things().get(desk.selected)):
            return at
        return Point(view.middle, view.top + view.height // 2)

    def _nearest(self, things: dict[Thing, Point]) -> Thing | None:
        x, y = self._here()
        return min(
            things,
            key=lambda thing: abs(things[thing].x - x) + ROW * abs(things[thing].y - y),
            default=self.desk.selected,
        )
