"""The part of the railroad that is on screen."""

from dataclasses import dataclass

from panels.diagram.frontage import PITCH


@dataclass
class View:
    """A window `width` by `height` on a diagram that runs from `first` to `last` and is `deep`."""

    first: int
    last: int
    deep: int
    width: int = 0
    height: int = 0
    west: int = 0
    top: int = 0

    @property
    def middle(self) -> int:
        return self.west + self.width // 2

    def resize(self, width: int, height: int) -> None:
        x, y = self.middle, self.top + self.height // 2
        self.width, self.height = width, height
        self.centre(x, y)

    def centre(self, x: int, y: int | None = None) -> None:
        self.west = x - self.width // 2
        if y is not None:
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
        self.top = _within(self.top + rows, 0, self.deep - self.height)


def _within(wanted: int, least: int, most: int) -> int:
    """Where all of it fits, the limits have crossed, and it is centred."""
    return max(least, min(wanted, most)) if least <= most else (least + most) // 2
