"""Commands are declared by their usage lines, which also make the parser, errors and help.

In a usage line a small word stands for itself, `a|b` is a choice, a CAPITAL word is an argument
(see arguments.py) and `[brackets]` may be left out. A handler gets the parts of the railroad that
it asks for (see parts.py), then each choice and argument in order, and None for one left out.
"""

import logging
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from ctc.api.client import Reply
from ctc.api.errors import CommandError, RefusedError
from ctc.api.words import split
from ctc.commands.arguments import read_argument
from ctc.commands.parts import Parts
from ctc.records.journal import Journal
from ctc.records.log import Log
from interlocking.support.problems import no_such

PACE = ("pause", "resume", "speed")  # which a recorded run has no use for
_SLOT = re.compile(r"\[([^\]]+)\]|(\S+)")

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Wait:
    """A command that is answered when `poll` says so, or else with `late` at `until`."""

    until: float
    poll: Callable[[], Reply | None] = lambda: None
    late: Callable[[], Reply] = Reply

    def check(self, now: float) -> "Reply | Wait":
        return self.poll() or (self.late() if now >= self.until else self)


Handler = Callable[..., Reply | Wait | None]
H = TypeVar("H", bound=Handler)


class Form(NamedTuple):
    """One that `asks` changes nothing on the railroad."""

    usage: str
    help: str
    handler: Handler
    asks: bool = False


Permit = Callable[[Form, list[Any]], None]


class _MismatchError(CommandError):
    """`progress` counts the words that fitted, so the nearest form is the one complained of."""

    def __init__(self, progress: int, message: str, wanted: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.progress, self.wanted = progress, wanted


class Language:
    def __init__(self) -> None:
        self.forms: dict[str, list[Form]] = {}

    def command(self, usage: str, help_: str, asks: bool = False) -> Callable[[H], H]:
        def add(handler: H) -> H:
            for verb in usage.split()[0].split("|"):
                self.forms.setdefault(verb, []).append(Form(usage, help_, handler, asks))
            return handler

        return add

    def run(self, parts: Parts, line: str, permit: Permit | None = None) -> Reply | Wait:
        """`permit` may raise CommandError, for a command that its giver is not allowed."""
        try:
            if not (words := split(line)):
                return Reply()
            form, values = self._parse(parts, words)
            logger.debug("command: %s", line)
            if permit:
                permit(form, values)
            answer = parts.call(form.handler, *values) or Reply()
        except CommandError as error:
            return Reply(2, str(error))
        except RefusedError as error:
            parts[Log]("refused", f'"{" ".join(words)}" is refused: {error}')
            answer = Reply()
        if not form.asks and words[0].casefold() not in PACE:
            parts[Journal](line)
        return answer

    def _parse(self, parts: Parts, words: list[str]) -> tuple[Form, list[Any]]:
        forms = self.forms.get(words[0].casefold())
        if not forms:
            raise CommandError(f'{no_such("command", words[0], self.forms)}, and "help" lists all')
        misses: list[tuple[_MismatchError, Form]] = []
        for form in forms:
            try:
                return form, _match(parts, form.usage, words)
            except _MismatchError as error:
                misses.append((error, form))
        furthest = max(miss.progress for miss, _ in misses)
        nearest = [(miss, form) for miss, form in misses if miss.progress == furthest]
        miss, form = min(nearest, key=lambda pair: bool(pair[0].wanted))
        if miss.wanted:
            wanted = list(dict.fromkeys(word for each, _ in nearest for word in each.wanted))
            after = " ".join(words[:furthest])
            raise CommandError(f'after "{after}" comes {" or ".join(wanted)}{miss}')
        raise CommandError(f"{miss} (usage: {form.usage})")


def _match(parts: Parts, usage: str, words: list[str]) -> list[Any]:
    values: list[Any] = []
    at = 0
    pieces = _SLOT.findall(usage)
    # A word such as "to" begins its own part, and is not the value of an optional one before it.
    leads = {optional.split()[0] for optional, _ in pieces if " " in optional}
    for optional, required in pieces:
        slots = (optional or required).split()
        word = words[at].casefold() if at < len(words) else None
        other = word not in _choices(slots[0]) if is_word(slots[0]) else word in leads
        if optional and (word is None or other):
            values.append(None)
            continue
        for slot in slots:
            value, at = _take(parts, slot, words, at)
            if "|" in slot or not is_word(slot):
                values.append(value)
    if at < len(words):
        raise _MismatchError(at, f'"{words[at]}" is not expected there')
    return values


def is_word(slot: str) -> bool:
    """A word or a choice of words, and not an argument."""
    return "|" in slot or not slot.isupper()


def _choices(slot: str) -> dict[str, str]:
    return {choice.casefold(): choice for choice in slot.split("|")}


def _take(parts: Parts, slot: str, words: list[str], at: int) -> tuple[Any, int]:
    if is_word(slot):
        word = words[at] if at < len(words) else ""
        if choice := _choices(slot).get(word.casefold()):
            return choice, at + 1
        raise _MismatchError(at, word and f', not "{word}"', tuple(slot.split("|")))
    if at == len(words):
        raise _MismatchError(at, f"{slot} is missing")
    # A time may be written in two words, as in "1.5 min".
    end = at + 1 + (slot == "TIME" and "".join(words[at + 1 : at + 2]).isalpha())
    try:
        return parts.call(read_argument, slot, " ".join(words[at:end])), end
    except CommandError as error:
        raise _MismatchError(at, str(error)) from None


LANGUAGE = Language()
command = LANGUAGE.command
