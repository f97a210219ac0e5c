"""The one place where a user's bytes become text."""

import codecs
import os
import re
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

from ctc.files.mistakes import Place, refusal
from interlocking.support.names import tidy

MOST_BYTES = 4_000_000

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_ZIP = b"PK\x03\x04"
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")
_END_OF_FILE = "\x1a"  # DOS tools still append it


def read_text(path: str | os.PathLike[str]) -> str:
    """A file's text, with plain newlines. Raises FileError."""
    name = os.fspath(path)
    if os.path.isdir(name):
        raise refusal(Place(name), "this is a folder; name a file in it")
    try:
        with open(name, "rb") as file:
            data = file.read(MOST_BYTES + 1)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise refusal(Place(name), f"there is no such file; {_nearest(Path(name))}") from None
    except OSError as error:
        raise refusal(Place(name), f"it cannot be read: {error.strerror}") from None
    return decode(data, name)


def decode(data: bytes, name: str) -> str:
    """Text from UTF-8, UTF-16 or Windows-1252. `name` is for messages. Raises FileError."""
    place = Place(name)
    if len(data) > MOST_BYTES:
        limit = f"{MOST_BYTES // 10**6} MB"
        raise refusal(place, f"it is over the limit of {limit}; is it the right file?")
    if data.startswith(_ZIP):
        raise refusal(place, "this is a workbook or an archive; save it as CSV or plain text")
    for encoding in _encodings(data):
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding)
            if not _BINARY.search(text):
                text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
                return tidy(text.lstrip("\ufeff").rstrip(_END_OF_FILE))
    raise refusal(place, "this is not a text file; save it as plain text in UTF-8")


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return (encoding,)
    # With no mark, UTF-16 shows by the zero in every other byte of its ASCII.
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return ("utf-8", "cp1252")


def _nearest(path: Path) -> str:
    with suppress(OSError, ValueError):
        for name in get_close_matches(path.name, os.listdir(path.parent), n=1, cutoff=0.7):
            return f'the nearest is "{path.with_name(name)}"'
    return "check its name and folder"
