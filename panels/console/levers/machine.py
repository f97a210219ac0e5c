"""The levers, lamps, toggles and code buttons, each column under its switch."""

from functools import partial
from typing import ClassVar

from textual.binding import Binding, BindingType

from ctc.api.words import quoted
from interlocking.support.durations import countdown
from panels.console import symbols
from panels.console.canvas import Canvas, shorten
from panels.console.levers.pane import LeverPane
from panels.console.pane import inks
from panels.diagram.panel_layout import PITCH, Bay, Lever

SWITCH_ROW, SIGNAL_ROW, TOGGLE_ROW, CODE_ROW = 0, 3, 6, 7

# For each position of a lever: which way the handle leans, its lamp, and that lamp's colour.
SWITCH_PLATE = {"N": (-1, "normal", "green"), "R": (1, "reverse", "amber")}
SIGNAL_PLATE = {"L": (-1, "left", "green"), "N": (0, "stop", "red"), "R": (1, "right", "green")}


class MachinePane(LeverPane):
    ROWS = CODE_ROW + 1
    COMPONENT_CLASSES: ClassVar[set[str]] = inks("blank")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "lever(-1)", "the lever above"),
        Binding("down", "lever(1)", "the lever below"),
        Binding("enter,c,space", "code", "press the code button"),
        Binding("f", "toggle_switch('fleet')", "FL: fleet, with the next code"),
        Binding("o", "toggle_switch('call-on')", "CO: call-on, with the next code"),
        Binding("m", "toggle_switch('maintainer')", "MC: maintainer call, likewise"),
    ]

    def subject(self) -> object:
        ui = self.ui
        return ui.outlook, ui.chosen, dict(ui.snapshot.levers), ui.snapshot.toggles

    def paint(self, canvas: Canvas) -> None:
        canvas.west = self.ui.view.west
        self._blanks(canvas)
        for bay in self.ui.panel.bays:
            if canvas.shows(bay.x, bay.width):
                self._bay(canvas, bay)
        if not self.ui.panel.bays:
            canvas.centre(self.ui.view.middle, SIGNAL_ROW, "This plant has no levers.", "dim")

    def action_lever(self, step: int) -> None:
        if chosen := self.ui.chosen:
            levers = self.ui.panel.levers_in(chosen.bay)
            self.choose(levers[max(0, min(levers.index(chosen) + step, len(levers) - 1))])

    def action_code(self) -> None:
        if chosen := self.ui.chosen:
            self.choose(chosen)
            self._code(chosen.bay)

    def action_toggle_switch(self, kind: str) -> None:
        if chosen := self.ui.chosen:
            self.choose(chosen)
            column = chosen.bay.column
            if kind == "maintainer":
                self._flip(kind, column.button)
            else:
                others = column.signal_levers if chosen.is_switch else ()
                self._flip(kind, next(iter(others), chosen.name))

    def _code(self, bay: Bay) -> None:
        levers = self.ui.panel.levers_in(bay)
        if self.ui.chosen not in levers:
            self.take(levers[0])
        self.order(f"code {quoted(levers[0].name)}")

    def _flip(self, kind: str, name: str) -> None:
        raised = f"{kind}.{name}" in self.ui.runner.snapshot().toggles
        self.order(f"{kind} {quoted(name)} {'off' if raised else 'on'}")

    def _blanks(self, canvas: Canvas) -> None:
        """Spare places on a machine are covered by blank plates, with their screws."""
        view = self.ui.view
        west = view.first - (view.first - min(view.west, view.first)) // PITCH * PITCH - PITCH
        edges = [(bay.x, bay.x + PITCH) for bay in self.ui.panel.bays]
        for east, beyond in (*edges, (max(view.last, view.west + view.width) + PITCH, 0)):
            count = max(round((east - west) / PITCH), 1)
            for n in range(count if canvas.shows(west, east - west) else 0):
                x, end = (west + (east - west) * m // count for m in (n, n + 1))
                if end - x > 4 and canvas.shows(x, end - x):
                    canvas.fill(x, end - x - 1, "blank")
                    for y in (0, CODE_ROW):
                        canvas.put((x + end) // 2 - 1, y, "·", "blank")
            west = beyond

    def _bay(self, canvas: Canvas, bay: Bay) -> None:
        ui, button = self.ui, bay.column.button
        canvas.fill(bay.x, bay.width, "plate")
        levers = ui.panel.levers_in(bay)
        for lever in levers:
            self._lever(canvas, lever)
            if not lever.is_switch:
                self._signal_extras(canvas, lever)
        answered = f"maintainer.{button}" in ui.lamps
        self._toggle(canvas, levers[0].x + 3, "MC", "maintainer", button, lit=answered)
        middle, press = bay.x + bay.width // 2, partial(self._code, bay)
        coding = f"code.{button}" in ui.lamps
        lamp, ink = (symbols.LIT, "amber") if coding else (symbols.DARK, "unlit")
        canvas.write(middle - 5, CODE_ROW, lamp, ink, press)
        worked = not ui.snapshot.worked.isdisjoint(bay.levers)
        label, ink = ("  AUTO  ", "auto") if worked else ("  CODE  ", "button")
        canvas.write(middle - 3, CODE_ROW, label, ink, press)

    def _lever(self, canvas: Canvas, lever: Lever) -> None:
        x, y = lever.x, SWITCH_ROW if lever.is_switch else SIGNAL_ROW
        plate = SWITCH_PLATE if lever.is_switch else SIGNAL_PLATE
        for position, (lean, lamp, colour) in plate.items():
            press = partial(self.throw, lever, position)
            lit = f"lever.{lever.name}.{lamp}" in self.ui.lamps
            light, ink = (symbols.LIT, colour) if lit else (symbols.DARK, "unlit")
            canvas.centre(x + 4 * lean, y, f" {light} ", ink, press)
            canvas.centre(x + 4 * lean, y + 1, f" {position if lean else '·'} ", "plate", press)
        lean = plate[self.ui.snapshot.levers[lever.name]][0]
        canvas.write(x + lean, y + 1, symbols.HANDLES[lean], "handle")
        if self.ui.is_blocked(lever):
            canvas.write(x - 6, y + 2, symbols.BLOCKED, "red")
        if handle := self.ui.snapshot.disagreeing.get(lever.name):
            canvas.write(x + 4, y + 2, symbols.DISAGREES + handle, "amber")
        name = shorten(lever.name + (" LOCK" if lever.name in self.ui.graph.locks else ""), 9)
        knob, ink = (f"[{name}]", "chosen") if lever == self.ui.chosen else (f" {name} ", "knob")
        canvas.centre(x, y + 2, knob, ink, partial(self.take, lever))

    def _signal_extras(self, canvas: Canvas, lever: Lever) -> None:
        ui = self.ui
        signals = ui.graph.signal_levers[lever.name]
        self._toggle(canvas, lever.x - 5, "FL", "fleet", lever.name)
        if any(ui.graph.plan.signals[name].call_on for name in signals):
            self._toggle(canvas, lever.x - 1, "CO", "call-on", lever.name)
        if (left := ui.time_left(lever)) is not None:
            canvas.counting = True
            canvas.centre(lever.x, SIGNAL_ROW, countdown(left), "amber")

    def _toggle(
        self, canvas: Canvas, x: int, label: str, kind: str, name: str, lit: bool = False
    ) -> None:
        raised = f"{kind}.{name}" in self.ui.snapshot.toggles
        handle, ink = (symbols.UP, "handle") if raised else (symbols.DOWN, "unlit")
        press = partial(self._flip, kind, name)
        canvas.write(x, TOGGLE_ROW, handle + label, ink, press)
        if lit:
            canvas.write(x + 3, TOGGLE_ROW, symbols.LIT, "amber", press)
