"""The authorities in effect, each of which can be annulled."""

from typing import ClassVar

from panels.console.canvas import Canvas, shorten
from panels.console.listing import Row, Rows
from panels.console.pane import Pane, inks
from panels.presenter.state import UiState

# The verbs that give one, as a start for the command line.
GIVING = ("block", "limits", "pass", "slow", "form-y", "form-z")


def authority_rows(ui: UiState) -> Rows:
    rows = [
        Row(
            [
                (f"No. {each.number:<4}", "bright"),
                (f"{each.kind:<18}", "yellow"),
                (each.text, "ground"),
            ],
            [("annul…", f"annul {each.number} ")],
            "It blocks levers " + ", ".join(each.levers) if each.levers else each.text,
            key=each.number,
        )
        for each in ui.snapshot.authorities
    ]
    acts = [(verb, f"{verb} ") for verb in GIVING]
    rows.append(Row([("Give an authority", "dim")], acts, key="give"))
    return Rows(f"Authorities in effect: {len(rows) - 1 or 'none'}", rows)


class Authorities(Pane):
    """The short list, beside the log."""

    BORDER_TITLE = "Authorities"
    COMPONENT_CLASSES: ClassVar[set[str]] = inks("yellow")

    def subject(self) -> object:
        return self.ui.news

    def paint(self, canvas: Canvas) -> None:
        given = self.ui.snapshot.authorities
        if len(given) > canvas.height:
            canvas.write(0, canvas.height - 1, f"and {len(given) - canvas.height + 1} more", "dim")
            given = given[: canvas.height - 1]
        for y, each in enumerate(given):
            x = canvas.write(0, y, f"No. {each.number} ", "yellow")
            canvas.write(x, y, shorten(each.text, canvas.width - x), "ground")

    def on_mouse_up(self) -> None:
        self.app.call_next(self.app.run_action, "show('authorities')")
