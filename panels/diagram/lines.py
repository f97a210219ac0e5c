"""Straight lines of measured parts, and the diagonal links between them."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Literal

from rich.cells import cell_len

from interlocking.layout.track import Move, Piece
from panels.diagram.chains import Chains
from panels.diagram.drawing import signal_width
from panels.diagram.scissors import Scissors

BERTH = 14
SHORT_BERTH, SHORT_FEET = 7, 400

Kind = Literal[
    "track",
    "lead",
    "arm",
    "points",
    "diamond",
    "corner",
    "tie",
    "joint",
    "edge",
    "bumper",
    "connector",
]


@dataclass(eq=False)
class Part:
    """A stretch of a line, at its least width. A link ends at points, a diamond or a corner.

    A lead is the short end of a track that is cut. Ties with the same text stand in one column.
    """

    kind: Kind
    width: int
    piece: Piece
    joint: str
    text: str = ""

    @property
    def is_node(self) -> bool:
        return self.kind in ("points", "diamond", "corner", "tie")

    @property
    def is_end(self) -> bool:
        return self.kind in ("edge", "bumper", "connector")


@dataclass(eq=False)
class Line:
    """`side` is -1 if a hint would have it above the line that it leaves, and 1 if below.

    `is_oval` marks a running line with a cut at each end. `tied` are the lines that share its ties.
    """

    parts: list[Part]
    side: int = 0
    is_oval: bool = False
    tied: list["Line"] = field(default_factory=list)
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
    """A diagonal that runs eastward from one node to another. A `stub` leads to a connector.

    The two links of a scissors have the same `scissors`.
    """

    joint: str
    nodes: tuple[Part, Part]
    lines: tuple[Line, Line]
    pieces: tuple[Piece, Piece]
    stub: bool
    scissors: Scissors | None

    def other(self, line: Line) -> Line:
        return self.lines[self.lines[0] is line]


class Lines:
    """The lines and links of a whole plant. Its levels are `step` rows apart."""

    def __init__(self, chains: Chains, berth: int, step: int) -> None:
        self._berth, self.step = berth, step
        self._chains, self._loops, self._graph = chains, chains.loops, chains.graph
        cuts = (joint for joint in self._graph.joints if joint in chains.cuts)
        self._letters = {joint: _letter(index) for index, joint in enumerate(cuts)}
        self.leads = {joint: lead for joint in self._letters if (lead := self._loops.lead(joint))}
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
                    for other in (*(link.other(line) for link in line.links), *line.tied):
                        if other not in seen:
                            seen.add(other)
                            group.append(other)
                groups.append(group)
        return groups

    def _add(self, parts: list[Part]) -> None:
        hints = (self._loops.hints.get(part.piece) for part in parts if part.kind != "lead")
        sides = (-1 if hint.side == "above" else 1 for hint in hints if hint and hint.side)
        ends = parts[0], parts[-1]
        is_oval = all(end.is_end and end.joint in self._loops.oval_cuts for end in ends)
        line = Line(parts, next(sides, 0), is_oval)
        self.lines.append(line)
        self._line_of.update(dict.fromkeys(parts, line))

    def _across(self, piece: Piece, joint: str) -> Piece | None:
        return None if joint in self._letters else self._graph.beyond(piece, joint)

    def _drawn_beyond(self, piece: Piece, joint: str) -> Piece | None:
        lead = self.leads.get(joint)
        return lead if lead and lead is not piece else self._across(piece, joint)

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
        room = {
            joint: self._room(self._drawn_beyond(piece, joint), joint) for joint in (west, east)
        }
        if piece.switch:
            points, heel, leg = self._chains.joints(piece)
            node = self._legs[piece, leg] = Part("points", 1, piece, points)
            clear = cell_len(piece.name) // 2 + 2
            # The heel is long enough to bring its joint abreast of the one on the reverse leg.
            least = {points: 2, heel: self.step + 1}
            widths = {joint: max(least[joint], clear + room[joint]) for joint in room}
            if piece in self._chains.scissors:
                # The heels close up under the diagonals, and the label moves outward.
                widths = {points: cell_len(piece.name) + 4 + room[points], heel: int(heel == east)}
        elif diagonal := self._loops.crossed_by.get(piece):
            node = Part("diamond", 1, piece, west)
            self._legs.update({(diagonal, joint): node for joint in diagonal.joints})
            widths = {joint: 3 + room[joint] for joint in room}
        else:
            short = piece.part.feet is not None and piece.part.feet < SHORT_FEET
            hint = self._loops.hints.get(piece)
            width = (hint and hint.width) or (SHORT_BERTH if short else self._berth)
            width = max(width, max(room.values()) + 2)
            return [Part("track", width, piece, west)]
        arms = [Part("arm", widths[joint], piece, joint) for joint in (west, east)]
        return [arms[0], node, arms[1]]

    def _ending(self, piece: Piece, joint: str) -> list[Part]:
        """What lies beyond the last piece of a line, going outward."""
        if leg := self._across(piece, joint):
            return [Part("joint", 1, piece, joint), *self._tail(leg, joint)]
        east = self._loops.east_side[piece, joint]
        kind: Kind
        if letter := self._letters.get(joint):
            kind, text = "connector", f"({letter})"
            if lead := self.leads.get(joint):
                end = Part(kind, len(text), lead, joint, text)
                if lead is piece:
                    return [end]
                width = max(SHORT_BERTH, self._room(piece, joint) + 2)
                return [Part("joint", 1, piece, joint), Part("lead", width, lead, joint), end]
        elif joint in self._graph.bumpers:
            kind, text = "bumper", "┤" if east else "├"
        else:
            kind, text = "edge", f"┄ {joint}" if east else f"{joint} ┄"
        return [Part(kind, max(cell_len(text), self._room(piece, joint) + 1), piece, joint, text)]

    def _tail(self, leg: Piece, joint: str) -> list[Part]:
        """The level end of a diagonal, from its joint back to the corner."""
        corner = self._corners[leg, joint] = Part("corner", 1, leg, joint)
        room = self._room(self._drawn_beyond(leg, joint), joint)
        return [Part("arm", 1 + room, leg, joint), corner]

    def _link(self, piece: Piece, joint: str) -> None:
        near = self._legs[piece, joint]
        east = self._loops.east_side[piece, joint]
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
        link = Link(joint, nodes, lines, pieces, other is None, self._chains.scissors.get(piece))
        for line in dict.fromkeys(lines):
            line.links.append(link)

    def _needs_landing(self, one: Piece, other: Piece, joint: str) -> bool:
        """Two legs meet on a level stretch if it has a signal to hold, or they leave one line."""
        lines = {self._line_of[self._legs[piece, joint]] for piece in (one, other)}
        return len(lines) == 1 or any((piece, joint) in self.signals for piece in (one, other))


def _letter(index: int) -> str:
    return chr(ord("A") + index % 26) + (str(index // 26) if index >= 26 else "")
