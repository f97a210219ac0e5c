"""The event log, with the dispatcher's commands and the replies to them."""

from collections import deque
from collections.abc import Iterable
from typing import ClassVar

from rich.cells import cell_len
from rich.text import Text
from textual import events
from textual.content import Content
from textual.widgets import RichLog

from interlocking.support.names import spelt_out

KEPT = 2000
# A mark for each kind of entry, for screens without colour.
MARKS = {"calling": "*", "refused": "x", "alarm": "!", "command": ">"}
MARKS |= dict.fromkeys(("info", "train", "reply"), " ")

Entry = tuple[str, str, str]
"""The clock, the kind and one line of text."""


class EventLog(RichLog):
    BORDER_TITLE = "Log"
    COMPONENT_CLASSES: ClassVar[set[str]] = {f"log--{kind}" for kind in (*MARKS, "time")}

    def __init__(self, earlier: Iterable[Entry] = ()) -> None:
        super().__init__(max_lines=KEPT, min_width=1)
        self.entries = deque(earlier, maxlen=KEPT)
        self._wrapped_to = 0

    def enter(self, clock: str, kind: str, text: str) -> None:
        for line in text.splitlines():
            self.entries.append((clock, kind, spelt_out(line)))
            if self._wrapped_to:
                self._show([self.entries[-1]])
            clock = " " * len(clock)

    def on_resize(self, event: events.Resize) -> None:
        event.prevent_default()
        super().on_resize(event)
        width = self.size.width - 1  # the scroll bar
        if width > 0 and width != self._wrapped_to:
            self._wrapped_to = width
            self.clear()
            self._show(self.entries)
        elif not self.has_focus:
            self.scroll_end(animate=False)

    def _show(self, entries: Iterable[Entry]) -> None:
        styles = {k: self.get_component_rich_style(k, partial=True) for k in self.COMPONENT_CLASSES}
        rows = []
        for clock, kind, text in entries:
            mark, room = MARKS[kind], max(self._wrapped_to - len(clock) - 3, 10)
            for line in [text] if cell_len(text) <= room else _wrap(text, room):
                said = f" {mark} {line}", styles[f"log--{kind}"]
                rows.append(Text.assemble((clock, styles["log--time"]), said))
                clock, mark = " " * len(clock), " "
        if rows:
            # The log holds still while it is being read, which it can be only with the focus.
            follow = not self.has_focus or self.is_vertical_scroll_end
            self.write(Text("\n").join(rows), width=self._wrapped_to, scroll_end=follow)


def _wrap(text: str, width: int) -> list[str]:
    return [line.plain for line in Content(text).wrap(width)]
