"""A chart to wire from: each port, its boards, and the point on every terminal."""

from hal.spec import BoardSpec
from hal.wiring import Wiring
from panels.svg import Svg

ROW, HEAD, GAP, STRIP, LETTER = 18, 48, 24, 64, 6.6
INK, FAINT, BOARD = "#1b1b1b", "#999999", "#1f5c3f"
WIRES = {"green": "#1a9c48", "red": "#cf2e2e", "yellow": "#d6a400"}


def terminal_chart(wiring: Wiring) -> bytes:
    ends = [*wiring.inputs.items(), *((p, t) for p, ts in wiring.outputs.items() for t in ts)]
    points = {(t.board, t.label): "not " * t.inverted + point for point, t in ends}
    longest = max(map(len, (*points.values(), *(b.model for b in wiring.boards.values()))))
    pitch, buses = STRIP + 2 * GAP + longest * LETTER, wiring.buses()
    heights = [2 * HEAD + GAP + ROW * max(map(_rows, bus.values())) for bus in buses]
    svg = Svg(GAP + pitch * max(map(len, buses)), GAP + sum(heights), "white")
    top = float(GAP)
    for bus, height in zip(buses, heights, strict=True):
        svg.text(GAP, top, next(iter(bus.values())).port, 14, INK, "start")
        svg.line([(GAP, top + 16), (GAP + pitch * (len(bus) - 1) + STRIP / 2, top + 16)], INK, 3)
        for n, (name, spec) in enumerate(bus.items()):
            labels = (*spec.input_terminals, *spec.output_terminals)
            rows = {label: points.get((name, label), "") for label in labels}
            _board(svg, GAP + n * pitch, top + 16, name, spec, rows)
        top += height
    return svg.written()


def _rows(spec: BoardSpec) -> int:
    return len(spec.input_terminals) + len(spec.output_terminals)


def _board(svg: Svg, x: float, y: float, name: str, spec: BoardSpec, rows: dict[str, str]) -> None:
    svg.line([(x + STRIP / 2, y), (x + STRIP / 2, y + HEAD)], INK, 3)
    svg.text(x + STRIP / 2 + 10, y + 16, f"{name}, unit {spec.unit}", 14, INK, "start")
    svg.text(x + STRIP / 2 + 10, y + 33, spec.model, 11, INK, "start")
    svg.add("rect", x=x, y=y + HEAD, width=STRIP, height=ROW * (len(rows) + 0.6), rx=5, fill=BOARD)
    for n, (label, point) in enumerate(rows.items()):
        at = y + HEAD + ROW * (n + 0.8)
        svg.text(x + 7, at, label, 11, "white", "start")
        if point:
            colour = WIRES.get(point.rpartition(".")[2].removesuffix("-lead"), INK)
            svg.line([(x + STRIP - 10, at), (x + STRIP + 18, at)], colour, 2)
        svg.add("circle", cx=x + STRIP - 10, cy=at, r=5, fill="#dddddd")
        svg.text(x + STRIP + GAP, at, point or "spare", 12, INK if point else FAINT, "start")
