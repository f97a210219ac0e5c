"""No two trains are admitted to the same track."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile

from interlocking.layout.track import Move, Passage
from interlocking.logic.terms import Term, any_of, implies
from interlocking.proof.properties.journeys import Journeys
from interlocking.proof.properties.observed import Path
from interlocking.proof.spec import Allowance, Property

APART = Property(
    "No signal admits a train to track that another signal or an admitted train has",
    "236.308, .403",
)
UNOPPOSED = Property(
    "No two trains are admitted toward each other across automatic signals", "236.204, .404"
)
RESTING = Allowance(
    "Opposing automatic signals that stand clear at rest",
    "236.204",
    "both are off only while the track that they share is clear",
)

Use = tuple[Passage, ...]
"""A path's ways through one circuit: one, unless it crosses itself."""


def state(journeys: Journeys) -> None:
    observed, spec, plan = journeys.observed, journeys.spec, journeys.plant.plan
    # Those who have a circuit, or run over a move, by whether they are signals that rest clear.
    users: dict[str, dict[tuple[Use, bool], list[Term]]] = defaultdict(lambda: defaultdict(list))
    runners: dict[tuple[Move, bool], list[Term]] = defaultdict(list)
    beyond = {path: list(_beyond(journeys, path)) for path in observed.every_path}
    for path in observed.every_path:
        rests, journey = plan.signals[path.signal].rests_clear, journeys.by_path.get(path)
        uses = _uses(path)
        for place, moves in enumerate((*path.passages, beyond[path])):
            has = path.admits | journey.bound[place] if journey else path.admits
            if place < len(path.passages):
                users[path.circuit(place)][uses[path.circuit(place)], rests].append(has)
            for move in moves:
                runners[move, rests].append(has)
    used = {c: {key: any_of(terms) for key, terms in by.items()} for c, by in users.items()}
    run = {key: any_of(terms) for key, terms in runners.items()}

    for path in observed.every_path:
        rests, output = plan.signals[path.signal].rests_clear, observed.at_stop(path.signal)
        if rests:
            spec.allow(RESTING, path.signal)
        for circuit, own in _uses(path).items():
            rivals = any_of(
                has & observed.busy[circuit] if rests and theirs else has
                for (use, theirs), has in used[circuit].items()
                if use != own
            )
            fault = f"signal {path.signal} admits to {circuit}, which another move has"
            spec.claim(APART, implies(path.admits, ~rivals), fault, output)
        against = any_of(
            opposing & observed.busy[move.piece.circuit] if rests and theirs else opposing
            for move in (*(m for passage in path.passages for m in passage), *beyond[path])
            for theirs in (False, True)
            if (opposing := run.get((move.reversed, theirs))) is not None
        )
        fault = f"signal {path.signal} admits a train toward an opposing move"
        spec.claim(UNOPPOSED, implies(path.admits, ~against), fault, output)


def _uses(path: Path) -> dict[str, Use]:
    uses: dict[str, Use] = defaultdict(tuple)
    for passage in path.passages:
        uses[passage[0].piece.circuit] += (passage,)
    return uses


def _beyond(journeys: Journeys, path: Path) -> Iterator[Move]:
    """The track past the automatic signals ahead, up to one that locks, or to a headblock."""
    paths, plant = [path], journeys.plant
    limits = plant.graph.headblocks
    for each in paths:
        if each.next_signal and each.next_signal not in plant.locking:
            onward = journeys.observed.paths[each.next_signal]
            if limits.isdisjoint(move.end for move in each.moves):
                paths += [p for p in onward if p not in paths]
    for each in paths[1:]:
        moves = (move for passage in each.passages for move in passage)
        yield from takewhile(lambda move: move.start not in limits, moves)
