"""The guide's words, where the prompt would be."""

import re
from typing import ClassVar

from rich.cells import cell_len

from panels.console.canvas import Canvas
from panels.console.guide.steps import Tour
from panels.console.pane import Pane, inks
from panels.presenter.state import UiState

_WORD = re.compile(r"(?:`[^`]*`|[^\s`])+")
LONGEST_LINE = 110


class Guide(Pane):
    COMPONENT_CLASSES: ClassVar[set[str]] = inks("chosen")

    def __init__(self, ui: UiState, tour: Tour) -> None:
        super().__init__(ui)
        self._tour = tour

    def paint(self, canvas: Canvas) -> None:
        step = self._tour.step(self.ui.snapshot)
        self.app.set_class(not step.prompt, "unprompted")
        x = canvas.write(1, 0, f" Guide {step.number}/{self._tour.steps[-1].number} ", "chosen")
        y = 0
        for word in _WORD.findall(step.say):
            if x + cell_len(word) + 2 > min(canvas.width, LONGEST_LINE):
                x, y = 0, y + 1
            x += 1
            for place, part in enumerate(word.split("`")):
                text, ink = (f" {part} ", "key") if place % 2 else (part, "bright")
                x = canvas.write(x, y, text, ink)
