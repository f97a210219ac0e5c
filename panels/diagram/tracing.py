"""Turn placed lines and links into the cells of a drawing."""

from itertools import pairwise
from typing import NamedTuple

from rich.cells import cell_len

from interlocking.layout.track import Piece
from panels.diagram.chains import Chains
from panels.diagram.drawing import (
    DIAMOND,
    FALLING,
    RISING,
    Berth,
    Coord,
    Drawing,
    End,
    Rail,
    SignalMark,
    SwitchMark,
)
from panels.diagram.lines import Line, Lines, Link, Part

BETWEEN_GROUPS = 6


class Placed(NamedTuple):
    """Lines that hang together: the level of each, and the column of each node."""

    levels: dict[Line, int]
    columns: dict[Part, int]


def trace(chains: Chains, lines: Lines, groups: list[Placed]) -> Drawing:
    """Groups stand side by side, not one over another, so that levers can stand under them all."""
    pen = _Pen(chains, lines)
    drawing = pen.drawing
    top = min(level for group in groups for level in group.levels.values())
    for levels, columns in groups:
        stretched = {line: _stretch(line, columns) for line in levels}
        shift = drawing.width + (BETWEEN_GROUPS if drawing.width else 0)
        shift -= min(bounds[0] for bounds in stretched.values())
        for line, bounds in stretched.items():
            y = (levels[line] - top) * lines.step + 1
            pen.line(line, [x + shift for x in bounds], y)
            drawing.width = max(drawing.width, bounds[-1] + shift)
            drawing.height = max(drawing.height, y + 2)
        for link in dict.fromkeys(link for line in levels for link in line.links):
            pen.link(link)
    for circuit, berths in drawing.berths.items():
        x, y, width = max(berths, key=lambda berth: berth.width)
        drawing.lamps.setdefault(circuit, [Coord(x + width // 2, y)])
    drawing.rails.sort(key=lambda rail: (rail.x, rail.y))
    return drawing


def _stretch(line: Line, columns: dict[Part, int]) -> list[int]:
    """Where each part begins, and where the last ends. Plain track takes up the slack."""
    widths = [part.width for part in line.parts]
    nodes = [index for index, part in enumerate(line.parts) if part.is_node]
    for west, east in pairwise(nodes):
        slack = columns[line.parts[east]] - columns[line.parts[west]] - sum(widths[west:east])
        between = range(west + 1, east)
        elastic = [n for n in between if line.parts[n].kind == "track"] or [west + 1]
        for count, index in enumerate(elastic):
            widths[index] += (slack + count) // len(elastic)
    bounds = [columns[line.nodes[0]] - line.overhang[0] if nodes else 0]
    for width in widths:
        bounds.append(bounds[-1] + width)
    return bounds


class _Pen:
    def __init__(self, chains: Chains, lines: Lines) -> None:
        self.drawing = Drawing(east_side=chains.east_side)
        self._signals = lines.signals
        self._at: dict[Part, Coord] = {}

    def line(self, line: Line, bounds: list[int], y: int) -> None:
        parts = line.parts
        for index, (part, (x, beyond)) in enumerate(zip(parts, pairwise(bounds), strict=True)):
            if part.is_node:
                self._at[part] = Coord(x, y)
            elif part.is_end:
                self._end(part, x, beyond, y, east=index > 0)
            elif part.kind == "joint":
                self._joint(parts[index - 1].piece, parts[index + 1].piece, part.joint, x, y)
            else:
                self._straight(part, x, beyond, y)

    def link(self, link: Link) -> None:
        west, east = (self._at[node] for node in link.nodes)
        step = 1 if east.y > west.y else -1
        run = east.x - west.x
        for n in range(1, run):
            piece = link.pieces[2 * n > run]
            shape = FALLING if step > 0 else RISING
            self.drawing.rails.append(Rail(west.x + n, west.y + n * step, shape, piece, link.joint))
        middle = Coord(west.x + run // 2, west.y + run // 2 * step)
        self.drawing.joints.setdefault(link.joint, middle)
        self._node(link.nodes[0], Coord(west.x + 1, west.y + step))
        self._node(link.nodes[1], Coord(east.x - 1, east.y - step))

    def _node(self, node: Part, leg: Coord) -> None:
        """Draw one end of a link, whose nearest cell is `leg`."""
        at = x, y = self._at[node]
        drawing, piece = self.drawing, node.piece
        if node.kind == "corner":
            shape = ("╭╮" if leg.y > y else "╰╯")[leg.x > x]
        elif node.kind == "points":
            shape = "─"
            label = Coord(x - cell_len(piece.name) // 2 - 1, 2 * y - leg.y)
            normal, reverse = (leg, Coord(leg.x, y)) if piece.derail else (Coord(leg.x, y), leg)
            drawing.switches[piece.name] = SwitchMark(at, normal, reverse, label)
            drawing.lamps.setdefault(piece.circuit, []).append(at)
        elif piece.circuit in drawing.lamps:
            return  # A diamond has two links, and the first drew it.
        else:
            shape = DIAMOND
            drawing.lamps[piece.circuit] = [Coord(x - 2, y)]
        drawing.rails.append(Rail(x, y, shape, piece, node.joint))

    def _straight(self, part: Part, west: int, beyond: int, y: int) -> None:
        piece = part.piece
        self.drawing.rails += [Rail(x, y, "─", piece, part.joint) for x in range(west, beyond)]
        if part.kind == "track":
            self.drawing.berths.setdefault(piece.circuit, []).append(Berth(west, y, beyond - west))

    def _joint(self, west: Piece, east: Piece, joint: str, x: int, y: int) -> None:
        self.drawing.joints[joint] = Coord(x, y)
        if west.circuit == east.circuit:
            self.drawing.rails.append(Rail(x, y, "─", east, joint))
        self._signal(east, joint, x, y, eastward=True)
        self._signal(west, joint, x, y, eastward=False)

    def _end(self, part: Part, west: int, beyond: int, y: int, east: bool) -> None:
        assert part.kind == "edge" or part.kind == "bumper" or part.kind == "connector"
        x = west if east else beyond - cell_len(part.text)
        self.drawing.joints[part.joint] = Coord(west if east else beyond - 1, y)
        self.drawing.ends.append(End(part.kind, part.joint, x, y, part.text))
        self._signal(part.piece, part.joint, west if east else beyond - 1, y, eastward=not east)

    def _signal(self, into: Piece, joint: str, x: int, y: int, eastward: bool) -> None:
        if name := self._signals.get((into, joint)):
            step = 1 if eastward else -1
            self.drawing.signals[name] = SignalMark(name, x - step, y + step, eastward)
