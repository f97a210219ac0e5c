"""A tower's frame: levers side by side in their slots, black for switches, red for signals."""

from functools import partial
from math import ceil
from typing import ClassVar

from rich.cells import cell_len
from textual.binding import Binding, BindingType

from ctc.commands.language import quoted
from interlocking.durations import countdown
from panels.console import symbols
from panels.console.canvas import Canvas, shorten
from panels.console.levers.pane import LeverPane
from panels.console.pane import inks
from panels.diagram.frontage import Lever

LAMP_ROW, NUMBER_ROW, SLOT_ROWS, PLATE_ROW = 0, 1, (2, 3, 4), 5


class Tower(LeverPane):
    ROWS = PLATE_ROW + 1
    COMPONENT_CLASSES: ClassVar[set[str]] = inks("signal-lever")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter,space", "over", "pull the lever over, or put it back"),
        Binding("c", "wind", "wind its clockwork release"),
    ]

    def paint(self, canvas: Canvas) -> None:
        levers, chosen = list(self.desk.frontage.levers.values()), self.desk.chosen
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
        canvas.west, canvas.counting = 0, bool(self.desk.snapshot.timing)
        canvas.centre(
            canvas.width // 2, PLATE_ROW, shorten(self._plate(chosen), canvas.width), "ground"
        )

    def action_over(self) -> None:
        if self.desk.chosen:
            self._over(self.desk.chosen)

    def action_wind(self) -> None:
        if (lever := self.desk.chosen) and not lever.is_switch:
            self.order(f"wind {quoted(lever.name)}")

    def _over(self, lever: Lever) -> None:
        graph, letter = self.desk.graph, "R"
        if self.desk.runner.snapshot().levers[lever.name] != "N":
            letter = "N"
        elif not lever.is_switch:
            letter = (graph.plan.signals[graph.signal_levers[lever.name][0]].lever or "R")[-1]
        self.throw(lever, letter)

    def _lever(self, canvas: Canvas, lever: Lever, x: int) -> None:
        desk, name = self.desk, lever.name
        letter, between = desk.snapshot.levers[name], name in desk.snapshot.mid_stroke
        colours = {"normal": "green", "reverse": "amber", "left": "green", "right": "green"}
        lit = [
            ink
            for lamp, ink in (colours | {"stop": "red"}).items()
            if f"lever.{name}.{lamp}" in desk.lamps
        ]
        lamp = symbols.BLOCKED if desk.is_blocked(lever) else symbols.LIT if lit else symbols.DARK
        canvas.write(x + 1, LAMP_ROW, lamp, lit[0] if lit else "unlit")
        if name in desk.snapshot.disagreeing:
            canvas.write(x, LAMP_ROW, symbols.DISAGREES, "amber")
        elif name in desk.snapshot.worked:
            canvas.write(x, LAMP_ROW, "A", "auto")
        ink = "chosen" if lever == desk.chosen else "plate"
        canvas.write(
            x + 2 - max(cell_len(name), 2),
            NUMBER_ROW,
            name.rjust(2),
            ink,
            partial(self.take, lever),
        )
        handle = SLOT_ROWS[1 if between else 0 if letter == "N" else 2]
        for y in SLOT_ROWS:
            grip = (
                ("?" if between else letter).rjust(2),
                "knob" if lever.is_switch else "signal-lever",
            )
            text, ink = grip if y == handle else (" │", "unlit")
            canvas.write(x, y, text, ink, partial(self._over, lever))

    def _plate(self, lever: Lever) -> str:
        desk, name = self.desk, lever.name
        if lever.is_switch:
            worked = "switch " + "/".join(piece.name for piece in desk.graph.groups[name])
            return f"Lever {name}: {worked}" + ", in mid-stroke" * (
                name in desk.snapshot.mid_stroke
            )
        signals = desk.graph.signal_levers[name]
        text = f"Lever {name}: signal {'/'.join(signals)}"
        if (left := desk.time_left(lever)) is not None:
            return f"{text}. Clockwork: {countdown(ceil(left))}"
        return text + ". In mid-stroke: c winds its release" * (name in desk.snapshot.mid_stroke)
