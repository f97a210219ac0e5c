"""The train graph: time runs across, stations down, and each train draws its line."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import ClassVar, NamedTuple

from rich.cells import cell_len
from textual.binding import Binding, BindingType

from ctc.office.mileage import mileage
from interlocking.support.names import spelt_out
from panels.console.canvas import Canvas, shorten
from panels.console.pane import Pane, inks
from panels.console.records.plot import Plot
from panels.presenter.state import UiState

HOUR = 3600
SPANS = (0.5, 1, 2, 3, 4, 6, 12, 24)
RULES = (300, 600, 900, 1800, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR)
NAMES, RULE_PITCH = 14, 9
INKS = {"passenger": "passenger", "freight": "freight", "engine": "ground"}


class Trip(NamedTuple):
    """`points` are times with miles."""

    train: str
    kind: str
    points: list[tuple[float, float]]


class Graph(Pane):
    COMPONENT_CLASSES: ClassVar[set[str]] = inks("passenger", "freight", "rule")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,plus,equals_sign", "zoom(-1)"),
        Binding("down,minus", "zoom(1)"),
        Binding("left", "earlier(1)"),
        Binding("right", "earlier(-1)"),
        Binding("enter", "save"),
    ]

    def __init__(self, ui: UiState, ascii_only: bool, focusable: bool = False) -> None:
        super().__init__(ui)
        self.can_focus, self._ascii_only = focusable, ascii_only
        self._hours: float | None = None
        self._back = 0.0
        self._drawn: object = None

    @cached_property
    def _miles(self) -> dict[str, float]:
        return mileage(self.ui.territory)

    @property
    def span(self) -> float:
        """Until it is told otherwise, it widens to hold the run, up to a few hours."""
        run = self.ui.runner.now() / HOUR
        return HOUR * (self._hours or next((hours for hours in SPANS[:4] if hours > run), 4))

    def redraw(self) -> None:
        """It is costly, and changes only with the sheet, a train's place or a dot of time."""
        if self.size:
            ui, span = self.ui, self.span
            dots = int(ui.runner.now() / span * 2 * self.size.width)
            places = [tag.at for tag in ui.describer.tags.values()]
            state = self.size, span, self._back, dots, places, ui.snapshot.sheet[-20:]
            if state != self._drawn:
                self._drawn = state
                super().redraw()

    def paint(self, canvas: Canvas) -> None:
        self.border_title = f"Train graph, {self.span / HOUR:g} h"
        if not self._miles:
            canvas.write(1, 0, "This plant names no stations, so it has no graph.", "dim")
            return
        left = min(max(map(cell_len, self._miles)), NAMES) + 1
        plot = Plot(canvas.width - left, canvas.height - 1)
        now, span = self.ui.runner.now(), self.span
        start = max(now - span * 0.9 - self._back, 0)
        scale = plot.width / span
        self._rules(canvas, left, plot, start)
        labels = []
        for train, kind, points in self._trips(now):
            dots = [((time - start) * scale, self._row(miles, plot)) for time, miles in points]
            ink = INKS.get(kind, "ground")
            for here, there in pairwise(dots):
                if here[0] < plot.width:
                    plot.line(here, there, ink)
            labels += [(train, ink, [d for d in reversed(dots) if 0 <= d[0] < plot.width])]
        taken = set()
        for x, y, mark, ink in plot.marks(self._ascii_only):
            canvas.write(left + x, y, mark, ink)
            taken.add((x, y))
        for train, ink, dots in reversed(labels):
            width = cell_len(spelt_out(train))
            beside = ((round(x) + by, round(y)) for by in (1, -width - 1) for x, y in dots)
            for x, y in beside:
                cells = {(column, y) for column in range(x, x + width)}
                if 0 <= x <= plot.width - width and taken.isdisjoint(cells):
                    canvas.write(left + x, y, train, ink)
                    taken |= cells | {(x - 1, y), (x + width, y)}
                    break

    def action_zoom(self, step: int) -> None:
        self._hours = SPANS[max(0, min(SPANS.index(self.span / HOUR) + step, len(SPANS) - 1))]
        self.redraw()

    def action_earlier(self, step: int) -> None:
        most = self.ui.runner.now() - self.span * 0.9
        self._back = max(0, min(self._back + step * self.span / 2, most))
        self.redraw()

    def action_save(self) -> None:
        self.order("save graph ")

    def _row(self, miles: float, plot: Plot) -> float:
        least, most = min(self._miles.values()), max(self._miles.values())
        return (plot.height - 1) * ((miles - least) / (most - least) if most > least else 0.5)

    def _rules(self, canvas: Canvas, left: int, plot: Plot, start: float) -> None:
        # Where stations share a row, it has the name of the nearest.
        rows = [(self._row(miles, plot), name) for name, miles in self._miles.items()]
        rows.sort(key=lambda row: -abs(row[0] - round(row[0])))
        for y, name in {round(row): name for row, name in rows}.items():
            name = shorten(spelt_out(name), left - 1)
            canvas.write(left - 1 - cell_len(name), y, name, "dim")
            # In ASCII a rule could not be told from a train.
            canvas.write(left, y, "" if self._ascii_only else "┈" * plot.width, "rule")
        territory, scale = self.ui.territory, plot.width / self.span
        pitch = next((step for step in RULES if step * scale >= RULE_PITCH), RULES[-1])
        time = start + -(territory.start + start) % pitch
        while (x := left + round((time - start) * scale)) < canvas.width - 2:
            for y in range(plot.height):
                canvas.write(x, y, "│", "rule")
            canvas.centre(x, plot.height, territory.clock(time)[:5], "dim")
            time += pitch

    def _trips(self, now: float) -> list[Trip]:
        """One that is between stations goes on to where the board has it."""
        trips: list[Trip] = []
        latest: dict[str, Trip] = {}
        between: dict[str, bool] = {}
        for row in self.ui.snapshot.sheet:
            if row.first or row.train not in latest:
                latest[row.train] = Trip(row.train, row.kind, [])
                trips.append(latest[row.train])
            between[row.train] = row.departed is not None
            if (miles := self._miles.get(row.station)) is not None:
                times = row.arrived, now
                if row.departed is not None:
                    # Level only for as long as it stood, and not while it ran through.
                    middle = (row.arrived + row.departed) / 2
                    half = min(row.delay / 2, middle - row.arrived)
                    times = middle - half, middle + half
                latest[row.train].points.extend((time, miles) for time in times)
        for train, tag in self.ui.describer.tags.items():
            if between.get(train):
                latest[train].points.extend((now, miles) for miles in self._miles_at(tag.at.x))
        since = now - self._back - self.span
        return [trip for trip in trips if trip.points and trip.points[-1][0] >= since]

    def _miles_at(self, x: int) -> Iterator[float]:
        panel, graph = self.ui.panel, self.ui.graph
        places = {edge: panel.x_of[graph.joints[edge][0]] for edge in graph.edges}
        places |= {station.name: station.x for station in panel.stations}
        along = sorted((places[name], miles) for name, miles in self._miles.items())
        for (west, low), (east, high) in pairwise(along):
            if west < x < east:
                yield low + (high - low) * (x - west) / (east - west)
