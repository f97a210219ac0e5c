"""The train describer: it keeps each train's name on a track lamp that the train has lit."""

from collections.abc import Iterable
from typing import NamedTuple

from ctc.api.snapshot import TrainView
from interlocking.layout.graph import TrackGraph
from panels.diagram import Coord, Drawing
from panels.presenter.lamps import Lamps


class Tag(NamedTuple):
    name: str
    circuit: str
    at: Coord
    eastward: bool


class Describer:
    """Names trail the trains by a code, as the lamps do, and stay put while the line is down."""

    def __init__(self, graph: TrackGraph, drawing: Drawing) -> None:
        self._graph, self._drawing = graph, drawing
        self.tags: dict[str, Tag] = {}

    def follow(self, trains: Iterable[TrainView], lamps: Lamps) -> None:
        tags: dict[str, Tag] = {}
        for train in trains:
            before = self.tags.get(train.name)
            lit = [circuit for circuit in train.circuits if lamps.occupied(circuit)]
            lit = lit or [circuit for circuit in train.circuits if circuit in self._graph.spurs]
            if before and not lit and lamps.occupied(before.circuit):
                lit = [before.circuit]
            if lit:
                # A name over a switch would hide it, so plain track is preferred.
                circuit = next((c for c in lit if c in self._drawing.berths), lit[0])
                eastward = self._heading(train, before.eastward if before else True)
                at = self._drawing.lamps[circuit][0]
                tags[train.name] = Tag(train.name, circuit, at, eastward)
        self.tags = tags

    def _heading(self, train: TrainView, before: bool) -> bool:
        pieces = self._graph.joints.get(train.toward, [])
        under = [piece for piece in pieces if piece.circuit in train.circuits[:1]]
        if len(under) == 1:
            return self._drawing.east_side[under[0], train.toward]
        # The joint ahead is inside the circuit, and could be approached from either side.
        return self._drawing.signals[train.signal].eastward if train.signal else before
