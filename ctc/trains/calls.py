"""How a train makes known what it is waiting for."""

from collections.abc import Callable
from math import inf

from ctc.field.field import Field
from ctc.field.part import RailroadPart
from ctc.field.views import Views
from ctc.trains.engineer import Outlook
from ctc.trains.instructions import Instructions
from ctc.trains.train import Train
from ctc.trains.whistles import routes_for, whistle_for


class Calls(RailroadPart):
    def __init__(self, field: Field, views: Views, instructions: Instructions) -> None:
        super().__init__(field)
        self._signals = views.signals
        self._instructions = instructions
        self.listeners: list[Callable[[], None]] = []

    def attend(self, train: Train, outlook: Outlook) -> None:
        train.signal = signal = outlook.signal
        if signal is None or train.turn_at < inf or not self._awaits_a_lever(train, signal):
            train.calling, train.whistle, train.routes = None, None, ()
        elif train.calling != signal:
            whistle = whistle_for(self.territory, train, signal)
            train.calling = signal
            train.whistle = f"{whistle.sound} for {whistle.name}" if whistle else None
            train.routes = tuple(r.name for r in routes_for(self.territory, train, signal))
            call = f"whistles {train.whistle}" if whistle else "is calling"
            self.make(f"{train.name} {call} at {self.named(signal)}")
        if train.held_for != (outlook.order and outlook.order.number):
            train.held_for = outlook.order.number if outlook.order else None
            if outlook.order:
                asks = outlook.order.kind == "conditional-stop"
                wish = "asks the foreman of" if asks else "is stopping short of"
                self.make(f"{train.name} {wish} No. {train.held_for}")
        if train.waits_for != outlook.waits_for:
            train.waits_for = outlook.waits_for
            if outlook.waits_for:
                self.log("train", f"{train.name} is to stop for {outlook.waits_for}")
        if train.held_by != outlook.held_by:
            train.held_by = outlook.held_by
            if outlook.held_by:
                self.make(f"{train.name} is held by {outlook.held_by}")

    def make(self, call: str) -> None:
        self.log("calling", call)
        for listener in self.listeners:
            listener()

    def named(self, signal: str) -> str:
        station = self.territory.station_of.get(self._graph.admits[signal].circuit)
        return f"signal {signal}" + (f", {station}" if station else "")

    def _awaits_a_lever(self, train: Train, signal: str) -> bool:
        plant = self._plant
        held = self._signals[signal].aspect == plant.rulebook.stop
        has_lever = plant.plan.signals[signal].lever is not None
        own = self._instructions.is_holder(train, plant.graph.admits[signal].circuit)
        return held and has_lever and signal not in self._instructions.authorised and not own
