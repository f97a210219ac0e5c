"""Lay a plant out, giving up a joint to connectors wherever it cannot be drawn joined."""

from collections.abc import Mapping

from ctc.model.territory import Hint
from interlocking.layout.graph import TrackGraph
from panels.diagram import stacking
from panels.diagram.chains import Chains
from panels.diagram.drawing import LEVEL, Drawing
from panels.diagram.lines import BERTH, Line, Lines
from panels.diagram.loops import Loops
from panels.diagram.room import close_up, place_indicators
from panels.diagram.spacing import Spacing, Tangle
from panels.diagram.ties import Ties, tie
from panels.diagram.tracing import Placed, trace

# In a drawing of more rows than this, the tracks are closed up if their lettering allows.
TALL = 18


def lay_out(
    graph: TrackGraph,
    pitch: int = 0,
    hints: Mapping[str, Hint] | None = None,
    berth: int = BERTH,
    station_of: Mapping[str, str] | None = None,
) -> Drawing:
    """`pitch` is the width to allow each switch lever, so that it can stand under its switch.

    `berth` is the least width of a plain track. `station_of` gives the station of a circuit.
    """
    loops = Loops(graph, hints or {}, station_of or {})
    cuts = loops.oval_cuts | loops.turn_cuts
    drawing = _draw(loops, pitch, berth, LEVEL, cuts)
    # A scissors needs both rows between its tracks.
    if drawing.height > TALL and not loops.scissors:
        close = _draw(loops, pitch, berth, LEVEL - 1, cuts)
        drawing = close if close_up(close) else drawing
    place_indicators(drawing, {name: each.at for name, each in graph.plan.indicators.items()})
    return drawing


def _draw(loops: Loops, pitch: int, berth: int, step: int, cuts: set[str]) -> Drawing:
    """Ties are given up before joints are."""
    ties = most = (
        Ties.TURNS if loops.turn_cuts else Ties.STATIONS if loops.oval_cuts else Ties.OVALS
    )
    while True:
        chains = Chains(loops, cuts)
        lines = Lines(chains, berth, step)
        tie(lines.lines, loops, ties)
        try:
            placed = [_place(group, pitch, step) for group in lines.groups()]
        except Tangle as tangle:
            if ties > Ties.OVALS:
                ties = Ties(ties - 1)
            else:
                assert tangle.joints - cuts, "each round must cut a new joint, or never end"
                cuts |= tangle.joints
                ties = most
        else:
            return trace(chains, lines, placed)


def _place(group: list[Line], pitch: int, step: int) -> Placed:
    if not group[0].nodes:
        return Placed({group[0]: 0}, {})
    spacing = Spacing(group)
    levels = stacking.levels(spacing)
    return Placed(levels, spacing.columns(levels, pitch, step))
