"""Every way that one train could go on to its destination, and the track it would stand on."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from ctc.automatic.runs import LAST_RESORT, Run, Runs
from ctc.trains.engineer import SHORT
from ctc.trains.way import feet
from interlocking.layout.track import Move

Stage = tuple[str, tuple[str, ...]]
"""A signal, and those that the train has yet to reverse beyond."""


class Hop(NamedTuple):
    run: Run
    to: "Stand"


class Stand:
    """A train at a signal, on the circuits `held`. Its `hops` come straightest first.

    `must` has the circuits that it cannot avoid, and `cost` is that of the rest of its way. It is
    `done` at its destination. A train that is still running has a `claim` on the track ahead, and
    will `then` stand at the end of it.
    """

    def __init__(
        self,
        held: int = 0,
        done: bool = False,
        must: int = 0,
        cost: int = 0,
        onward: Callable[[], list[Hop]] = list,
    ) -> None:
        self.held, self.done, self.must, self.cost, self._onward = held, done, must, cost, onward
        self.claim = 0
        self.then: Stand | None = None

    @cached_property
    def hops(self) -> list[Hop]:
        return self._onward()

    @property
    def key(self) -> Hashable:
        """Equal for two that are alike, though made at different times."""
        if self.then:
            return self.then.key, self.held, self.claim
        return self if self.hops else (self.held, self.done)

    def approached(self, held: int, claim: int) -> "Stand":
        running = Stand(held, must=self.must | claim, cost=self.cost)
        running.claim, running.then = claim, self
        return running


GONE = Stand(done=True)


def covering(moves: Iterable[Move], length: float) -> list[Move]:
    """As many of these as a train lies on that stands just short of the first."""
    covered, left = [], length + SHORT
    for move in moves:
        if left < 0:
            break
        covered.append(move)
        left -= feet(move.piece)
    return covered


def turned(runs: Runs, moves: Sequence[Move], signal: str) -> int | None:
    """How many of these moves take a train past the back of a signal."""
    backs = (runs.graph.signal_before(move.reversed) for move in moves)
    return next((n for n, back in enumerate(backs, 1) if back == signal), None)


class Course:
    """The ways to any of some exits, over the runs that are `usable`, from wherever there is one.

    With no exits it is for a train that goes round for ever, and is done after a lap.
    """

    def __init__(
        self,
        runs: Runs,
        exits: frozenset[str],
        turns: tuple[str, ...],
        usable: Callable[[Run], bool],
    ) -> None:
        self._runs, self.endless = runs, not exits
        self._stands: dict[tuple[Stage, tuple[Move, ...], float, int], Stand] = {}
        self._steps: dict[Stage, list[tuple[Run, Stage | None]]] = {}
        for left in (turns[n:] for n in range(len(turns) + 1)):
            for signal, starting in runs.starting.items():
                steps = self._steps[signal, left] = []
                for run in filter(usable, starting):
                    if left and turned(runs, run.moves, left[0]):
                        steps.append((run, (left[0], left[1:])))
                    elif not left and run.exits & exits:
                        steps.append((run, None))
                    elif run.signal:
                        steps.append((run, (run.signal, left)))
        self.cost: dict[Stage | None, int] = {}
        self._must: dict[Stage | None, int] = {None: 0}
        self._laps() if self.endless else self._ways()

    def stand(self, stage: Stage, path: Sequence[Move], length: float, lap: int = -1) -> Stand:
        """For a train that has come to a signal over `path`."""
        under = tuple(covering(reversed(path), length))[::-1]
        lap = 0 if not self.endless else len(self.cost) if lap < 0 else lap
        if (key := (stage, under, length, lap)) not in self._stands:
            self._stands[key] = Stand(
                self._runs.circuits(under),
                self.endless and not lap,
                self._must.get(stage, 0),
                self.cost[stage] + lap,
                lambda: self._hops(*key),
            )
        return self._stands[key]

    def _hops(self, stage: Stage, under: tuple[Move, ...], length: float, lap: int) -> list[Hop]:
        hops, own = [], {move.piece.circuit for move in under}
        for run, onward in self._steps[stage]:
            path = [*under, *run.moves]
            if own.intersection(run.route.circuits):
                continue  # it is longer than this loop
            if onward is None:
                parked = self._runs.circuits(covering(reversed(path), length))
                hops.append(Hop(run, GONE if run.leaves else Stand(parked, done=True)))
                continue
            if onward[1] != stage[1]:
                beyond = run.moves[turned(self._runs, run.moves, onward[0]) :]
                path = [move.reversed for move in covering(beyond, length)[::-1]]
            hops.append(Hop(run, self.stand(onward, path, length, max(lap - 1, 0))))
        return hops

    def _ways(self) -> None:
        cost, must, changed = self.cost, self._must, True
        cost[None] = 0
        while changed:
            changed = False
            for stage, steps in (*self._steps.items(), *reversed(self._steps.items())):
                if ways := [(run, onward) for run, onward in steps if onward in cost]:
                    least, common = min(run.cost + cost[onward] for run, onward in ways), -1
                    for run, onward in ways:
                        common &= run.circuits | must[onward]
                    changed |= (least, common) != (cost.get(stage), must.get(stage))
                    cost[stage], must[stage] = least, common
        self._prune()

    def _laps(self) -> None:
        """Keep the signals from which a train need never come to an end."""
        self.cost = dict.fromkeys(self._steps, 0)
        while ends := [
            stage
            for stage, steps in self._steps.items()
            if stage in self.cost and not any(onward in self.cost for _, onward in steps)
        ]:
            for stage in ends:
                del self.cost[stage]
        self._prune()
        for stage, steps in self._steps.items():
            self._must[stage] = -1 if steps else 0
            for run, _ in steps:
                self._must[stage] &= run.circuits
        for _ in self._steps:
            for stage, steps in self._steps.items():
                common = -1 if steps else 0
                for run, onward in steps:
                    common &= run.circuits | self._must[onward]
                self._must[stage] = common

    def _prune(self) -> None:
        for steps in self._steps.values():
            steps[:] = [step for step in steps if step[1] in self.cost]
            steps.sort(key=lambda step: step[0].cost + self.cost[step[1]])


class Courses:
    """What is kept here follows from the plant alone."""

    def __init__(self, runs: Runs) -> None:
        self._runs = runs
        self._known: dict[tuple[frozenset[str], tuple[str, ...], bool, bool], Course] = {}
        every = [run for starting in runs.starting.values() for run in starting]
        self._ends = {(run.signal, exit_) for run in every for exit_ in run.exits}
        self._edges = self._straightest([run for run in every if run.leaves], every)
        self._dead_ends = self._straightest([run for run in every if not run.signal], every)

    def has_arrived(self, stage: Stage, exits: Iterable[str]) -> bool:
        return not stage[1] and any((stage[0], exit_) in self._ends for exit_ in exits)

    def find(self, stage: Stage, exits: frozenset[str], yards: bool) -> Course | None:
        """Without a destination that it can reach, a train takes the straightest way out.

        If there is none it goes round and round, and failing that into a dead end.
        """
        signal, turns = stage
        aims = [(exits, False)] if exits else []
        if signal in self._edges:
            aims.append((frozenset([self._edges[signal]]), True))
        aims.append((frozenset(), False))
        if signal in self._dead_ends:
            aims.append((frozenset([self._dead_ends[signal]]), False))
        for aim, straightest in aims:
            for anywhere in (yards, True):
                if stage in (course := self._course(aim, turns, straightest, anywhere)).cost:
                    return course
        return None

    def _course(
        self, exits: frozenset[str], turns: tuple[str, ...], straightest: bool, yards: bool
    ) -> Course:
        def usable(run: Run) -> bool:
            # A detour must not lead to where the straightest way out is another one.
            strays = straightest and run.signal and self._edges.get(run.signal) not in exits
            return not strays and (yards or run.cost < LAST_RESORT)

        if (key := (exits, turns, straightest, yards)) not in self._known:
            self._known[key] = Course(self._runs, exits, turns, usable)
        return self._known[key]

    @staticmethod
    def _straightest(last: list[Run], every: list[Run]) -> dict[str, str]:
        """For each signal, where the cheapest way ends that has one of `last` for its last run."""
        best: dict[str, tuple[int, str]] = {}
        offers = [(run.route.entrance, (run.cost, run.moves[-1].end)) for run in last]
        while offers:
            better = {}
            for signal, offer in offers:
                if signal not in best or offer < best[signal]:
                    best[signal] = better[signal] = offer
            offers = [
                (run.route.entrance, (run.cost + way[0], way[1]))
                for run in every
                if (way := better.get(run.signal or ""))
            ]
        return {signal: end for signal, (_, end) in best.items()}
