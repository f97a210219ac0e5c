"""Selecting, and entrance-exit working, for every pane that offers them."""

from typing import ClassVar

from textual.binding import Binding, BindingType

from ctc.api.words import quoted
from panels.console.pane import Panning
from panels.presenter.selection import Thing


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
            return self.ui.entrance is not None
        return action != "drop" or self.ui.selected is not None

    def pick(self, thing: Thing) -> None:
        """A click: on a marked exit it lines the route, and on a signal it marks the exits."""
        ui = self.ui
        ends = [each.route.next_signal for each in ui.exits]
        if thing.kind == "signal" and thing.name in ends and thing != ui.selected:
            self.action_exit(ends.index(thing.name) + 1)
        elif thing == ui.selected:
            self.action_drop()
        else:
            ui.select(thing, entrance=True, reveal=False)
            self.moved()

    def action_entrance(self) -> None:
        ui = self.ui
        if ui.selected and ui.selected.kind == "signal" and not ui.entrance:
            ui.select(ui.selected, entrance=True)
        elif lever := self.ui.signal_lever():
            ui.select(self.ui.next_of(lever), entrance=True)
        if ui.entrance:
            self._focus("BoardPane")
        self.moved()

    def action_exit(self, number: int) -> None:
        for chosen in self.ui.exits[number - 1 : number]:
            self.order(chosen.command, echo=True)
            # The signal stays selected, to show what it is waiting for.
            self.ui.select(self.ui.selected, reveal=False)
            self._focus("LeverPane")
            self.moved()

    def action_why(self) -> None:
        if self.ui.chosen:
            self.ui.select(self.ui.next_of(self.ui.chosen))
            self.moved()

    def action_cancel(self) -> None:
        if lever := self.ui.signal_lever():
            self.order(f"cancel {quoted(self.ui.next_of(lever, stay=True).name)}", echo=True)

    def action_drop(self) -> None:
        self.ui.select(None)
        self._focus("LeverPane")
        self.moved()

    def _focus(self, kind: str) -> None:
        for pane in self.screen.query(kind):
            self.screen.set_focus(pane)
