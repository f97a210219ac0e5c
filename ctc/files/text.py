"""The one place where a user's bytes become text."""

import codecs
import os
import re
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

from ctc.files.mistakes import Mistake, Place, refusal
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
_GUESSES = {"cp1252": "Windows-1252", "utf-16-le": "UTF-16", "utf-16-be": "UTF-16"}
_FENCE = re.compile(r"[ \t]*(?:`{3,}+|~{3,}+)[^`~]*")
_RTF = b"{\\rtf"
_ZIP = b"PK\x03\x04"
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")
_END_OF_FILE = "\x1a"  # DOS tools still append it


def read_text(path: str | os.PathLike[str], warnings: list[Mistake] | None = None) -> str:
    """A file's text, as `decode` gives it. Raises FileError."""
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
    return decode(data, name, warnings)


def decode(data: bytes, name: str, warnings: list[Mistake] | None = None) -> str:
    """Text with plain newlines, from UTF-8, UTF-16 or Windows-1252. Raises FileError.

    `name` is for messages. Whatever had to be guessed is added to `warnings`.
    """
    place, warnings = Place(name), [] if warnings is None else warnings
    if len(data) > MOST_BYTES:
        limit = f"{MOST_BYTES // 10**6} MB"
        raise refusal(place, f"it is over the limit of {limit}; is it the right file?")
    if data.startswith(_ZIP):
        raise refusal(place, "this is a workbook or an archive; save it as CSV or plain text")
    if data.removeprefix(codecs.BOM_UTF8).lstrip().startswith(_RTF):
        cure = "save it as plain text (in TextEdit: Format, Make Plain Text)"
        raise refusal(place, f"this is rich text (RTF); {cure}")
    for encoding in _encodings(data):
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding)
            if not _BINARY.search(text):
                text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
                text = text.lstrip("\ufeff").rstrip(_END_OF_FILE)
                if encoding in _GUESSES:
                    warnings.append(_guess(text, name, encoding))
                return _unfenced(tidy(text), name, warnings)
    if not _BINARY.search(data.decode("latin-1")):
        cause = "its encoding is neither UTF-8 nor Windows-1252"
        raise refusal(place, f"{cause}; save it as plain text in UTF-8")
    raise refusal(place, "this is not a text file; save it as plain text in UTF-8")


def _guess(text: str, name: str, encoding: str) -> Mistake:
    """Shows the first word that another encoding would have read differently."""
    message, line = f"it is not UTF-8, so it was read as {_GUESSES[encoding]}", 0
    if odd := re.search(r"[\w-]{0,20}[^\x00-\x7f][^\s\"',;]{0,20}", text):
        message, line = f'{message}, which gives "{odd[0]}"', text.count("\n", 0, odd.start()) + 1
    return Mistake(Place(name, line), f"{message}; save it as UTF-8")


def _unfenced(text: str, name: str, warnings: list[Mistake]) -> str:
    """Blanks the ``` lines that come with text copied from Markdown, so line numbers hold."""
    if "```" not in text and "~~~" not in text:
        return text
    lines, quoted = text.split("\n"), False
    fences = []
    for n, line in enumerate(lines):
        if not quoted and _FENCE.fullmatch(line):
            fences.append(n)
            lines[n] = ""
        quoted ^= (line.count('"""') + line.count("'''")) % 2 == 1  # a long string of TOML
    outside = (*lines[: fences[0]], *lines[fences[-1] :]) if len(fences) > 1 else ()
    if any(line.strip() and not line.lstrip().startswith("#") for line in outside):
        message = (
            "this is a Markdown fence, and the lines outside it were read too; "
            "remove the fence, and any words that were pasted with it"
        )
        warnings.append(Mistake(Place(name, fences[0] + 1), message))
    return "\n".join(lines)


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
