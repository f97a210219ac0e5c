"""What a CTC machine and a tower's frame share: choosing a lever, throwing it and asking why."""

from typing import ClassVar

from textual.binding import Binding, BindingType

from ctc.commands.language import quoted
from panels.console.pane import Panning, inks
from panels.diagram.frontage import Lever


class LeverPane(Panning, can_focus=True):
    COMPONENT_CLASSES: ClassVar[set[str]] = inks(
        "plate", "unlit", "handle", "knob", "chosen", "green", "amber", "red", "button"
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "column(-1)", "the lever to the left"),
        Binding("right", "column(1)", "the lever to the right"),
        Binding("l,L", "throw('L')", "throw the lever to L"),
        Binding("n,N", "throw('N')", "throw the lever to N"),
        Binding("r,R", "throw('R')", "throw the lever to R"),
        Binding("x", "block", "put a marker block on, or off"),
        Binding("w", "why", "why the lever is held"),
    ]

    def action_column(self, step: int) -> None:
        if chosen := self.desk.chosen:
            bays = self.desk.frontage.bays
            bay = bays[max(0, min(bays.index(chosen.bay) + step, len(bays) - 1))]
            levers = self.desk.frontage.levers_in(bay)
            self.choose(next((v for v in levers if v.is_switch == chosen.is_switch), levers[0]))

    def action_throw(self, position: str) -> None:
        if chosen := self.desk.chosen:
            self.choose(chosen)
            self.throw(chosen, position)

    def action_block(self) -> None:
        if chosen := self.desk.chosen:
            blocks = (a.subject for a in self.desk.snapshot.authorities if a.kind == "block")
            verb = "unblock" if chosen.name in blocks else "block"
            self.order(f"{verb} {quoted(chosen.name)}", echo=True)

    def action_why(self) -> None:
        if (lever := self.desk.chosen) is None:
            return
        graph = self.desk.graph
        if lever.is_switch:
            names = [switch.name for switch in graph.groups[lever.name]]
        else:
            names = graph.signal_levers[lever.name]
            thrown = lever.name + self.desk.snapshot.levers[lever.name]
            awaited = [call.signal for call in self.desk.calls]
            names = (
                [name for name in names if name in awaited]
                or [name for name in names if graph.plan.signals[name].lever == thrown]
                or names
            )
        for name in names:
            self.order(f"why {quoted(name)}", echo=True)

    def choose(self, lever: Lever) -> None:
        self.desk.choose(lever)
        self.moved()

    def take(self, lever: Lever) -> None:
        """As `choose`, but the machine must not slide away from under the pointer."""
        self.desk.chosen = lever
        self.moved()

    def throw(self, lever: Lever, position: str) -> None:
        self.take(lever)
        self.order(f"lever {quoted(lever.name)} {position}")
