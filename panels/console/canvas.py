"""A grid of characters to paint on. Inks are names; the stylesheet gives them their colours."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from rich.cells import cell_len

from interlocking.support.names import spelt_out

Press = Callable[[], object]
Cell = tuple[str, str]
_TEXT, _INK = itemgetter(0), itemgetter(1)


def shorten(text: str, width: int) -> str:
    if cell_len(text) <= width:
        return text
    while text and cell_len(text) >= width:
        text = text[:-1]
    return text + "…"


class Canvas:
    """Painting is shifted by `west` and `top`, and whatever falls outside is dropped."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.west = self.top = 0
        self.rows = [[(" ", "ground")] * width for _ in range(height)]
        self._presses: list[tuple[int, int, int, Press]] = []
        # Set by a painting that goes out of date as the clock runs.
        self.counting = False
        # Until a wide character is written, none can be cut in two.
        self._wide = False

    def shows(self, x: int, width: int = 1) -> bool:
        return x + width > self.west and x < self.west + self.width

    def write(self, x: int, y: int, text: str, ink: str, press: Press | None = None) -> int:
        """Returns the column after the text. A click on the text calls `press`."""
        cells, wide = _cells(text, ink)
        width, first, y = len(cells), x - self.west, y - self.top
        beyond = first + width
        if 0 <= y < self.height and beyond > 0 and first < self.width:
            if first < 0 or beyond > self.width:
                cells = cells[max(-first, 0) : self.width - first]
                first, beyond = max(first, 0), min(beyond, self.width)
            row = self.rows[y]
            row[first:beyond] = cells
            if wide or self._wide:
                self._wide = True
                _mend(row, first)
                _mend(row, beyond)
            if press:
                self._presses.append((y, first, beyond, press))
        return x + width

    def put(self, x: int, y: int, symbol: str, ink: str, press: Press | None = None) -> None:
        """A quick `write`, for one narrow symbol of our own."""
        x, y = x - self.west, y - self.top
        if 0 <= y < self.height and 0 <= x < self.width:
            row = self.rows[y]
            row[x] = symbol, ink
            if self._wide:
                _mend(row, x)
                _mend(row, x + 1)
            if press:
                self._presses.append((y, x, x + 1, press))

    def press_at(self, x: int, y: int) -> Press | None:
        """What a click here calls. The place is on the screen, and is not shifted."""
        under = (p for row, first, end, p in self._presses[::-1] if row == y and first <= x < end)
        return next(under, None)

    def fill(self, x: int, width: int, ink: str) -> None:
        """Blank these columns from top to bottom, before anything is written there."""
        first, beyond = max(x - self.west, 0), min(x - self.west + width, self.width)
        if first < beyond:
            for row in self.rows:
                row[first:beyond] = [(" ", ink)] * (beyond - first)

    def centre(self, x: int, y: int, text: str, ink: str, press: Press | None = None) -> None:
        self.write(x - len(_cells(text, ink)[0]) // 2, y, text, ink, press)

    def runs(self, y: int) -> Iterator[tuple[str, str]]:
        """A row as stretches of text, each with its ink."""
        for ink, cells in groupby(self.rows[y], key=_INK):
            yield "".join(map(_TEXT, cells)), ink


@lru_cache(maxsize=1024)
def _cells(text: str, ink: str) -> tuple[list[Cell], bool]:
    """The cells, and whether any is wide. An empty cell follows such; an accent has no cell."""
    letters: list[str] = []
    for character in spelt_out(text):
        if cell_len(character):
            letters.append(character)
        elif letters:
            letters[-1] += character
    cells = [(c, ink) for letter in letters for c in (letter, *[""] * (cell_len(letter) - 1))]
    return cells, len(cells) > len(letters)


def _mend(row: list[Cell], seam: int) -> None:
    """Blank what is left of a wide character cut in two just before this column."""
    wide = seam > 0 and cell_len(row[seam - 1][0]) > 1
    empty = seam < len(row) and not row[seam][0]
    if wide != empty:
        column = seam - 1 if wide else seam
        row[column] = (" ", row[column][1])
