"""The bottom line: the keys most wanted, each of which can be clicked."""

from functools import partial

from panels.console.canvas import Canvas
from panels.console.pane import Pane

# What is shown, what it does, and the key that a click stands for. The last give way first.
_ANYWHERE = (
    (":", "command", "colon"),
    ("w", "why", "w"),
    ("e", "entrance", "e"),
    ("/", "go to", "slash"),
    ("t", "train", "t"),
    ("ctrl+p", "palette", "ctrl+p"),
    ("g", "graph", "g"),
    ("i", "inspect", "i"),
    ("v", "field", "v"),
    ("a", "authorities", "a"),
    ("h", "sheet", "h"),
    ("p", "pause", "p"),
    ("- +", "speed", None),
    ("k", "bell", "k"),
    ("tab", "log", "tab"),
)
_THROW = ("←↑↓→", "lever", None), ("l n r", "throw", None), ("enter", "code", "enter")
MACHINE = (*_THROW, *_ANYWHERE)
TOWER = (("← →", "lever", None), ("enter", "pull", "enter"), ("c", "wind", "c"), *_ANYWHERE)
VIEWING = (("←↑↓→", "look", None), *(h for h in _ANYWHERE if h[0] not in ("e", "p", "- +")))
BOARD = (
    ("←↑↓→", "move", None),
    ("enter", "pick", "enter"),
    ("esc", "levers", "escape"),
    ("c", "kind", "c"),
    ("backspace", "cancel the signal", "backspace"),
)
READING = (("↑↓", "scroll the log", None), ("esc", "back to the levers", "escape"))
ALWAYS = (("?", "help", "f1"), ("ctrl+q", "quit", "ctrl+q"))

Hint = tuple[str, str, str | None]
Line = tuple[Hint, ...]


class Hints(Pane):
    shown: Line = MACHINE

    def subject(self) -> object:
        return self.shown

    def paint(self, canvas: Canvas) -> None:
        limit = canvas.width - sum(map(_width, ALWAYS)) + 1
        x = 1
        for hint in self.shown:
            if x + _width(hint) > limit:
                break
            x = self._hint(canvas, x, hint)
        x = limit
        for hint in ALWAYS:
            x = self._hint(canvas, x, hint)

    def _hint(self, canvas: Canvas, x: int, hint: Hint) -> int:
        keys, meaning, key = hint
        press = partial(self.app.simulate_key, key) if key else None
        x = canvas.write(x, 0, keys, "bright", press)
        return canvas.write(x, 0, f" {meaning}", "dim", press) + 2


def _width(hint: Hint) -> int:
    return len(hint[0]) + len(hint[1]) + 3
