"""Routes that can never clear."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import combinations

from interlocking.description.conditions import Fact
from interlocking.layout.graph import TrackGraph
from interlocking.layout.routes import Route
from interlocking.layout.track import Move, Piece
from interlocking.layout.warnings.walks import leaving, reach
from interlocking.support.problems import Problem


def rival_signals(graph: TrackGraph, routes: Sequence[Route]) -> Iterator[Problem]:
    """Signals may share a lever position only if something picks the one that clears."""
    signals, told = graph.plan.signals, set()
    sharing: dict[tuple[str, str], list[Route]] = defaultdict(list)
    for route in routes:
        if (position := signals[route.entrance].lever) and not signals[route.entrance].needs:
            for circuit in route.circuits:
                sharing[position, circuit].append(route)
    for (position, _), rivals in sharing.items():
        for one, other in combinations(rivals, 2):
            if other.entrance == one.entrance or other.entrance in told:
                continue
            if all(other.switches.get(name, lie) == lie for name, lie in one.switches.items()):
                told.add(other.entrance)
                message = (
                    f"{position} calls for routes {one.name} and {other.name} at once, and they "
                    "conflict, so one can never clear; give this signal another lever or side"
                )
                yield Problem(("signals", other.entrance, "lever"), message)


def crossed_legs(graph: TrackGraph, explained: Collection[Piece]) -> Iterator[Problem]:
    """Switches that are thrown together meet normal to normal, or reverse to reverse."""
    for lever, switches in graph.groups.items():
        suspect = len(switches) > 1 and not any(switch in explained for switch in switches)
        for switch in switches if suspect else ():
            for joint in switch.joints[: 1 if switch.derail else 2]:
                out = leaving(switch, joint)
                *_, last = reach(graph, [out], partial(_ends_the_way, graph, switch))
                other = last.piece
                if other is switch or other.group != lever or last.facing:
                    continue
                # From points, there is a way by each leg.
                ways = [move.reversed for move in switch.moves_from(joint)]
                for way in ways[: 1 if switch.derail else 2]:
                    if way.needs != last.needs and way.position != last.position:
                        message = (
                            f'the way from "{way.start}" over it and switch {other.name} needs '
                            f"lever {lever} both normal and reverse, so it can never clear; check "
                            'the "points", "normal" and "reverse" of both switches'
                        )
                        yield Problem(switch.keys, message)


def _ends_the_way(graph: TrackGraph, start: Piece, move: Move) -> bool:
    """A train can wait at a signal while the lever is thrown."""
    return bool(graph.signal_after(move) or (move.piece.switch and move.piece is not start))


def impossible_needs(graph: TrackGraph, routes: Sequence[Route]) -> Iterator[Problem]:
    told = set()
    for route in routes:
        signal = graph.plan.signals[route.entrance]
        if not (signal.needs or signal.approach) or route.entrance in told:
            continue
        fixed = {("circuit", name): "clear" for name in route.circuits if not signal.call_on}
        for move in route.moves:
            if move.needs:
                fixed["switch", move.piece.group or ""] = move.needs
            if move.piece.lock and move.needs == "normal":
                fixed["lock", move.piece.lock] = "locked"
        for key, conditions in (("needs", signal.needs), ("approach", signal.approach)):
            for either in conditions:
                possible = [f for f in either if fixed.get(_subject(graph, f), f.state) == f.state]
                if len(possible) == 1 and possible[0].kind != "indicator":
                    fixed[_subject(graph, possible[0])] = possible[0].state
                elif not possible:
                    told.add(route.entrance)
                    kind, name, _ = fact = either[0]
                    message = (
                        f'route {route.name} can never clear, since "{fact}" cannot hold while it '
                        f"needs {kind} {name} {fixed[_subject(graph, fact)]}; change the condition"
                    )
                    yield Problem(("signals", route.entrance, key), message)


def _subject(graph: TrackGraph, fact: Fact) -> tuple[str, str]:
    """Switches that are thrown together count as one."""
    switch = graph.switches.get(fact.name) if fact.kind == "switch" else None
    return fact.kind, (switch and switch.group) or fact.name
