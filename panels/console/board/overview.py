"""The whole territory in one strip, lit like the board. It is the board's scroll bar too."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import ClassVar

from rich.cells import cell_len

from interlocking.support.names import spelt_out
from panels.console import symbols
from panels.console.canvas import Canvas, Press, shorten
from panels.console.pane import Panning, inks
from panels.diagram import Coord
from panels.diagram.panel_layout import PanelLayout, Station, Wish, spread
from panels.diagram.room import Room, around
from panels.presenter.lamps import Lamps
from panels.presenter.state import UiState

BUTTON = 4
SHORTEST, LONGEST, GAP = 5, 24, 2

Mark = tuple[int, int, str, str, Press]
"""A column, the rows above the main line, a shape, its ink, and what a click does."""


class Miniature:
    """A territory squeezed into some columns, with an even share for each station."""

    def __init__(self, panel: PanelLayout, width: int) -> None:
        self.panel, self.width = panel, width
        stations, span = panel.stations, max(width - 2 * BUTTON - 1, 1)
        knots = [panel.west, *(x for s in stations for x in (s.west, s.east)), panel.east]
        shares = [n + part for n in range(len(stations)) for part in (0.25, 0.75)]
        if knots != sorted(set(knots)) or panel.east - panel.west < 2 * width or not shares:
            knots, shares = [panel.west, panel.east], []
        self._knots: list[float] = [*knots]
        between = (BUTTON + span * share / len(stations) for share in shares)
        self._columns = [BUTTON, *between, BUTTON + span]
        rails = panel.drawing.rails
        self.main = Counter(rail.y for rail in rails).most_common(1)[0][0]
        # By column: the circuits of the main line, and those of all the other tracks.
        self.tracks: tuple[dict[int, set[str]], ...] = {}, {}
        for rail in rails:
            if rail.shape == "─":
                track = self.tracks[rail.y != self.main]
                track.setdefault(self.column(rail.x), set()).add(rail.piece.circuit)
        self.places = [self._x(column) for column in range(width)]
        self.names = [self._names(stations[row::2]) for row in (0, 1)]

    def column(self, x: int) -> int:
        return round(_between(x, self._knots, self._columns))

    def _x(self, column: int) -> int:
        return round(_between(column, self._columns, self._knots))

    def _names(self, stations: list[Station]) -> list[tuple[int, str, Station]]:
        """Cut the names, and then thin them out, until each stands over its own station."""
        for every in range(1, len(stations) + 1):
            kept = stations[::every]
            for limit in range(LONGEST, SHORTEST - 1, -1):
                names = [shorten(spelt_out(station.name), limit) for station in kept]
                wishes = [
                    Wish(self.column(station.x), cell_len(name) + GAP)
                    for station, name in zip(kept, names, strict=True)
                ]
                placed = [(x, names[n], kept[n]) for n, x in spread(wishes)]
                if all(
                    0 <= x <= self.column(station.x) < x + cell_len(name) <= self.width
                    for x, name, station in placed
                ):
                    return placed
        return []


def _between(at: float, these: list[float], those: list[float]) -> float:
    n = max(1, min(bisect_right(these, at), len(these) - 1))
    part = (at - these[n - 1]) / (these[n] - these[n - 1])
    return those[n - 1] + max(0, min(part, 1)) * (those[n] - those[n - 1])


class Overview(Panning):
    """One row is the line alone. Three add the stations' names; five, sidings and trains' names."""

    COMPONENT_CLASSES: ClassVar[set[str]] = inks(
        "window", "train", "calling", "lined", "locked", "timing", "occupied", "track"
    )

    def __init__(self, ui: UiState) -> None:
        super().__init__(ui)
        self._small: Miniature | None = None
        self._lit: tuple[Miniature, Lamps, bool, list[Mark]] | None = None

    def subject(self) -> object:
        return self.ui.outlook

    def paint(self, canvas: Canvas) -> None:
        ui, view, small = self.ui, self.ui.view, self._small
        if small is None or (small.panel, small.width) != (ui.panel, canvas.width):
            small = self._small = Miniature(ui.panel, canvas.width)
        full = canvas.height >= 5
        y = 3 if full else canvas.height // 2
        window = range(small.column(view.west), small.column(view.west + view.width - 1) + 1)
        stations = set() if full else {small.column(s.x) for s in ui.panel.stations}
        if self._lit is None or self._lit[:3] != (small, ui.lamps, full):
            self._lit = small, ui.lamps, full, list(self._line(small, full))
        if full:
            for n in window:
                canvas.put(n, y - 1, " ", "window", partial(self._go, small.places[n]))
        for n, rise, shape, ink, press in self._lit[3]:
            inside = n in window
            shape = "□■"[inside] if n in stations else shape
            canvas.put(n, y - rise, shape, "window" if inside else ink, press)
        canvas.put(window.start - 1, y, "[", "bright")
        canvas.put(window.stop, y, "]", "bright")
        canvas.write(0, y, " ◂ ", "key", partial(self.pan, -view.width // 2))
        canvas.write(canvas.width - 3, y, " ▸ ", "key", partial(self.pan, view.width // 2))
        self._trains(canvas, small, y, full)
        for row, names in zip((0, 1 if full else 2), small.names if y else (), strict=False):
            for x, name, station in names:
                ink = "bright" if small.column(station.x) in window else "dim"
                canvas.write(x, row, name, ink, partial(self._go, station.x))

    def _line(self, small: Miniature, full: bool) -> Iterator[Mark]:
        main, others = small.tracks
        for n in range(BUTTON, small.width - BUTTON):
            press, circuits = partial(self._go, small.places[n]), main.get(n, set())
            circuits = circuits if full else circuits | others.get(n, set())
            yield n, 0, *self._rail(circuits, "─"), press
            if full and n in others:
                ends = n - 1 in others, n + 1 in others
                shape = "─" if ends[0] == ends[1] else "╮" if ends[0] else "╭"
                yield n, 1, *self._rail(others[n], shape), press

    def _rail(self, circuits: set[str], shape: str) -> tuple[str, str]:
        states = {self.ui.lamps.circuit(circuit) for circuit in circuits}
        if states <= {"track"}:
            return shape, "track"
        state = next(s for s in ("occupied", "timing", "lined", "locked") if s in states)
        return symbols.RAILS[state][shape], state

    def _trains(self, canvas: Canvas, small: Miniature, y: int, full: bool) -> None:
        room = Room()
        for tag in self.ui.describer.tags.values():
            ink = "calling" if self.ui.trains[tag.name].calling else "train"
            x, press = small.column(tag.at.x), partial(self.show_train, tag.name)
            row = y - (full and tag.at.y != small.main)
            canvas.put(x, row, symbols.arrow(tag.eastward), ink, press)
            name = shorten(spelt_out(tag.name), 10)
            width = cell_len(name)
            near = around(x - width // 2, [y + 1], width)
            inside = (Coord(*at) for at in near if 0 <= at.x <= canvas.width - width)
            if full and (at := room.claim(inside, width)):
                canvas.write(*at, name, "ground" if ink == "train" else ink, press)

    def _go(self, x: int) -> None:
        self.ui.look_at(x)
        self.moved()
