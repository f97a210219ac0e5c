"""Share a screen's rows among the overview, the board and the levers."""

from panels.console.board.model_board import NAME_ROWS
from panels.console.board.overview import Overview
from panels.console.board.pane import BoardPane
from panels.console.levers.pane import LeverPane

LEAST = NAME_ROWS + 3
# The overview's sizes, each with the rows that the board may give up for it.
STRIPS = ((5, 0), (3, 2))
AIR = 1


def fit(overview: Overview, board: BoardPane, machine: LeverPane, width: int, rows: int) -> None:
    """`rows` is the most that the three may take. They leave what they cannot use."""
    ui = board.ui
    ui.lay_out(width)
    view = ui.view
    rows -= machine.ROWS
    wanted = NAME_ROWS + view.tallest(width)
    strip = 0
    if view.last - view.first > width:
        strip = next((size for size, cost in STRIPS if rows - size >= wanted - cost), 1)
        # A plant that is hardly wider than the screen, or has no stations, needs only a scroll bar.
        strip = strip if view.last - view.first > 2 * width and ui.panel.stations else 1
    height = max(LEAST, min(wanted + AIR, rows - strip))
    overview.display = bool(strip)
    overview.styles.height, board.styles.height = strip, height
    machine.styles.height = machine.ROWS
    machine.styles.margin = (0, 0, int(rows > strip + height), 0)
    view.resize(width, height - NAME_ROWS)
