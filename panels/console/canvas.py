"""A grid of characters to paint on. Inks are names; the stylesheet gives them their colours."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from rich.cells import cell_len

from panels.text import plain

Press = Callable[[], object]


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
        self.presses: dict[tuple[int, int], Press] = {}
        # Set by a painting that goes out of date as the clock runs.
        self.counting = False

    def shows(self, x: int, width: int = 1) -> bool:
        return x + width > self.west and x < self.west + self.width

    def write(self, x: int, y: int, text: str, ink: str, press: Press | None = None) -> int:
        """Returns the column after the text. A click on the text calls `press`."""
        text = plain(text)
        width = cell_len(text)
        y -= self.top
        if 0 <= y < self.height and self.shows(x, width):
            row = self.rows[y]
            first, beyond = max(x - self.west, 0), min(x - self.west + width, self.width)
            cells = _cells(text)[first - x + self.west :][: beyond - first]
            row[first : first + len(cells)] = [(cell, ink) for cell in cells]
            _mend(row, first)
            _mend(row, beyond)
            if press:
                self.presses.update({(column, y): press for column in range(first, beyond)})
        return x + width

    def put(self, x: int, y: int, symbol: str, ink: str, press: Press | None = None) -> None:
        """A quick `write`, for one narrow symbol of our own."""
        x, y = x - self.west, y - self.top
        if 0 <= y < self.height and 0 <= x < self.width:
            row = self.rows[y]
            cuts = not row[x][0] or (x + 1 < self.width and not row[x + 1][0])
            row[x] = symbol, ink
            if cuts:
                _mend(row, x)
                _mend(row, x + 1)
            if press:
                self.presses[x, y] = press

    def fill(self, x: int, width: int, ink: str) -> None:
        """Blank these columns from top to bottom, before anything is written there."""
        first, beyond = max(x - self.west, 0), min(x - self.west + width, self.width)
        for row in self.rows if first < beyond else ():
            row[first:beyond] = [(" ", ink)] * (beyond - first)

    def centre(self, x: int, y: int, text: str, ink: str, press: Press | None = None) -> None:
        self.write(x - cell_len(plain(text)) // 2, y, text, ink, press)

    def runs(self, y: int) -> Iterator[tuple[str, str]]:
        """A row as stretches of text, each with its ink."""
        for ink, cells in groupby(self.rows[y], key=itemgetter(1)):
            yield "".join([text for text, _ in cells]), ink


@lru_cache(maxsize=4096)
def _cells(text: str) -> list[str]:
    """A wide character is followed by an empty cell; an accent shares its letter's."""
    letters: list[str] = []
    for character in text:
        if cell_len(character):
            letters.append(character)
        elif letters:
            letters[-1] += character
    return [cell for letter in letters for cell in (letter, *[""] * (cell_len(letter) - 1))]


def _mend(row: list[tuple[str, str]], seam: int) -> None:
    """Blank what is left of a wide character cut in two just before this column."""
    wide = seam > 0 and cell_len(row[seam - 1][0]) > 1
    empty = seam < len(row) and not row[seam][0]
    if wide != empty:
        column = seam - 1 if wide else seam
        row[column] = (" ", row[column][1])
