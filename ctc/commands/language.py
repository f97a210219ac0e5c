"""Commands are declared by their usage lines, which also make the parser, errors and help.

In a usage line a small word stands for itself, `a|b` is a choice, a CAPITAL word is an argument
(see arguments.py) and `[brackets]` may be left out. A handler gets each choice and argument in
order, and None for one left out.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ctc.api.snapshot import Reply
from ctc.commands.arguments import CommandError, read_argument
from ctc.office.authorities import RefusedError
from interlocking.support.names import tidy
from interlocking.support.problems import no_such

if TYPE_CHECKING:
    from ctc.railroad import Railroad

LONGEST_LINE = 2000
PACE = ("pause", "resume", "speed")  # which a recorded run has no use for
_WORD = re.compile(r'\s*(?:"([^"]*)"|(#.*)|([^\s"#][^\s"]*)|("))', re.DOTALL)
_SLOT = re.compile(r"\[([^\]]+)\]|(\S+)")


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


class Supervised(str):
    """A line that is parsed like any other, but has its own say in how it is carried out."""

    def carry_out(self, railroad: "Railroad", form: Form, values: list[Any]) -> Reply | Wait | None:
        raise NotImplementedError


class _MismatchError(CommandError):
    """`progress` counts the words that fitted, so the nearest form is the one complained of."""

    def __init__(self, progress: int, message: str, wanted: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.progress, self.wanted = progress, wanted


def split(line: str) -> list[str]:
    """Double quotes hold a name together. An apostrophe is only a letter."""
    if len(line) > LONGEST_LINE:
        raise CommandError(f"the line is longer than {LONGEST_LINE} characters; shorten it")
    words: list[str] = []
    for quoted, comment, bare, stray in _WORD.findall(tidy(line).strip()):
        if stray:
            raise CommandError('a quotation is not closed; add the second "')
        if bare.startswith("\u201c"):
            raise CommandError('use straight quotes ("), not the curly ones of a word processor')
        if not comment:
            words.append(bare or quoted)
    return words


def quoted(name: str) -> str:
    """A name as it is written in a command."""
    return name if name.replace("-", "").replace(".", "").isalnum() else f'"{name}"'


class Language:
    def __init__(self) -> None:
        self.forms: dict[str, list[Form]] = {}

    def command(self, usage: str, help_: str, asks: bool = False) -> Callable[[H], H]:
        def add(handler: H) -> H:
            for verb in usage.split()[0].split("|"):
                self.forms.setdefault(verb, []).append(Form(usage, help_, handler, asks))
            return handler

        return add

    def run(self, railroad: "Railroad", line: str) -> Reply | Wait:
        try:
            if not (words := split(line)):
                return Reply()
            form, values = self._parse(railroad, words)
            if isinstance(line, Supervised):
                answer = line.carry_out(railroad, form, values) or Reply()
            else:
                answer = form.handler(railroad, *values) or Reply()
        except CommandError as error:
            return Reply(2, str(error))
        except RefusedError as error:
            railroad.log("refused", f'"{" ".join(words)}" is refused: {error}')
            answer = Reply()
        if not form.asks and words[0].casefold() not in PACE:
            railroad.journal(line)
        return answer

    def _parse(self, railroad: "Railroad", words: list[str]) -> tuple[Form, list[Any]]:
        forms = self.forms.get(words[0].casefold())
        if not forms:
            raise CommandError(f'{no_such("command", words[0], self.forms)}, and "help" lists all')
        misses: list[tuple[_MismatchError, Form]] = []
        for form in forms:
            try:
                return form, _match(railroad, form.usage, words)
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


def _match(railroad: "Railroad", usage: str, words: list[str]) -> list[Any]:
    values: list[Any] = []
    at = 0
    parts = _SLOT.findall(usage)
    # A word such as "to" begins its own part, and is not the value of an optional one before it.
    leads = {optional.split()[0] for optional, _ in parts if " " in optional}
    for optional, required in parts:
        slots = (optional or required).split()
        word = words[at].casefold() if at < len(words) else None
        other = word not in _choices(slots[0]) if is_word(slots[0]) else word in leads
        if optional and (word is None or other):
            values.append(None)
            continue
        for slot in slots:
            value, at = _take(railroad, slot, words, at)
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


def _take(railroad: "Railroad", slot: str, words: list[str], at: int) -> tuple[Any, int]:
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
        return read_argument(railroad, slot, " ".join(words[at:end])), end
    except CommandError as error:
        raise _MismatchError(at, str(error)) from None


LANGUAGE = Language()
command = LANGUAGE.command
