"""Two lines that say what wants doing next, and exactly how to do it."""

from functools import partial
from typing import ClassVar

from rich.cells import cell_len

from ctc.api.snapshot import TrainView
from ctc.api.words import quoted
from ctc.commands.posts import ALL, VIEW
from panels.console.canvas import Canvas, shorten
from panels.console.pane import Pane, inks
from panels.presenter import calls
from panels.presenter.selection import Exit
from panels.presenter.state import UiState

DIGITS = 9


class Prompt(Pane):
    COMPONENT_CLASSES: ClassVar[set[str]] = inks("calling", "choice")

    def __init__(self, ui: UiState) -> None:
        super().__init__(ui)
        self.typing = False

    def subject(self) -> object:
        ui = self.ui
        names, levers = [train.name for train in ui.calls], dict(ui.snapshot.levers)
        return ui.news, ui.trouble, ui.entrance, ui.chosen, names, levers, self.typing

    def paint(self, canvas: Canvas) -> None:
        if trouble := self.ui.trouble:
            canvas.write(1, 0, shorten(f" Stale: {trouble}. ", canvas.width - 2), "alarm")
            said = "The lamps show what was last heard. Commands are refused until it is back."
            canvas.write(1, 1, said, "ground")
        elif self.ui.snapshot.stale:
            canvas.write(1, 0, " The code line is down. ", "alarm")
            said = "The lamps show what was last heard, and no code goes out."
            canvas.write(1, 1, said, "ground")
        elif self.ui.post == VIEW:
            names = ", ".join(train.name for train in self.ui.calls)
            said = shorten(f" Calling: {names} ", canvas.width - 2)
            canvas.write(1, 0, *((said, "calling") if names else ("No train is calling.", "dim")))
            canvas.write(1, 1, "This desk is view-only: it can look and ask why.", "ground")
        elif entrance := self.ui.entrance:
            # The digits are the exits' now, so no calling train may be offered them.
            canvas.write(1, 0, f" Signal {entrance} is the entrance. ", "key")
            canvas.write(1, 1, "Press an exit's number or click it; esc drops it.", "bright")
        elif self.ui.calls and not self.ui.calls[0].calling:
            self._want(canvas, self.ui.calls[0])
        elif self.ui.calls:
            self._call(canvas, self.ui.calls[0])
        else:
            self._lever(canvas)

    def answer(self, number: int) -> None:
        """Line the numbered route for the train that is calling."""
        for command in calls.answers(self.ui)[number - 1 : number]:
            self.show_train(self.ui.calls[0].name)
            self.order(command, echo=True)

    @property
    def _press(self) -> str:
        return "esc, then" if self.typing else "press"

    def _want(self, canvas: Canvas, train: TrainView) -> None:
        wish, answer, _ = calls.wish(self.ui, train)
        call = shorten(f" Train {train.name} {wish}. ", canvas.width - 2)
        canvas.write(1, 0, call, "calling", partial(self.show_train, train.name))
        x = canvas.write(1, 1, f"To answer, {self._press} 1 or click: ", "bright")
        canvas.write(x, 1, f" 1 {answer} ", "choice", partial(self.answer, 1))

    def _next(self) -> None:
        self.ui.look_at_next_train()
        self.moved()

    def _call(self, canvas: Canvas, train: TrainView) -> None:
        ui, signal = self.ui, train.signal or ""
        place = ui.place(ui.drawing.signals[signal].x)
        how = f"whistles {train.whistle}" if train.whistle else "is calling"
        call = f" Train {train.name} {how} at signal {signal}{place and ', '}{place}. "
        others = len(ui.calls) - 1
        more = f" t {others} more " if others else ""
        call = shorten(call, canvas.width - len(more) - 2)
        x = canvas.write(1, 0, call, "calling", partial(self.show_train, train.name))
        if calls.is_coded(ui, signal):
            x = canvas.write(1, 1, f"Signal {signal} is coded, and clears when it can. ", "ground")
            canvas.write(x, 1, " w why ", "key", partial(self.order, f"why {quoted(signal)}", True))
        elif offered := calls.offered(ui, train):
            self._routes(canvas, offered[:DIGITS])
            hint = calls.by_hand(ui, offered[0].route)
            if x + 1 + cell_len(hint) <= canvas.width - len(more) - 2:
                canvas.write(x + 1, 0, hint, "dim")
        canvas.write(canvas.width - len(more) - 1, 0, more, "key", self._next)

    def _routes(self, canvas: Canvas, routes: list[Exit]) -> None:
        keys = "1" if len(routes) == 1 else "1 or 2" if len(routes) == 2 else f"1-{len(routes)}"
        x = canvas.write(1, 1, f"To clear it, {self._press} {keys} or click: ", "bright")
        taken = [any(map(self.ui.lamps.occupied, each.route.circuits)) for each in routes]
        ways = [
            "occupied," if full else "diverging" if each.route.diverging else "straight"
            for each, full in zip(routes, taken, strict=True)
        ]
        labels = [f"{way} to {route.label}" for way, route in zip(ways, routes, strict=True)]
        if x + sum(cell_len(label) + 5 for label in labels) > canvas.width + 1:
            labels = [route.label for route in routes]
        for number, label in enumerate(labels, 1):
            if x + cell_len(label) + 4 > canvas.width - 3 * (number < len(labels)):
                canvas.write(x, 1, f"+{len(labels) - number + 1}", "dim")
                break
            press = partial(self.answer, number)
            x = canvas.write(x, 1, f" {number} {label} ", "choice", press) + 1

    def _lever(self, canvas: Canvas) -> None:
        shared = bool(self.ui.snapshot.worked) or self.ui.post != ALL
        canvas.write(1, 0, f"No train is calling{' for you' if shared else ''}.", "dim")
        lever = self.ui.chosen
        if lever and (others := self.ui.others_holding(lever)):
            canvas.write(1, 1, f"Lever {lever.name} belongs to {' or '.join(others)}.", "ground")
        elif lever and lever.name in self.ui.snapshot.worked:
            said = f'Lever {lever.name} is worked for you; "auto NAME off" takes it back.'
            canvas.write(1, 1, said, "ground")
        elif lever and not self.typing:
            kind = "Switch" if lever.is_switch else "Signal"
            keys = " ".join(lever.positions.lower())
            x = canvas.write(1, 1, f"{kind} lever {lever.name}: ", "bright")
            rest = "nothing moves until enter codes it"
            rest = "enter pulls it over" if self.ui.territory.tower else rest
            canvas.write(x, 1, f"{keys} throw it; {rest}.", "ground")
