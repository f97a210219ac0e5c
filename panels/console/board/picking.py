"""Selecting, and entrance-exit working, for every pane that offers them."""

from typing import ClassVar

from textual.binding import Binding, BindingType

from ctc.commands.language import quoted
from panels.console.board.selection import Thing
from panels.console.pane import Panning
from panels.diagram.frontage import Lever


class Picking(Panning):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("e", "entrance", "entrance: mark the exits of the lever's signal; again, its next"),
        Binding("1", "exit(1)", "line the route to a marked exit", key_display="1-9"),
        *(Binding(str(n), f"exit({n})") for n in range(2, 10)),
        Binding("w", "why", "why the lever's switch or signal is held"),
        Binding("backspace,delete", "cancel", "take the signal away"),
        Binding("escape", "drop"),
    ]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Otherwise these keys are the app's."""
        if action == "exit":
            return self.desk.entrance is not None
        return action != "drop" or self.desk.selected is not None

    def pick(self, thing: Thing) -> None:
        """A click: on a marked exit it lines the route, and on a signal it marks the exits."""
        desk = self.desk
        ends = [each.route.next_signal for each in desk.exits]
        if thing.kind == "signal" and thing.name in ends and thing != desk.selected:
            self.action_exit(ends.index(thing.name) + 1)
        elif thing == desk.selected:
            self.action_drop()
        else:
            desk.select(thing, entrance=True, reveal=False)
            self.moved()

    def action_entrance(self) -> None:
        desk = self.desk
        if desk.selected and desk.selected.kind == "signal" and not desk.entrance:
            desk.select(desk.selected, entrance=True)
        elif lever := self._signal_lever():
            desk.select(self._next_of(lever), entrance=True)
        if desk.entrance:
            self._focus("Board")
        self.moved()

    def action_exit(self, number: int) -> None:
        for chosen in self.desk.exits[number - 1 : number]:
            self.order(chosen.command, echo=True)
            # The signal stays selected, to show what it is waiting for.
            self.desk.select(self.desk.selected, reveal=False)
            self._focus("LeverPane")
            self.moved()

    def action_why(self) -> None:
        if self.desk.chosen:
            self.desk.select(self._next_of(self.desk.chosen))
            self.moved()

    def action_cancel(self) -> None:
        if lever := self._signal_lever():
            self.order(f"cancel {quoted(self._next_of(lever, stay=True).name)}", echo=True)

    def action_drop(self) -> None:
        self.desk.select(None)
        self._focus("LeverPane")
        self.moved()

    def _focus(self, kind: str) -> None:
        for pane in self.screen.query(kind):
            self.screen.set_focus(pane)

    def _signal_lever(self) -> Lever | None:
        """The lever in hand, or the signal lever that shares its code button."""
        lever = self.desk.chosen
        if lever is None or not lever.is_switch:
            return lever
        names = (*lever.bay.levers[1:], *lever.bay.column.signal_levers)
        return self.desk.frontage.levers[names[0]] if names else None

    def _next_of(self, lever: Lever, stay: bool = False) -> Thing:
        """Go round what a lever works, starting with the one most likely to be meant."""
        things, selected = self.desk.worked_by(lever), self.desk.selected
        if selected and selected in things:
            return things[(things.index(selected) + (not stay)) % len(things)]
        return things[0]
