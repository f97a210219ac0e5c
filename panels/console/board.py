"""The model board: station names over the track diagram, lit by the office's lamps."""

from bisect import bisect_left
from collections import defaultdict
from functools import partial
from typing import ClassVar

from rich.cells import cell_len
from textual import events

from ctc.commands.language import quoted
from panels.console import symbols
from panels.console.canvas import Canvas, shorten
from panels.console.describer import Tag
from panels.console.pane import Panning, inks
from panels.diagram import Berth, SignalMark, SwitchMark
from panels.diagram.drawing import LEVEL
from panels.diagram.frontage import Lever
from panels.text import plain

# The row of station names, which stays while the track scrolls under it.
NAME_ROWS = 1


class Board(Panning):
    COMPONENT_CLASSES: ClassVar[set[str]] = inks(
        *("station", "track", "lined", "occupied", "os", "train", "calling", "traffic"),
        *("name", "chosen", "stop", "clear", "waiting", "timing"),
    )

    def paint(self, canvas: Canvas) -> None:
        view, drawing = self.desk.view, self.desk.drawing
        canvas.west, canvas.top = view.west, view.top - NAME_ROWS
        self._rails(canvas)
        for end in drawing.ends:
            canvas.write(end.x, end.y, end.text, "dim" if end.kind == "edge" else "track")
        for name, switch in drawing.switches.items():
            if canvas.shows(switch.label.x - 2, cell_len(name) + 5):
                self._switch(canvas, name, switch)
        for signal in drawing.signals.values():
            if canvas.shows(signal.left, signal.width):
                self._signal(canvas, signal)
        self._lamps(canvas)
        self._trains(canvas)
        canvas.top = 0
        self._stations(canvas)
        self._more(canvas)

    def wheel(self, turn: int, sideways: bool) -> None:
        view = self.desk.view
        if sideways or view.deep <= view.height:
            super().wheel(turn, sideways)
        else:
            self.pan(0, turn * LEVEL)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button == 1:
            self.pan(-event.delta_x, -event.delta_y)

    def _rails(self, canvas: Canvas) -> None:
        rails, stale = self.desk.drawing.rails, self.desk.snapshot.stale
        first, beyond = (
            bisect_left(rails, x, key=lambda rail: rail.x)
            for x in (canvas.west, canvas.west + canvas.width)
        )
        for x, y, shape, piece, joint in rails[first:beyond]:
            state = self.desk.lamps.state(piece, joint)
            shape = symbols.RAILS[state][shape]
            if stale and shape == "─":
                shape = symbols.STALE
            ink = "os" if state == "occupied" and self._is_os(piece.circuit) else state
            canvas.write(x, y, shape, "dim" if stale else ink)

    def _is_os(self, circuit: str) -> bool:
        graph = self.desk.graph
        return circuit in graph.diamonds or any(p.lever for p in graph.circuits[circuit])

    def _lamps(self, canvas: Canvas) -> None:
        desk = self.desk
        for circuit, places in desk.drawing.lamps.items():
            for x, y in places:
                if not canvas.shows(x - 3, 7):
                    continue
                if desk.lamps.occupied(circuit):
                    canvas.write(x, y, symbols.LIT, "os" if self._is_os(circuit) else "occupied")
                else:
                    canvas.write(x, y, symbols.DARK, "dim")
                if not self._is_os(circuit) and (toward := desk.lamps.traffic(circuit)):
                    eastward = desk.drawing.east_side[toward]
                    canvas.write(
                        x + (2 if eastward else -2), y, symbols.traffic(eastward), "traffic"
                    )
        for name, detector in desk.graph.plan.detectors.items():
            if f"detector.{name}" in desk.lamps:
                x, y = desk.drawing.lamps[detector.circuit][0]
                canvas.write(x - 1, y, "!", "alarm")

    def _switch(self, canvas: Canvas, name: str, mark: SwitchMark) -> None:
        lie = self.desk.lamps.lie(name)
        for leg, at in (("normal", mark.normal), ("reverse", mark.reverse)):
            if leg != lie:
                canvas.write(*at, symbols.OPEN_LEG, "dim")
        lever = self.desk.frontage.levers.get(self.desk.graph.switches[name].group or "")
        press = partial(self._pick, name, lever)
        x = canvas.write(*mark.label, name, self._name_ink(lever), press)
        letter, ink = symbols.LIES[lie], "dim" if lie else "waiting"
        if f"seal.{(lock := self.desk.graph.switches[name].lock)}" in self.desk.lamps:
            letter, ink = "!", "alarm"
        elif lock and f"lever.{lock}.reverse" in self.desk.lamps:
            letter, ink = letter.lower(), "waiting"
        canvas.write(x, mark.label.y, letter, ink, press)

    def _signal(self, canvas: Canvas, mark: SignalMark) -> None:
        state, lever = self.desk.lamps.signal(mark.name), self.desk.lever_of(mark.name)
        head = symbols.head(state, mark.eastward, self.desk.territory.plant.rulebook.semaphores)
        press = partial(self._pick, mark.name, lever)
        canvas.write(mark.left, mark.y, mark.text(head), self._name_ink(lever), press)
        canvas.write(mark.x, mark.y, head, state, press)

    def _name_ink(self, lever: Lever | None) -> str:
        return "dim" if lever is None else "chosen" if lever == self.desk.chosen else "name"

    def _pick(self, name: str, lever: Lever | None) -> None:
        self.desk.chosen = lever or self.desk.chosen
        self.moved()
        self.order(f"why {quoted(name)}", echo=True)

    def _trains(self, canvas: Canvas) -> None:
        sharing: dict[str, list[Tag]] = defaultdict(list)
        for tag in self.desk.describer.tags.values():
            sharing[tag.circuit].append(tag)
        for circuit, tags in sharing.items():
            x, y = tags[0].at
            berths = self.desk.drawing.berths.get(circuit, [])
            here = (b for b in berths if b.y == y and b.x <= x < b.x + b.width)
            berth = next(here, Berth(x - 3, y, 7))
            room = max(berth.width // len(tags), 3)
            for n, tag in enumerate(tags):
                text = symbols.headed(shorten(plain(tag.name), room - 1), tag.eastward)
                # The name keeps to the head end, and so stands at the signal that holds it.
                spare = room - cell_len(text) if tag.eastward else 0
                ink = "calling" if self.desk.trains[tag.name].calling else "train"
                press = partial(self._find, tag.name)
                canvas.write(berth.x + n * room + spare, y, text, ink, press)

    def _find(self, train: str) -> None:
        self.desk.look_at_train(train)
        self.moved()

    def _stations(self, canvas: Canvas) -> None:
        y = max(0, -self.desk.view.top - 1)
        canvas.write(canvas.west, y, " " * canvas.width, "ground")
        stations = self.desk.frontage.stations
        for n, station in enumerate(stations):
            name = station.name.upper()
            half = cell_len(name) // 2 + 1
            # A name slides along its own station's track to stay in sight, short of its neighbours.
            x = max(canvas.west + half, min(station.x, canvas.west + canvas.width - half))
            least = station.west if n == 0 else max(station.west, stations[n - 1].east)
            most = (
                station.east if station is stations[-1] else min(station.east, stations[n + 1].west)
            )
            x = max(min(least + half, station.x), min(x, max(most - half, station.x)))
            canvas.centre(x, y, name, "station")

    def _more(self, canvas: Canvas) -> None:
        view = self.desk.view
        x = canvas.west + canvas.width - 8
        if view.top > 0:
            canvas.write(x, NAME_ROWS, " ▲ PgUp ", "key", partial(self.pan, 0, -LEVEL))
        if view.top + view.height < view.deep:
            canvas.write(x, canvas.height - 1, " ▼ PgDn ", "key", partial(self.pan, 0, LEVEL))
