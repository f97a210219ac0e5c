"""Each board's health, its scan time and its points as they are now."""

from collections.abc import Iterator

from rich.cells import cell_len, set_cell_size

from ctc.api.snapshot import BoardView
from panels.console.listing import Ink, Row, Rows
from panels.presenter.state import UiState

LAMPS = {True: ("●", "green"), False: ("○", "dim"), None: ("?", "red")}
KEY = "● on   ○ off   ? unknown"
EMPTY = "No board is wired. Start with: leverman run PLANT --wiring FILE"


def board_rows(ui: UiState) -> Rows:
    boards = ui.runner.boards()
    rows = [row for board in boards for row in _rows(board, ui.view.width - 4)]
    faults = sum(board.fault is not None for board in boards)
    title = f"Boards: {faults} of {len(boards)} at fault" if faults else "Boards"
    return Rows(title, rows, empty=EMPTY)


def _rows(board: BoardView, width: int) -> Iterator[Row]:
    scan = "no scan" if board.scan_time is None else f"scan {board.scan_time * 1000:.1f} ms"
    health = (" FAULT ", "alarm") if board.fault else ("healthy", "green")
    facts = f"  {scan}, {board.misses} missed  "
    cells = [(f"{board.name}  ", "bright"), health, (facts, "ground")]
    yield Row([*cells, (f"{board.model} on {board.port}", "dim")], note=board.fault or KEY)
    if board.fault:
        yield Row([("  ", "ground"), (board.fault, "red")], note=board.fault)
    points = list(board.points.items())
    pitch = max((cell_len(name) for name, _ in points), default=0) + 4
    across = max(width // pitch, 1)
    for first in range(0, len(points), across):
        line: list[Ink] = [("  ", "ground")]
        for name, value in points[first : first + across]:
            label = set_cell_size(f" {name}", pitch - 1)
            line += [LAMPS[value], (label, "ground" if value else "dim")]
        yield Row(line, note=KEY)
