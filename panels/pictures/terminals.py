"""A chart to wire from: each port, its boards, and the point on every terminal."""

from hal.spec import BoardSpec
from hal.wiring import Wiring
from panels.pictures.svg import Svg

ROW, HEAD, GAP, STRIP, LETTER = 18, 48, 24, 64, 6.6
INK, FAINT, BOARD = "#1b1b1b", "#999999", "#1f5c3f"
WIRES = {"green": "#1a9c48", "red": "#cf2e2e", "yellow": "#d6a400"}
Rows = list[tuple[str, str]]


def terminal_chart(wiring: Wiring) -> bytes:
    rows = {name: _rows(wiring, name) for name in wiring.boards}
    every = [row for each in rows.values() for row in each]
    strip = max([STRIP, *(len(label) * LETTER + 26 for label, _ in every)])
    texts = [point for _, point in every] + [spec.model for spec in wiring.boards.values()]
    pitch, buses = strip + 2 * GAP + max(map(len, texts)) * LETTER, wiring.buses()
    heights = [2 * HEAD + GAP + ROW * max(len(rows[name]) for name in bus) for bus in buses]
    svg = Svg(GAP + pitch * max(map(len, buses)), GAP + sum(heights), "white")
    top = float(GAP)
    for bus, height in zip(buses, heights, strict=True):
        svg.text(GAP, top, next(iter(bus.values())).port, 14, INK, "start")
        svg.line([(GAP, top + 16), (GAP + pitch * (len(bus) - 1) + STRIP / 2, top + 16)], INK, 3)
        for n, (name, spec) in enumerate(bus.items()):
            _board(svg, GAP + n * pitch, top + 16, strip, name, spec, rows[name])
        top += height
    return svg.written()


def _rows(wiring: Wiring, board: str) -> Rows:
    """A row for each point on a terminal, or one without a point if it is spare."""
    spec, rows = wiring.boards[board], []
    outputs = [(point, end) for point, ends in wiring.outputs.items() for end in ends]
    for labels, ends in (
        (spec.input_terminals, list(wiring.inputs.items())),
        (spec.output_terminals, outputs),
    ):
        for label in labels:
            here = ((p, t) for p, t in ends if (t.board, t.label) == (board, label))
            points = [f"not {point}" if end.inverted else point for point, end in here]
            rows += [(label, point) for point in points or [""]]
    return rows


def _board(
    svg: Svg, x: float, y: float, strip: float, name: str, spec: BoardSpec, rows: Rows
) -> None:
    title = name if spec.has_names else f"{name}, unit {spec.unit}"
    svg.line([(x + STRIP / 2, y), (x + STRIP / 2, y + HEAD)], INK, 3)
    svg.text(x + STRIP / 2 + 10, y + 16, title, 14, INK, "start")
    svg.text(x + STRIP / 2 + 10, y + 33, spec.model, 11, INK, "start")
    svg.add("rect", x=x, y=y + HEAD, width=strip, height=ROW * (len(rows) + 0.6), rx=5, fill=BOARD)
    for n, (label, point) in enumerate(rows):
        at = y + HEAD + ROW * (n + 0.8)
        svg.text(x + 7, at, label, 11, "white", "start")
        if point:
            colour = WIRES.get(point.rpartition(".")[2].removesuffix("-lead"), INK)
            svg.line([(x + strip - 10, at), (x + strip + 18, at)], colour, 2)
        svg.add("circle", cx=x + strip - 10, cy=at, r=5, fill="#dddddd")
        svg.text(x + strip + GAP, at, point or "spare", 12, INK if point else FAINT, "start")
