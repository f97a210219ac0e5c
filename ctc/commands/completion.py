"""What may be typed next, read off the usage lines, so that a new command completes by itself."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ctc.api.errors import CommandError
from ctc.api.snapshot import Snapshot
from ctc.api.words import quoted, split
from ctc.commands.arguments import NAMES, Scope
from ctc.commands.language import LANGUAGE, Form, is_word
from ctc.model.territory import Territory

_PART = re.compile(r"\[[^\]]+\]|\S+")
_FINISHED = re.compile(r'(?:\s*(?:"[^"]*"|[^\s"]+(?=[\s"])))*\s*')


class Completion(NamedTuple):
    """Any of `words` may replace the line from `start` on. `forms` are those that it still fits."""

    start: int
    words: list[str]
    forms: list[Form]


def complete(territory: Territory, snapshot: Snapshot, line: str) -> Completion:
    finished = _FINISHED.match(line)
    start = finished.end() if finished else 0
    try:
        done = split(line[:start])
    except CommandError:
        return Completion(start, [], [])
    begun = line[start:].removeprefix('"').casefold()
    if not done:
        verbs = _beginning(begun, sorted(LANGUAGE.forms))
        return Completion(start, verbs, LANGUAGE.forms[verbs[0]] if begun and verbs else [])
    offers = _Offers(territory, snapshot, done)
    words: list[str] = []
    fitting, likely = [], []
    for form in LANGUAGE.forms.get(done[0].casefold(), ()):
        if slots := list(offers.slots_after(_PART.findall(form.usage), done)):
            found = _beginning(begun, (word for slot in slots for word in offers.words(slot)))
            words += found
            fitting.append(form)
            if found:
                likely.append(form)
    if "#" in line[:start] and not any("#" in word for word in done):
        words = []
    return Completion(start, list(dict.fromkeys(map(quoted, words))), likely or fitting)


def _beginning(begun: str, words: Iterable[str]) -> list[str]:
    """A word that is typed in full comes first."""
    found = (word for word in words if word.casefold().startswith(begun))
    return sorted(found, key=lambda word: word.casefold() != begun)


class _Offers:
    def __init__(self, territory: Territory, snapshot: Snapshot, done: list[str]) -> None:
        self._snapshot, self._done = snapshot, [word.casefold() for word in done]
        trains = [train.name for train in snapshot.trains]
        self._scope = Scope(territory, trains, [*trains, *(t.name for t in territory.timetable)])

    def slots_after(self, parts: list[str], words: list[str]) -> Iterator[str]:
        """The slots that could follow these words; an empty one where the command may end."""
        if not parts:
            if not words:
                yield ""
        elif parts[0].startswith("["):
            yield from self.slots_after(parts[0][1:-1].split() + parts[1:], words)
            yield from self.slots_after(parts[1:], words)
        elif not words:
            yield parts[0]
        elif self._fits(parts[0], words[0]):
            yield from self.slots_after(parts[1:], words[1:])

    def words(self, slot: str) -> list[str]:
        if is_word(slot):
            return slot.split("|") if slot else []
        if slot in NAMES:
            return [*self._likely(slot), *NAMES[slot][1](self._scope)]
        return self._likely(slot)

    def _fits(self, slot: str, word: str) -> bool:
        if is_word(slot) or slot in NAMES:
            return word.casefold() in map(str.casefold, self.words(slot))
        return slot in ("NAME", "FILE", "WORDS") or word[:1].isdigit()

    def _likely(self, slot: str) -> list[str]:
        """What the words before, or the state of the railroad, point to."""
        plant, snapshot = self._scope.territory.plant, self._snapshot
        match self._done[0], slot:
            case "help", "NAME":
                return sorted(LANGUAGE.forms)
            case "annul", "NUMBER":
                return [str(authority.number) for authority in snapshot.authorities]
            case _, "EXIT":
                return [r.exit for r in plant.routes if r.entrance.casefold() == self._done[-1]]
            case _, "SIGNAL":
                return [train.signal for train in snapshot.trains if train.calling and train.signal]
        return []
