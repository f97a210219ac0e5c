"""Mistakes in a user's files, each with its place."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from interlocking.support.names import spelt_out

MOST_SHOWN = 100
_LONGEST = 600


@dataclass(frozen=True)
class Place:
    """`line` is 0 for a whole file. `subject` is what the line is about, such as signals.2R.at."""

    file: str
    line: int = 0
    subject: str = ""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


@dataclass(frozen=True)
class Mistake:
    place: Place
    message: str

    def __str__(self) -> str:
        text = ": ".join(filter(None, (self.place.subject, self.message)))
        if len(text) > _LONGEST:
            text = f"{text[: _LONGEST // 2]} ... {text[-_LONGEST // 2 :]}"
        # Messages quote the file, and its control characters must not reach a terminal.
        return spelt_out(": ".join(filter(None, (str(self.place), text))))


class FileError(Exception):
    """A file that cannot be used. Its text is every mistake found, one a line."""

    def __init__(self, *mistakes: Mistake | str) -> None:
        super().__init__(*mistakes)
        self.mistakes = [Mistake(Place(""), m) if isinstance(m, str) else m for m in mistakes]

    def __str__(self) -> str:
        lines = [str(mistake) for mistake in self.mistakes[:MOST_SHOWN]]
        if len(self.mistakes) > MOST_SHOWN:
            lines.append(f"{self.mistakes[MOST_SHOWN].place}: more follow; mend these first")
        return "\n".join(lines)

    def after(self, warnings: Iterable[Mistake]) -> "FileError":
        """The same, led by warnings about how a file was read, which may be the real cause."""
        return FileError(*warnings, *self.mistakes)


def refusal(place: Place, message: str) -> FileError:
    return FileError(Mistake(place, message))


class Mistakes:
    """Gathers mistakes, so that reading can go on past the first."""

    def __init__(self) -> None:
        self._found: dict[Mistake, None] = {}

    def __len__(self) -> int:
        return len(self._found)

    def add(self, place: Place, message: str) -> None:
        self._found[Mistake(place, message)] = None
        # Finding a nearest name is slow, and nobody reads this far.
        if len(self._found) > MOST_SHOWN:
            raise self.error()

    @contextmanager
    def caught(self) -> Iterator[None]:
        """Take in the mistakes of a step that gives up, and go on after it."""
        try:
            yield
        except FileError as error:
            for mistake in error.mistakes:
                self.add(mistake.place, mistake.message)

    def error(self) -> FileError:
        files = list(dict.fromkeys(mistake.place.file for mistake in self._found))
        in_order = sorted(self._found, key=lambda m: (files.index(m.place.file), m.place.line))
        return FileError(*in_order)

    def check(self) -> None:
        if self._found:
            raise self.error()
