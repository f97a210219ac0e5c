"""What binds or excuses a train besides the aspects: indicators, orders and authorities."""

from collections.abc import Callable
from math import inf

from ctc.api.snapshot import Authority
from ctc.field.field import Field
from ctc.field.part import RailroadPart
from ctc.trains.train import Train
from ctc.trains.way import Leg
from interlocking.layout.track import Move

# How far past a signal a tail must be before the train backs up to it.
BEYOND = 8.0


class Instructions(RailroadPart):
    """`authorised` has what one train may pass at Stop, and whom to tell when it does.

    `over` has the orders on each circuit, and `covered` the signals that are out of service.
    Each of `bars` names what a train lacks, if anything, to go from one move into the next.
    """

    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self.authorised: dict[str, Callable[[Train], None]] = {}
        self.over: dict[str, list[Authority]] = {}
        self.bars: list[Callable[[Train, Move, Move], str | None]] = []
        self.covered: set[str] = set()

    def indicators(self, move: Move) -> list[str]:
        return self._graph.indicators_at.get((move.start, move.piece), [])

    def holds(self, indicator: str) -> bool:
        return self._field.read(f"stops.{indicator}") and indicator not in self.authorised

    def excuses(self, train: Train, signal: str) -> bool:
        """It may pass this signal at Stop, on sight."""
        return (
            signal in self.authorised
            or signal == train.excused
            or self._interlocking.is_dark(signal)
            or (signal in self.covered and not self._graph.plan.signals[signal].lever)
            or self.is_holder(train, self._graph.admits[signal].circuit)
        )

    def is_holder(self, train: Train, circuit: str) -> bool:
        orders = self.over.get(circuit, ())
        return any(order.kind == "limits" and order.subject == train.name for order in orders)

    def barred(self, name: str, circuit: str, coming_from: str | None = None) -> Authority | None:
        """The order that keeps a train of this name from going into a circuit."""
        for order in self.over.get(circuit, ()):
            others = order.kind == "limits" and order.subject != name
            unadmitted = order.kind == "conditional-stop" and name not in dict(order.admitted)
            if (others or unadmitted) and coming_from not in order.circuits:
                return order
        return None

    def mph(self, train: Train, circuit: str) -> float:
        speeds = (dict(o.admitted).get(train.name, o.mph) for o in self.over.get(circuit, ()))
        return min(filter(None, speeds), default=inf)

    def to_take(self, train: Train, move: Move) -> bool:
        """The crew has a switch to throw here first."""
        return move.piece.name in train.orders and move.facing and move.position != "reverse"

    def passing(self, train: Train, leg: Leg) -> None:
        move, graph = leg.move, self._graph
        for name in (graph.signal_before(move), *self.indicators(move)):
            if name in self.authorised:
                self.authorised.pop(name)(train)
        for name in self.indicators(move):
            shown = self._interlocking.shown(name)
            if switch := graph.plan.indicators[name].takes.get(shown):
                train.orders.add(switch)
                self.log("train", f"{train.name} reads {shown}, and is to take switch {switch}")
        if move.position and not move.piece.lever:
            train.crossed.add(move.piece.name)
            train.orders.discard(move.piece.name)
        if train.turns and graph.signal_before(move.reversed) == train.turns[0]:
            train.turn_at = leg.end + train.feet + BEYOND
