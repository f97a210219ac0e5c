"""The track graph: pieces that meet at joints, and the ways that a train can run over them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from interlocking.plan import Plan, Position, Switch, Track
from interlocking.problems import Keys, PlanError, Problem, no_such


@dataclass(frozen=True, eq=False)
class Piece:
    """A track, whose joints are its ends, or a switch: points, normal, reverse."""

    name: str
    circuit: str
    joints: tuple[str, ...]
    part: Track | Switch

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
    def switching(self) -> bool:
        """Signals take no notice of what is on it, and admit to it at restricted speed only."""
        return isinstance(self.part, Track) and self.part.switching

    @property
    def keys(self) -> Keys:
        return ("switches" if self.switch else "tracks", self.name)

    def moves_from(self, joint: str) -> tuple["Move", ...]:
        """The ways across from one joint, normal first."""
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
    def needs(self) -> Position | None:
        """How the points must lie. A train trails through a spring switch lying normal."""
        switch = self.piece.switch
        if switch and switch.kind == "spring" and not self.facing:
            return "normal"
        return self.position

    @property
    def reversed(self) -> "Move":
        return Move(self.piece, self.end, self.start)


class TrackGraph:
    """A plan whose names all resolve. Raises PlanError with every one that does not."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.tracks = {
            name: Piece(name, track.circuit or name, track.ends, track)
            for name, track in plan.tracks.items()
        }
        self.switches = {
            name: Piece(name, s.circuit or f"{name}T", (s.points, s.normal, s.reverse), s)
            for name, s in plan.switches.items()
        }
        self.pieces = (*self.tracks.values(), *self.switches.values())
        joints: dict[str, list[Piece]] = defaultdict(list)
        circuits: dict[str, list[Piece]] = defaultdict(list)
        levers: dict[str, list[Piece]] = defaultdict(list)
        for piece in self.pieces:
            circuits[piece.circuit].append(piece)
            if piece.lever:
                levers[piece.lever].append(piece)
            for joint in piece.joints:
                joints[joint].append(piece)
        self.joints, self.circuits, self.switch_levers = dict(joints), dict(circuits), dict(levers)
        self.bumpers = frozenset(plan.bumpers)
        self.edges = tuple(j for j, at in joints.items() if len(at) == 1 and j not in self.bumpers)
        self.signal_levers: dict[str, list[str]] = {}
        self.admits: dict[str, Piece] = {}
        self._signal_at: dict[tuple[str, Piece], str] = {}
        problems = [*self._check_joints(), *self._place_signals(), *self._check_detectors()]
        if problems:
            raise PlanError(problems)

    def beyond(self, piece: Piece, joint: str) -> Piece | None:
        """The piece on the other side of a joint; None at an edge or a dead end."""
        for other in self.joints[joint]:
            if other is not piece:
                return other
        return None

    def onward(self, move: Move) -> tuple[Move, ...]:
        piece = self.beyond(move.piece, move.end)
        return piece.moves_from(move.end) if piece else ()

    def leading_to(self, piece: Piece, joint: str) -> tuple[Move, ...]:
        """The moves that bring a train to a joint, about to enter a piece."""
        rear = self.beyond(piece, joint)
        return tuple(move.reversed for move in rear.moves_from(joint)) if rear else ()

    def past(self, signal: str) -> tuple[Move, ...]:
        """The first moves that a signal governs."""
        return self.admits[signal].moves_from(self.plan.signals[signal].at)

    def signal_before(self, move: Move) -> str | None:
        """The signal that a train passes as it starts this move."""
        return self._signal_at.get((move.start, move.piece))

    def signal_after(self, move: Move) -> str | None:
        """The signal that faces a train as it ends this move."""
        piece = self.beyond(move.piece, move.end)
        return self._signal_at.get((move.end, piece)) if piece else None

    @cached_property
    def diamonds(self) -> frozenset[str]:
        """Circuits whose pieces are not all connected within the circuit, and so must cross."""
        return frozenset(
            name
            for name, pieces in self.circuits.items()
            if len(self.connected(pieces[0])) < len(pieces)
        )

    def connected(self, piece: Piece) -> list[Piece]:
        """The pieces that can be reached from this one without leaving its circuit."""
        found = [piece]
        for here in found:
            for joint in here.joints:
                other = self.beyond(here, joint)
                if other and other.circuit == piece.circuit and other not in found:
                    found.append(other)
        return found

    def _check_joints(self) -> Iterator[Problem]:
        if not self.pieces:
            yield Problem(("tracks",), "the plant has no track; add a [tracks] table")
        for piece in self.pieces:
            if len(set(piece.joints)) < len(piece.joints):
                yield Problem(piece.keys, "it names one joint twice; a loop takes two pieces")
            if piece.switching and not all(p.switching for p in self.circuits[piece.circuit]):
                message = "switching track cannot share a circuit with other track; give it its own"
                yield Problem(piece.keys, message)
        for joint, pieces in self.joints.items():
            if len(set(pieces)) > 2:
                names = ", ".join(piece.name for piece in pieces)
                yield Problem(
                    pieces[2].keys,
                    f'joint "{joint}" joins {len(pieces)} pieces ({names}), but a joint joins '
                    "two; use a switch, or rename one end",
                )
        ends = [joint for joint, pieces in self.joints.items() if len(pieces) == 1]
        for bumper in self.plan.bumpers:
            if bumper not in ends:
                yield Problem(("bumpers",), no_such("free end of track", bumper, ends))

    def _place_signals(self) -> Iterator[Problem]:
        for name, signal in self.plan.signals.items():
            keys = ("signals", name)
            if signal.control:
                lever = signal.control[0]
                self.signal_levers.setdefault(lever, []).append(name)
                if lever in self.switch_levers:
                    message = f"lever {lever} already throws a switch; give the signal another"
                    yield Problem((*keys, "lever"), message)
                if signal.rests_clear:
                    message = "only an automatic signal rests clear; remove this, or the lever"
                    yield Problem((*keys, "rests_clear"), message)
            elif signal.call_on:
                yield Problem((*keys, "call_on"), "a call-on needs a lever; give the signal one")
            if signal.at not in self.joints:
                yield Problem((*keys, "at"), no_such("joint", signal.at, self.joints))
                continue
            here = self.joints[signal.at]
            into = [piece for piece in here if piece.circuit == signal.into]
            if not into:
                near = (piece.circuit for piece in here)
                what = f'circuit at joint "{signal.at}" named'
                yield Problem((*keys, "into"), no_such(what, signal.into, near))
            elif len(into) > 1:
                yield Problem(
                    (*keys, "at"),
                    f'both sides of joint "{signal.at}" are circuit {signal.into}; '
                    "a signal stands where two circuits meet",
                )
            elif into[0].switching:
                message = "it would have no circuit to check; put one before the switching track"
                yield Problem((*keys, "into"), message)
            elif other := self._signal_at.get((signal.at, into[0])):
                yield Problem(keys, f"signal {other} already stands there; remove one of them")
            else:
                self.admits[name] = into[0]
                self._signal_at[signal.at, into[0]] = name

    def _check_detectors(self) -> Iterator[Problem]:
        for name, detector in self.plan.detectors.items():
            if detector.circuit not in self.circuits:
                message = no_such("circuit", detector.circuit, self.circuits)
                yield Problem(("detectors", name, "circuit"), message)
