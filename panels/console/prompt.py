"""Two lines that say what wants doing next, and exactly how to do it."""

from functools import partial
from typing import ClassVar

from rich.cells import cell_len

from ctc.api.snapshot import TrainView
from ctc.commands.language import quoted
from ctc.commands.posts import ALL, VIEW
from ctc.field.station import LETTER
from panels.console.canvas import Canvas, shorten
from panels.console.pane import Pane, inks
from panels.presenter.selection import Exit, exits
from panels.presenter.state import UiState

DIGITS = 9


class Prompt(Pane):
    COMPONENT_CLASSES: ClassVar[set[str]] = inks("calling", "choice")

    def __init__(self, ui: UiState) -> None:
        super().__init__(ui)
        self.typing = False

    def subject(self) -> object:
        ui = self.ui
        calls, levers = [train.name for train in ui.calls], dict(ui.snapshot.levers)
        return ui.news, ui.trouble, ui.entrance, ui.chosen, calls, levers, self.typing

    def paint(self, canvas: Canvas) -> None:
        if trouble := self.ui.trouble:
            canvas.write(1, 0, shorten(f" Stale: {trouble}. ", canvas.width - 2), "alarm")
            said = "The lamps show what was last heard. Commands are refused until it is back."
            canvas.write(1, 1, said, "ground")
        elif self.ui.snapshot.stale:
            canvas.write(1, 0, " The code line is down. ", "alarm")
            canvas.write(
                1, 1, "The lamps show what was last heard, and no code goes out.", "ground"
            )
        elif self.ui.post == VIEW:
            calls = ", ".join(train.name for train in self.ui.calls)
            said = shorten(f" Calling: {calls} ", canvas.width - 2)
            canvas.write(1, 0, *((said, "calling") if calls else ("No train is calling.", "dim")))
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
        if self.ui.calls and not self.ui.snapshot.stale:
            train = self.ui.calls[0]
            if train.calling:
                commands = [choice.command for choice in self._offered(train)]
            else:
                commands = [self._grant(train)[2]]
            for command in commands[number - 1 : number]:
                self.show_train(train.name)
                self.order(command, echo=True)

    @property
    def _press(self) -> str:
        return "esc, then" if self.typing else "press"

    def _offered(self, train: TrainView) -> list[Exit]:
        """The routes that take it where it is bound, if it has said."""
        routes = exits(self.ui.territory.plant, train.signal or "")
        return [choice for choice in routes if choice.route.name in train.routes] or routes

    def _grant(self, train: TrainView) -> tuple[str, str, str]:
        """What it wants, the answer in words, and the command."""
        name = train.wants or ""
        indicator = self.ui.graph.plan.indicators.get(name)
        if indicator is None:
            return f"asks for lock {name}", "release the lock", f"unlock {quoted(name)}"
        for aspect in indicator.by_hand[:1]:
            return f"is held by {name}", f"show {aspect}", f"show {quoted(name)} {quoted(aspect)}"
        return f"is held by {name}", "authority to pass", f"pass {quoted(name)}"

    def _want(self, canvas: Canvas, train: TrainView) -> None:
        wish, answer, _ = self._grant(train)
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
        if self._coded(signal):
            x = canvas.write(1, 1, f"Signal {signal} is coded, and clears when it can. ", "ground")
            canvas.write(x, 1, " w why ", "key", partial(self.order, f"why {quoted(signal)}", True))
        elif self._offered(train):
            self._routes(canvas, self._offered(train)[:DIGITS])
            self._by_lever(canvas, x + 1, canvas.width - len(more) - 2, signal)
        canvas.write(canvas.width - len(more) - 1, 0, more, "key", self._next)

    def _coded(self, signal: str) -> bool:
        ui, lever = self.ui, self.ui.lever_of(signal)
        if ui.lamps.signal(signal) in ("waiting", "clear"):
            return True
        return (
            lever is not None
            and lever.name + ui.snapshot.levers[lever.name] == ui.graph.plan.signals[signal].lever
            and f"code.{lever.bay.column.button}" in ui.lamps
        )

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
            x = (
                canvas.write(x, 1, f" {number} {label} ", "choice", partial(self.answer, number))
                + 1
            )

    def _by_lever(self, canvas: Canvas, x: int, limit: int, signal: str) -> None:
        ui, route = self.ui, self._offered(self.ui.calls[0])[0].route
        thrown = ui.graph.plan.signals[signal].lever or ""
        moves = [
            f"{lever} to {LETTER[position]}"
            for lever, position in route.levers.items()
            if ui.snapshot.levers[lever] != LETTER[position]
        ]
        moves.append(f"{thrown[:-1]} to {thrown[-1:]}")
        hint = f"By hand: lever {', '.join(moves)}" + (
            "." if ui.territory.tower else ", then CODE."
        )
        if x + cell_len(hint) <= limit:
            canvas.write(x, 0, hint, "dim")

    def _lever(self, canvas: Canvas) -> None:
        shared = bool(self.ui.snapshot.worked) or self.ui.post != ALL
        canvas.write(1, 0, f"No train is calling{' for you' * shared}.", "dim")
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
