"""Fitting a record to a plant that may have been edited since it was written.

What still applies is kept by name, what does not is reported, and time runs on what is in doubt.
Every record comes through here, since stations, posts and rulebooks can change unnoticed.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from ctc.api.snapshot import Authority
from ctc.automatic.automation import ALL
from ctc.field.startup import MotorRecord, every_lock
from ctc.model.territory import Territory
from ctc.state.edits import Edits
from ctc.state.placing import Placer
from ctc.state.record import Record, TrainRecord
from ctc.state.staffs import carry_staff
from interlocking.description.plan import Position
from interlocking.devices.traffic import STATE
from interlocking.equipment.staff import TrainStaff
from interlocking.layout.blocks import Block


class CarryOver:
    """`record` names only what the plant has. `losses` has a line for each thing left out.

    `vacated` has the circuits of the trains that could not be put back.
    """

    def __init__(self, territory: Territory, old: Record, edits: Edits) -> None:
        self._territory, self._plant, self._graph = territory, territory.plant, territory.graph
        self._old, self._edits = old, edits
        self.losses: list[str] = []
        self.vacated: list[str] = []
        self._held: dict[str, float] = {}
        self._lies = self._switches()
        self._under: dict[str, list[str]] = {}  # the circuits of each train that is put back
        # Each key of `Record` that holds names of the plant's is filtered here.
        new = old.model_copy()
        new.trains = self._trains()
        new.switches = self._with_new_switches()
        new.motors = dict(self._motors())
        new.failed_switches = [p.name for n in old.failed_switches if (p := edits.switch(n))]
        new.contacts = self._contacts()
        new.shunts = [
            (circuit, cause)
            for name, cause in old.shunts
            for circuit in self._circuits(name, f"the {cause} shunt on circuit {name}")
        ]
        new.remembered = dict(self._remembered())
        local = {name for name, lever in self._plant.switches.levers.items() if lever.local}
        new.local = self._keep(old.local, local.__contains__, "local control of lever {}")
        new.authorities = list(filter(None, map(self._authority, old.authorities)))
        new.automatic = self._automatic()
        new.traffic = self._traffic(new.trains)
        self._equipment(new)
        new.held = self._locks()  # last, since any loss may add to it
        self.record = new

    def _keep(self, names: Iterable[str], exists: Callable[[str], object], what: str) -> list[str]:
        """The names that exist. Each other is reported as `what`, which has {} for the name."""
        names = list(names)
        self.losses += [what.replace("{}", name) for name in names if not exists(name)]
        return list(filter(exists, names))

    def _circuits(self, old: str, what: str) -> list[str]:
        """What a circuit has become. If it cannot be found, `what` is lost and all is in doubt."""
        if not (circuits := self._edits.circuits(old)):
            self._lose(f"{what}; that circuit is gone")
        return circuits

    def _lose(self, what: str) -> None:
        """It protected some track, and nothing says which."""
        self.losses.append(what)
        self._hold_everything()

    def _hold(self, circuits: Iterable[str], seconds: float | None = None) -> None:
        seconds = self._plant.plan.timing.release if seconds is None else seconds
        for circuit in circuits:
            self._held[circuit] = max(self._held.get(circuit, 0), seconds)

    def _hold_everything(self) -> None:
        longest = max(self._old.held.values(), default=0)
        for circuit, seconds in every_lock(self._plant).items():
            self._hold([circuit], max(seconds, longest))

    def _locks(self) -> dict[str, float]:
        for name, seconds in self._old.held.items():
            self._hold(self._circuits(name, f"the lock on circuit {name}"), seconds)
        if self._old.held and self._edits.unknown:
            self._hold_everything()
        # A route's name may now mean another way, so it can only add to what its circuits hold.
        for route in self._plant.route_locks:
            if route.name in self._old.routes:
                self._hold(route.circuits, self._plant.release(route.entrance))
        return self._held

    def _switches(self) -> dict[str, Position]:
        lies: dict[str, Position] = {}
        for name, lie in self._old.switches.items():
            if switch := self._edits.switch(name):
                lies[switch.name] = lie
            else:
                self.losses.append(f"switch {name}, which lay {lie}; it is gone")
        return lies

    def _with_new_switches(self) -> dict[str, Position]:
        """A new switch lies as the others on its lever do."""
        lies = dict(self._lies)
        for group in self._graph.groups.values() if self._edits.any else ():
            if lie := next((lies[piece.name] for piece in group if piece.name in lies), None):
                lies = {piece.name: lie for piece in group} | lies
        return lies

    def _motors(self) -> Iterator[tuple[str, MotorRecord]]:
        for name, motor in self._old.motors.items():
            switch = self._edits.switch(name)
            # If two switches have traded names, either motor might be driven by the other's record.
            if switch and switch.lever and self._edits.in_place_of(name) in (switch, None):
                yield switch.name, motor
            else:
                self.losses.append(f"where the motor of switch {name} was driven")

    def _remembered(self) -> Iterator[tuple[str, list[str]]]:
        for name, joints in self._old.remembered.items():
            for circuit in self._circuits(name, f"the train remembered in circuit {name}"):
                if circuit in self._plant.remembered:
                    yield circuit, joints
                else:
                    self._hold([circuit])  # it has been given a detector, which can now tell

    def _contacts(self) -> dict[str, bool]:
        contacts, kept = self._plant.logic.contacts, {}
        for point, made in self._old.contacts.items():
            if point in contacts:
                kept[point] = made
            elif not made and not point.startswith("staff."):
                self._lose(f"{point}, which was off; that input is gone")
        return kept

    def _automatic(self) -> list[str]:
        names, known = self._old.automatic, {ALL, *self._territory.posts, *self._territory.stations}
        if ALL in names:
            return [name for name in names if name in known]
        return self._keep(names, known.__contains__, "automatic working of {}, which is gone")

    def _trains(self) -> list[TrainRecord]:
        placer = Placer(self._graph, self._edits, self._lies)
        trains: dict[str, TrainRecord | None] = {train.name: train for train in self._old.trains}
        # Where two no longer fit, the one that has not been disturbed keeps its place.
        for train in sorted(self._old.trains, key=placer.is_undisturbed, reverse=True):
            if train.waits_at:
                trains[train.name] = self._waiting(train, train.waits_at)
            elif self._edits.any:
                trains[train.name] = self._standing(train, placer)
        return [self._with_errands(train) for train in trains.values() if train]

    def _waiting(self, train: TrainRecord, place: str) -> TrainRecord | None:
        graph = self._graph
        if place in graph.admits and graph.plan.signals[place].at in graph.edges:
            place = graph.plan.signals[place].at
        if place in graph.admits or place in graph.edges:
            return train.model_copy(update={"waits_at": place})
        self.losses.append(f"train {train.name}, which was to come in at {place}; that is gone")
        return None

    def _standing(self, train: TrainRecord, placer: Placer) -> TrainRecord | None:
        before = placer.circuits(train)
        if placed := placer.place(train):
            self._under[train.name] = now = placer.circuits(placed)
            if left := [circuit for circuit in before if circuit not in now]:
                self.losses.append(f"the place of train {train.name}, now in {', '.join(now)}")
                self._hold(left)
            return placed
        where = train.legs[-1][0]
        self.losses.append(f"train {train.name}, which no longer fits where it stood, on {where}")
        self.vacated += before
        self._hold(before)
        if not before:
            self._hold_everything()
        return None

    def _with_errands(self, train: TrainRecord) -> TrainRecord:
        graph, name = self._graph, train.name
        is_place = {*self._territory.destinations, *graph.edges}.__contains__
        is_by_hand = {n for n, piece in graph.switches.items() if not piece.lever}.__contains__
        to = self._keep(filter(None, [train.to]), is_place, f"the destination of {name}, {{}}")
        errands = {
            "to": to[0] if to else None,
            "exits": tuple(filter(is_place, train.exits)),
            "turns": self._keep(train.turns, graph.admits.get, f"{name}'s reversal beyond {{}}"),
            "orders": self._keep(train.orders, is_by_hand, f"{name}'s order to take switch {{}}"),
        }
        return train.model_copy(update=errands)

    def _authority(self, old: Authority) -> Authority | None:
        """One that restricts is kept for as long as any of it applies."""
        title, graph = f"No. {old.number} ({old.text})", self._graph
        if old.kind == "block":
            return self._marker_block(old, title)
        circuits = _each(self._circuits(name, f"{name} in {title}") for name in old.circuits)
        signals = tuple(self._keep(old.signals, graph.admits.get, f"{title} for signal {{}}"))
        levers = _each(map(self._levers, old.levers))
        if old.signals:
            levers = _each([lever] for s in signals if (lever := graph.plan.signals[s].lever))
        new = replace(old, circuits=circuits, signals=signals, levers=levers)
        if old.kind == "pass":
            if not self._edits.any or self._may_still_pass(old):
                return replace(old, levers=levers)
            self.losses.append(f"{title}; the signal or the track beyond it has changed")
            self._hold(circuits)
            return None
        if circuits and circuits != old.circuits:
            new = replace(new, text=f"{old.text} (now in {', '.join(circuits)})")
        if old.kind == "limits":
            # With its circuits gone, its levers may still guard that track under a new name.
            return new if circuits or levers else None
        return replace(new, subject=(circuits or signals)[0]) if circuits or signals else None

    def _marker_block(self, old: Authority, title: str) -> Authority | None:
        if not (levers := tuple(self._levers(old.subject))):
            self._lose(f"{title}; that lever is gone")
            return None
        lever = old.subject if old.subject in self._territory.column_of else levers[0]
        text = old.text.replace(f"lever {old.subject}", f"lever {lever}", 1)
        return replace(old, text=text, subject=lever, levers=levers)

    def _levers(self, old: str) -> list[str]:
        """What to block for a lever, or for one side of a signal lever."""
        graph, levers = self._graph, self._territory.column_of
        if old in graph.signal_levers:
            return [f"{old}L", f"{old}R"]
        if old in levers or (old[:-1] in graph.signal_levers and old[-1] in "LR"):
            return [old]
        switch = self._edits.switch(old)
        return [switch.group] if switch and switch.group and switch.group in levers else []

    def _may_still_pass(self, old: Authority) -> bool:
        if not old.circuits:
            return old.subject in self._plant.indicators
        routes = self._plant.routes_from.get(old.subject, ())
        ways = (tuple(dict.fromkeys(move.piece.circuit for move in r.moves)) for r in routes)
        return old.circuits in ways

    def _traffic(self, trains: list[TrainRecord]) -> dict[str, str]:
        """A block is named for its end circuits, and "forward" is from the first to the last."""
        old, edits, kept, afresh = self._old.traffic, self._edits, {}, {}
        for block in (each.block for each in self._plant.traffic.blocks):
            first, last = block.circuits[0], block.circuits[-1]
            same_way = edits.is_unchanged(first) or last not in edits.circuits(first)
            if block.name in old and same_way:
                kept[block.name] = old[block.name]
            else:
                afresh[block.name] = _direction(block, trains)
        directed = (name for name, state in old.items() if state != "none")
        self._keep(directed, kept.get, "the direction of traffic in block {}, which is set afresh")
        return kept | afresh

    def _equipment(self, new: Record) -> None:
        tables: dict[str, dict[str, Any]] = dict(new.model_extra or {})
        for staff in self._plant.installed(TrainStaff).values() if self._edits.any else ():
            name, limits = staff.name, set(staff.part.circuits)
            within = [train for train, under in self._under.items() if limits.intersection(under)]
            old = tables.get("staffs", {}).get(name, {})
            contacts, memory, state = carry_staff(staff, self._old.contacts, old, within)
            new.contacts |= contacts
            for table, value in (("staffs", memory), ("staff_states", state)):
                setattr(new, table, {**dict(new).get(table, {}), name: value})
        for table, devices in tables.items():
            if (installed := getattr(self._plant.plan, table, None)) is not None:
                self._keep(devices, installed.get, f"{table[:-1]} {{}}, which is gone")


def _each(groups: Iterable[Iterable[str]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for group in groups for name in group))


def _direction(block: Block, trains: list[TrainRecord]) -> str:
    """The way that its trains face. With none set, no signal clears into it until it is empty."""
    legs = {leg[:3] for train in trains for leg in train.legs}
    ways = [
        state
        for forward, state in STATE.items()
        if any((move.piece.name, move.start, move.end) in legs for move in block.running(forward))
    ]
    return ways[0] if len(ways) == 1 else "none"
