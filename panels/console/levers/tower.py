"""A tower's frame: levers side by side in their slots, black for switches, red for signals."""

from functools import partial
from math import ceil
from typing import ClassVar

from rich.cells import cell_len
from textual.binding import Binding, BindingType

from ctc.api.words import quoted
from interlocking.support.durations import countdown
from panels.console import symbols
from panels.console.canvas import Canvas, shorten
from panels.console.levers.pane import LeverPane
from panels.console.pane import inks
from panels.diagram.panel_layout import Lever

LAMP_ROW, NUMBER_ROW, SLOT_ROWS, PLATE_ROW = 0, 1, (2, 3, 4), 5


class Tower(LeverPane):
    ROWS = PLATE_ROW + 1
    COMPONENT_CLASSES: ClassVar[set[str]] = inks("signal-lever")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter,space", "over", "pull the lever over, or put it back"),
        Binding("c", "wind", "wind its clockwork release"),
    ]

    def paint(self, canvas: Canvas) -> None:
        levers, chosen = list(self.ui.panel.levers.values()), self.ui.chosen
        if chosen is None:
            return
        pitch = max(cell_len(lever.name) for lever in levers) + 1
        pitch = max(pitch, 3, min(6, (canvas.width - 2) // len(levers)))
        whole, at = pitch * len(levers), pitch * levers.index(chosen)
        spare = whole - canvas.width
        canvas.west = max(0, min(at - canvas.width // 2, spare)) if spare > 0 else spare // 2
        for y in range(PLATE_ROW):
            canvas.write(-1, y, " " * (whole + 1), "plate")
        for place, lever in enumerate(levers):
            self._lever(canvas, lever, place * pitch + (pitch - 2) // 2)
        canvas.west, canvas.counting = 0, bool(self.ui.snapshot.timing)
        plate = shorten(self._plate(chosen), canvas.width)
        canvas.centre(canvas.width // 2, PLATE_ROW, plate, "ground")

    def action_over(self) -> None:
        if self.ui.chosen:
            self._over(self.ui.chosen)

    def action_wind(self) -> None:
        if (lever := self.ui.chosen) and not lever.is_switch:
            self.order(f"wind {quoted(lever.name)}")

    def _over(self, lever: Lever) -> None:
        self.throw(lever, self.ui.pulled_to(lever))

    def _lever(self, canvas: Canvas, lever: Lever, x: int) -> None:
        ui, name = self.ui, lever.name
        letter, between = ui.snapshot.levers[name], name in ui.snapshot.mid_stroke
        colours = {"normal": "green", "reverse": "amber", "left": "green", "right": "green"}
        colours["stop"] = "red"
        lit = [ink for lamp, ink in colours.items() if f"lever.{name}.{lamp}" in ui.lamps]
        lamp = symbols.BLOCKED if ui.is_blocked(lever) else symbols.LIT if lit else symbols.DARK
        canvas.write(x + 1, LAMP_ROW, lamp, lit[0] if lit else "unlit")
        if name in ui.snapshot.disagreeing:
            canvas.write(x, LAMP_ROW, symbols.DISAGREES, "amber")
        elif name in ui.snapshot.worked:
            canvas.write(x, LAMP_ROW, "A", "auto")
        ink = "chosen" if lever == ui.chosen else "plate"
        left = x + 2 - max(cell_len(name), 2)
        canvas.write(left, NUMBER_ROW, name.rjust(2), ink, partial(self.take, lever))
        handle = SLOT_ROWS[1 if between else 0 if letter == "N" else 2]
        for y in SLOT_ROWS:
            grip = " ?" if between else f" {letter}", "knob" if lever.is_switch else "signal-lever"
            text, ink = grip if y == handle else (" │", "unlit")
            canvas.write(x, y, text, ink, partial(self._over, lever))

    def _plate(self, lever: Lever) -> str:
        ui, name = self.ui, lever.name
        if lever.is_switch:
            worked = "switch " + "/".join(piece.name for piece in ui.graph.groups[name])
            return f"Lever {name}: {worked}" + (
                ", in mid-stroke" if name in ui.snapshot.mid_stroke else ""
            )
        signals = ui.graph.signal_levers[name]
        text = f"Lever {name}: signal {'/'.join(signals)}"
        if (left := ui.time_left(lever)) is not None:
            return f"{text}. Clockwork: {countdown(ceil(left))}"
        hint = ". In mid-stroke: c winds its release" if name in ui.snapshot.mid_stroke else ""
        return text + hint
