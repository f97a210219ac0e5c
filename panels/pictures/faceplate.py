"""A faceplate at true scale, in millimetres: white track on black, with every hole to drill."""

from collections import defaultdict

from rich.cells import cell_len

from ctc.model.territory import Territory
from panels.diagram.drawing import DIAMOND, FALLING, RISING, Rail
from panels.diagram.panel_layout import PITCH, Bay, Lever, PanelLayout
from panels.pictures.svg import Svg

WHITE, GREY, PLATE = "#f4f4ec", "#9aa39c", "#2b3630"
RED, AMBER, GREEN = "#ff5247", "#ffb627", "#45e06f"
# Holes for a 5 mm LED, a quarter-inch bushing and a push button.
LAMP, LEVER, BUTTON = 5.0, 6.5, 7.0
HEAD, LEVER_DEPTH, BUTTON_DEPTH = 24.0, 34.0, 22.0

# From the middle of a cell to each end of its rail, in half cells.
_ARMS = {
    "─": ((-1, 0), (1, 0)),
    "╭": ((-1, 1), (1, 0)),
    "╮": ((-1, 0), (1, 1)),
    "╰": ((-1, -1), (1, 0)),
    "╯": ((-1, 0), (1, -1)),
    RISING: ((-1, 1), (1, -1)),
    FALLING: ((-1, -1), (1, 1)),
    DIAMOND: ((-1, 0), (1, 0)),
}


def faceplate(territory: Territory, pitch: float, levers: bool = True) -> bytes:
    """`pitch` is the width of a column of levers."""
    return _Plate(territory, pitch, levers).svg.written()


