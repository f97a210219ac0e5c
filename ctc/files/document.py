"""One TOML file: its data, and the place of anything in it."""

import os
import re
import tomllib
import unicodedata
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from ctc.files.locator import locate
from ctc.files.mistakes import FileError, Mistake, Place, refusal
from ctc.files.text import read_text
from interlocking.support.problems import Keys

FORMAT = 1

# tomllib takes quadratic time over a long dotted key.
_DEEP_KEY = re.compile(r"""(?:\.[ \t]*(?:[\w-]+|"[^"\n]*"|'[^'\n]*')[ \t]*){32}""")
_TOO_DEEP = "it is nested too deeply; no table here goes more than a few levels down"
_WHERE = re.compile(r"(.*) \(at (?:line (\d+), column (\d+)|end of document)\)", re.DOTALL)
_QUOTE_NAMES = "write key = value, and quote a name that has spaces or accents"
_CURES = {
    "Invalid value": 'put names and times in quotes, as in "2R" or "30s"',
    "Expected newline": 'write one key to a line, with names and times in quotes, as in "30s"',
    "Unclosed inline table": "keep { } on one line, with commas between keys and text in quotes",
    "Unclosed array": "put commas between the items, text in quotes, and ] at the end",
    "Illegal character": "close the quotes on the line that opens them",
    "Unescaped": "write a Windows path with / or in single quotes",
    "Invalid hex": "write a Windows path with / or in single quotes",
    "Expected '='": _QUOTE_NAMES,
    "Invalid statement": _QUOTE_NAMES,
    "Invalid initial": "keep { } on one line with no last comma, and quote a name that has accents",
}


@lru_cache(1024)
def folded(word: str) -> str:
    """What is left of a keyword without its letter case and its choice of separator."""
    return re.sub(r"[\s_-]+", "-", word.strip().casefold())


class Document:
    """Raises FileError if the file cannot be read, is not TOML, or has a format not ours.

    Given its `text`, the path is only a name for it.
    """

    def __init__(self, path: Path, text: str | None = None) -> None:
        self.path, self.name = path, str(path)
        self.warnings: list[Mistake] = []
        self.text = read_text(path, self.warnings) if text is None else text
        try:
            self.data = self._parse()
        except FileError as error:
            raise error.after(self.warnings) from None
        self._check_format()

    def place(self, keys: Keys) -> Place:
        """Where these keys stand, or else the nearest table around them."""
        subject = "".join(f"[{k + 1}]" if isinstance(k, int) else f".{k}" for k in keys)[1:]
        while keys and keys not in self._lines and _loosely(keys) not in self._lines:
            keys = keys[:-1]
        line = self._lines.get(keys) or self._lines.get(_loosely(keys), 1)
        return Place(self.name, line, subject)

    def has(self, *keys: str) -> bool:
        """Whether any of these is a key at the top."""
        return any(folded(key) in keys for key in self.data)

    def beside(self, written: str) -> Path:
        """A file that this one names, with either kind of slash and either form of accent."""
        written = written.replace("\\", "/")
        paths = [self.path.parent / unicodedata.normalize(f, written) for f in ("NFC", "NFD")]
        return next(filter(os.path.exists, paths), paths[0])

    @cached_property
    def _lines(self) -> dict[Keys, int]:
        exact = locate(self.text)
        return {_loosely(keys): line for keys, line in reversed(exact.items())} | exact

    def _parse(self) -> dict[str, Any]:
        if deep := _DEEP_KEY.search(self.text):
            raise refusal(Place(self.name, self.text.count("\n", 0, deep.start()) + 1), _TOO_DEEP)
        try:
            return tomllib.loads(self.text)
        except tomllib.TOMLDecodeError as error:
            raise self._syntax(str(error)) from None
        except RecursionError:
            raise refusal(Place(self.name), _TOO_DEEP) from None
        except ValueError:
            message = "a number has thousands of digits; shorten it"
            raise refusal(Place(self.name), message) from None

    def _syntax(self, error: str) -> FileError:
        lines = self.text.rstrip("\n").split("\n")
        what, line, column = match.groups() if (match := _WHERE.fullmatch(error)) else (error, 0, 0)
        place = Place(self.name, min(int(line or len(lines)), len(lines)))
        written = lines[place.line - 1]
        if what.startswith(("Cannot overwrite", "Cannot declare")):
            key = written.partition("=")[0].strip()
            return refusal(place, f"{key} is given twice; remove or rename one")
        if re.search("[\u2018\u2019\u201c\u201d]", written):
            cure = 'use straight quotes ("), not the curly ones of a word processor'
        elif re.search(r"=\s*\d{1,3},\d{3}\b", written):
            cure = "write a number without commas"
        else:
            cures = (cure for start, cure in _CURES.items() if what.startswith(start))
            cure = next(cures, "check the quotes, commas and brackets")
        where = f" at column {column}" if column else ""
        why = what[0].lower() + what[1:]
        return refusal(place, f"this is not valid TOML{where} ({why}); {cure}")

    def _check_format(self) -> None:
        """Comes before all else, since a newer file would seem full of mistakes."""
        for key, value in self.data.items():
            written = str(value).strip().removesuffix(".0")
            if folded(key) == "format" and written != str(FORMAT):
                if written.isdecimal() and float(written) > FORMAT:
                    message = f"format {written} is newer than this Leverman, which reads {FORMAT}"
                    raise refusal(self.place((key,)), f"{message}; upgrade Leverman")
                message = f"there is no format {written}; write format = {FORMAT}"
                raise refusal(self.place((key,)), message)


def _loosely(keys: Keys) -> Keys:
    return tuple(folded(key) if isinstance(key, str) else key for key in keys)
