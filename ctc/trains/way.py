"""The track as a train feels it: lengths in feet, and speed limits in feet a second."""

from collections.abc import Iterator
from itertools import pairwise, takewhile
from math import inf
from typing import NamedTuple

from ctc.field.trackside import Trackside
from ctc.model.territory import Territory, TrainKind, distance
from interlocking.description.plan import Track
from interlocking.layout.track import Move, Piece

FPS_AN_MPH = 5280 / 3600
TRACK_FEET, SWITCH_FEET, TURNOUT_MPH = 5000.0, 100.0, 15.0
UNLOCKED_MPH = 20.0  # facing a spring switch that has no lock; the limit of 49 CFR 236.12


class Stretch(NamedTuple):
    """Part of a move that has one speed limit. `start` and `end` are feet into the move."""

    start: float
    end: float
    limit: float


class Leg(NamedTuple):
    """A move, placed on a train's odometer."""

    move: Move
    start: float
    end: float


def feet(piece: Piece) -> float:
    return piece.part.feet or (SWITCH_FEET if piece.switch else TRACK_FEET)


class Way:
    def __init__(self, territory: Territory, trackside: Trackside) -> None:
        self._territory, self._trackside = territory, trackside
        self.graph = territory.graph
        self.gated: set[str] = set()  # circuits whose equipment stops a train at their edge
        self._limits: dict[tuple[Move, TrainKind], list[Stretch]] = {}

    def taken(self, moves: tuple[Move, ...]) -> Move | None:
        """Of the ways across a piece, the one that the points give."""
        if len(moves) > 1 and self._trackside.lie(moves[0].piece) == moves[1].position:
            return moves[1]
        return moves[0] if moves else None

    def after(self, move: Move) -> Move | None:
        moves = self.graph.onward(move)
        return moves[0] if len(moves) == 1 else self.taken(moves)

    def onward(self, move: Move | None) -> Iterator[Move]:
        """This move and those that follow as the switches lie, once round at most."""
        seen: set[Move] = set()
        while move and move not in seen:
            yield move
            seen.add(move)
            move = self.after(move)

    def as_far_as_a_signal(self, first: Move) -> list[Move]:
        """Or to where else a train would be held: an indicator given by hand, or gated track."""
        graph, (_, *rest) = self.graph, self.onward(first)

        def open_(move: Move) -> bool:
            names = graph.indicators_at.get((move.start, move.piece), ())
            here = (graph.plan.indicators[name] for name in names)
            signal = graph.signal_before(move)
            stands = signal and not graph.plan.signals[signal].dark
            stands = stands or (self.is_gated(move) and not self.is_gated(first))
            return not stands and not any(each.by_hand and each.stops for each in here)

        return [first, *takewhile(open_, rest)]

    def is_gated(self, move: Move) -> bool:
        return move.piece.circuit in self.gated

    def passable(self, move: Move) -> bool:
        if move.piece.circuit in self._trackside.gaps:
            return False
        if (switch := move.piece.switch) is None:
            return True
        lie = self._trackside.lie(move.piece)
        if not move.facing and (switch.trailable or switch.kind in ("spring", "variable")):
            return lie is not None
        return lie == move.position and not (switch.derail and lie == "normal")

    def stretches(self, move: Move, kind: TrainKind) -> list[Stretch]:
        if (found := self._limits.get((move, kind))) is None:
            found = self._limits[move, kind] = self._derive(move, kind)
        return found

    def _derive(self, move: Move, kind: TrainKind) -> list[Stretch]:
        piece, length = move.piece, feet(move.piece)
        if isinstance(piece.part, Track):
            zones = self._zones(piece.part, kind)
            if move.start != piece.joints[0]:
                zones = [(1 - end, 1 - start, mph) for start, end, mph in reversed(zones)]
            return [Stretch(a * length, b * length, mph * FPS_AN_MPH) for a, b, mph in zones]
        if move.facing and piece.part.kind == "spring" and not piece.part.facing_point_lock:
            own = piece.part.mph or TURNOUT_MPH if move.curved else inf
            return [Stretch(0, length, min(own, UNLOCKED_MPH) * FPS_AN_MPH)]
        if move.curved:
            return [Stretch(0, length, (piece.part.mph or TURNOUT_MPH) * FPS_AN_MPH)]
        # The straight leg has no limit of its own, so it takes that of the track beside it.
        beside = (m for m in self.graph.onward(move) if not m.position)
        limit = min((self._derive(move, kind)[0].limit for move in beside), default=inf)
        return [Stretch(0, length, limit)]

    def _zones(self, track: Track, kind: TrainKind) -> list[tuple[float, float, float]]:
        """Limits in mph between fractions of a track's length."""
        own, equations = track.mph or inf, self._territory.equations
        first, last = (distance(milepost, equations) for milepost in track.mileposts or (0, 0))
        if first == last:
            return [(0, 1, own)]
        zones: list[tuple[float, float, float]] = []
        for zone in self._territory.speeds:
            ends = [(distance(mp, equations) - first) / (last - first) for mp in zone.mileposts]
            zones.append((min(ends), max(ends), getattr(zone, kind)))
        cuts = sorted({0, 1, *(cut for zone in zones for cut in zone[:2] if 0 < cut < 1)})
        return [
            (a, b, min([own, *(mph for low, high, mph in zones if low <= a < high)]))
            for a, b in pairwise(cuts)
        ]
