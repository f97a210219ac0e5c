"""The line on which each key of a TOML text stands, which tomllib does not tell."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator

from interlocking.support.problems import Keys

_TOKEN = re.compile(
    r"""
      \#[^\n]*
    | \"\"\"(?:\\.|[^\\])*?\"{3,5} | '''.*?'{3,5}
    | "(?:\\.|[^"\\])*" | '[^']*'
    | [\n\[\]{}=,.]
    | [^\s\[\]{}=,.\#"']+
    """,
    re.VERBOSE | re.DOTALL,
)


def locate(text: str) -> dict[Keys, int]:
    """The first line of every table, key and array item. The text must be valid TOML."""
    return _Walk(text).lines


def _tokens(text: str) -> Iterator[tuple[str, int]]:
    line = 1
    for token in _TOKEN.findall(text):
        if not token.startswith("#"):
            yield token, line
        line += token.count("\n")


class _Walk:
    def __init__(self, text: str) -> None:
        self.lines: dict[Keys, int] = {}
        self._tokens = _tokens(text)
        self._repeats: Counter[Keys] = Counter()
        self._token, self._line = "\n", 1
        table: Keys = ()
        while self._token:
            if self._token == "[":
                table = self._header()
            elif self._token == "\n":
                self._take()
            else:
                self._pair(table)

    def _take(self) -> str:
        taken = self._token
        self._token, self._line = next(self._tokens, ("", self._line))
        return taken

    def _note(self, keys: Keys) -> Keys:
        self.lines.setdefault(keys, self._line)
        return keys

    def _key(self, keys: Keys) -> Keys:
        """Read a dotted key and the mark that ends it."""
        while True:
            word = self._take()
            if word.startswith(('"', "'")):
                word = tomllib.loads(f"key = {word}")["key"]
            keys = self._note((*keys, word))
            if self._take() != ".":
                return keys
            if self._repeats[keys]:
                keys = (*keys, self._repeats[keys] - 1)

    def _header(self) -> Keys:
        self._take()
        if self._token != "[":
            return self._key(())
        self._take()
        keys = self._key(())
        self._repeats[keys] += 1
        item = self._note((*keys, self._repeats[keys] - 1))
        self._take()
        return item

    def _pair(self, table: Keys) -> None:
        self._value(self._key(table))

    def _value(self, keys: Keys) -> None:
        opening = self._take()
        if opening not in ("[", "{"):
            while self._token not in ("", "\n", ",", "]", "}"):
                self._take()
            return
        count = 0
        while self._token not in ("", "]", "}"):
            if self._token in ("\n", ","):
                self._take()
            elif opening == "{":
                self._pair(keys)
            else:
                self._value(self._note((*keys, count)))
                count += 1
        self._take()
