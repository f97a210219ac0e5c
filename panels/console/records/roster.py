"""The trains on the territory, from west to east. Shown where the screen is wide enough."""

from functools import partial
from typing import ClassVar

from interlocking.support.names import spelt_out
from panels.console import symbols
from panels.console.canvas import Canvas, shorten
from panels.console.pane import Pane, inks

NAME, PLACE = 13, 14


class Roster(Pane):
    BORDER_TITLE = "Trains"
    COMPONENT_CLASSES: ClassVar[set[str]] = inks("calling")

    def subject(self) -> object:
        return self.ui.news

    def paint(self, canvas: Canvas) -> None:
        ui = self.ui
        tags = sorted(ui.describer.tags.values(), key=lambda tag: tag.at)
        if not tags:
            canvas.write(0, 0, "No trains.", "dim")
        if len(tags) > canvas.height:
            canvas.write(0, canvas.height - 1, f"and {len(tags) - canvas.height + 1} more", "dim")
            tags = tags[: canvas.height - 1]
        for y, tag in enumerate(tags):
            train, press = ui.trains[tag.name], partial(self.show_train, tag.name)
            canvas.write(0, y, " " * canvas.width, "ground", press)
            name = shorten(spelt_out(tag.name), NAME - 3)
            canvas.write(0, y, f"{symbols.arrow(tag.eastward)} {name}", "bright")
            canvas.write(NAME, y, shorten(ui.place(tag.at.x) or tag.circuit, PLACE - 1), "ground")
            if train.wrecked:
                canvas.write(NAME + PLACE, y, "wrecked", "alarm")
            elif train.calling and train in ui.calls:
                canvas.write(NAME + PLACE, y, f"calling at {train.signal}", "calling")
            elif train.signal:
                how = "waiting at" if train.calling else "next signal"
                canvas.write(NAME + PLACE, y, f"{how} {train.signal}", "dim")
