"""How far apart the stations are, for the side of a train graph."""

from heapq import heappop, heappush

from ctc.model.territory import FEET_A_MILE, Territory
from ctc.trains.way import feet


def mileage(territory: Territory) -> dict[str, float]:
    """Each station, and the two ends of the line, by its miles from the first of those."""
    graph, stations = territory.graph, territory.stations
    pieces = {name: [p for c in own for p in graph.circuits[c]] for name, own in stations.items()}
    joints = [own[0].joints[0] for own in pieces.values()] or [next(iter(graph.joints))]
    first, last = _distances(territory, joints[0]), _distances(territory, joints[-1])
    ends = [edge for edge in graph.edges if edge in first]
    # Of the edges that lie beyond the first station, the first in the file.
    start = max(ends or joints[:1], key=lambda end: round(last.get(end, 0) - first[end], 2))
    miles = _distances(territory, start)
    places = {e: miles[e] for e in (start, max(ends, key=miles.__getitem__))} if ends else {}
    for name, own in pieces.items():
        if at := [miles[joint] for piece in own for joint in piece.joints if joint in miles]:
            places[name] = (min(at) + max(at)) / 2
    return dict(sorted(places.items(), key=lambda place: place[1]))


def _distances(territory: Territory, start: str) -> dict[str, float]:
    miles: dict[str, float] = {}
    waiting = [(0.0, start)]
    while waiting:
        far, joint = heappop(waiting)
        if joint not in miles:
            miles[joint] = far
            for piece in territory.graph.joints.get(joint, ()):
                for other in piece.joints:
                    heappush(waiting, (far + feet(piece) / FEET_A_MILE, other))
    return miles
