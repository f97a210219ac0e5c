"""Simulated rails and switch machines. They read outputs and drive inputs, and nothing more."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from math import inf

from ctc.clock.scheduler import Timer
from ctc.field.field import Field
from interlocking.description.plan import POSITIONS, Position
from interlocking.layout.track import Piece


class Trackside:
    """`on_move` hears of a switch as its points leave one side, and as they reach the other."""

    def __init__(self, field: Field) -> None:
        self.field, self.scheduler = field, field.scheduler
        self.on_move: Callable[[Piece], None] = lambda _: None
        self.is_covered: Callable[[Piece], bool] = lambda _: False
        self.gaps: set[str] = set()  # circuits on a span that is open
        self._shunts: dict[str, set[Hashable]] = defaultdict(set)
        self.switches = {n: SimulatedSwitch(self, p) for n, p in field.plant.graph.switches.items()}

    def shunt(self, circuit: str, cause: Hashable, present: bool) -> None:
        """A circuit is occupied while any cause is left: a train, a hand shunt or a failure."""
        if self.field.plant.plan.detection(circuit) == "none":
            self.report(circuit, present)
            return
        causes = self._shunts[circuit]
        before = bool(causes)
        (causes.add if present else causes.discard)(cause)
        if bool(causes) != before:
            self.field.drive({f"circuit.{circuit}.clear": not causes})

    def by_hand(self, circuit: str, present: bool) -> None:
        """Work a detector's input. Where that would change nothing, it is a person's report."""
        if present or "hand" in self._shunts[circuit]:
            self.shunt(circuit, "hand", present)
        else:
            self.report(circuit, False)

    def report(self, circuit: str, present: bool) -> None:
        """A person says that a circuit has a train, or has none. Only a memory takes notice."""
        if remembered := self.field.plant.remembered.get(circuit):
            self.field.control({remembered.occupy if present else remembered.vacate: True})

    def standing_shunts(self) -> list[tuple[str, str]]:
        """Those that are not trains'."""
        causes = ("hand", "failure")
        return [(c, cause) for c, on in self._shunts.items() for cause in causes if cause in on]

    def lie(self, switch: Piece) -> Position | None:
        return self.switches[switch.name].lie


class SimulatedSwitch:
    """`lie` is where the rails are, whatever the contacts say; None between the two sides.

    A wired switch is not simulated: its rails are taken to be where its contacts say.
    """

    def __init__(self, trackside: Trackside, piece: Piece) -> None:
        self._trackside, self._piece = trackside, piece
        self._field = field = trackside.field
        self._contacts = {p: f"switch.{piece.name}.{p}" for p in POSITIONS}
        self.wired = any(contact in field.wired for contact in self._contacts.values())
        self.lie = field.interlocking.position(piece.name)
        self.failed = False
        self._called: Position = self.lie or "normal"
        self._stalled = self._sprung = False
        self._powered = True
        self._stroke = Timer(trackside.scheduler, lambda: self.set(self._called))
        if self.wired:
            for contact in self._contacts.values():
                field.on(contact, self._follow)
        elif piece.lever:
            field.on(f"switch.{piece.name}.motor", self._call)
            field.on(f"circuit.{piece.circuit}.clear", self._resume)

    @property
    def destination(self) -> Position:
        """Where it lies, or is running to."""
        return self.lie or self._called

    def set(self, lie: Position | None) -> None:
        moved, self.lie = lie != self.lie, lie
        self._indicate()
        if moved:
            self._trackside.on_move(self._piece)

    def trail(self, position: Position) -> None:
        """Wheels force the points over. A spring holds them ajar; any other kind gives way."""
        if position == self.lie or self.wired:
            return
        if self._piece.switch and self._piece.switch.kind == "spring":
            self._sprung = True
        else:
            self.lie, self._stalled = position, bool(self._piece.lever)
        self._indicate()

    def spring_back(self) -> None:
        if self._sprung:
            self._sprung = False
            self._indicate()

    def set_power(self, on: bool) -> None:
        self._powered, self._stalled = on, True
        self._stroke.set(inf)
        self._resume(self._field.read(f"circuit.{self._piece.circuit}.clear"))

    def fail(self, failed: bool) -> None:
        """A failed switch neither moves nor indicates."""
        self.failed = failed
        if failed and self._stroke.time < inf:
            self._stroke.set(inf)
            self._stalled = True
        self._indicate()
        self._resume(self._field.read(f"circuit.{self._piece.circuit}.clear"))

    def _indicate(self) -> None:
        sound = not (self.failed or self._sprung)
        made = {p: sound and (self.wired or self.lie == p) for p in POSITIONS}
        self._field.drive({self._contacts[p]: made[p] for p in POSITIONS})

    def _follow(self, _: bool) -> None:
        lie = self._field.interlocking.position(self._piece.name)
        if lie != self.lie and not self.failed:
            self.lie = lie
            self._trackside.on_move(self._piece)

    def _call(self, reverse: bool) -> None:
        self._called = "reverse" if reverse else "normal"
        self._stalled = True
        self._resume(True)

    def _resume(self, circuit_clear: bool) -> None:
        """A maintainer does not give a stalled machine its power back under a train."""
        if self._stalled and circuit_clear and self._powered and not (self.failed or self.wired):
            self._stalled = False
            if self.lie != self._called:
                throw = self._field.plant.plan.timing.switch
                self._stroke.set(self._trackside.scheduler.now + throw)
                self.set(None)
