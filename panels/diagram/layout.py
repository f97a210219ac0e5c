"""Lay a plant out, giving up a joint to connectors wherever it cannot be drawn joined."""

from collections.abc import Mapping

from ctc.model.territory import Hint
from interlocking.layout.graph import TrackGraph
from panels.diagram import stacking
from panels.diagram.chains import Chains
from panels.diagram.drawing import LEVEL, Drawing
from panels.diagram.lines import BERTH, Line, Lines
from panels.diagram.room import close_up, place_indicators
from panels.diagram.spacing import Spacing, Tangle
from panels.diagram.tracing import Placed, trace

# In a drawing of more rows than this, the tracks are closed up if their lettering allows.
TALL = 18


def lay_out(
    graph: TrackGraph, pitch: int = 0, hints: Mapping[str, Hint] | None = None, berth: int = BERTH
) -> Drawing:
    """`pitch` is the width to allow each switch lever, so that it can stand under its switch.

    `berth` is the least width of a plain track.
    """
    cuts: set[str] = set()
    drawing = _draw(graph, pitch, hints or {}, berth, LEVEL, cuts)
    if drawing.height > TALL:
        close = _draw(graph, pitch, hints or {}, berth, LEVEL - 1, cuts)
        drawing = close if close_up(close) else drawing
    place_indicators(drawing, {name: each.at for name, each in graph.plan.indicators.items()})
    return drawing


def _draw(
    graph: TrackGraph, pitch: int, hints: Mapping[str, Hint], berth: int, step: int, cuts: set[str]
) -> Drawing:
    while True:
        chains = Chains(graph, cuts, hints)
        lines = Lines(chains, berth, step)
        try:
            placed = [_place(group, pitch, step) for group in lines.groups()]
        except Tangle as tangle:
            assert tangle.joints - cuts, "each round must cut a new joint, or it would never end"
            cuts |= tangle.joints
        else:
            return trace(chains, lines, placed)


def _place(group: list[Line], pitch: int, step: int) -> Placed:
    if not group[0].links:
        return Placed({group[0]: 0}, {})
    spacing = Spacing(group)
    levels = stacking.levels(spacing)
    return Placed(levels, spacing.columns(levels, pitch, step))
