"""Straight lines of measured parts, and the diagonal links between them."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Literal

from rich.cells import cell_len

from interlocking.layout.track import Move, Piece
from panels.diagram.chains import Chains
from panels.diagram.drawing import signal_width

BERTH = 14
SHORT_BERTH, SHORT_FEET = 7, 400

Kind = Literal[
    "track", "arm", "points", "diamond", "corner", "joint", "edge", "bumper", "connector"
]


@dataclass(eq=False)
class Part:
    """A stretch of a line, at its least width. A link ends at points, a diamond or a corner."""

    kind: Kind
    width: int
    piece: Piece
    joint: str
    text: str = ""

    @property
    def is_node(self) -> bool:
        return self.kind in ("points", "diamond", "corner")

    @property
    def is_end(self) -> bool:
        return self.kind in ("edge", "bumper", "connector")


@dataclass(eq=False)
class Line:
    """`side` is -1 if a hint would have it above the line that it leaves, and 1 if below."""

    parts: list[Part]
    side: int = 0
    links: list["Link"] = field(default_factory=list)

    @cached_property
    def nodes(self) -> list[Part]:
        return [part for part in self.parts if part.is_node]

    @cached_property
    def starts(self) -> dict[Part, int]:
        """Where each part begins if nothing is stretched."""
        widths = (part.width for part in self.parts)
        return dict(zip(self.parts, accumulate(widths, initial=0), strict=False))

    @cached_property
    def width(self) -> int:
        return sum(part.width for part in self.parts)

    @property
    def overhang(self) -> tuple[int, int]:
        """How far it reaches west of its first node and east of its last."""
        return self.starts[self.nodes[0]], self.width - 1 - self.starts[self.nodes[-1]]


@dataclass(eq=False)
class Link:
    """A diagonal that runs eastward from one node to another. A `stub` leads to a connector."""

    joint: str
    nodes: tuple[Part, Part]
    lines: tuple[Line, Line]
    pieces: tuple[Piece, Piece]
    stub: bool

    def other(self, line: Line) -> Line:
        return self.lines[self.lines[0] is line]


class Lines:
    """The lines and links of a whole plant. Its levels are `step` rows apart."""

    def __init__(self, chains: Chains, berth: int, step: int) -> None:
        self._berth, self.step = berth, step
        self._chains, self._graph = chains, chains.graph
        cuts = (joint for joint in self._graph.joints if joint in chains.cuts)
        self._letters = {joint: _letter(index) for index, joint in enumerate(cuts)}
        # The signal that admits to a piece at a joint.
        self.signals = {
            (piece, self._graph.plan.signals[name].at): name
            for name, piece in self._graph.admits.items()
        }
        self.lines: list[Line] = []
        self._legs: dict[tuple[Piece, str], Part] = {}
        self._corners: dict[tuple[Piece, str], Part] = {}
        self._line_of: dict[Part, Line] = {}
        for chain in chains.straight:
            self._add(self._straight(chain))
        for piece, joint in self._legs:
            self._link(piece, joint)

    def groups(self) -> list[list[Line]]:
        """The sets of lines that hang together, in the order of the plant file."""
        seen: set[Line] = set()
        groups = []
        for first in self.lines:
            if first not in seen:
                seen.add(first)
                group = [first]
                for line in group:
                    for link in line.links:
                        if (other := link.other(line)) not in seen:
                            seen.add(other)
                            group.append(other)
                groups.append(group)
        return groups

    def _add(self, parts: list[Part]) -> None:
        hints = (self._chains.hints.get(part.piece) for part in parts)
        sides = (-1 if hint.side == "above" else 1 for hint in hints if hint and hint.side)
        line = Line(parts, next(sides, 0))
        self.lines.append(line)
        self._line_of.update(dict.fromkeys(line.nodes, line))

    def _across(self, piece: Piece, joint: str) -> Piece | None:
        return None if joint in self._letters else self._graph.beyond(piece, joint)

    def _room(self, piece: Piece | None, joint: str) -> int:
        """The width taken, short of a joint, by the signal that admits to the piece beyond it."""
        name = self.signals.get((piece, joint)) if piece else None
        return signal_width(name) if name else 0

    def _straight(self, chain: list[Move]) -> list[Part]:
        parts = self._ending(chain[0].piece, chain[0].start)[::-1]
        for index, move in enumerate(chain):
            if index:
                parts.append(Part("joint", 1, move.piece, move.start))
            parts += self._piece(move)
        return parts + self._ending(chain[-1].piece, chain[-1].end)

    def _piece(self, move: Move) -> list[Part]:
        piece, west, east = move
        room = {joint: self._room(self._across(piece, joint), joint) for joint in (west, east)}
        if piece.switch:
            node = self._legs[piece, piece.joints[2]] = Part("points", 1, piece, piece.joints[0])
            clear = cell_len(piece.name) // 2 + 2
            # The heel is long enough to bring its joint abreast of the one on the reverse leg.
            least = {piece.joints[0]: 2, piece.joints[1]: self.step + 1}
        elif diagonal := self._chains.crossed_by.get(piece):
            node = Part("diamond", 1, piece, west)
            self._legs.update({(diagonal, joint): node for joint in diagonal.joints})
            clear, least = 3, {west: 3, east: 3}
        else:
            short = piece.part.feet is not None and piece.part.feet < SHORT_FEET
            hint = self._chains.hints.get(piece)
            width = (hint and hint.width) or (SHORT_BERTH if short else self._berth)
            width = max(width, max(room.values()) + 2)
            return [Part("track", width, piece, west)]
        arms = [Part("arm", max(least[j], clear + room[j]), piece, j) for j in (west, east)]
        return [arms[0], node, arms[1]]

    def _ending(self, piece: Piece, joint: str) -> list[Part]:
        """What lies beyond the last piece of a line, going outward."""
        if leg := self._across(piece, joint):
            return [Part("joint", 1, piece, joint), *self._tail(leg, joint)]
        east = self._chains.east_side[piece, joint]
        kind: Kind
        if letter := self._letters.get(joint):
            kind, text = "connector", f"({letter})"
        elif joint in self._graph.bumpers:
            kind, text = "bumper", "┤" if east else "├"
        else:
            kind, text = "edge", f"┄ {joint}" if east else f"{joint} ┄"
        return [Part(kind, max(cell_len(text), self._room(piece, joint) + 1), piece, joint, text)]

    def _tail(self, leg: Piece, joint: str) -> list[Part]:
        """The level end of a diagonal, from its joint back to the corner."""
        corner = self._corners[leg, joint] = Part("corner", 1, leg, joint)
        return [Part("arm", 1 + self._room(self._across(leg, joint), joint), leg, joint), corner]

    def _link(self, piece: Piece, joint: str) -> None:
        near = self._legs[piece, joint]
        east = self._chains.east_side[piece, joint]
        other = self._across(piece, joint)
        if (piece, joint) not in self._corners:
            if other is None or self._needs_landing(piece, other, joint):
                parts = self._tail(piece, joint)[::-1] + self._ending(piece, joint)
                self._add(parts if east else parts[::-1])
            elif not east:
                return  # The western leg of a crossover makes the link.
        far, far_piece = self._corners.get((piece, joint)), piece
        if far is None:
            assert other is not None
            far, far_piece = self._legs[other, joint], other
        nodes, pieces = (near, far), (piece, far_piece)
        if not east:
            nodes, pieces = nodes[::-1], pieces[::-1]
        lines = self._line_of[nodes[0]], self._line_of[nodes[1]]
        link = Link(joint, nodes, lines, pieces, stub=other is None)
        for line in dict.fromkeys(lines):
            line.links.append(link)

    def _needs_landing(self, one: Piece, other: Piece, joint: str) -> bool:
        """Two legs meet on a level stretch if it has a signal to hold, or they leave one line."""
        lines = {self._line_of[self._legs[piece, joint]] for piece in (one, other)}
        return len(lines) == 1 or any((piece, joint) in self.signals for piece in (one, other))


def _letter(index: int) -> str:
    return chr(ord("A") + index % 26) + (str(index // 26) if index >= 26 else "")
