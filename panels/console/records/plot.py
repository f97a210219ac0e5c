"""Lines finer than a character, in braille dots: two across a cell and four down."""

from collections.abc import Iterator

ACROSS, DOWN = 2, 4
BRAILLE = 0x2800
BITS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))

Dot = tuple[float, float]


class Plot:
    """Places are in cells, and whole numbers are their middles."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._cells: dict[tuple[int, int], tuple[int, str]] = {}

    def line(self, start: Dot, end: Dot, ink: str) -> None:
        """Time runs to the right, so only the left edge needs clipping."""
        (x0, y0), (x1, y1) = start, end
        if x1 < 0:
            return
        if x0 < 0:
            x0, y0 = 0, y0 + (y1 - y0) * -x0 / (x1 - x0)
        steps = int(max(abs(x1 - x0) * ACROSS, abs(y1 - y0) * DOWN)) + 1
        for step in range(steps + 1):
            x, across = divmod(int((x0 + (x1 - x0) * step / steps + 0.5) * ACROSS), ACROSS)
            y, down = divmod(int((y0 + (y1 - y0) * step / steps + 0.49) * DOWN), DOWN)
            if 0 <= x < self.width and 0 <= y < self.height:
                bits = self._cells.get((x, y), (0, ink))[0]
                self._cells[x, y] = bits | BITS[across][down], ink

    def marks(self, ascii_only: bool) -> Iterator[tuple[int, int, str, str]]:
        for (x, y), (bits, ink) in self._cells.items():
            yield x, y, _letter(bits) if ascii_only else chr(BRAILLE + bits), ink


def _letter(bits: int) -> str:
    left, right = ([down for down, bit in enumerate(side) if bits & bit] for side in BITS)
    if len({*left, *right}) == 1:
        return "'-._"[(left or right)[0]]
    if not (left and right):
        return ":"
    return "\\" if sum(left) / len(left) < sum(right) / len(right) else "/"
