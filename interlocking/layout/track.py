"""The track alone: pieces that meet at joints, and the ways that a train can run over them."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from interlocking.description.plan import Plan, Position, Switch, Track
from interlocking.support.problems import Keys


@dataclass(frozen=True, eq=False)
class Piece:
    """A track, whose joints are its ends, or a switch: points, straight leg, other leg."""

    name: str
    circuit: str
    joints: tuple[str, ...]
    part: Track | Switch
    unwatched: bool = False  # it is in a spur or yard that has no detector

    @cached_property
    def switch(self) -> Switch | None:
        return self.part if isinstance(self.part, Switch) else None

    @cached_property
    def lever(self) -> str | None:
        """The lever that throws it, if it is a power switch."""
        if self.switch and self.switch.kind == "power":
            return self.switch.lever or self.name
        return None

    @cached_property
    def group(self) -> str | None:
        """Switches that are thrown together have one name for it, lever or no lever."""
        return (self.switch.lever or self.name) if self.switch else None

    @cached_property
    def lock(self) -> str | None:
        return self.group if self.switch and self.switch.kind == "electric-lock" else None

    @cached_property
    def derail(self) -> bool:
        return self.switch is not None and self.switch.derail

    @cached_property
    def switching(self) -> bool:
        """Signals take no notice of what is on it, and admit to it at restricted speed only."""
        return self.unwatched or (isinstance(self.part, Track) and self.part.switching)

    @property
    def keys(self) -> Keys:
        return ("switches" if self.switch else "tracks", self.name)

    def moves_from(self, joint: str) -> tuple["Move", ...]:
        """The ways across from one joint, the straight one first."""
        first, *others = self.joints
        if joint == first:
            return tuple(Move(self, joint, other) for other in others)
        return (Move(self, joint, first),)


class Move(NamedTuple):
    """One piece, crossed one way."""

    piece: Piece
    start: str
    end: str

    @property
    def position(self) -> Position | None:
        """The leg taken, on a switch."""
        switch = self.piece.switch
        if switch is None:
            return None
        return "reverse" if switch.reverse in (self.start, self.end) else "normal"

    @property
    def facing(self) -> bool:
        return self.piece.switch is not None and self.start == self.piece.switch.points

    @property
    def curved(self) -> bool:
        return self.position == "reverse" and not self.piece.derail

    @property
    def diverges(self) -> bool:
        return self.facing and self.curved

    @property
    def needs(self) -> Position | None:
        """How the points must lie. A train trails through a spring switch lying normal."""
        switch = self.piece.switch
        if switch and switch.kind == "spring" and not self.facing:
            return "normal"
        return self.position

    @property
    def reversed(self) -> "Move":
        return Move(self.piece, self.end, self.start)


Passage = tuple[Move, ...]
"""One way through one circuit."""


class Border(NamedTuple):
    """A joint at which a circuit ends. There is nothing `outside` at an edge."""

    inside: Piece
    joint: str
    outside: Piece | None


def _joints(name: str, switch: Switch) -> tuple[str, str, str]:
    if switch.normal is None:
        return switch.points, switch.reverse, f"derail {name}"
    return switch.points, switch.normal, switch.reverse


class Trackwork:
    """A plan's tracks and switches, by name, joint, circuit and lever."""

    def __init__(self, plan: Plan, unwatched: Container[str] = ()) -> None:
        def laid(name: str, circuit: str, joints: tuple[str, ...], part: Track | Switch) -> Piece:
            return Piece(name, circuit, joints, part, circuit in unwatched)

        self.plan = plan
        self.tracks = {n: laid(n, t.circuit or n, t.ends, t) for n, t in plan.tracks.items()}
        self.switches = {
            n: laid(n, s.circuit or f"{n}T", _joints(n, s), s) for n, s in plan.switches.items()
        }
        self.pieces = (*self.tracks.values(), *self.switches.values())
        joints: dict[str, list[Piece]] = defaultdict(list)
        circuits: dict[str, list[Piece]] = defaultdict(list)
        groups: dict[str, list[Piece]] = defaultdict(list)
        for piece in self.pieces:
            circuits[piece.circuit].append(piece)
            if piece.group:
                groups[piece.group].append(piece)
            for joint in piece.joints:
                joints[joint].append(piece)
        self.joints, self.circuits, self.groups = dict(joints), dict(circuits), dict(groups)
        self.switch_levers = {name: on for name, on in groups.items() if on[0].lever}
        self.locks = {name: on for name, on in groups.items() if on[0].lock}
        self.lock_levers = {name: on for name, on in self.locks.items() if self._controlled(on)}
        ground = (piece.joints[2] for piece in self.pieces if piece.derail)
        self.bumpers = frozenset((*plan.bumpers, *ground))
        self.edges = tuple(j for j, at in joints.items() if len(at) == 1 and j not in self.bumpers)
        # The joints at which headblock signals stand.
        self.headblocks = frozenset(s.at for s in plan.signals.values() if s.headblock)
        self._onward: dict[Move, tuple[Move, ...]] = {}

    def beyond(self, piece: Piece, joint: str) -> Piece | None:
        """The piece on the other side of a joint; None at an edge or a dead end."""
        for other in self.joints[joint]:
            if other is not piece:
                return other
        return None

    def onward(self, move: Move) -> tuple[Move, ...]:
        if (moves := self._onward.get(move)) is None:
            piece = self.beyond(move.piece, move.end)
            moves = self._onward[move] = piece.moves_from(move.end) if piece else ()
        return moves

    def leading_to(self, piece: Piece, joint: str) -> tuple[Move, ...]:
        """The moves that bring a train to a joint, about to enter a piece."""
        rear = self.beyond(piece, joint)
        return tuple(move.reversed for move in rear.moves_from(joint)) if rear else ()

    def borders(self, circuit: str) -> list[Border]:
        ends = ((p, j) for p in self.circuits[circuit] for j in p.joints if j not in self.bumpers)
        found = (Border(piece, joint, self.beyond(piece, joint)) for piece, joint in ends)
        return [each for each in found if not each.outside or each.outside.circuit != circuit]

    def passages_from(self, piece: Piece, joint: str) -> list[Passage]:
        """Every way through a piece's circuit, for a train that enters the piece at this joint."""
        begun: list[Passage] = [(move,) for move in piece.moves_from(joint)]
        whole: list[Passage] = []
        for way in begun:
            onward = [m for m in self.onward(way[-1]) if m.piece.circuit == piece.circuit]
            if not onward:
                whole.append(way)
            begun += [(*way, move) for move in onward if move not in way]
        return whole

    def is_interlocked(self, circuit: str) -> bool:
        """It has a power switch, a locked switch or a crossing."""
        return circuit in self.diamonds or any(p.lever or p.lock for p in self.circuits[circuit])

    @cached_property
    def diamonds(self) -> frozenset[str]:
        """Circuits whose pieces are not all connected within the circuit, and so must cross."""
        return frozenset(
            name
            for name, pieces in self.circuits.items()
            if len(self.connected(pieces[0])) < len(pieces)
        )

    def connected(self, piece: Piece, cuts: Container[str] = ()) -> list[Piece]:
        """The pieces that can be reached from this one within its circuit, passing no `cuts`."""
        found = [piece]
        for here in found:
            for joint in here.joints:
                other = None if joint in cuts else self.beyond(here, joint)
                if other and other.circuit == piece.circuit and other not in found:
                    found.append(other)
        return found

    def _controlled(self, pieces: list[Piece]) -> bool:
        """Where any signal has a lever a lock has one too, unless the plan says otherwise."""
        said = (self.plan.switches[piece.name].controlled for piece in pieces)
        default = any(signal.lever for signal in self.plan.signals.values())
        return next((each for each in said if each is not None), default)
