"""Why the selected thing is held, and for how long. It keeps asking while anything changes."""

from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

from rich.cells import cell_len
from textual.content import Content
from textual.message import Message
from textual.widget import Widget

from ctc.api.client import Reply
from interlocking.support.names import spelt_out
from panels.console.board.picking import Picking
from panels.console.canvas import Canvas
from panels.console.pane import inks
from panels.presenter.selection import Thing
from panels.presenter.state import UiState


@dataclass
class Told(Message, bubble=False):
    thing: Thing
    answer: Future[Reply]


class Inspector(Picking):
    """It is on screen only while something is selected."""

    COMPONENT_CLASSES: ClassVar[set[str]] = inks("exit", "selected")

    def __init__(self, ui: UiState) -> None:
        super().__init__(ui)
        self.display = False
        self._asked: object = None
        self._waiting = False
        self._told: tuple[Thing, str] | None = None
        self._first = 0

    def subject(self) -> object:
        return None if self.ui.selected else "hidden"

    def redraw(self) -> None:
        ui, thing = self.ui, self.ui.selected
        self.display = thing is not None
        if isinstance(self.parent, Widget):
            self.parent.set_class(thing is not None, "inspecting")
        if thing:
            self.border_title = self.titled(f"{thing.kind.capitalize()} {thing.name}")
            # Each answer brings a new snapshot, so only a real change may lead to a new question.
            question = thing, replace(ui.snapshot, time=int(ui.runner.now()))
            if question != self._asked and not self._waiting:
                self._asked, self._waiting = question, True
                answer = ui.runner.submit(thing.question)
                answer.add_done_callback(lambda done: self.post_message(Told(thing, done)))
        super().redraw()

    def on_told(self, told: Told) -> None:
        if self._told and self._told[0] != told.thing:
            self._first = 0
        self._told, self._waiting = (told.thing, told.answer.result().text), False
        self.redraw()

    def wheel(self, turn: int, sideways: bool) -> None:
        self._first = max(0, self._first + turn)
        self.redraw()

    def paint(self, canvas: Canvas) -> None:
        canvas.counting = self.ui.selected is not None
        top = self._exits(canvas)
        if not self._told or self._told[0] != self.ui.selected:
            return
        lines = []
        for n, said in enumerate(self._told[1].splitlines()):
            folded = Content(spelt_out(said.strip())).wrap(max(canvas.width - 4, 1))
            for m, line in enumerate(folded):
                lead = "" if not n else "  " if m else "· "
                lines.append((lead + line.plain, "ground" if n else "bright"))
        room = max(canvas.height - top, 1)
        self._first = max(0, min(self._first, len(lines) - room))
        for y, (text, ink) in enumerate(lines[self._first :][:room], top):
            canvas.write(1, y, text, ink)
        if more := max(0, len(lines) - self._first - room):
            label = f" ▼ {more} more "
            press = partial(self.wheel, room, False)
            canvas.write(canvas.width - len(label), canvas.height - 1, label, "key", press)

    def _exits(self, canvas: Canvas) -> int:
        """One row, slid so that the exit under the cursor is in sight. Returns the rows taken."""
        labels = [f" {n} {spelt_out(each.label)} " for n, each in enumerate(self.ui.exits, 1)]
        if not labels:
            return 0
        x, first, at = canvas.write(1, 0, "Exit: ", "bright"), 0, self.ui.exit
        while (
            first < at and x + sum(cell_len(t) + 1 for t in labels[first : at + 1]) > canvas.width
        ):
            first += 1
        for n, label in enumerate(labels[first:], first):
            press = partial(self.action_exit, n + 1)
            x = canvas.write(x, 0, label, "selected" if n == at else "exit", press) + 1
        return 1
