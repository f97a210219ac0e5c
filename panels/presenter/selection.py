"""What can be picked on the board, and the exits that each signal offers."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple, get_args

from ctc.api.words import quoted
from interlocking.layout.graph import TrackGraph
from interlocking.layout.routes import Route
from interlocking.plant import Plant
from panels.diagram import Coord, Drawing

Kind = Literal["signal", "switch", "lock", "circuit", "indicator", "train"]
KINDS: tuple[Kind, ...] = get_args(Kind)


class Thing(NamedTuple):
    """A lock goes by the name of its switch."""

    kind: Kind
    name: str

    @property
    def question(self) -> str:
        kind = "switch" if self.kind == "lock" else self.kind
        return f"why {kind} {quoted(self.name)}"


class Exit(NamedTuple):
    label: str
    command: str
    route: Route


def switch_thing(graph: TrackGraph, name: str) -> Thing:
    return Thing("lock" if graph.switches[name].lock else "switch", name)


def fixtures(graph: TrackGraph, drawing: Drawing) -> Iterator[tuple[Thing, Coord]]:
    for name, signal in drawing.signals.items():
        yield Thing("signal", name), Coord(signal.x, signal.y)
    for name, switch in drawing.switches.items():
        yield switch_thing(graph, name), switch.label
    for name, lamps in drawing.lamps.items():
        yield Thing("circuit", name), lamps[0]
    for name, at in drawing.indicators.items():
        yield Thing("indicator", name), at


def exits(plant: Plant, signal: str) -> list[Exit]:
    """Straight routes first. An automatic signal has none to offer."""
    routes = plant.routes_from[signal] if plant.plan.signals[signal].lever else []
    sharing: dict[str, list[Route]] = defaultdict(list)
    for route in routes:
        sharing[route.exit].append(route)
    found = []
    for route in sorted(routes, key=lambda route: route.diverging):
        label, command = route.exit, f"route {quoted(signal)} {quoted(route.exit)}"
        if len(twins := sharing[route.exit]) > 1 and route.circuits:
            via = min(route.circuits, key=lambda c: sum(c in twin.circuits for twin in twins))
            label, command = f"{label} via {via}", f"{command} via {quoted(via)}"
        found.append(Exit(label, command, route))
    return found


def end_of(route: Route, drawing: Drawing) -> tuple[Coord, bool]:
    """The last cell of a route's track, and whether it is heading east there."""
    if route.next_signal:
        _, x, y, eastward = drawing.signals[route.next_signal]
        return Coord(x, y - 1 if eastward else y + 1), eastward
    last = route.moves[-1]
    (x, y), eastward = drawing.joints[last.end], drawing.east_side[last.piece, last.end]
    return Coord(x - 1 if eastward else x + 1, y), eastward
