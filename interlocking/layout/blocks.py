"""Which signals lock their routes, where traffic has a direction, and which routes conflict.

An automatic signal on plain track locks nothing: the direction of traffic in its block keeps
opposing trains away. One whose route meets another in any other way has to lock it, and does so
when a train approaches. A headblock ends a block without locking anything.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from interlocking.layout.graph import TrackGraph
from interlocking.layout.routes import Route
from interlocking.layout.track import Move, Piece


@dataclass(eq=False)
class Block:
    """Track between control points that automatic signals divide. `moves` all run forward.

    `routes` are those that need its traffic forward (True) or backward (False). It is
    `permissive`, as in absolute permissive block, if a headblock stands at either end.
    """

    moves: tuple[Move, ...]
    permissive: bool = False
    routes: dict[bool, list[Route]] = field(default_factory=lambda: {True: [], False: []})

    @cached_property
    def circuits(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(move.piece.circuit for move in self.moves))

    @property
    def name(self) -> str:
        return "..".join(dict.fromkeys((self.circuits[0], self.circuits[-1])))

    @property
    def two_way(self) -> bool:
        return all(self.routes.values())

    def running(self, forward: bool) -> tuple[Move, ...]:
        return self.moves if forward else tuple(move.reversed for move in self.moves[::-1])


def plain(move: Move) -> bool:
    """Track that an automatic signal can govern without locking it."""
    return not (move.piece.lever or move.piece.switching or move.position == "reverse")


def routes_by_circuit(routes: Sequence[Route]) -> dict[str, list[Route]]:
    over: dict[str, list[Route]] = defaultdict(list)
    for route in routes:
        for circuit in route.circuits:
            over[circuit].append(route)
    return over


def locking_signals(graph: TrackGraph, routes: list[Route]) -> frozenset[str]:
    """The signals with levers, and the automatic ones that must take turns with others."""
    over = routes_by_circuit(routes)

    def contested(route: Route) -> bool:
        if not all(map(plain, route.moves)):
            return True
        own = {*route.moves, *(move.reversed for move in route.moves)}
        for circuit in route.circuits:
            for other in over[circuit]:
                if any(other.switches.get(s, lie) != lie for s, lie in route.switches.items()):
                    continue
                if any(m.piece.circuit == circuit and m not in own for m in other.moves):
                    return True
        return False

    signals = graph.plan.signals
    called = {name for name, signal in signals.items() if signal.lever or signal.approach}
    return frozenset(r.entrance for r in routes if r.entrance in called or contested(r))


def derive_blocks(graph: TrackGraph, routes: list[Route], locking: frozenset[str]) -> list[Block]:
    def walk(moves: tuple[Move, ...]) -> Iterator[Move]:
        seen: set[Piece] = set()
        while moves and plain(move := moves[0]) and move.piece not in seen:
            if graph.signal_before(move) in locking:
                return
            yield move
            seen.add(move.piece)
            moves = onward(move)

    def onward(move: Move) -> tuple[Move, ...]:
        return () if move.end in graph.headblocks else graph.onward(move)

    spans: dict[Piece, set[Piece]] = {}
    for route in (route for route in routes if route.entrance not in locking):
        # A route that runs past the back of a headblock is in a second block from there.
        for first in (m for m in route.moves if m is route.moves[0] or m.start in graph.headblocks):
            span = {m.piece for m in (*walk((first,)), *walk(onward(first.reversed)))}
            span = span.union(*(spans.get(piece, ()) for piece in span))
            spans.update(dict.fromkeys(span, span))

    blocks: list[Block] = []
    where: dict[Move, tuple[Block, bool]] = {}
    for piece in graph.pieces:
        first = piece.moves_from(piece.joints[0])[0]
        if piece in spans and first not in where:
            moves = _in_order(graph, first, spans[piece])
            blocks.append(Block(moves, bool(graph.headblocks & {moves[0].start, moves[-1].end})))
            for forward in (True, False):
                where.update(dict.fromkeys(blocks[-1].running(forward), (blocks[-1], forward)))

    for route in routes:
        moves = route.moves
        if route.next_signal and route.next_signal not in locking:
            moves += onward(moves[-1])[:1]
        for block, forward in dict.fromkeys(where[move] for move in moves if move in where):
            block.routes[forward].append(route)
    return blocks


def _in_order(graph: TrackGraph, first: Move, span: set[Piece]) -> tuple[Move, ...]:
    left = span - {first.piece}

    def onward(move: Move) -> Iterator[Move]:
        while (moves := graph.onward(move)) and moves[0].piece in left and plain(moves[0]):
            move = moves[0]
            left.remove(move.piece)
            yield move

    ahead = list(onward(first))
    behind = [move.reversed for move in onward(first.reversed)]
    return (*behind[::-1], first, *ahead)


def derive_conflicts(routes: Sequence[Route], blocks: Sequence[Block]) -> dict[Route, list[Route]]:
    """Routes conflict if they share a circuit, or need one lever or one block both ways."""
    rivals: dict[Route, set[Route]] = {route: set() for route in routes}
    sides = [(sharing, sharing) for sharing in routes_by_circuit(routes).values()]
    sides += [(block.routes[True], block.routes[False]) for block in blocks]
    levers: dict[str, tuple[list[Route], list[Route]]] = defaultdict(lambda: ([], []))
    for route in routes:
        for lever, position in route.levers.items():
            levers[lever][position == "reverse"].append(route)
    for these, those in (*sides, *levers.values()):
        for route in these:
            rivals[route].update(those)
        for route in those:
            rivals[route].update(these)
    order = {route: place for place, route in enumerate(routes)}
    return {route: sorted(rivals[route] - {route}, key=order.__getitem__) for route in routes}
