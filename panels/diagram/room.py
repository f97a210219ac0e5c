"""The blank cells of a drawing, handed out to lettering so that nothing covers anything else."""

from collections.abc import Iterable, Iterator

from rich.cells import cell_len

from panels.diagram.drawing import Coord, Drawing

REACH = 12


class Room:
    """What is taken here is not taken in `fixed`, so passing notes can share one drawing."""

    def __init__(self, fixed: frozenset[tuple[int, int]] = frozenset()) -> None:
        self._fixed = fixed
        self.taken: set[tuple[int, int]] = set()

    def take(self, at: Coord, width: int) -> None:
        self.taken.update((at.x + n, at.y) for n in range(width))

    def is_free(self, at: Coord, width: int) -> bool:
        """With a blank on either side, or two words would read as one."""
        cells = [(x, at.y) for x in range(at.x - 1, at.x + width + 1)]
        return self._fixed.isdisjoint(cells) and self.taken.isdisjoint(cells)

    def claim(self, places: Iterable[Coord], width: int) -> Coord | None:
        """Take the first of these places that is free."""
        at = next((at for at in places if self.is_free(at, width)), None)
        if at:
            self.take(at, width)
        return at


def around(x: int, rows: Iterable[int], reach: int = REACH) -> Iterator[Coord]:
    """Places near a column, the nearest first. An earlier row counts as a little nearer."""
    near = [
        (abs(shift) + 4 * n, n, Coord(x + shift, y))
        for n, y in enumerate(rows)
        for shift in range(-reach, reach + 1)
    ]
    return (at for _, _, at in sorted(near))


def inked(drawing: Drawing) -> frozenset[tuple[int, int]]:
    room = Room()
    for at, words in drawing.lettering():
        room.take(at, cell_len(words))
    return frozenset(room.taken.union((rail.x, rail.y) for rail in drawing.rails))


def close_up(drawing: Drawing) -> bool:
    """Where neighbouring tracks share a row of lettering, move the switches' labels out of the way.

    False if that is not enough.
    """
    room = Room(frozenset((rail.x, rail.y) for rail in drawing.rails))
    for signal in drawing.signals.values():
        if not room.claim([Coord(signal.left, signal.y)], signal.width):
            return False
    for name, mark in drawing.switches.items():
        (x, y), width = mark.label, cell_len(name) + 2
        at = room.claim(around(x, (y, 2 * mark.points.y - y), width // 2 + 1), width)
        if at is None or not 0 <= at.x <= drawing.width - width:
            return False
        drawing.switches[name] = mark._replace(label=at)
    return True


def place_indicators(drawing: Drawing, joints: dict[str, str]) -> None:
    """Each goes in the nearest blank to its joint, in a new row at the foot if need be."""
    if not joints:
        return
    room = Room(inked(drawing))
    for name, joint in joints.items():
        x, y = drawing.joints[joint]
        at = room.claim((p for p in around(x, (y - 1, y + 1)) if 0 <= p.x < drawing.width), 1)
        below = (Coord(x, row) for row in range(y + 2, drawing.height + len(joints) + 1))
        at = drawing.indicators[name] = at or room.claim(below, 1) or Coord(x, y)
        drawing.height = max(drawing.height, at.y + 1)
