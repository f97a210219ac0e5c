"""Track that can be signalled as it is written, but is probably not what its author meant.

One slip upsets several checks. So the checks run from cause to effect, and each leaves out what an
earlier one has explained. Where a sound plant could look the same as a slip, they say nothing.
"""

from collections.abc import Iterator, Mapping, Sequence

from interlocking.layout.graph import TrackGraph
from interlocking.layout.routes import Route
from interlocking.layout.track import Piece
from interlocking.layout.warnings.dead_routes import crossed_legs, impossible_needs, rival_signals
from interlocking.layout.warnings.joints import cut_off_track, misspelt_joints
from interlocking.layout.warnings.lever_sides import LeverSides
from interlocking.layout.warnings.swapped_legs import swapped_legs
from interlocking.layout.warnings.unseen_cars import unseen_cars
from interlocking.layout.warnings.unsignalled import UnsignalledWays
from interlocking.support.problems import Problem


def warnings_about(
    graph: TrackGraph, routes: Sequence[Route], over: Mapping[Piece, Sequence[Route]]
) -> Iterator[Problem]:
    """`over` has the routes over each piece."""
    misspelt = misspelt_joints(graph)
    cuts = {joint for pair in misspelt for joint in pair}
    yield from misspelt.values()
    yield from cut_off_track(graph, cuts)

    unsignalled = list(UnsignalledWays(graph, routes, over, cuts).warnings())
    yield from unsignalled
    explained = {str(each.keys[1]) for each in unsignalled if each.keys[0] == "signals"}

    sides = LeverSides(graph, routes, over, explained)
    swapped = swapped_legs(graph, sides, over)
    yield from swapped.values()
    explained |= {route.entrance for switch in swapped for route in over[switch]}
    yield from (sides.warning(signal) for signal in sides.wrong if signal not in explained)
    explained |= set(sides.wrong)

    yield from rival_signals(graph, [r for r in routes if r.entrance not in explained])
    yield from crossed_legs(graph, swapped)
    yield from impossible_needs(graph, routes)
    yield from unseen_cars(graph, routes)
