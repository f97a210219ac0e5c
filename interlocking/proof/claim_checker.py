"""Checks claims against the running logic, its timers included, with no solver involved."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from interlocking.logic.terms import Const, Gate, Not, Say, Term, parts
from interlocking.plant import Plant
from interlocking.proof.spec import Claim, Memory, Spec
from interlocking.running import Interlocking

SLACK = 1e-9  # a wait is a difference of times, and may fall short by rounding


class Change(NamedTuple):
    """A contact's new reading, None being unknown; or a control's new value."""

    name: str
    value: bool | None


Event = Change | float
"""A number is a wait, in seconds."""


class Counterexample(NamedTuple):
    """From rest, these events break the claim. Its output then has the value `wrong`."""

    claim: Claim
    events: tuple[Event, ...]
    wrong: bool


class ClaimChecker:
    """`broken` is the first claim seen to fail."""

    def __init__(self, plant: Plant, spec: Spec, claims: Sequence[Claim]) -> None:
        self._spec, self._claims = spec, claims
        self.interlocking = Interlocking(plant)
        self.engine = self.interlocking.engine
        self._memories = _memories_behind(claims)
        self._kept: dict[Term, bool] = dict.fromkeys(self._memories, False)
        self.broken: Claim | None = None
        self.engine.on_settled = self._look
        self._look()

    def apply(self, event: Event) -> None:
        engine, logic = self.engine, self.interlocking.plant.logic
        if not isinstance(event, Change):
            until = engine.now + event + SLACK
            while (due := engine.next_deadline()) <= until:
                engine.expire(due)
            engine.now = until - SLACK
        elif event.name in logic.contacts:
            self.interlocking.sense({event.name: event.value}, engine.now)
        else:
            engine.apply({logic.inputs[event.name]: bool(event.value)}, engine.now)

    def _look(self) -> None:
        engine = self.engine
        known = self._kept | {r: engine.value(d.expired) for d, r in self._spec.rung.items()}

        def value(term: Term) -> bool:
            if term not in known:
                if isinstance(term, Gate):
                    known[term] = (all if term.every else any)(map(value, term.terms))
                elif isinstance(term, Not | Say):
                    known[term] = value(term.term) != isinstance(term, Not)
                else:
                    assert not isinstance(term, Memory)
                    known[term] = term.value if isinstance(term, Const) else engine.value(term)
            return known[term]

        self.broken = self.broken or next((c for c in self._claims if not value(c.holds)), None)
        self._kept = {memory: value(memory.keeps) for memory in self._memories}


def _memories_behind(claims: Sequence[Claim]) -> list[Memory]:
    terms = [claim.holds for claim in claims]
    seen = set(terms)
    for term in terms:
        inner = (term.keeps,) if isinstance(term, Memory) else parts(term)
        terms += (new := [part for part in inner if part not in seen])
        seen.update(new)
    return [term for term in seen if isinstance(term, Memory)]


def replay(
    plant: Plant, spec: Spec, claims: Sequence[Claim], events: Iterable[Event]
) -> Counterexample | None:
    """The events up to the first that breaks one of the claims, if any does."""
    checker, played = ClaimChecker(plant, spec, claims), []
    for event in events:
        if checker.broken:
            break
        checker.apply(event)
        played.append(event)
    if not (claim := checker.broken):
        return None
    wrong = claim.output is not None and checker.interlocking.output(claim.output)
    return Counterexample(claim, tuple(played), wrong)
