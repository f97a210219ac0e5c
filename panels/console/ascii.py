"""For terminals and fonts that have no box drawing."""

# ruff: noqa: RUF001

import unicodedata

from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

from panels.diagram.drawing import DIAMOND, FALLING, RISING

_ASCII = {
    "-": "─–—−╴╶",
    "=": "━┏┓┗┛",
    "+": "═╔╗╚╝",
    ":": "┅┊",
    "#": "▬▰⊘■█",
    "&": "▭▱",
    "_": "╌▁",
    "x": "╪×",
    "Y": "╫",
    "~": "≈…",
    "*": "▞▚◆•",
    "/": RISING,
    "\\": FALLING,
    "X": DIAMOND,
    ".": "·╭╮┄",
    "'": "╰╯‘’",
    '"': "“”",
    "|": "│┃║├┤▏▕▎▊",
    "@": "●",
    "o": "○□",
    "0": "◇",
    "?": "◌",
    "%": "◔",
    ">": "►▸▶→›",
    "<": "◄◂◀←‹",
    "}": "»",
    "{": "«",
    "^": "▲↑",
    "v": "▽▼↓",
    "!": "≠",
}
_TABLE = {
    # Whatever else a border, a scroll bar or a graph may be made of.
    **dict.fromkeys(range(0x2190, 0x2200), ">"),
    **dict.fromkeys(range(0x2500, 0x2580), "+"),
    **dict.fromkeys(range(0x2580, 0x25A0), "#"),
    **{n: "*" for n in range(0x25A0, 0x2600) if unicodedata.east_asian_width(chr(n)) != "W"},
    **dict.fromkeys(range(0x2801, 0x2900), "."),
    0x2800: " ",
    **{ord(symbol): plain for plain, symbols in _ASCII.items() for symbol in symbols},
}


def to_ascii(text: str) -> str:
    """One cell for one cell. The letters of a user's own names are left as they are."""
    return text if text.isascii() else text.translate(_TABLE)


class AsciiFilter(LineFilter):
    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(to_ascii(text), style, control) for text, style, control in segments]
