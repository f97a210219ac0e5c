"""Tells the interlocking which signals' real lamps may be showing more than Stop."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial

from ctc.model.wiring import RailroadWiring
from ctc.railroad import Railroad
from hal.scan.scanner import Scanner


class StopCheck:
    """A signal may be lit from before an aspect is written, until its board confirms Stop.

    It is excused while lamp power is confirmed off, or while it is out of service. `at_stop` has
    each lamp's value at Stop, and `wanted` gives the value that it has last been sent.
    """

    def __init__(
        self,
        railroad: Railroad,
        wiring: RailroadWiring,
        scanner: Scanner,
        at_stop: Mapping[str, bool],
        wanted: Callable[[str], bool],
    ) -> None:
        self._railroad, self._field = railroad, railroad.field
        self._wiring, self._scanner, self._wanted = wiring, scanner, wanted
        self._plant = plant = railroad.territory.plant
        heads: dict[tuple[str, str], list[str]] = defaultdict(list)
        for point in at_stop:
            device = railroad.territory.points.by_name[point].device
            if device and device[0] == "signal":
                heads[device[1], point.rpartition(".")[0]].append(point)
        self._lamps: dict[str, list[str]] = defaultdict(list)
        for (signal, _), points in heads.items():
            # With its other colours off a head is red or dark. With no others, red off is a colour.
            self._lamps[signal] += [point for point in points if not at_stop[point]] or points
        self._stop = {name: f"aspect.{name}.{plant.rulebook.stop}" for name in self._lamps}
        self._off = {name for name, point in self._stop.items() if not self._field.read(point)}
        self._unconfirmed = set(self._lamps)
        self._told: set[str] = set()
        self._lay: dict[str, dict[str, bool]] = {}  # its switches, when lamp power went off
        for name, point in self._stop.items():
            self._field.on(point, partial(self._changed, name))

    @property
    def dropped(self) -> set[str]:
        """The signals that are at Stop in the logic, and perhaps not at the lamp."""
        return self._unconfirmed - self._off

    @property
    def forbids_power(self) -> bool:
        """A signal that was excused would light up again, over switches that have since moved."""
        return any(
            self._field.read(motor) != reverse
            for name in self.dropped - self._railroad.roster.instructions.covered
            for motor, reverse in self._lay.get(name, {}).items()
        )

    def is_lit(self, signal: str) -> bool:
        """As the interlocking was last told."""
        return signal in self._told

    def boards_of(self, signal: str) -> set[str]:
        return {end.board for point in self._lamps[signal] for end in self._wiring.outputs[point]}

    def before_writing(self) -> None:
        if lit := self._off - self._told:
            self._unconfirmed |= lit
            self._tell(self._told | lit)

    def look(self, signals: Iterable[str] | None = None) -> None:
        """Ask the boards, once every change has been written."""
        for name in set(self._lamps if signals is None else signals) - self._off:
            agree = {
                None if level is None else level == self._wanted(point)
                for point in self._lamps[name]
                for level in self._scanner.confirmed(point)
            }
            if False in agree:
                self._unconfirmed.add(name)
            elif None not in agree:
                self._unconfirmed.discard(name)

    def report(self, power_is_off: bool) -> None:
        doubtful = self.dropped - self._railroad.roster.instructions.covered
        self._lay = {name: lay for name, lay in self._lay.items() if name in self.dropped}
        if power_is_off:
            self._lay = {name: self._switches_of(name) for name in doubtful} | self._lay
            doubtful = set()
        elif not self.forbids_power:
            self._lay = {}
        self._tell(doubtful | (self._off & self._told))

    def _changed(self, signal: str, at_stop: bool) -> None:
        (self._off.discard if at_stop else self._off.add)(signal)

    def _switches_of(self, signal: str) -> dict[str, bool]:
        moves = (move for route in self._plant.routes_from[signal] for move in route.moves)
        names = {move.piece.name for move in moves if move.piece.lever}
        driven = (name for name in names if self._field.read(f"switch.{name}.driven"))
        return {(motor := f"switch.{name}.motor"): self._field.read(motor) for name in driven}

    def _tell(self, lit: Collection[str]) -> None:
        changed, self._told = self._told.symmetric_difference(lit), set(lit)
        if changed:
            masts = self._plant.masts
            self._field.control({masts[s].may_be_lit: s in lit for s in sorted(changed)})
