"""A page laid over the board: the keys and symbols, or a reply too long for the log."""

from collections.abc import Collection, Iterable
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.keys import format_key
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Static

from panels.console.pane import Pane
from panels.text import plain

LEGEND = """\
───  clear track     ━━━  route locked    ▬▬▬  occupied    ╌╌╌  line down
○ ●  track lamp, dark and lit             » «  traffic     !    detector
1N 1R 1?  switch normal, reverse, not proven; · marks the open leg
2R├●  Stop    2R├►  clear    2R├◌  waiting    2R├◔  running time
(A)  the track goes on at the other (A)

Click a lever's letter, a toggle or CODE. Click a signal or switch to ask why.
Drag the board, turn the wheel or click the top strip to move along the line."""


def key_name(binding: Binding) -> str:
    return binding.key_display or format_key(binding.key.split(",")[0])


def help_page(machine: Widget, board: Widget, keys: Iterable[BindingType], guide: bool) -> "Page":
    """From the bindings themselves, so that it cannot go stale."""
    groups = {"At the levers": _own(machine), "On the board": _own(board), "Anywhere": keys}
    parts = ["New to this? Press g for a guided first meet."] * guide
    for title, bindings in groups.items():
        if table := _columns(bindings):
            parts.append(f"{title}\n{table}")
    return Page("\n\n".join([*parts, f"Symbols\n{LEGEND}"]), [*groups, "Symbols"])


def _own(widget: Widget) -> list[BindingType]:
    kinds = (kind for kind in reversed(type(widget).__mro__) if issubclass(kind, Pane))
    return [binding for kind in kinds for binding in vars(kind).get("BINDINGS", ())]


def _columns(bindings: Iterable[BindingType]) -> str:
    entries = [
        f"{key_name(binding):>6}  {binding.description}"
        for binding in bindings
        if isinstance(binding, Binding) and binding.description
    ]
    half = (len(entries) + 1) // 2
    pairs = zip(entries[:half], [*entries[half:], ""], strict=False)
    return "\n".join(f"{left:<37} {right}" for left, right in pairs)


class Page(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,enter,q,question_mark", "dismiss"),
        Binding("g", "guide"),
    ]

    def __init__(self, text: str, headings: Collection[str] = ()) -> None:
        super().__init__()
        self._is_help = bool(headings)
        lines = map(plain, text.splitlines())
        self._text = Text("\n").join(Text(x, "bold underline" * (x in headings)) for x in lines)

    def compose(self) -> ComposeResult:
        with VerticalScroll() as sheet:
            sheet.border_subtitle = "↑↓ scroll · esc or a click closes"
            yield Static(self._text)

    async def action_guide(self) -> None:
        if self._is_help:
            await self.app.run_action("guide")

    def on_click(self) -> None:
        if self.is_current:
            self.dismiss()
