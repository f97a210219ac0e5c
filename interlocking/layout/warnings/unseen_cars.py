"""Switches that nothing holds under cars that do not shunt."""

from collections.abc import Iterator, Sequence

from interlocking.layout.graph import TrackGraph
from interlocking.layout.routes import Route
from interlocking.support.problems import Problem


def unseen_cars(graph: TrackGraph, routes: Sequence[Route]) -> Iterator[Problem]:
    """Where only a train's ends shunt, its last car holds the route from the circuit in rear."""
    if graph.plan.rolling_stock == "all":
        return
    for signal in dict.fromkeys(route.entrance for route in routes if route.levers):
        if all(graph.plan.detection(m.piece.circuit) == "none" for m in graph.in_rear(signal)):
            yield Problem(
                ("signals", signal),
                "only the ends of a train shunt and there is no detector in rear of this signal, "
                "so its switches may be freed under the cars between; add a detector there",
            )
