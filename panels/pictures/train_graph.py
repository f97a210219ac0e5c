"""The train graph as a picture: stations down the side, time along, and a line for each train."""

from collections.abc import Iterator, Sequence
from math import ceil, floor

from ctc.api.snapshot import SheetRow
from ctc.model.territory import Territory
from ctc.office.mileage import mileage
from panels.pictures.svg import Svg

TOP, MARGIN, LETTER, LINE = 84, 40, 7, 14
PAPER, INK, GRID = "#fbf8ef", "#2b2b2b", "#d9d3c0"
PENCILS = {"passenger": "#c22a1f", "freight": "#20457c", "engine": "#2d7a43"}
Trip = list[SheetRow]


def train_graph(territory: Territory, rows: Sequence[SheetRow], now: float) -> bytes:
    miles = mileage(territory)
    began = territory.start + (rows[0].arrived if rows else 0)
    step = 3600 if territory.start + now - began > 3 * 3600 else 600
    first = floor(began / step)
    steps = max(ceil((territory.start + now) / step) - first, 1)
    left = MARGIN + LETTER * max(map(len, miles), default=0)
    width, height = max(steps * 70, 720), max(len(miles) * 30, 240)
    length = max(miles.values(), default=0) or 1
    svg = Svg(left + width + MARGIN, TOP + height + 2 * MARGIN, PAPER)

    def x(time: float) -> float:
        return left + (territory.start + time - first * step) / (steps * step) * width

    def y(station: str) -> float:
        return TOP + miles[station] / length * height

    svg.text(left, 24, territory.name, 17, INK, "start")
    for n, (kind, pencil) in enumerate(PENCILS.items()):
        svg.text(left + 90 * n, TOP + height + 52, f"— {kind}", 12, pencil, "start")
    for n in range(steps + 1):
        time = (first + n) * step - territory.start
        svg.line([(x(time), TOP), (x(time), TOP + height)], GRID, 1)
        svg.text(x(time), TOP - 32, territory.clock(time)[:5], 11, INK)
    label = float(TOP - LINE)
    for station in miles:
        label = max(y(station), label + LINE)
        svg.line([(left, y(station)), (left + width, y(station))], GRID, 1)
        svg.text(left - 8, label, station, 12, INK, "end")
    for trip in filter(None, ([r for r in each if r.station in miles] for each in _trips(rows))):
        points = [(x(time), y(row.station)) for row in trip for time in _times(row, now)]
        pencil, (across, down) = PENCILS[trip[0].kind], points[0]
        svg.line(points, pencil, 2.2 if trip[0].kind == "passenger" else 1.4)
        down += 12 if down > points[-1][1] else -10
        svg.text(across, down, trip[0].train, 10, pencil, "start")
    return svg.written()


def _times(row: SheetRow, now: float) -> tuple[float, ...]:
    """A train that ran through is one point, so that only a stop makes a step."""
    left = now if row.departed is None else row.departed
    return (row.arrived, left) if row.delay or row.departed is None else ((row.arrived + left) / 2,)


def _trips(rows: Sequence[SheetRow]) -> Iterator[Trip]:
    """A name that comes again on another day is another train."""
    trips: dict[str, Trip] = {}
    for row in rows:
        if row.first and row.train in trips:
            yield trips.pop(row.train)
        trips.setdefault(row.train, []).append(row)
    yield from trips.values()
