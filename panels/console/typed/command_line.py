"""The command line, which takes the same language as a script, and the help shown under it."""

from functools import partial
from os.path import commonprefix
from typing import ClassVar

from rich.cells import cell_len
from textual.binding import Binding, BindingType
from textual.widgets import Input

from ctc.commands.completion import Completion, complete
from panels.console.canvas import Canvas, shorten
from panels.console.pane import Order, Pane, inks
from panels.presenter.state import UiState

KEYS = "tab completes · ↑↓ history · esc levers"
FEW_KEYS = "tab · ↑↓ · esc levers"


class CommandLine(Input):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "complete(1)"),
        Binding("shift+tab", "complete(-1)"),
        Binding("up", "recall(-1)"),
        Binding("down", "recall(1)"),
        Binding("escape,ctrl+c", "leave"),
    ]

    def __init__(self, ui: UiState) -> None:
        super().__init__(compact=True, select_on_focus=False)
        # A blinking cursor would wake the screen twice a second for nothing.
        self.cursor_blink = False
        self.ui = ui
        self.history: list[str] = []
        # Tab and the arrows go round what fitted the line as it was typed, until it is edited.
        self._offer: tuple[str, Completion] | None = None
        self._recalled: tuple[str, str] | None = None

    @property
    def completion(self) -> Completion:
        head = self.value[: self.cursor_position]
        if self._offer and self._offer[0] == head:
            return self._offer[1]
        return complete(self.ui.territory, self.ui.snapshot, head)

    def validate_value(self, value: str) -> str:
        """Habit types the colon even when the line has the focus already."""
        return value.removeprefix(":")

    def begin(self, line: str) -> None:
        self.value, self.cursor_position = line, len(line)

    def accept(self, word: str) -> None:
        self.replace(word, self.completion.start, self.cursor_position)
        self._offer = None

    async def action_submit(self) -> None:
        if line := self.value.strip():
            self.history = [*(old for old in self.history if old != line), line]
            self.app.post_message(Order(line, echo=True))
            self.begin("")
        else:
            await self.action_leave()

    async def action_leave(self) -> None:
        self.begin("")
        await self.app.run_action("levers")

    def action_complete(self, step: int) -> None:
        found = self.completion
        words, begun = found.words, self.value[found.start : self.cursor_position]
        if len(words) == 1:
            self.accept(words[0] + " ")
        elif len(shared := commonprefix(words)) > len(begun):  # noqa: RUF071
            self.accept(shared)
        elif words:
            at = words.index(begun) + step if begun in words else min(step, 0)
            self.accept(words[at % len(words)])
            self._offer = self.value[: self.cursor_position], found

    def action_recall(self, step: int) -> None:
        """Only lines that begin with what has been typed."""
        typed = self.value
        if self._recalled and self._recalled[0] == self.value:
            typed = self._recalled[1]
        lines = [old for old in self.history if old.startswith(typed) and old != typed] + [typed]
        at = lines.index(self.value) if self.value in lines else len(lines) - 1
        self.begin(lines[max(0, min(at + step, len(lines) - 1))])
        self._recalled = self.value, typed


class Assist(Pane):
    """The usage of the command being typed, and the words that may come next."""

    COMPONENT_CLASSES: ClassVar[set[str]] = inks("chosen")

    def __init__(self, line: CommandLine) -> None:
        super().__init__(line.ui)
        self._line = line

    def paint(self, canvas: Canvas) -> None:
        line, found = self._line, self._line.completion
        if found.forms:
            form, others = found.forms[0], len(found.forms) - 1
            x = canvas.write(1, 0, form.usage, "bright")
            said = f"{form.help} (and {others} more)" if others else form.help
            canvas.write(x + 2, 0, shorten(said, canvas.width - x - 3), "ground")
        elif line.value.strip():
            canvas.write(1, 0, "No command goes on like that; enter says why.", "ground")
        else:
            canvas.write(1, 0, 'Type a command; "help" lists them all.', "ground")
        keys = KEYS if canvas.width >= 100 or not found.words else FEW_KEYS
        limit = canvas.width - len(keys) - 1
        canvas.write(limit, 1, keys, "dim")
        self._words(canvas, found.words, line.value[found.start : line.cursor_position], limit - 7)

    def _words(self, canvas: Canvas, words: list[str], begun: str, limit: int) -> None:
        first = at = words.index(begun) if begun in words else 0
        while first and cell_len("  ".join(words[first - 1 : at + 1])) < limit:
            first -= 1
        x = 1
        for place, word in enumerate(words[first:], first):
            if x + cell_len(word) > limit:
                canvas.write(x, 1, f"+{len(words) - place}", "dim")
                break
            press = partial(self._line.accept, word + " ")
            x = canvas.write(x, 1, word, "chosen" if word == begun else "key", press) + 2
