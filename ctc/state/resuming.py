"""A railroad from its record: signals at Stop, trains standing, and nothing else moved."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

from ctc.field.field import Reading
from ctc.field.startup import StartConditions
from ctc.model.territory import Territory
from ctc.railroad import Railroad
from ctc.state.record import Record, TrainRecord
from ctc.trains.train import Train
from ctc.trains.way import FPS_AN_MPH, Leg
from interlocking.description.plan import POSITIONS


def start_conditions(territory: Territory, record: Record) -> StartConditions:
    plant = territory.plant
    lies = {
        f"switch.{name}.{position}": position == lie
        for name, lie in record.switches.items()
        for position in POSITIONS
    }
    states = {each.device: record.traffic[each.block.name] for each in plant.traffic.blocks}
    for each in plant.equipment:
        if each.keeps_state and (
            state := dict(record).get(f"{each.kind}_states", {}).get(each.name)
        ):
            states[each.device] = state
    for name, joints in record.remembered.items():
        circuit = plant.remembered[name]
        entries = {border.joint: memory for border, memory in circuit.entries.items()}
        states |= {entries.get(joint, circuit.own): "held" for joint in joints}
    for name in record.local:
        if local := plant.switches.levers[name].local:
            states[local.device] = "pressed"
    return StartConditions(record.time, record.contacts | lies, states, record.held, resumed=True)


def resume(territory: Territory, record: Record, wired: Mapping[str, Reading]) -> Railroad:
    railroad = Railroad(territory, wired, start_conditions(territory, record))
    trackside, graph = railroad.trackside, territory.graph
    railroad.real_parts.motors.update(record.motors)
    for circuit, cause in record.shunts:
        trackside.shunt(circuit, cause, True)
    for name in record.failed_switches:
        trackside.switches[name].fail(True)
    for lever in graph.switch_levers:
        if record.contacts.get(f"switch.{lever}.power") is False:
            railroad.manual.select(lever, True)
    for kind, devices in railroad.equipment.items():
        for name, device in devices.items():
            if memory := dict(record).get(f"{kind}s", {}).get(name):
                device.recall(memory)
    railroad.authorities.in_effect = {each.number: each for each in record.authorities}
    railroad.authorities.issued = record.issued
    railroad.authorities.enforce()
    return railroad


def block_new_levers(railroad: Railroad) -> None:
    """An edit may have made a new way into track that has been given to somebody."""
    authorities, signals = railroad.authorities, railroad.territory.plant.plan.signals
    for number, each in authorities.in_effect.items():
        own = signals[each.subject].lever if each.kind == "pass" and each.circuits else None
        if each.kind == "limits" or own:
            levers = dict.fromkeys((*each.levers, *authorities.levers_over(each.circuits)))
            blocked = tuple(lever for lever in levers if lever != own)
            authorities.in_effect[number] = replace(each, levers=blocked)
    authorities.enforce()


def show_occupied(railroad: Railroad, circuits: Iterable[str]) -> None:
    """The track of a train that could not be put back does not look free until its time has run."""
    for circuit in circuits:
        shunt = partial(railroad.trackside.shunt, circuit, "lost train")
        shunt(True)
        railroad.scheduler.after(railroad.startup_lock.left(circuit), partial(shunt, False))


def set_going(railroad: Railroad, record: Record) -> None:
    """The rest, once the train sheet is back."""
    for train in record.trains:
        _put_back(railroad, train)
    for authority in (each for each in record.authorities if each.kind == "pass"):
        railroad.passing.resume(authority, authority.subject in record.unused_passes)
    railroad.arrivals.follow_timetable(record.timetable, after_now=True)
    for name in record.automatic:
        railroad.automation.hand_over(name, True)
    railroad.arrivals.admit()
    railroad.machine.line.fail(record.line_down)


def _put_back(railroad: Railroad, record: TrainRecord) -> None:
    train = Train(record.name, record.kind, record.feet, at=record.at, wrecked=record.wrecked)
    train.to, train.exits, train.turns = record.to, record.exits, list(record.turns)
    train.orders = set(record.orders)
    railroad.arrivals.names.add(train.name)
    if record.waits_at:
        railroad.arrivals.waiting[train.name] = train, record.waits_at
        return
    graph, legs = railroad.territory.graph, []
    for name, start, end, near, far in record.legs:
        moves = (move for piece in graph.joints[start] for move in piece.moves_from(start))
        legs.append(Leg(next(m for m in moves if (m.piece.name, m.end) == (name, end)), near, far))
    # Whatever signal it last passed no longer vouches for anything.
    train.restriction = railroad.territory.plant.rulebook.mph.restricted * FPS_AN_MPH
    railroad.sheet.pick_up(train)
    railroad.roster.place(train, legs, rolling=False)
    circuits = (leg.move.piece.circuit for leg in legs)
    railroad.roster.report((c for c in circuits if c not in railroad.views.occupied), True)
