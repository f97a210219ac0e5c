"""Who carries a train staff. Crews take it at a box, and leave it in the next that they reach."""

from collections.abc import Mapping
from typing import Any

from ctc.api.errors import CommandError, RefusedError
from ctc.commands.arguments import find
from ctc.commands.language import command
from ctc.equipment.base import Simulation
from ctc.model.territory import Territory
from ctc.trains.engineer import Outlook
from ctc.trains.train import Train
from interlocking.equipment.staff import TrainStaff
from interlocking.layout.track import Move


class Carriers(Simulation):
    """For one staff. `held` maps a part to a train's name. With `divided`, two trains share it."""

    words = "NAME"

    def start(self) -> None:
        name, roster, field = self._name, self._roster, self._field
        self._staff = field.plant.installed(TrainStaff)[name]
        self._part = self._staff.part
        self.held: dict[str, str] = {}
        self.divided = False
        self.carried_out: str | None = None  # by an end that has no box
        self._inside: dict[Train, str] = {}  # the joint ahead of its tail, within the limits
        self._asking: dict[Train, str] = {}
        roster.way.gated.update(self._part.circuits)
        roster.instructions.bars.append(self._bars)
        roster.listeners.append(self._note)
        for box in self._part.boxes:
            field.on(f"staff.{name}.{box}.free", lambda _: self._rouse())

    def memory(self) -> Mapping[str, Any]:
        return {"held": dict(self.held), "divided": self.divided, "carried_out": self.carried_out}

    def recall(self, memory: Mapping[str, Any]) -> None:
        self.held, self.divided = dict(memory["held"]), memory["divided"]
        self.carried_out = memory["carried_out"]

    def states(self) -> tuple[str, ...]:
        boxes = dict(zip(("in-first", "in-second"), self._part.boxes, strict=False))
        return (boxes.get(self._field.engine.state(self._staff.device), "out"),)

    def reasons(self) -> list[str]:
        def place(part: str) -> str:
            boxes = (box for box in self._part.boxes if part in self._in(box))
            if box := next(boxes, None):
                return f"in the box at {box}"
            return f"with {self.held[part]}" if part in self.held else "missing"

        return [f"{self._staff.called(part)} is {place(part)}" for part in self._part.parts]

    def give(self, train: str) -> None:
        """The dispatcher has it carried to a train at an end that has no box."""
        whole = (box for box in self._part.boxes if len(self._in(box)) == len(self._part.parts))
        if (box := next(whole, None)) is None:
            raise RefusedError("; ".join(self.reasons()))
        self._take(train, box, list(self._part.parts))

    def bring_back(self, box: str | None) -> None:
        box = find("staff box", box or self._part.boxes[0], self._part.boxes)
        if train := next(iter(self._inside), None):
            raise RefusedError(f"{train.name} is within its limits")
        self.held, self.carried_out = {}, None
        self._drive({(at, part): at == box for at, part in self._staff.contacts})
        self.log("info", f"Staff {self._name} is brought back to the box at {box}")

    def _bars(self, train: Train, last: Move, move: Move) -> str | None:
        circuits = self._part.circuits
        if move.piece.circuit not in circuits or last.piece.circuit in circuits:
            return None
        if train.name in self.held.values():
            return None
        if train.legs[-1].move == last:
            self._asking[train] = move.start
        return f"staff {self._name}"

    def _note(self, train: Train, outlook: Outlook | None) -> None:
        box = self._asking.pop(train, None)
        if box and outlook and not train.moving:
            self.scheduler.after(0, lambda: self._open(train, box))
        within = [leg.move for leg in train.legs if leg.move.piece.circuit in self._part.circuits]
        if within:
            self._inside[train], train.on_sight = within[-1].end, True
        elif (end := self._inside.pop(train, None)) and outlook:
            self._leave(train.name, end)

    def _open(self, train: Train, box: str) -> None:
        wanting = train.name in self._roster.trains and train.name not in self.held.values()
        if wanting and box == self.carried_out and not self._inside:
            # The crew that took it off the plant comes back with another train.
            if self._roster.trains.keys().isdisjoint(self.held.values()):
                self.held = dict.fromkeys(self.held, train.name)
                self.log("train", f"{train.name} brings {self._named(list(self.held))} back")
                self._rouse()
        elif wanting and box in self._staff.free and self._value(self._staff.free[box]):
            parts = self._in(box)
            self._take(train.name, box, parts[:1] if self.divided else parts)

    def _take(self, train: str, box: str, parts: list[str]) -> None:
        self.divided = False
        self.held |= dict.fromkeys(parts, train)
        self._drive({(box, part): False for part in parts})
        self.log("train", f"{train} takes {self._named(parts)} from the box at {box}")

    def _leave(self, train: str, box: str) -> None:
        parts = [part for part, holder in self.held.items() if holder == train]
        self.carried_out = box if parts and box not in self._part.boxes else None
        if parts and not self.carried_out:
            self.held = {part: name for part, name in self.held.items() if name != train}
            self._drive({(box, part): True for part in parts})
            self.log("train", f"{train} leaves {self._named(parts)} in the box at {box}")

    def _in(self, box: str) -> list[str]:
        return [p for p in self._part.parts if self._field.read(f"staff.{self._name}.{box}.{p}")]

    def _named(self, parts: list[str]) -> str:
        return " and ".join((self._staff.called(parts[0]), *parts[1:]))

    def _drive(self, made: dict[tuple[str, str], bool]) -> None:
        self._field.drive({f"staff.{self._name}.{box}.{p}": v for (box, p), v in made.items()})
        self._rouse()

    def _rouse(self) -> None:
        for train in self._roster.trains.values():
            self._roster.rouse(train)


SIMULATION = Carriers


@command("staff STAFF divide", "two trains are to follow: the next takes only the first part")
def divide(territory: Territory, staffs: dict[str, Carriers], /, name: str) -> None:
    if len(territory.plant.plan.staffs[name].parts) < 2:
        raise CommandError(f"staff {name} is in one piece; its plant file can give it parts")
    staffs[name].divided = True


@command("staff STAFF give TRAIN", "have the staff carried from its box to a train")
def give(staffs: dict[str, Carriers], /, name: str, train: str) -> None:
    staffs[name].give(train)


@command("staff STAFF return [NAME]", "have it brought back to a box, when its limits are clear")
def bring_back(staffs: dict[str, Carriers], /, name: str, box: str | None) -> None:
    staffs[name].bring_back(box)
