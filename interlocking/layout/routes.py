"""Routes, found by walking the track from each signal to the next one facing the same way."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from interlocking.description.conditions import Conditions
from interlocking.description.plan import Position
from interlocking.layout.graph import TrackGraph
from interlocking.layout.track import Move, Passage
from interlocking.support.problems import PlanError, Problem, mistake

MOST_ROUTES = 10_000
MOST_MOVES = 200_000
MOST_OVER_ONE_PIECE = 1000  # each pair of them conflicts, so the work grows as their square


@dataclass(frozen=True, eq=False)
class Route:
    """`exit` is `next_signal`, or else the joint at an edge, a dead end or the end of switching
    track. `passages` and `circuits` leave switching track out, since nothing is locked there.
    """

    name: str
    entrance: str
    exit: str
    next_signal: str | None
    moves: tuple[Move, ...]

    @cached_property
    def passages(self) -> tuple[Passage, ...]:
        locked = (move for move in self.moves if not move.piece.switching)
        return tuple(tuple(run) for _, run in groupby(locked, lambda move: move.piece.circuit))

    @cached_property
    def circuits(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(passage[0].piece.circuit for passage in self.passages))

    @cached_property
    def switches(self) -> dict[str, Position]:
        return {move.piece.name: move.needs for move in self.moves if move.needs}

    @cached_property
    def levers(self) -> dict[str, Position]:
        return {m.piece.lever: m.needs for m in self.moves if m.piece.lever and m.needs}

    @cached_property
    def diverging(self) -> bool:
        return any(move.diverges for move in self.moves)


def signalled(moves: tuple[Move, ...]) -> tuple[Move, ...]:
    """No signal leads into a derail, nor, unless the plan says so, off at a hand switch."""

    def allowed(move: Move) -> bool:
        switch = move.piece.switch
        if switch is None or not move.facing:
            return True
        if switch.derail:
            return move.position == "reverse"
        leads_off = switch.kind == "power" or switch.signalled or switch.locks_reversed
        return leads_off or not move.curved

    return tuple(filter(allowed, moves))


def derive_routes(graph: TrackGraph) -> tuple[list[Route], list[Problem]]:
    """Every route, straightest first for each signal, and warnings of ways that loop."""
    routes: list[Route] = []
    warnings: list[Problem] = []
    problems: list[Problem] = []
    budget = MOST_MOVES
    for signal in graph.plan.signals:
        keys = ("signals", signal)
        paths: list[tuple[Move, ...]] = []
        stack: list[tuple[Move, ...]] = [(move,) for move in signalled(graph.past(signal))]
        while stack:
            path = stack.pop()
            budget -= 1
            if budget < 0 or len(routes) + len(paths) > MOST_ROUTES:
                message = f"the plant has more than {MOST_ROUTES:,} routes, or very long ones"
                raise mistake(keys, f"{message}; add signals to divide them")
            *before, last = path
            if any(move.piece is last.piece for move in before):
                message = f"a way from it comes back onto {last.piece.name} and passes no signal"
                warnings.append(Problem(keys, f"{message}, so it is no route; signal the loop"))
            elif (group := last.piece.group) and any(
                move.piece.group == group and move.needs != last.needs for move in before
            ):
                continue
            elif graph.signal_after(last) or last.piece.switching or not graph.onward(last):
                paths.append(path)
            else:
                stack += [(*path, move) for move in signalled(graph.onward(last))]
        part = graph.plan.signals[signal]
        paths = _direct([path for path in paths if not _ruled_out(part.needs, path)])
        if not paths:
            problems.append(Problem(keys, "no route leads from it; add a signal beyond it"))
        paths.sort(key=lambda path: sum(move.curved for move in path))
        own = list(_named(graph, signal, paths))
        if part.units:
            exits = {route.exit: route for route in reversed(own)}
            if set(exits) != set(part.units):
                message = f"give each of its exits a unit, from the top: {', '.join(sorted(exits))}"
                problems.append(Problem((*keys, "units"), message))
            # A unit stands for one way, so a roundabout one to the same exit is left out.
            own = [route for route in own if route is exits[route.exit]]
        routes += own
    for piece, count in Counter(m.piece for r in routes for m in r.moves).most_common(1):
        if count > MOST_OVER_ONE_PIECE:
            message = f"{count:,} routes pass over it, and the limit is {MOST_OVER_ONE_PIECE:,}"
            raise mistake(piece.keys, f"{message}; add signals to divide them")
    seen = Counter(route.name for route in routes)
    for route in routes:
        if seen[route.name] > 1:
            message = f'two routes would be called "{route.name}"; rename a signal or a joint'
            problems.append(Problem(("signals", route.entrance), message))
    if problems:
        raise PlanError(problems)
    return routes, list(dict.fromkeys(warnings))


def _direct(paths: list[tuple[Move, ...]]) -> list[tuple[Move, ...]]:
    """Leave out a way that crosses over and back into a circuit, if another reaches its exit."""

    def returns(path: tuple[Move, ...]) -> bool:
        circuits = [circuit for circuit, _ in groupby(move.piece.circuit for move in path)]
        return len(set(circuits)) < len(circuits)

    reached = {path[-1].end for path in paths if not returns(path)}
    return [path for path in paths if not (path[-1].end in reached and returns(path))]


def _ruled_out(needs: Conditions, path: tuple[Move, ...]) -> bool:
    lies = {move.piece.name: move.needs for move in path if move.needs}
    return any(
        all(kind == "switch" and lies.get(name, state) != state for kind, name, state in either)
        for either in needs
    )


def _named(graph: TrackGraph, signal: str, paths: list[tuple[Move, ...]]) -> Iterator[Route]:
    seen: Counter[str] = Counter()
    for path in paths:
        next_signal = graph.signal_after(path[-1])
        exit_ = next_signal or path[-1].end
        seen[exit_] += 1
        name = f"{signal}-{exit_}" + (f"/{seen[exit_]}" if seen[exit_] > 1 else "")
        yield Route(name, signal, exit_, next_signal, path)
