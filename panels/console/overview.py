"""The whole territory in one strip. It is the board's scroll bar."""

from functools import partial
from typing import ClassVar

from rich.cells import cell_len

from panels.console import symbols
from panels.console.canvas import Canvas
from panels.console.pane import Panning, inks

BUTTON = 4


class Overview(Panning):
    COMPONENT_CLASSES: ClassVar[set[str]] = inks("window", "train", "calling")

    def paint(self, canvas: Canvas) -> None:
        desk, view = self.desk, self.desk.view
        y, span = canvas.height - 1, max(canvas.width - 2 * BUTTON, 1)
        scale = (view.last - view.first) / span

        def column(x: int) -> int:
            return BUTTON + int((x - view.first) / scale)

        stations = {column(station.x) for station in desk.frontage.stations}
        window = range(column(view.west), column(view.west + view.width - 1) + 1)
        for n in range(BUTTON, BUTTON + span):
            shapes, ink = ("━■", "window") if n in window else ("─□", "dim")
            press = partial(self._go, view.first + int((n - BUTTON + 0.5) * scale))
            canvas.write(n, y, shapes[n in stations], ink, press)
        for tag in desk.describer.tags.values():
            ink = "calling" if desk.trains[tag.name].calling else "train"
            canvas.write(column(tag.at.x), y, symbols.arrow(tag.eastward), ink)
        canvas.write(0, y, " ◂ ", "key", partial(self.pan, -view.width // 2))
        canvas.write(canvas.width - 3, y, " ▸ ", "key", partial(self.pan, view.width // 2))
        if y:
            self._names(
                canvas, {station.x: column(station.x) for station in desk.frontage.stations}
            )

    def _names(self, canvas: Canvas, columns: dict[int, int]) -> None:
        """As many as fit, from the west."""
        free = 0
        for station in self.desk.frontage.stations:
            width = cell_len(station.name)
            x = max(0, min(columns[station.x] - width // 2, canvas.width - width))
            if x >= free:
                free = canvas.write(x, 0, station.name, "dim", partial(self._go, station.x)) + 1

    def _go(self, x: int) -> None:
        self.desk.look_at(x)
        self.moved()
