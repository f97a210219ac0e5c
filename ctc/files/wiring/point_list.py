"""A list of points and terminals, as a spreadsheet saves it."""

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from ctc.files.mistakes import Mistakes, Place, refusal
from ctc.records.spreadsheet import unguarded

COLUMNS = ("point", "terminal")


class Wire(NamedTuple):
    """One entry as it is written. `terminals` may name several, or none."""

    place: Place
    point: str
    terminals: str


def read_point_list(text: str, name: str, mistakes: Mistakes) -> list[Wire]:
    """The rows under the header. Whichever separator yields that header is the file's."""
    for separator in ",;\t|":
        rows = _rows(text, name, separator)
        for line, cells in rows:
            header = [cell.casefold().removesuffix("s") for cell in cells]
            if all(column in header for column in COLUMNS):
                for column in COLUMNS:
                    if header.count(column) > 1:
                        message = f'two columns are headed "{column}"; rename one'
                        raise refusal(Place(name, line), message)
                return list(_wires(rows, cells, header, name, mistakes))
    raise refusal(Place(name, 1), 'no row has the headings "point" and "terminal"; add one')


def _rows(text: str, name: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            yield line, [cell.strip() for cell in row]
            line = reader.line_num + 1
    except csv.Error:
        raise refusal(Place(name, line), "a cell never ends; close its quotes") from None


def _wires(
    rows: Iterator[tuple[int, list[str]]],
    headings: list[str],
    header: list[str],
    name: str,
    mistakes: Mistakes,
) -> Iterator[Wire]:
    for line, cells in rows:
        # A printed list may repeat its header on each page.
        if cells == headings:
            continue
        row = dict(zip(header, cells, strict=False))
        point, terminals = (unguarded(row.get(column, "")) for column in COLUMNS)
        if any(cells[len(header) :]):
            message = "this row has more cells than the header; quote a cell that holds commas"
            mistakes.add(Place(name, line), message)
        elif any(map(_holds_rows, cells)):
            mistakes.add(Place(name, line), "a cell runs on over other rows; close its quotes")
        elif terminals and not point:
            message = f'"{terminals}" has no point; name one, or clear the cell'
            mistakes.add(Place(name, line), message)
        elif terminals:
            yield Wire(Place(name, line, point), point, terminals)


def _holds_rows(cell: str) -> bool:
    """A note may have several lines, but they do not start with the names of points."""
    return bool(re.search(r"\n\W*\w+\.\S+[,;\t|]", cell))
