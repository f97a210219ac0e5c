"""An app that finishes with one key before it looks at the next.

Textual sends a key to whatever has the focus as it arrives, and runs its binding some messages
later. Keys typed ahead would so overtake the one that moves the focus, and could throw levers.
"""

from collections.abc import Sequence
from typing import TypeVar

from textual import events
from textual.app import App
from textual.filter import LineFilter
from textual.widgets import Input

T = TypeVar("T")
QUIT = "ctrl+q"


class BaseApp(App[T]):
    ENABLE_COMMAND_PALETTE = False

    def __init__(self, ascii_only: bool) -> None:
        self.ascii_only = ascii_only
        self._own_filters: list[LineFilter] = []
        if ascii_only:
            from panels.console.ascii import AsciiFilter

            self._own_filters.append(AsciiFilter())
        super().__init__()
        self.title = "Leverman"

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._own_filters]

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste) and not event.is_forwarded:
            self.app_focus = True
            await self._take(event)
        else:
            await super().on_event(event)

    async def _take(self, event: events.Key | events.Paste) -> None:
        entry = self.focused
        if isinstance(event, events.Key) and event.key == QUIT:
            await self.action_quit()  # a page or a picker hides the app's bindings
            return
        if isinstance(event, events.Paste):
            text = "".join(event.text.splitlines()[:1]).replace("\t", " ")
        elif isinstance(entry, Input) and event.is_printable:
            text = event.character or ""
        else:
            if bound := self.screen.active_bindings.get(event.key):
                await self.run_action(bound.binding.action, bound.node)
            return
        if isinstance(entry, Input):
            entry.replace("".join(filter(str.isprintable, text)), *entry.selection)
