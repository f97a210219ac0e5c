"""Plants written in a few words, and a check that reads a drawing back from its cells."""

from collections import Counter, defaultdict

from rich.cells import cell_len

from interlocking.description.plan import Plan
from interlocking.layout.graph import TrackGraph
from panels.diagram import Drawing, lay_out


def plant(*pieces: str, signals: tuple[str, ...] = (), bumpers: str = "") -> TrackGraph:
    """A piece is "NAME[@CIRCUIT] JOINT JOINT [JOINT]"; a signal is "NAME JOINT CIRCUIT"."""
    tracks, switches = {}, {}
    for piece in pieces:
        label, *joints = piece.split()
        name, _, circuit = label.partition("@")
        if len(joints) == 2:
            tracks[name] = {"ends": joints, "circuit": circuit or None}
        else:
            legs = dict(zip(("points", "normal", "reverse"), joints, strict=True))
            switches[name] = {**legs, "circuit": circuit or None}
    placed = {name: {"at": at, "into": into} for name, at, into in map(str.split, signals)}
    return TrackGraph(
        Plan(name="Test", tracks=tracks, switches=switches, signals=placed, bumpers=bumpers.split())
    )


def connectors(drawing: Drawing) -> Counter[str]:
    return Counter(end.joint for end in drawing.ends if end.kind == "connector")


def checked(
    graph: TrackGraph, pitch: int = 0, berth: int = 14, station_of: dict[str, str] | None = None
) -> Drawing:
    """Everything is drawn, once, on cells of its own, and every joint is joined or lettered."""
    drawing = lay_out(graph, pitch, berth=berth, station_of=station_of)
    cells = [(rail.x, rail.y) for rail in drawing.rails]
    for (x, y), words in drawing.lettering():
        cells += [(x + n, y) for n in range(cell_len(words))]
    assert len(cells) == len(set(cells)), drawing.text()
    assert all(0 <= x < drawing.width and 0 <= y < drawing.height for x, y in cells)
    assert drawing.signals.keys() == graph.plan.signals.keys()
    assert drawing.switches.keys() == graph.switches.keys()
    assert drawing.indicators.keys() == graph.plan.indicators.keys()
    assert drawing.lamps.keys() == graph.circuits.keys()
    letters = Counter(end.text for end in drawing.ends if end.kind == "connector")
    assert set(letters.values()) <= {2} and len(letters) == len(connectors(drawing))
    covers = defaultdict(set)
    for rail in drawing.rails:
        covers[rail.piece].add((rail.x, rail.y))
    assert covers.keys() == set(graph.pieces)
    reach = ((1, 0), (2, 0), (1, 1), (1, -1), (2, 2), (2, -2))  # Over a gap, or a crossing.
    for joint, pieces in graph.joints.items():
        if len(pieces) == 2 and joint not in connectors(drawing):
            west, east = sorted(pieces, key=lambda piece: not drawing.east_side[piece, joint])
            beyond = {(x + dx, y + dy) for x, y in covers[west] for dx, dy in reach}
            assert beyond & covers[east], f"{joint} is not joined\n{drawing.text()}"
    return drawing
