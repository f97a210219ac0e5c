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
    _reletter(drawing.ends)
    return drawing


def _reletter(ends: list[End]) -> None:
    """Deal the connectors' letters out again in reading order, each to one of its own width."""
    met = sorted((end for end in ends if end.kind == "connector"), key=lambda end: (end.y, end.x))
    texts = sorted(dict.fromkeys(end.text for end in met), key=len)
    new = dict(zip(texts, sorted(texts, key=lambda text: (len(text), text)), strict=True))
    ends[:] = [e._replace(text=new[e.text]) if e.kind == "connector" else e for e in ends]


def _stretch(line: Line, columns: dict[Part, int]) -> list[int]:
    """Where each part begins, and where the last ends. Plain track takes up the slack."""
    parts = line.parts
    widths = [part.width for part in parts]
    nodes = [index for index, part in enumerate(line.parts) if part.is_node]
    for west, east in pairwise(nodes):
        slack = columns[parts[east]] - columns[parts[west]]
        slack -= line.starts[parts[east]] - line.starts[parts[west]]
        elastic = [n for n in range(west + 1, east) if parts[n].kind in ("track", "lead")]
        if not elastic:
            # Between two ties there may be no rail at all; the nearest will do.
            near = (*range(west + 1, east), *range(west - 1, -1, -1), *range(east, len(parts)))
            elastic = [next(n for n in near if parts[n].kind in ("track", "lead", "arm"))]
        for count, index in enumerate(elastic):
            widths[index] += (slack + count) // len(elastic)
    bounds = [columns[line.nodes[0]] - line.overhang[0] if nodes else 0]
    for width in widths:
        bounds.append(bounds[-1] + width)
    return bounds


class _Pen:
    def __init__(self, chains: Chains, lines: Lines) -> None:
        self.drawing = Drawing(east_side=chains.loops.east_side)
        self._signals, self._leads, self._turned = lines.signals, lines.leads, chains.loops.turned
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
        run, rise = east.x - west.x, abs(east.y - west.y)
        shapes = [FALLING if step > 0 else RISING] * (rise - 1)
        # A scissors that is wider than it is high runs level for a while on its way in and out.
        if level := run - rise:
            into, out = "╰╮" if step > 0 else "╭╯"
            before, after = "─" * (level // 2), "─" * (level - level // 2)
            shapes = [into, *before[1:], *shapes, *after[1:], out]
        for n, shape in enumerate(shapes, 1):
            down = max(1, min(n - level // 2, rise - 1))
            if link.scissors and 2 * down == rise:
                if step < 0:
                    continue  # The other link draws the cell where they cross.
                shape = DIAMOND
            piece = link.pieces[2 * n > run]
            self.drawing.rails.append(
                Rail(west.x + n, west.y + down * step, shape, piece, link.joint)
            )
        middle = Coord(west.x + run // 2, west.y + rise // 2 * step)
        self.drawing.joints.setdefault(link.joint, middle)
        if link.scissors:
            self.drawing.scissors[link.joint] = west, east
        self._node(link.nodes[0], Coord(west.x + 1, west.y + step), link)
        self._node(link.nodes[1], Coord(east.x - 1, east.y - step), link)

    def _node(self, node: Part, leg: Coord, link: Link) -> None:
        """Draw one end of a link, whose nearest cell is `leg`."""
        at = x, y = self._at[node]
        drawing, piece = self.drawing, node.piece
        if node.kind == "corner":
            shape = ("╭╮" if leg.y > y else "╰╯")[leg.x > x]
        elif node.kind == "points":
            shape = "─"
            label = Coord(x - cell_len(piece.name) // 2 - 1, 2 * y - leg.y)
            if link.scissors:
                label = Coord(x - cell_len(piece.name) - 2 if leg.x > x else x + 1, label.y)
            normal, reverse = Coord(leg.x, y), leg
            if piece.derail or piece in self._turned:
                normal, reverse = reverse, normal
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
        elif part.kind == "lead":
            self.drawing.leads.update(Coord(x, y) for x in range(west, beyond))

    def _joint(self, west: Piece, east: Piece, joint: str, x: int, y: int) -> None:
        self.drawing.joints[joint] = Coord(x, y)
        if west.circuit == east.circuit:
            self.drawing.rails.append(Rail(x, y, "─", east, joint))
        self._signal(east, joint, x, y, eastward=True)
        self._signal(west, joint, x, y, eastward=False)

    def _end(self, part: Part, west: int, beyond: int, y: int, east: bool) -> None:
        assert part.kind == "edge" or part.kind == "bumper" or part.kind == "connector"
        x = west if east else beyond - cell_len(part.text)
        self.drawing.ends.append(End(part.kind, part.joint, x, y, part.text))
        if part.joint not in self._leads:
            at = self.drawing.joints[part.joint] = Coord(west if east else beyond - 1, y)
            self._signal(part.piece, part.joint, *at, eastward=not east)

    def _signal(self, into: Piece, joint: str, x: int, y: int, eastward: bool) -> None:
        if name := self._signals.get((into, joint)):
            step = 1 if eastward else -1
            self.drawing.signals[name] = SignalMark(name, x - step, y + step, eastward)
