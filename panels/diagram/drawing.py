"""A finished diagram: where every rail, lamp, switch, signal and end of track is."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from rich.cells import cell_len

from interlocking.layout.track import Piece

# A level is a row of track with a row for signals on either side.
LEVEL = 3

RISING = "\N{BOX DRAWINGS LIGHT DIAGONAL UPPER RIGHT TO LOWER LEFT}"
FALLING = "\N{BOX DRAWINGS LIGHT DIAGONAL UPPER LEFT TO LOWER RIGHT}"
DIAMOND = "\N{BOX DRAWINGS LIGHT DIAGONAL CROSS}"
SHAPES = f"─╭╮╰╯{RISING}{FALLING}{DIAMOND}"


class Coord(NamedTuple):
    x: int
    y: int


class Rail(NamedTuple):
    """One cell of track, on the arm of a piece toward a joint. Its shape is one of SHAPES."""

    x: int
    y: int
    shape: str
    piece: Piece
    joint: str


class Berth(NamedTuple):
    """A straight stretch of one track: room for a lamp, an arrow or a train's name."""

    x: int
    y: int
    width: int


class SwitchMark(NamedTuple):
    """`normal` and `reverse` are the first cell of each leg; `label` has room for the lie too."""

    points: Coord
    normal: Coord
    reverse: Coord
    label: Coord


class SignalMark(NamedTuple):
    """A signal stands to the right of its track, with its head at `x`, just short of its joint."""

    name: str
    x: int
    y: int
    eastward: bool

    @property
    def width(self) -> int:
        return signal_width(self.name)

    @property
    def left(self) -> int:
        return self.x - self.width + 1 if self.eastward else self.x

    def text(self, head: str) -> str:
        return f"{self.name}├{head}" if self.eastward else f"{head}┤{self.name}"


class End(NamedTuple):
    """Where the rail stops. A connector goes on at the other one with the same text."""

    kind: Literal["edge", "bumper", "connector"]
    joint: str
    x: int
    y: int
    text: str


def signal_width(name: str) -> int:
    return cell_len(name) + 2


@dataclass
class Drawing:
    """`rails` runs from west to east. `lamps` and `berths` are keyed by circuit.

    `leads` are the cells of the short ends of cut tracks, which lie far from the rest of each.
    `scissors` gives the two ends of each diagonal of a scissors, by its joint.
    """

    width: int = 0
    height: int = 0
    rails: list[Rail] = field(default_factory=list)
    lamps: dict[str, list[Coord]] = field(default_factory=dict)
    berths: dict[str, list[Berth]] = field(default_factory=dict)
    switches: dict[str, SwitchMark] = field(default_factory=dict)
    signals: dict[str, SignalMark] = field(default_factory=dict)
    ends: list[End] = field(default_factory=list)
    leads: set[Coord] = field(default_factory=set)
    scissors: dict[str, tuple[Coord, Coord]] = field(default_factory=dict)
    joints: dict[str, Coord] = field(default_factory=dict)
    indicators: dict[str, Coord] = field(default_factory=dict)
    east_side: dict[tuple[Piece, str], bool] = field(default_factory=dict)

    def lettering(self) -> Iterator[tuple[Coord, str]]:
        """Everything but the rails, as it reads with the plant at rest."""
        for name, switch in self.switches.items():
            yield switch.label, f"{name}:N"
        for signal in self.signals.values():
            yield Coord(signal.left, signal.y), signal.text("●")
        for end in self.ends:
            yield Coord(end.x, end.y), end.text
        for at in self.indicators.values():
            yield at, "◇"

    def text(self) -> str:
        rows = [[" "] * self.width for _ in range(self.height)]
        for rail in self.rails:
            rows[rail.y][rail.x] = rail.shape
        for lamps in self.lamps.values():
            for x, y in lamps:
                rows[y][x] = "○"
        for (x, y), words in self.lettering():
            width = cell_len(words)
            rows[y][x : x + width] = [words] + [""] * (width - 1)
        return "\n".join("".join(row).rstrip() for row in rows)
