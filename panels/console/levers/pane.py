"""What a CTC machine and a tower's frame share: choosing a lever, throwing it and blocking it."""

from typing import ClassVar

from textual.binding import Binding, BindingType

from ctc.api.words import quoted
from panels.console.board.picking import Picking
from panels.console.pane import inks
from panels.diagram.panel_layout import Lever


class LeverPane(Picking, can_focus=True):
    ROWS: ClassVar[int]
    COMPONENT_CLASSES: ClassVar[set[str]] = inks(
        "plate", "unlit", "handle", "knob", "chosen", "green", "amber", "red", "button", "auto"
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "column(-1)", "the lever to the left"),
        Binding("right", "column(1)", "the lever to the right"),
        Binding("l,L", "throw('L')", "throw the lever to L"),
        Binding("n,N", "throw('N')", "throw the lever to N"),
        Binding("r,R", "throw('R')", "throw the lever to R"),
        Binding("x", "block", "put a marker block on, or off"),
        Binding("i", "inspect", "inspect: put a cursor on the board"),
    ]

    def action_column(self, step: int) -> None:
        if chosen := self.ui.chosen:
            bays = self.ui.panel.bays
            bay = bays[max(0, min(bays.index(chosen.bay) + step, len(bays) - 1))]
            levers = self.ui.panel.levers_in(bay)
            self.choose(next((v for v in levers if v.is_switch == chosen.is_switch), levers[0]))

    def action_throw(self, position: str) -> None:
        if chosen := self.ui.chosen:
            self.choose(chosen)
            self.throw(chosen, position)

    def action_block(self) -> None:
        if chosen := self.ui.chosen:
            blocks = (a.subject for a in self.ui.snapshot.authorities if a.kind == "block")
            verb = "unblock" if chosen.name in blocks else "block"
            self.order(f"{verb} {quoted(chosen.name)}", echo=True)

    def action_inspect(self) -> None:
        if self.ui.selected is None:
            self.action_why()
        self._focus("BoardPane")

    def choose(self, lever: Lever) -> None:
        self.ui.choose(lever)
        self.moved()

    def take(self, lever: Lever) -> None:
        self.ui.take(lever)
        self.moved()

    def throw(self, lever: Lever, position: str) -> None:
        self.take(lever)
        self.order(f"lever {quoted(lever.name)} {position}")
