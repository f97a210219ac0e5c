"""All that follows from a plan before any device is made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from interlocking.description.plan import Plan
from interlocking.description.rulebook import Rulebook
from interlocking.layout.blocks import Block, derive_blocks, derive_conflicts, locking_signals
from interlocking.layout.graph import TrackGraph
from interlocking.layout.routes import Route, derive_routes
from interlocking.layout.track import Piece
from interlocking.layout.warnings import warnings_about
from interlocking.support.frozen import freeze_attributes
from interlocking.support.problems import Problem


@dataclass(frozen=True, eq=False, repr=False)
class Layout:
    """`routes_from` is by signal. `locking` names the signals that lock their routes."""

    plan: Plan
    rulebook: Rulebook
    graph: TrackGraph
    routes: Sequence[Route]
    routes_from: Mapping[str, Sequence[Route]]
    routes_over: Mapping[Piece, Sequence[Route]]
    locking: frozenset[str]
    blocks: Sequence[Block]
    warnings: Sequence[Problem]

    def __post_init__(self) -> None:
        freeze_attributes(self)

    @cached_property
    def conflicts(self) -> Mapping[Route, Sequence[Route]]:
        return derive_conflicts(self.routes, self.blocks)

    def release(self, signal: str) -> float:
        """The seconds of its approach or time locking."""
        own = self.plan.signals[signal].release
        return self.plan.timing.release if own is None else own

    def lock_release(self, lock: str) -> float:
        own = (self.plan.switches[piece.name].release for piece in self.graph.locks[lock])
        return max((time for time in own if time is not None), default=self.plan.timing.release)

    def routes_in(self, circuit: str) -> list[Route]:
        return [r for piece in self.graph.circuits[circuit] for r in self.routes_over[piece]]

    def approach_circuits(self, signal: str) -> list[str]:
        """The circuits back to the signals in the rear, nearest first."""
        moves = list(self.graph.watched_rear(signal))
        for move in moves:
            if not self.graph.signal_before(move):
                moves += [m for m in self.graph.leading_to(*move[:2]) if m not in moves]
        return list(dict.fromkeys(move.piece.circuit for move in moves))

    def loops_back(self, signal: str) -> bool:
        """A train that has passed it is approaching it again."""
        return any(route.next_signal == signal for route in self.routes_from[signal])

    def protective_signals(self) -> set[str]:
        """Those that a detector holds, or that face a spring switch."""
        signals: set[str] = set()
        for detector in self.plan.detectors.values():
            over = self.routes_in(detector.circuit)
            signals.update(detector.signals or (route.entrance for route in over))
        for piece in self.graph.switches.values():
            if self.plan.switches[piece.name].kind == "spring":
                facing = set(piece.moves_from(piece.joints[0]))
                signals.update(r.entrance for r in self.routes_over[piece] if facing & {*r.moves})
        return signals

    def rival_buttons(self, signal: str) -> list[str]:
        """The signals that have a button, and a route that conflicts with one of this signal's."""
        buttons = [name for name, each in self.plan.signals.items() if each.button]
        routes = self.routes_from[signal] if buttons else ()
        rivals = {rival.entrance for route in routes for rival in self.conflicts[route]}
        return [name for name in buttons if name in rivals - {signal}]


def derive_layout(plan: Plan, rulebook: Rulebook) -> Layout:
    """Raises PlanError."""
    graph = TrackGraph(plan)
    plan = graph.plan
    routes, warnings = derive_routes(graph)
    starting: dict[str, list[Route]] = {signal: [] for signal in plan.signals}
    over: dict[Piece, list[Route]] = {piece: [] for piece in graph.pieces}
    for route in routes:
        starting[route.entrance].append(route)
        for move in route.moves:
            over[move.piece].append(route)
    warnings = list(dict.fromkeys((*warnings_about(graph, routes, over), *warnings)))
    locking = locking_signals(graph, routes)
    blocks = derive_blocks(graph, routes, locking)
    return Layout(plan, rulebook, graph, routes, starting, over, locking, blocks, warnings)
