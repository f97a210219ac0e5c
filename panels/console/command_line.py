"""The command line, which takes the same language as a script."""

from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.widgets import Input, Label

from panels.console.pane import Order


class CommandLine(Horizontal):
    def compose(self) -> ComposeResult:
        yield Label(":")
        entry = Input(placeholder='press : and type a command, such as "help"', compact=True)
        # A blinking cursor would wake the screen twice a second for nothing.
        entry.cursor_blink = False
        yield entry

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.input.clear()
        if line := event.value.strip():
            self.post_message(Order(line, echo=True))
        self.screen.focus_next()
