"""What the office's lamps say about the track. The board draws this, never the field."""

from functools import cached_property, lru_cache
from typing import Literal

from ctc.api.snapshot import Snapshot
from interlocking.description.plan import POSITIONS, Position
from interlocking.layout.track import Move, Piece
from interlocking.plant import Plant

TrackState = Literal["track", "lined", "locked", "timing", "occupied"]
SignalState = Literal["stop", "clear", "waiting", "timing"]
Arm = tuple[Piece, str]

_LIT: tuple[SignalState, ...] = ("clear", "timing", "waiting")


@lru_cache(maxsize=1)
def _lined_lamps(plant: Plant) -> list[tuple[str, set[str]]]:
    return [
        (circuit, {f"lined.{circuit}.{joint}" for piece in pieces for joint in piece.joints})
        for circuit, pieces in plant.graph.circuits.items()
    ]


class Lamps:
    def __init__(self, plant: Plant, snapshot: Snapshot) -> None:
        self._plant, self._graph, self._lit = plant, plant.graph, snapshot.lamps
        self._lined: dict[str, set[Arm]] = {}

    def __contains__(self, lamp: str) -> bool:
        return lamp in self._lit

    def occupied(self, circuit: str) -> bool:
        return f"circuit.{circuit}" in self._lit

    def lie(self, switch: str) -> Position | None:
        return next((way for way in POSITIONS if f"switch.{switch}.{way}" in self._lit), None)

    def signal(self, name: str) -> SignalState:
        return next((state for state in _LIT if f"signal.{name}.{state}" in self._lit), "stop")

    def traffic(self, circuit: str) -> Arm | None:
        """The end of the circuit toward which traffic is set."""
        return next(iter(self._arms("traffic", circuit)), None)

    def state(self, piece: Piece, joint: str) -> TrackState:
        if (state := self._circuits.get(piece.circuit, "track")) == "occupied":
            lie = self.lie(piece.name) if piece.switch else None
            unused = lie and joint == piece.joints[2 if (lie == "normal") != piece.derail else 1]
            return "track" if unused else "occupied"
        if state == "track":
            return state
        if piece.circuit not in self._lined:
            self._lined[piece.circuit] = self._route_over(piece.circuit)
        return state if (piece, joint) in self._lined[piece.circuit] else "track"

    def circuit(self, name: str) -> TrackState:
        """Lined track has a signal given or asked for over it; locked track is only held."""
        return self._circuits.get(name, "track")

    @cached_property
    def _circuits(self) -> dict[str, TrackState]:
        lit = self._lit
        held = {lamp for lamp in lit if lamp.startswith("lined.")}
        states: dict[str, TrackState] = {}
        if held:
            states = {c: "locked" for c, lamps in _lined_lamps(self._plant) if held & lamps}
        for signal in self._plant.locking:
            if not held or (shown := self.signal(signal)) == "stop":
                continue
            for route in self._plant.routes_from[signal]:
                # An automatic block beyond the plant has no such lamps.
                over = [p for p in route.passages if p[0].piece.circuit in states]
                ends = ((p[0].piece.circuit, j) for p in over for j in (p[0].start, p[-1].end))
                if all(f"lined.{circuit}.{joint}" in held for circuit, joint in ends):
                    for passage in over:
                        states[passage[0].piece.circuit] = shown if shown == "timing" else "lined"
        occupied = (lamp.removeprefix("circuit.") for lamp in lit if lamp.startswith("circuit."))
        return states | dict.fromkeys(occupied, "occupied")

    def _arms(self, lamp: str, circuit: str) -> list[Arm]:
        return [
            (piece, joint)
            for piece in self._graph.circuits[circuit]
            for joint in piece.joints
            if f"{lamp}.{circuit}.{joint}" in self._lit
        ]

    def _route_over(self, circuit: str) -> set[Arm]:
        """The lamps give only a route's way in and way out; find the track between them."""
        ends = self._arms("lined", circuit)
        arms = set(ends)
        for piece, joint in ends:
            for move in self._way(piece, joint, ends, set()):
                arms |= {(move.piece, move.start), (move.piece, move.end)}
        return arms

    def _way(self, piece: Piece, joint: str, ends: list[Arm], seen: set[Arm]) -> list[Move]:
        seen.add((piece, joint))
        lie = self.lie(piece.name)
        for move in sorted(piece.moves_from(joint), key=lambda move: move.position != lie):
            if (piece, move.end) in ends:
                return [move]
            beyond = self._graph.beyond(piece, move.end)
            if beyond is None or beyond.circuit != piece.circuit or (beyond, move.end) in seen:
                continue
            if rest := self._way(beyond, move.end, ends, seen):
                return [move, *rest]
        return []
