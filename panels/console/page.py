"""A page laid over the board: the keys and symbols, or a reply too long for the log."""

from collections.abc import Iterable
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.keys import format_key
from textual.screen import ModalScreen
from textual.widgets import Static

from panels.text import plain

LEGEND = """\
───  clear track     ━━━  route locked    ▬▬▬  occupied    ╌╌╌  line down
○ ●  track lamp, dark and lit             » «  traffic     !    detector
1N 1R 1?  switch normal, reverse, not proven; · marks the open leg
2R├●  Stop    2R├►  clear    2R├◌  waiting    2R├◔  running time
(A)  the track goes on at the other (A)

Click a lever's letter, a toggle or CODE. Click a signal or switch to ask why.
Drag the board, turn the wheel or click the top strip to move along the line."""


def key_list(bindings: Iterable[BindingType]) -> str:
    """The keys in two columns, from the bindings themselves so that the list cannot go stale."""
    entries = [
        f"{binding.key_display or format_key(binding.key.split(',')[0]):>6}  {binding.description}"
        for binding in bindings
        if isinstance(binding, Binding) and binding.description
    ]
    half = (len(entries) + 1) // 2
    pairs = zip(entries[:half], [*entries[half:], ""], strict=False)
    return "\n".join(f"{left:<40}{right}" for left, right in pairs)


class Page(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,enter,q,question_mark", "dismiss")]

    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = "\n".join(map(plain, text.splitlines()))

    def compose(self) -> ComposeResult:
        with VerticalScroll() as sheet:
            sheet.border_subtitle = "↑↓ scroll · esc or a click closes"
            yield Static(Text(self._text))

    def on_click(self) -> None:
        if self.is_current:
            self.dismiss()
