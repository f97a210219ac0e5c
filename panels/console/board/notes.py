"""What comes and goes beside the track: countdowns, authorities, alarms and trains' names."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial

from rich.cells import cell_len

from ctc.api.snapshot import Authority, DeviceView
from interlocking.support.durations import countdown
from interlocking.support.names import spelt_out
from panels.console import symbols
from panels.console.canvas import Canvas, Press, shorten
from panels.diagram import Berth, Coord
from panels.diagram.room import Room, around
from panels.presenter.describer import Tag
from panels.presenter.equipment import picture_of
from panels.presenter.selection import Thing
from panels.presenter.state import UiState

TITLES = {
    "pass": "PASS",
    "limits": "LIMITS",
    "out-of-service": "FORM Z",
    "conditional-stop": "FORM Y",
    "slow": "SLOW",
}
NAME, LEAST_NAME = 14, 5


class Notes:
    """One painting's worth. A note takes only blank cells, so it can hide nothing."""

    def __init__(self, ui: UiState, canvas: Canvas, pick: Callable[[Thing], None]) -> None:
        self._ui, self._canvas, self._pick = ui, canvas, pick
        self.room = Room(ui.inked)

    def paint(self) -> None:
        ui = self._ui
        for name, end in ui.snapshot.timing.items():
            mark = ui.drawing.signals[name]
            if self._canvas.shows(mark.left, mark.width):
                self._canvas.counting = True
                left = countdown(max(0, end - ui.runner.now()))
                x = mark.left - len(left) - 1 if mark.eastward else mark.left + mark.width + 1
                self._note(Coord(x + len(left) // 2, mark.y), [left], "timing", on_rail=False)
        self._trains()
        for name, detector in ui.graph.plan.detectors.items():
            if f"detector.{name}" in ui.lamps:
                self._note(ui.drawing.lamps[detector.circuit][0], [f"! {name}", "!"], "alarm")
        for authority in ui.snapshot.authorities:
            if authority.kind in TITLES:
                self._authority(authority)
        for view in self._ui.snapshot.equipment:
            self._equipment(view)

    def _note(
        self,
        at: Coord,
        texts: list[str],
        ink: str,
        press: Press | None = None,
        on_rail: bool = True,
    ) -> None:
        """The first of the texts that there is room for, as near a place as it can go."""
        view, (x, y) = self._ui.view, at
        if not self._canvas.shows(x - 4, 9) or not -1 <= y - view.top <= view.height:
            return
        near, far = (y - 1, y + 1), (y - 2, y + 2)
        for rows in (near, far) if on_rail else ((y,), near + far):
            for text in map(spelt_out, texts):
                width = cell_len(text)
                places = around(x - width // 2, rows, width // 2 + 6)
                seen = (p for p in places if view.shows(*p) and view.shows(p.x + width - 1, p.y))
                if place := self.room.claim(seen, width):
                    self._canvas.write(*place, text, ink, press)
                    return

    def _authority(self, authority: Authority) -> None:
        ui, drawing, subject = self._ui, self._ui.drawing, authority.subject
        title = TITLES[authority.kind]
        title += f" {authority.mph:g}" if authority.kind == "slow" and authority.mph else ""
        whole = f"#{authority.number} {title}" + (
            f" {subject}" if authority.kind == "limits" else ""
        )
        if authority.until is not None:
            whole += f" to {ui.territory.clock(authority.until)[:5]}"
        things = [Thing("signal", name) for name in authority.signals]
        if authority.kind == "pass":
            things = [Thing("signal" if subject in drawing.signals else "indicator", subject)]
        # Plain track has more room beside it than a switch has.
        circuits = sorted(authority.circuits, key=lambda name: name not in drawing.berths)
        for thing in things or [Thing("circuit", name) for name in circuits]:
            if ui.view.shows(*(at := ui.fixtures[thing])):
                texts = [whole, f"#{authority.number} {title}", title]
                press = partial(self._pick, thing)
                self._note(at, texts, "authority", press, on_rail=thing.kind == "circuit")
                return

    def _equipment(self, view: DeviceView) -> None:
        _, note, circuit, _ = picture_of(self._ui, view)
        thing = Thing("circuit", circuit)
        if note and self._ui.view.shows(*(at := self._ui.fixtures[thing])):
            self._note(at, [note, note.split()[0]], "authority", partial(self._pick, thing))

    def _trains(self) -> None:
        sharing: dict[str, list[Tag]] = defaultdict(list)
        for tag in self._ui.describer.tags.values():
            sharing[tag.circuit].append(tag)
        for circuit, tags in sharing.items():
            x, y = tags[0].at
            berths = self._ui.drawing.berths.get(circuit, [])
            berth = next((b for b in berths if b.y == y and 0 <= x - b.x < b.width), Berth(x, y, 0))
            # A long track that is partly in sight keeps the name in that part.
            west = max(berth.x, self._canvas.west)
            width = min(berth.x + berth.width, self._canvas.west + self._canvas.width) - west
            if width >= NAME:
                berth = Berth(west, y, width)
            for n, tag in enumerate(tags):
                room = berth.width // len(tags)
                self._train(tag, Berth(berth.x + n * room, y, room))

    def _train(self, tag: Tag, berth: Berth) -> None:
        thing, name = Thing("train", tag.name), spelt_out(tag.name)
        ink = "calling" if self._ui.trains[tag.name].calling else "train"
        ink, press = "selected" if thing == self._ui.selected else ink, partial(self._pick, thing)
        if berth.width > min(cell_len(name), LEAST_NAME):
            text = symbols.headed(shorten(name, berth.width - 1), tag.eastward)
            # The name keeps to the head end, and so stands at the signal that holds it.
            spare = berth.width - cell_len(text) if tag.eastward else 0
            self._canvas.write(berth.x + spare, berth.y, text, ink, press)
        else:
            texts = [symbols.headed(shorten(name, n), tag.eastward) for n in (NAME, LEAST_NAME, 2)]
            self._note(tag.at, texts, ink, press)
