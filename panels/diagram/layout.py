"""Lay a plant out, giving up a joint to connectors wherever it cannot be drawn joined."""

from interlocking.track import TrackGraph
from panels.diagram import stacking
from panels.diagram.chains import Chains
from panels.diagram.drawing import Drawing
from panels.diagram.lines import Line, Lines
from panels.diagram.spacing import Spacing, Tangle
from panels.diagram.tracing import Placed, trace


def lay_out(graph: TrackGraph, pitch: int = 0) -> Drawing:
    """`pitch` is the width to allow each switch lever, so that it can stand under its switch."""
    cuts: set[str] = set()
    while True:
        chains = Chains(graph, cuts)
        lines = Lines(chains)
        try:
            placed = [_place(group, pitch) for group in lines.groups()]
        except Tangle as tangle:
            assert tangle.joints - cuts, "each round must cut a new joint, or it would never end"
            cuts |= tangle.joints
        else:
            return trace(chains, lines, placed)


def _place(group: list[Line], pitch: int) -> Placed:
    if not group[0].links:
        return Placed({group[0]: 0}, {})
    spacing = Spacing(group)
    levels = stacking.levels(spacing)
    return Placed(levels, spacing.columns(levels, pitch))
