"""Paints the model board: station names over the track diagram, lit by the office's lamps."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from functools import partial

from rich.cells import cell_len

from interlocking.support.names import spelt_out
from panels.console import symbols
from panels.console.board.notes import Notes
from panels.console.canvas import Canvas, shorten
from panels.diagram import Coord, SignalMark, SwitchMark
from panels.diagram.panel_layout import Lever
from panels.presenter.selection import Thing, end_of, switch_thing
from panels.presenter.state import UiState

# The row of station names, which stays while the track scrolls under it.
NAME_ROWS = 1
# Where authorities overlap, the last of these is drawn.
OVER_TRACK = ("slow", "conditional-stop", "limits")
BY_MEMORY = {"track": "undetected", "occupied": "remembered"}


class ModelBoard:
    """One painting. `pick` is called with what is clicked, and `leave` with an exit's number."""

    def __init__(
        self,
        ui: UiState,
        canvas: Canvas,
        pick: Callable[[Thing], None],
        leave: Callable[[int], None],
    ) -> None:
        self._ui, self._canvas, self._pick, self._leave = ui, canvas, pick, leave
        self._notes = Notes(ui, canvas, pick)
        self._previewed: set[tuple[int, int]] = set()
        issued = ui.snapshot.authorities
        self._blocked = {lever for each in issued for lever in each.levers}
        self._out = {s for each in issued if each.kind == "out-of-service" for s in each.signals}
        self._orders = {
            circuit: kind
            for kind in OVER_TRACK
            for each in issued
            if each.kind == kind
            for circuit in each.circuits
        }

    def paint(self) -> None:
        canvas, view, drawing = self._canvas, self._ui.view, self._ui.drawing
        canvas.west, canvas.top = view.west, view.top - NAME_ROWS
        self._leaders()
        for circuit in self._rails():
            self._lamps(circuit)
        for end in drawing.ends:
            canvas.write(end.x, end.y, end.text, "dim" if end.kind == "edge" else "track")
        for name, switch in drawing.switches.items():
            if canvas.shows(switch.label.x - 4, 2 * len(name) + 10):
                self._switch(name, switch)
        for signal in drawing.signals.values():
            if canvas.shows(signal.left - 1, signal.width + 2):
                self._signal(signal)
        for name, at in drawing.indicators.items():
            thing, shown = Thing("indicator", name), self._ui.snapshot.indicators[name]
            shape, ink = symbols.indicator(shown), "dim" if shown == "dark" else "bright"
            canvas.put(*at, shape, self._ink(thing, ink), partial(self._pick, thing))
        names = self._stations()
        self._notes.paint()
        self._exits()
        canvas.write(canvas.west, canvas.top, " " * canvas.width, "ground")
        for x, y, name in names:
            canvas.write(x, y, name, "station")

    def _ink(self, thing: Thing, otherwise: str) -> str:
        return "selected" if thing == self._ui.selected else otherwise

    def _name_ink(self, thing: Thing, lever: Lever | None) -> str:
        ink = "dim" if lever is None else "chosen" if lever == self._ui.chosen else "name"
        return self._ink(thing, ink)

    def _leaders(self) -> None:
        """A dotted line leads the eye from the track down to each column of levers."""
        ui, canvas, view = self._ui, self._canvas, self._ui.view
        for bay in ui.panel.bays:
            x = ui.panel.levers[bay.levers[0]].x
            if canvas.shows(x) and not ui.territory.tower:
                ink = "chosen" if ui.chosen and ui.chosen.bay is bay else "leader"
                for y in range(view.rows(x - 1, x + 2).stop, view.top + view.height):
                    canvas.put(x, y, symbols.LEADER, ink)

    def _rails(self) -> list[str]:
        """Returns the circuits that are in sight."""
        ui, canvas, rails = self._ui, self._canvas, self._ui.drawing.rails
        first, beyond = (
            bisect_left(rails, x, key=lambda rail: rail.x)
            for x in (canvas.west, canvas.west + canvas.width)
        )
        presses: dict[str, partial[None]] = {}
        offered = ui.exits[ui.exit].route.moves if ui.exits else ()
        preview = {(move.piece, joint) for move in offered for joint in (move.start, move.end)}
        for x, y, shape, piece, joint in rails[first:beyond]:
            circuit = piece.circuit
            if circuit not in presses:
                presses[circuit] = partial(self._pick, Thing("circuit", circuit))
            state: str = ui.lamps.state(piece, joint)
            ink = "os" if state == "occupied" and circuit in ui.territory.os_circuits else state
            if state == "track" and ui.snapshot.stale:
                state = "stale"
            elif state == "track" and circuit in self._orders:
                state, ink = self._orders[circuit], "order"
            if state != "occupied" and (
                (piece, joint) in preview or ui.selected == ("circuit", circuit)
            ):
                ink = "chosen"
                self._previewed.add((x, y))
            if circuit in ui.territory.plant.remembered:
                state = BY_MEMORY.get(state, state)
            ink = "dim" if ui.snapshot.stale else ink
            canvas.put(x, y, symbols.RAILS[state][shape], ink, presses[circuit])
        return list(presses)

    def _lamps(self, circuit: str) -> None:
        ui, os = self._ui, circuit in self._ui.territory.os_circuits
        lit = ui.lamps.occupied(circuit)
        lamp, ink = (symbols.LIT, "os" if os else "occupied") if lit else (symbols.DARK, "dim")
        thing = Thing("circuit", circuit)
        # A dark lamp would claim that track with no detector is seen to be clear.
        if lit or ui.graph.plan.detection(circuit) != "none" or thing == ui.selected:
            for x, y in ui.drawing.lamps[circuit]:
                self._canvas.put(x, y, lamp, self._ink(thing, ink))
        if not os and (toward := ui.lamps.traffic(circuit)):
            eastward = ui.drawing.east_side[toward]
            for x, y, width in ui.drawing.berths.get(circuit, ()):
                ahead = min(2, (width - 1) // 2) * (1 if eastward else -1)
                self._canvas.put(x + width // 2 + ahead, y, symbols.traffic(eastward), "traffic")

    def _switch(self, name: str, mark: SwitchMark) -> None:
        ui, canvas, piece = self._ui, self._canvas, self._ui.graph.switches[name]
        lie = ui.lamps.lie(name)
        for leg, at in (("normal", mark.normal), ("reverse", mark.reverse)):
            if leg != lie:
                # A diagonal stays in sight, or a crossover lying normal would vanish.
                falls = (at.x > mark.points.x) == (at.y > mark.points.y)
                slants = lie and at.y != mark.points.y
                shape = symbols.HANDLES[-1 if falls else 1] if slants else symbols.OPEN_LEG
                canvas.put(*at, shape, "chosen" if at in self._previewed else "open")
        letter, ink = symbols.LIES[lie], "dim" if lie else "waiting"
        if f"seal.{piece.lock}" in ui.lamps:
            letter, ink = "!", "alarm"
        elif f"lever.{piece.lock}.reverse" in ui.lamps or f"lever.{piece.lever}.local" in ui.lamps:
            letter, ink = letter.lower(), "waiting"
        thing, lever = switch_thing(ui.graph, name), ui.panel.levers.get(piece.group or "")
        press, y = partial(self._pick, thing), mark.label.y
        x = canvas.write(*mark.label, name, self._name_ink(thing, lever), press)
        colon = (symbols.BLOCKED, "stop") if piece.group in self._blocked else (":", "dim")
        canvas.put(x, y, *colon, press)
        canvas.put(x + 1, y, letter, ink, press)

    def _signal(self, mark: SignalMark) -> None:
        ui, canvas, thing = self._ui, self._canvas, Thing("signal", mark.name)
        state, press = ui.lamps.signal(mark.name), partial(self._pick, thing)
        head = symbols.head(state, mark.eastward, ui.territory.plant.rulebook.semaphores)
        if mark.name in self._out and state != "clear":
            head = symbols.OUT_OF_SERVICE
        ink = self._name_ink(thing, ui.lever_of(mark.name))
        canvas.write(mark.left, mark.y, mark.text(head), ink, press)
        canvas.put(mark.x, mark.y, head, state)
        if ui.graph.plan.signals[mark.name].lever in self._blocked:
            canvas.put(mark.x + (-1 if mark.eastward else 1), mark.y, symbols.BLOCKED, "stop")

    def _exits(self) -> None:
        taken: Counter[str] = Counter()
        for n, (_, _, route) in enumerate(self._ui.exits):
            (x, y), eastward = end_of(route, self._ui.drawing)
            badge = f"[{n + 1}]"
            x += 1 - len(badge) - taken[route.exit] if eastward else taken[route.exit]
            taken[route.exit] += len(badge)
            ink = "selected" if n == self._ui.exit else "exit"
            self._canvas.write(x, y, badge, ink, partial(self._leave, n + 1))

    def _stations(self) -> list[tuple[int, int, str]]:
        """A name slides along its own station to stay in sight, just over the track."""
        canvas, view = self._canvas, self._ui.view
        free, edge, names = canvas.west + 1, canvas.west + canvas.width - 1, []
        for station in self._ui.panel.stations:
            if not canvas.shows(station.west, station.east - station.west + 1):
                continue
            name = shorten(spelt_out(station.name.upper()), max(edge - free, 1))
            width = cell_len(name)
            x = max(free, min(station.x - width // 2, edge - width))
            y = view.rows(station.west, station.east).start
            y = max(canvas.top, min(y, view.rows(x - 1, x + width + 1).start) - 2)
            self._notes.room.take(Coord(x, y), width)
            names.append((x, y, name))
            free = x + width + 2
        return names
