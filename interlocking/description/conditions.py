"""Conditions as a plant file writes them: "switch 1 normal", or "circuit A clear or lock 5 locked".

They are matched against this small vocabulary, and never evaluated as code.
"""

import re
from collections.abc import Callable
from typing import Annotated, NamedTuple

from pydantic import PlainValidator

from interlocking.logic.terms import Term, all_of, any_of
from interlocking.support.names import tidy

STATES = {
    "switch": ("normal", "reverse"),
    "circuit": ("clear", "occupied"),
    "detector": ("clear", "tripped"),
    "lock": ("locked", "unlocked"),
    "signal": ("clear", "stop"),
    "button": ("pushed", "expired"),
    "indicator": (),  # whatever it can show
}


class Fact(NamedTuple):
    kind: str
    name: str
    state: str

    def __str__(self) -> str:
        return " ".join(self)


def _fact(written: str) -> Fact:
    kind, _, rest = written.strip().partition(" ")
    name, _, state = rest.strip().rpartition(" ")
    kind = kind.lower()
    if kind not in STATES or not name:
        raise ValueError(
            f'"{written}" is not a condition; write one like "switch 1 normal", '
            f"about a {', '.join(STATES)}"
        )
    if STATES[kind] and (state := state.lower()) not in STATES[kind]:
        raise ValueError(f'"{written}" must end in {" or ".join(STATES[kind])}')
    return Fact(kind, name.strip(), state)


def _conditions(written: object) -> tuple[tuple[Fact, ...], ...]:
    phrases = [written] if isinstance(written, str) else written
    if not isinstance(phrases, list | tuple) or not all(isinstance(p, str) for p in phrases):
        raise ValueError('a condition is expected here, like "switch 1 normal", or a list of them')
    return tuple(tuple(map(_fact, re.split("(?i) or ", tidy(phrase)))) for phrase in phrases)


Conditions = Annotated[
    tuple[tuple[Fact, ...], ...],
    PlainValidator(_conditions, json_schema_input_type=str | list[str]),
]
"""All must hold, and each holds if any of its facts does."""


def as_term(conditions: Conditions, read: Callable[[Fact], Term]) -> Term:
    return all_of(any_of(map(read, either)) for either in conditions)
