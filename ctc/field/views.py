"""The field as it is, kept up to date point by point so that a snapshot is only a copy."""

from functools import partial

from ctc.field.field import Field
from ctc.snapshot import SignalView, SwitchView
from interlocking.plan import POSITIONS


class Views:
    def __init__(self, field: Field) -> None:
        self._field, plant = field, field.plant
        self.signals: dict[str, SignalView] = {}
        self.switches: dict[str, SwitchView] = {}
        self.occupied: set[str] = set()
        for name, mast in plant.masts.items():
            lamps = [f"signal.{name}.{head}.lit" for head in range(1, mast.size + 1)]
            aspects = [f"aspect.{name}.{rule}" for rule in mast.aspects]
            self._keep(partial(self._signal, name), *aspects, *lamps)
        for name in plant.graph.switches:
            points = (f"switch.{name}.{end}" for end in (*POSITIONS, "locked"))
            self._keep(partial(self._switch, name), *points)
        for name in plant.circuits:
            self._keep(partial(self._circuit, name), f"circuit.{name}.clear")

    def _keep(self, update: "partial[None]", *points: str) -> None:
        update(False)
        for point in points:
            self._field.on(point, update)

    def _signal(self, name: str, _: bool) -> None:
        interlocking = self._field.interlocking
        rule = interlocking.aspect(name)
        stop = self._field.plant.rulebook.aspects[rule].stop
        self.signals[name] = SignalView(stop, rule, interlocking.heads(name))

    def _switch(self, name: str, _: bool) -> None:
        interlocking = self._field.interlocking
        position = interlocking.position(name)
        self.switches[name] = SwitchView(position or "none", interlocking.locked(name))

    def _circuit(self, name: str, _: bool) -> None:
        occupied = self._field.interlocking.occupied(name)
        (self.occupied.add if occupied else self.occupied.discard)(name)