class _Plate:
    def __init__(self, territory: Territory, pitch: float, levers: bool) -> None:
        self._territory, self._frontage = territory, PanelLayout(territory)
        panel, self._drawing = self._frontage, self._frontage.drawing
        self._pitch, self._cell, self._row = pitch, pitch / PITCH, max(pitch / PITCH * 1.5, 4.5)
        top = HEAD + self._drawing.height * self._row + 6
        bays = panel.bays if levers else []
        depth = LEVER_DEPTH + 4 if territory.tower else 2 * LEVER_DEPTH + BUTTON_DEPTH
        depth = depth if bays else 0
        width = (panel.east - panel.west + 1) * self._cell
        width = max(width, len(bays) * pitch / 2 + 8) if territory.tower else width
        self.svg = Svg(round(width, 1), round(top + depth + 4, 1), "black", "mm")
        self.svg.text(5, 7, territory.name, 4.5, GREY, "start")
        for station in panel.stations:
            self.svg.text(self._x(station.x), 17, station.name.upper(), 5.5, WHITE)
        self._track()
        self._marks()
        for place, bay in enumerate(bays):
            if territory.tower:
                self._slot(panel.levers_in(bay)[0], 4 + (place + 0.5) * pitch / 2, top)
            else:
                self._column(bay, top)

    def _x(self, column: float) -> float:
        return (column - self._frontage.west + 0.5) * self._cell

    def _at(self, column: float, row: float) -> tuple[float, float]:
        return self._x(column), HEAD + (row + 0.5) * self._row

    def _hole(self, x: float, y: float, size: float, ring: str) -> None:
        self.svg.add("circle", cx=x, cy=y, r=size / 2, fill="black", stroke=ring, stroke_width=0.7)
        self.svg.add("circle", cx=x, cy=y, r=0.3, fill=ring)

    def _track(self) -> None:
        """One stroke for each run of rail, since abutting ones show seams."""
        # A pen can draw a scissors straight at any slope, which cells cannot.
        scissors = self._drawing.scissors
        runs: list[list[tuple[float, float]]] = [list(ends) for ends in scissors.values()]
        drawn = {end for ends in scissors.values() for end in ends}
        ending: dict[tuple[float, float], list[list[tuple[float, float]]]] = defaultdict(list)
        for rail in (rail for rail in self._drawing.rails if rail.joint not in scissors):
            for west, east in self._arms(rail):
                run = ending[west].pop() if ending[west] else [west]
                if len(run) == 1:
                    runs.append(run)
                if len(run) > 1 and run[-2][1] == run[-1][1] == east[1]:
                    run.pop()
                run += [(rail.x, rail.y), east] if rail.shape in "╭╮╰╯" else [east]
                ending[east].append(run)
        for mark in self._drawing.switches.values():
            for x, y in (mark.normal, mark.reverse):
                if y != mark.points.y and mark.points not in drawn:
                    runs.append([mark.points, (x, y)])
        for run in runs:
            self.svg.line([self._at(*point) for point in run], WHITE, 1.8)

    def _arms(self, rail: Rail) -> list[tuple[tuple[float, float], ...]]:
        shapes = [rail.shape]
        if rail.shape == DIAMOND:
            beside = {(r.x, r.y) for r in self._drawing.rails if r.shape == FALLING}
            shapes.append(FALLING if (rail.x + 1, rail.y + 1) in beside else RISING)
        return [tuple((rail.x + a / 2, rail.y + b / 2) for a, b in _ARMS[s]) for s in shapes]

    def _marks(self) -> None:
        drawing, svg = self._drawing, self.svg
        size = min(self._cell * 1.25, 3.6)
        for circuit, places in drawing.lamps.items():
            os = circuit in self._territory.os_circuits
            self._hole(*self._at(*places[0]), LAMP, RED if os else AMBER)
        for name, mark in drawing.switches.items():
            x, y = self._at(mark.label.x + cell_len(name) // 2 + 1, mark.label.y)
            svg.text(x, y, name, size, GREY)
        for signal in drawing.signals.values():
            (x, y), back = self._at(signal.x, signal.y), -1 if signal.eastward else 1
            foot = x + back * 1.5 * self._cell
            svg.line([(x, y), (foot, y), (foot, y - 1.2), (foot, y + 1.2)], WHITE, 0.5)
            svg.add("circle", cx=x, cy=y, r=1.2, fill=WHITE)
            svg.text(foot + back, y, signal.name, size, WHITE, "end" if back < 0 else "start")
        for end in drawing.ends:
            if end.kind == "bumper":
                at = end.x + (0.5 if end.text == "├" else -0.5)
                svg.line([self._at(at, end.y - 0.5), self._at(at, end.y + 0.5)], WHITE, 1.2)
            else:
                middle = self._at(end.x + (cell_len(end.text) - 1) / 2, end.y)
                svg.text(*middle, end.text.strip("┄ "), size, GREY)

    def _column(self, bay: Bay, top: float) -> None:
        west, width = self._x(bay.x - 0.5), bay.width * self._cell
        depth = 2 * LEVER_DEPTH + BUTTON_DEPTH
        self.svg.add("rect", x=west, y=top, width=width, height=depth, rx=2, fill=PLATE)
        for lever in self._frontage.levers_in(bay):
            self._lever(lever, self._x(lever.x), top + LEVER_DEPTH * (not lever.is_switch))
        if bay.column.button in bay.levers:
            self._hole(west + width / 2, top + depth - 14, BUTTON, WHITE)
            self.svg.text(west + width / 2, top + depth - 5, "CODE", 3.2, WHITE)

    def _lever(self, lever: Lever, x: float, top: float) -> None:
        reach = min(self._pitch * 0.3, 14)
        lamps = [(-1, "N", GREEN), (1, "R", AMBER)]
        lamps = lamps if lever.is_switch else [(-1, "L", GREEN), (0, "", RED), (1, "R", GREEN)]
        for side, letter, colour in lamps:
            self._hole(x + side * reach, top + (8 if side else 6), LAMP, colour)
            self.svg.text(x + side * reach, top + 15, letter, 4, WHITE)
        self._hole(x, top + 19, LEVER, WHITE)
        kind = "LOCK" if lever.name in self._territory.graph.locks else "SWITCH"
        label = f"{kind if lever.is_switch else 'SIGNAL'} {lever.name}"
        self.svg.text(x, top + 28, label, 3.4, WHITE)

    def _slot(self, lever: Lever, x: float, top: float) -> None:
        self._hole(x, top + 5, LAMP, AMBER if lever.is_switch else RED)
        self._hole(x, top + 18, LEVER, WHITE if lever.is_switch else RED)
        self.svg.text(x, top + 29, lever.name, 4.5, WHITE)
