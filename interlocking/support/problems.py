"""What is wrong with a description, kept apart from the file that it came from."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

Keys = tuple[str | int, ...]


@dataclass(frozen=True)
class Problem:
    """One mistake. `keys` leads to the value at fault, such as ("signals", "2R", "at")."""

    keys: Keys
    message: str


class PlanError(ValueError):
    """A plan or a rulebook that cannot be used, with every mistake found in it."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        lines = (f"{'.'.join(map(str, each.keys))}: {each.message}" for each in self.problems)
        super().__init__("\n".join(lines))


def mistake(keys: Keys, message: str) -> PlanError:
    return PlanError([Problem(keys, message)])


def no_such(what: str, name: str, known: Iterable[str]) -> str:
    """Say that a name is unknown, and offer the nearest one that is not."""
    names = {candidate.casefold(): candidate for candidate in known}
    if not names:
        return f'there is no {what} "{name}", nor any other'
    nearest = get_close_matches(name.casefold()[:100], names, n=1, cutoff=0)[0]
    return f'there is no {what} "{name}"; the nearest is "{names[nearest]}"'
