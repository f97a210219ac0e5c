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

from interlocking.support.names import spelt_out
from panels.console.pane import Pane
from panels.console.symbols import LEGEND

SPELT = {"enter": "enter", "backspace": "bksp"}
COLUMN = 38
MOUSE = """\
Click a lever's letter, a toggle or CODE. Click anything on the board to see
why it is held; click a signal and then an exit to line a route. Drag the
board, turn the wheel or click the top strip to move along the line."""


def key_name(binding: Binding) -> str:
    key = binding.key.split(",")[0]
    return binding.key_display or SPELT.get(key) or format_key(key)


def help_page(machine: Widget, board: Widget, keys: Iterable[BindingType], guide: bool) -> "Page":
    """From the bindings themselves, so that it cannot go stale."""
    levers = _own(machine)
    only = [binding for binding in _own(board) if binding not in levers]
    groups = {"At the levers": levers, "Anywhere": keys, "On the board": only}
    parts = ["New to this? Press g for a guided first meet."] if guide else []
    for title, bindings in groups.items():
        if table := _columns(bindings):
            parts.append(f"{title}\n{table}")
    parts += [f"Symbols\n{LEGEND}", f"Mouse\n{MOUSE}"]
    return Page("\n\n".join(parts), [*groups, "Symbols", "Mouse"])


def _own(widget: Widget) -> list[BindingType]:
    kinds = (kind for kind in type(widget).__mro__ if issubclass(kind, Pane))
    return [binding for kind in kinds for binding in vars(kind).get("BINDINGS", ())]


def _columns(bindings: Iterable[BindingType]) -> str:
    entries = [
        f"{key_name(binding):>6}  {binding.description}"
        for binding in bindings
        if isinstance(binding, Binding) and binding.description
    ]
    short = [entry for entry in entries if len(entry) <= COLUMN]
    half = (len(short) + 1) // 2
    pairs = zip(short[:half], [*short[half:], ""], strict=False)
    lines = [f"{left:<{COLUMN}}{right}" for left, right in pairs]
    return "\n".join([*lines, *(entry for entry in entries if entry not in short)])


class Page(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,enter,q,question_mark", "dismiss"),
        Binding("g", "guide"),
    ]

    def __init__(self, text: str, headings: Collection[str] = ()) -> None:
        super().__init__()
        self._is_help = bool(headings)
        lines = map(spelt_out, text.splitlines())
        styled = (Text(line, "bold underline" if line in headings else "") for line in lines)
        self._text = Text("\n").join(styled)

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
