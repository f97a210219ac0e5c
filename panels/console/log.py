"""The event log, with the dispatcher's commands and the replies to them."""

from typing import ClassVar

from rich.text import Text
from textual.widgets import RichLog

from panels.text import plain

KEPT = 2000
# A mark for each kind of entry, for screens without colour.
MARKS = {
    "info": " ",
    "train": " ",
    "calling": "*",
    "refused": "x",
    "alarm": "!",
    "command": ">",
    "reply": " ",
}


class EventLog(RichLog):
    COMPONENT_CLASSES: ClassVar[set[str]] = {f"log--{kind}" for kind in (*MARKS, "time")}

    def __init__(self) -> None:
        super().__init__(max_lines=KEPT, min_width=1, wrap=True)

    def enter(self, clock: str, kind: str, text: str) -> None:
        # The log holds still while it is being read, which it can be only with the focus.
        follow = not self.has_focus or self.is_vertical_scroll_end
        for line in text.splitlines():
            entry = Text.assemble(
                (clock, self.get_component_rich_style("log--time", partial=True)),
                (
                    f" {MARKS[kind]} {plain(line)}",
                    self.get_component_rich_style(f"log--{kind}", partial=True),
                ),
            )
            self.write(entry, scroll_end=follow)
            clock = " " * len(clock)
