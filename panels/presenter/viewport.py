"""The part of the railroad that is on screen."""

from panels.diagram.panel_layout import PITCH, PanelLayout


class Viewport:
    """A window `width` by `height` on a diagram that runs from `first` to `last` and is `deep`.

    It rises and falls with the track in sight, so one tall station does not empty the rest.
    """

    def __init__(self, panel: PanelLayout) -> None:
        drawing = panel.drawing
        self.first, self.last, self.deep = panel.west, panel.east, drawing.height
        self.width = self.height = self.west = self.top = 0
        self._tops, self._feet = [self.deep] * drawing.width, [0] * drawing.width
        rows = [(rail.x, rail.y + side) for rail in drawing.rails for side in (-1, 1)]
        for x, y in (*rows, *drawing.indicators.values()):
            self._tops[x], self._feet[x] = min(self._tops[x], y), max(self._feet[x], y + 1)

    @property
    def middle(self) -> int:
        return self.west + self.width // 2

    def rows(self, west: int, beyond: int) -> range:
        """The rows that are drawn on between two columns."""
        columns = slice(max(west, 0), max(beyond, 0))
        top, foot = min(self._tops[columns], default=0), max(self._feet[columns], default=self.deep)
        return range(top, foot) if top < foot else range(self.deep)

    def rows_in_sight(self) -> range:
        return self.rows(self.west, self.west + self.width)

    def tallest(self, width: int) -> int:
        """The most rows that a window of this width ever needs."""
        return max(len(self.rows(x, x + width)) for x in range(0, len(self._tops), PITCH))

    def shows(self, x: int, y: int) -> bool:
        return 0 <= x - self.west < self.width and 0 <= y - self.top < self.height

    def resize(self, width: int, height: int) -> None:
        x, y = self.middle, self.top + self.height // 2
        self.width, self.height = width, height
        self.centre(x, y)

    def centre(self, x: int, y: int | None = None) -> None:
        self.west = _within(x - self.width // 2, self.first, self.last - self.width)
        rows = self.rows_in_sight()
        if len(rows) <= self.height:
            self.top = rows.start - (self.height - len(rows) + 1) // 2
        elif y is not None:
            self.top = y - self.height // 2
        self.pan(0)

    def reveal(self, x: int, y: int) -> None:
        """Move only if the place is out of sight or too near the side to work."""
        if abs(x - self.middle) > self.width // 2 - PITCH:
            self.centre(x)
        if not self.top < y < self.top + self.height - 1:
            self.centre(self.middle, y)

    def pan(self, columns: int, rows: int = 0) -> None:
        self.west = _within(self.west + columns, self.first, self.last - self.width)
        used = self.rows_in_sight()
        least, most = sorted((used.start, used.stop - self.height))
        self.top = _within(self.top + rows * (len(used) > self.height), least, most)


def _within(wanted: int, least: int, most: int) -> int:
    """Where all of it fits, the limits have crossed, and it is centred."""
    return max(least, min(wanted, most)) if least <= most else (least + most) // 2
