"""One-step induction.

The lemmas must hold at the start, and every move must keep them true, whichever device makes it and
in whatever order. Any that fails is dropped, and the rest are tried again. Each claim must then
follow from the lemmas that are left and from the logic having settled.

A question is put with only the facts near it. Leaving facts out can lose a proof, never make one.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from interlocking.proof.model import Model
from interlocking.proof.network import ONE, ZERO
from interlocking.proof.solver import Meanings, Slice, UndecidedError
from interlocking.proof.spec import Claim

Progress = Callable[[str, int, int], None]
"""Hears what is being done, and how much of how much is done."""

THREADS = 2
BATCH = 400  # goals that share a solver
WIDENINGS = 3  # times that more facts are brought in before a goal is given up
EFFORT = 1_000_000  # conflicts allowed for one question
MOST_MEANINGS = 60_000


class Goal(NamedTuple):
    """If `broken` cannot be true, `subject` has passed this test."""

    broken: int
    subject: int


def unproved(model: Model, progress: Progress) -> list[Claim]:
    lemmas = dict.fromkeys(model.literal(lemma) for lemma in model.spec.lemmas)
    lemmas.pop(ONE, None)
    claims = [model.literal(claim.holds) for claim in model.spec.claims]
    rank = _ranks(model, [*lemmas, *model.quiet.values()])

    def failing(stage: str, goals: Iterable[Goal], facts: Iterable[int]) -> set[int]:
        return _Questions(model, facts).failing(goals, rank, stage, progress)

    start = dict(model.start)
    goals = [Goal(-model.net.substitute(lemma, start), lemma) for lemma in lemmas]
    failed = failing("Proving the start", goals, ())
    steps, senses = list(_step_goals(model, lemmas)), list(_sense_goals(model, lemmas))
    while True:
        lemmas = dict.fromkeys(lemma for lemma in lemmas if lemma not in failed)
        failed = failing("Proving each step", (g for g in steps if g.subject in lemmas), lemmas)
        if failed:
            continue
        # A claim is told from an equal lemma by its subject, which is no literal.
        goals = [Goal(-claim, -len(model.net.gates) - n) for n, claim in enumerate(claims)]
        settled = (*goals, *(goal for goal in senses if goal.subject in lemmas))
        failed = failing("Proving the properties", settled, (*lemmas, *model.quiet.values()))
        if failed.isdisjoint(lemmas):
            pairs = zip(model.spec.claims, goals, strict=True)
            return [claim for claim, goal in pairs if goal.subject in failed]


def _step_goals(model: Model, lemmas: Iterable[int]) -> Iterator[Goal]:
    readers = _readers(model, lemmas)
    for device, after in model.steps.items():
        values, owner = dict(after), model.states[device][0]
        for lemma in readers[owner]:
            # What a move leaves as it was, it cannot break.
            if (moved := model.stepped(lemma, owner, values)) != lemma:
                yield Goal(-moved, lemma)


def _sense_goals(model: Model, lemmas: Iterable[int]) -> Iterator[Goal]:
    values = dict(model.sense)
    for lemma in lemmas:
        if (moved := model.net.substitute(lemma, values)) != lemma:
            yield Goal(-moved, lemma)


def _readers(model: Model, facts: Iterable[int]) -> dict[int, list[int]]:
    readers: dict[int, list[int]] = defaultdict(list)
    for fact in facts:
        for owner in model.owners(fact):
            readers[owner].append(fact)
    return readers


def _ranks(model: Model, facts: list[int]) -> dict[int, int]:
    """Number the variables so that neighbours on the ground are close."""
    readers, seen = _readers(model, facts), set()
    rank: dict[int, int] = defaultdict(int)
    for first in readers:
        reached = [first]
        for owner in reached:
            if owner in rank:
                continue
            rank[owner] = len(rank)
            for fact in readers[owner]:
                if fact not in seen:
                    seen.add(fact)
                    reached += model.owners(fact)
    return rank


class _Questions:
    def __init__(self, model: Model, facts: Iterable[int]) -> None:
        self._model, self._meanings, self._readers = model, Meanings(model), _readers(model, facts)

    def failing(
        self, goals: Iterable[Goal], rank: dict[int, int], stage: str, progress: Progress
    ) -> set[int]:
        def place(goal: Goal) -> int:
            return max(map(rank.__getitem__, self._model.owners(goal.broken)), default=0)

        open_ = sorted((goal for goal in goals if goal.broken != ZERO), key=place)
        failed: set[int] = set()
        batches = [open_[first : first + BATCH] for first in range(0, len(open_), BATCH)]
        # The solver lets go of the interpreter, so one batch is solved while the next is written.
        # Batches add no gates, and share only caches whose entries do not depend on who fills them.
        pool = ThreadPoolExecutor(THREADS)
        try:
            for done, subjects in enumerate(pool.map(self._batch, batches)):
                progress(stage, done, len(batches))
                failed |= subjects
        finally:
            pool.shutdown(cancel_futures=True)
        return failed

    def _batch(self, goals: list[Goal]) -> set[int]:
        if len(self._meanings) > MOST_MEANINGS:  # most are of track that has been left behind
            self._meanings = Meanings(self._model)
        owners, solver = self._model.owners, Slice(self._meanings)
        assumed: set[int] = set()
        failed: set[int] = set()
        near = [goal.broken for goal in goals]
        for widening in range(WIDENINGS + 1):
            reached = frozenset().union(*map(owners, near))
            near = sorted(set().union(*map(self._readers.__getitem__, reached)) - assumed)
            assumed.update(near)
            solver.assume(near)
            try:
                while answer := solver.find((goal.broken for goal in goals), EFFORT):
                    if near and widening < WIDENINGS:
                        break
                    failed |= {goal.subject for goal in goals if answer(goal.broken)}
                    goals = [goal for goal in goals if goal.subject not in failed]
                else:
                    return failed
            except UndecidedError:
                break
        return failed | {goal.subject for goal in goals}
