"""How well each piece would bear being cut."""

from collections.abc import Mapping
from enum import IntEnum

from interlocking.layout.graph import TrackGraph
from interlocking.layout.track import Piece
from panels.diagram.scissors import Scissors


class Plainness(IntEnum):
    NONE = 0  # A switch, a diamond, or track inside a scissors.
    STATION = 1  # Track in a station, or in the circuit of a switch.
    OPEN = 2


def plainness(
    graph: TrackGraph, station_of: Mapping[str, str], scissors: list[Scissors]
) -> dict[Piece, Plainness]:
    inside = {track for each in scissors for track in each.tracks}
    busy = {*station_of, *(switch.circuit for switch in graph.switches.values())}

    def of(piece: Piece) -> Plainness:
        if piece.switch or piece in inside or piece.circuit in graph.diamonds:
            return Plainness.NONE
        return Plainness.STATION if piece.circuit in busy else Plainness.OPEN

    return {piece: of(piece) for piece in graph.pieces}
