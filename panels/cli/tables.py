"""Plain text in columns. Nothing is ever cut short or styled, so it can be piped and searched."""

import shutil
import sys
from collections.abc import Sequence
from itertools import zip_longest

from rich.cells import cell_len

_GAP = "  "
_PIPED_WIDTH = 80


def page_width() -> int:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else _PIPED_WIDTH


def counted(count: int, noun: str) -> str:
    plural = "es" if noun.endswith("ch") else "s"
    return f"{count} {noun}{'' if count == 1 else plural}"


def paragraph(lead: str, text: str) -> str:
    """Text folded to the page, hanging under the end of its lead."""
    indent = cell_len(lead)
    return lead + f"\n{' ' * indent}".join(_fold(text, page_width() - indent))


def table(
    rows: Sequence[Sequence[str]], headings: Sequence[str] = (), notes: Sequence[str] = ()
) -> list[str]:
    """`notes` has what to print under each row."""
    widths = _widths([*rows, headings] if headings else rows)
    lines = [*_row(headings, widths), *_row(["-" * w for w in widths], widths)] if headings else []
    for n, row in enumerate(rows):
        lines += [*_row(row, widths), *notes[n : n + 1]]
    return lines


def _widths(rows: Sequence[Sequence[str]]) -> list[int]:
    """Columns narrow until they fit the page, or until each is down to its longest word."""
    columns = list(zip(*rows, strict=True))
    widths = [max(map(cell_len, column)) for column in columns]
    least = [max(map(cell_len, " ".join(column).split(" "))) for column in columns]
    for _ in range(sum(widths) + len(_GAP) * (len(widths) - 1) - page_width()):
        loose = [n for n, width in enumerate(widths) if width > least[n]]
        if not loose:
            break
        widths[max(loose, key=widths.__getitem__)] -= 1
    return widths


def _row(cells: Sequence[str], widths: Sequence[int]) -> list[str]:
    lines = zip_longest(*map(_fold, cells, widths), fillvalue="")
    return [_GAP.join(map(_padded, line, widths)).rstrip() for line in lines]


def _padded(text: str, width: int) -> str:
    return text + " " * (width - cell_len(text))


def _fold(text: str, width: int) -> list[str]:
    first, *words = text.split(" ")
    lines = [first]
    for word in words:
        if cell_len(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines
