"""The train sheet, and the delays that it adds up to."""

from rich.cells import set_cell_size

from ctc.api.words import quoted
from ctc.office.train_sheet import delays
from interlocking.support.names import spelt_out
from panels.console.listing import Row, Rows
from panels.presenter.state import UiState

TRAIN, STATION = 13, 17
# The screen has the latest rows, and the saved sheet all of them.
SHOWN = 300
SAVE = "save the sheet…", "save sheet "


def sheet_rows(ui: UiState) -> Rows:
    def clock(time: float | None) -> str:
        return "" if time is None else ui.territory.clock(time)[:5]

    rows = [
        Row(
            [
                (_cell(row.train, TRAIN), "bright"),
                (_cell(row.station, STATION), "ground"),
                (f"{clock(row.arrived):<9}{clock(row.departed):<8}", "ground"),
                (f"{_minutes(row.delay):>7}  ", "yellow"),
                (row.cause, "dim"),
            ],
            [SAVE],
            row.cause,
        )
        for row in reversed(ui.snapshot.sheet[-SHOWN:])
    ]
    heading = f"{'Train':<{TRAIN}}{'Station':<{STATION}}Arrived  Left      Delay  Cause"
    return Rows("Train sheet, latest first", rows, heading, "No train has reached a station yet.")


def delay_rows(ui: UiState) -> Rows:
    found = delays(ui.snapshot.sheet)
    rows = [
        Row(
            [
                (_cell(delay.train, TRAIN), "bright"),
                (f"{_minutes(delay.seconds) or 'none':>7}  ", "yellow"),
                (delay.worst, "ground"),
            ],
            [SAVE, ("why", f"why {quoted(delay.train)}")] if delay.train in ui.trains else [SAVE],
            delay.worst,
            key=delay.train,
        )
        for delay in found
    ]
    total = _minutes(sum(delay.seconds for delay in found))
    title = f"Delays: {total} in all" if total else "Delays"
    return Rows(title, rows, f"{'Train':<{TRAIN}}  Delay  Worst", "No train has been delayed.")


def _cell(name: str, width: int) -> str:
    return set_cell_size(spelt_out(name), width - 1) + " "


def _minutes(seconds: float) -> str:
    return "" if seconds < 1 else f"{seconds:.0f} s" if seconds < 60 else f"{seconds / 60:.0f} min"
