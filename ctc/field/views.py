"""The field as it is, kept up to date point by point so that a snapshot is only a copy."""

from functools import partial
from typing import Final

from ctc.api.snapshot import LockView, SignalView, SwitchView
from ctc.field.cached import CachedDict, CachedSet
from ctc.field.field import Field
from ctc.field.part import RailroadPart
from interlocking.description.plan import POSITIONS

WHITE: Final = "flashing-white"


class Views(RailroadPart):
    def __init__(self, field: Field) -> None:
        super().__init__(field)
        plant = field.plant
        self.signals = CachedDict[SignalView]()
        self.switches = CachedDict[SwitchView]()
        self.occupied = CachedSet()
        self.indicators = CachedDict[str]()
        self.locks = CachedDict[LockView]()
        self._protective = plant.protective_signals()
        self._letters = {a.letter: rule for rule, a in plant.rulebook.aspects.items() if a.letter}
        for name, indicator in plant.indicators.items():
            points = (f"indicator.{name}.{aspect}" for aspect in indicator.shows)
            self._keep(partial(self._indicator, name), *points)
        for name in plant.switch_locks:
            ends = "closed", "sealed", "secure", "unlocked", "timing", "points-clear", "frog-clear"
            self._keep(partial(self._lock, name), *(f"lock.{name}.{end}" for end in ends))
        for name, mast in plant.masts.items():
            lamps = [f"signal.{name}.{head}.lit" for head in range(1, mast.size + 1)]
            aspects = [f"aspect.{name}.{rule}" for rule in mast.aspects]
            lights = (WHITE, *self._letters)
            lamps += [f"indicator.{i}.{light}" for i in self._beside(name) for light in lights]
            self._keep(partial(self._signal, name), *aspects, *lamps, f"signal.{name}.burning")
        for name in plant.graph.switches:
            points = (f"switch.{name}.{end}" for end in (*POSITIONS, "locked"))
            self._keep(partial(self._switch, name), *points)
        for name in plant.circuits:
            self._keep(partial(self._circuit, name), f"circuit.{name}.clear", f"remembered.{name}")

    def _keep(self, update: "partial[None]", *points: str) -> None:
        update(False)
        for point in points:
            self._field.on(point, update)

    def _signal(self, name: str, _: bool) -> None:
        interlocking, book = self._interlocking, self._plant.rulebook
        aspect, plate = interlocking.aspect(name), None
        beside = [interlocking.shown(indicator) for indicator in self._beside(name)]
        if aspect == book.stop:
            aspect = next((self._letters[lit] for lit in beside if lit in self._letters), aspect)
        if aspect == book.stop and WHITE in beside:
            plate = book.plates.get(WHITE)
        elif aspect == book.stop and name in self._protective:
            plate = book.plates.get("protective")
        rule, stop = plate.rule if plate else book.number(aspect), book.aspects[aspect].stop
        self.signals[name] = SignalView(stop, rule, interlocking.heads(name), aspect)

    def _beside(self, signal: str) -> list[str]:
        graph = self._graph
        return graph.indicators_at.get((graph.plan.signals[signal].at, graph.admits[signal]), [])

    def _indicator(self, name: str, _: bool) -> None:
        self.indicators[name] = self._interlocking.shown(name)

    def _lock(self, name: str, _: bool) -> None:
        field = self._field
        state = field.engine.state(field.plant.switch_locks[name].device)
        ends = ("closed", "sealed", "points-clear", "frog-clear")
        closed, sealed, points, frog = (field.read(f"lock.{name}.{end}") for end in ends)
        self.locks[name] = LockView(state, not closed, sealed, (points, frog))

    def _switch(self, name: str, _: bool) -> None:
        interlocking = self._interlocking
        position = interlocking.position(name)
        self.switches[name] = SwitchView(position or "none", interlocking.locked(name))

    def _circuit(self, name: str, _: bool) -> None:
        self.occupied.mark(name, self._interlocking.occupied(name))
