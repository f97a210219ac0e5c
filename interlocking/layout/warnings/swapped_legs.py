"""Switches whose points are written for a leg, and that leg for the points.

Trains come to the points from one direction, and to both legs from the other. The sides of the
signals' levers tell those directions. Without levers, the sign is a siding that turns trains round.
"""

from collections.abc import Mapping, Sequence

from interlocking.layout.graph import TrackGraph
from interlocking.layout.routes import Route
from interlocking.layout.track import Move, Piece
from interlocking.layout.warnings.lever_sides import LeverSides
from interlocking.layout.warnings.walks import FARTHEST, leaving, reach
from interlocking.support.problems import Problem


def swapped_legs(
    graph: TrackGraph, sides: LeverSides, over: Mapping[Piece, Sequence[Route]]
) -> dict[Piece, Problem]:
    found = {}
    for switch in (piece for piece in graph.switches.values() if not piece.derail):
        signals = [_signals_toward(graph, sides, switch, joint) for joint in switch.joints]
        points, normal, reverse = ({sides.positions[s][-1] for s in each} for each in signals)
        if {len(points), len(normal), len(reverse)} != {1}:
            if not switch.lever and _turns_a_siding(graph, switch):
                found[switch] = _warning(switch, "normal", "its siding turns trains round", "")
        elif normal != reverse:
            leg, fellows = ("normal", signals[2]) if normal != points else ("reverse", signals[1])
            one, other = signals[0][0], fellows[0]
            # A signal that is also at odds with the one before it is itself the slip.
            rear = (route for move in graph.in_rear(other) for route in over[move.piece])
            before = {route.entrance for route in rear if route.next_signal == other}
            if other in sides.wrong and (
                before & {*sides.wrong[other]} or not sides.named_side(other)
            ):
                continue
            if sides.positions[one] == sides.positions[other] or not _is_for_turning(graph, switch):
                why = f"{one} and {other} face each other over it with levers thrown the same way"
                found[switch] = _warning(switch, leg, why, f", or mend the lever of {other}")
    return found


def _warning(switch: Piece, leg: str, why: str, otherwise: str) -> Problem:
    points, meant = switch.joints[0], switch.joints[1 if leg == "normal" else 2]
    cure = f'write points = "{meant}", {leg} = "{points}"{otherwise}'
    return Problem(switch.keys, f"its points and {leg} leg seem swapped, since {why}; {cure}")


def _signals_toward(graph: TrackGraph, sides: LeverSides, switch: Piece, joint: str) -> list[str]:
    """The last signals, with levers, that a train passes on its way in at this joint."""

    def signal(move: Move) -> str | None:
        return graph.signal_before(move.reversed)

    # Beyond an opposing signal lies another plant, which may be drawn the other way round.
    moves = reach(graph, [leaving(switch, joint)], lambda m: signal(m) or graph.signal_after(m))
    names = (name for name in map(signal, moves) if name in sides.positions)
    return [name for name in names if name and not sides.belies_its_name(name)]


def _straight_on(
    graph: TrackGraph, switch: Piece, joint: str, far: bool = True
) -> dict[Piece, str]:
    """The switches along the straight track out of a joint, each with the joint that is met.

    Unless `far`, it ends with the first power switch that has a signal of its own beyond it.
    """
    met: dict[Piece, str] = {}
    moves = graph.onward(leaving(switch, joint))
    while moves and (piece := moves[0].piece) not in met and len(met) < FARTHEST:
        met[piece] = moves[0].start
        last = not far and piece.lever and graph.signal_before(moves[0].reversed)
        moves = () if last or piece is switch else graph.onward(moves[0])
    return {piece: at for piece, at in met.items() if piece.switch}


def _other_leg(switch: Piece, joint: str) -> str | None:
    _, normal, reverse = switch.joints
    return {normal: reverse, reverse: normal}.get(joint)


def _is_for_turning(graph: TrackGraph, switch: Piece) -> bool:
    """Its legs meet each other in a loop, or lead to the two other corners of a wye."""
    if _straight_on(graph, switch, switch.joints[1]).get(switch) == switch.joints[2]:
        return True
    normal, reverse = (_straight_on(graph, switch, leg, far=False) for leg in switch.joints[1:])
    for corner, joint in normal.items():
        if corner is not switch and (leg := _other_leg(corner, joint)):
            for third, met in _straight_on(graph, corner, leg, far=False).items():
                if third in reverse and _other_leg(third, met) == reverse[third]:
                    return True
    return False


def _turns_a_siding(graph: TrackGraph, switch: Piece) -> bool:
    """Its points and its reverse leg lead to the two legs of one switch, and are no crossover."""
    if (siding := graph.beyond(switch, switch.joints[2])) is None or siding.switch:
        return False
    points, normal, reverse = (_straight_on(graph, switch, joint) for joint in switch.joints)
    return any(
        far.group != switch.group and far not in normal and _other_leg(far, joint) == points[far]
        for far, joint in reverse.items()
        if far in points
    )
