"""What a state file holds. Any change but a new key with a default is a new format."""

from collections import defaultdict
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from ctc.api.snapshot import Authority
from ctc.field.startup import MotorRecord
from ctc.model.territory import TrainKind
from ctc.railroad import Railroad
from ctc.trains.train import Train
from interlocking.description.plan import Position
from interlocking.layout.graph import TrackGraph

LegRecord = tuple[str, str, str, float, float]
Outline = dict[str, list[tuple[str, ...]]]


class TrainRecord(BaseModel):
    """A leg is a piece, the joints that it runs from and to, and those on the odometer."""

    name: str
    kind: TrainKind
    feet: float
    to: str | None
    exits: tuple[str, ...]
    turns: list[str]
    orders: list[str]
    wrecked: bool
    at: float
    legs: list[LegRecord]
    waits_at: str | None = None


class Record(BaseModel):
    """`held` has each circuit that a lock lay over, and the seconds that it must run.

    `track` is an outline of the plant, by which a later run can tell what has been edited. A key
    that holds names from the plant must be filtered in `CarryOver`. `remembered` has the joints
    by which trains came into undetected circuits, with "" for a joint that is not known.

    Each kind of equipment may add two tables by name, such as `staffs`, which has what its
    simulation remembers, and `staff_states`, which has its device's state.
    """

    model_config = ConfigDict(extra="allow")

    time: float = 0
    routes: list[str] = []
    held: dict[str, float] = {}
    traffic: dict[str, str] = {}
    switches: dict[str, Position] = {}
    motors: dict[str, MotorRecord] = {}
    failed_switches: list[str] = []
    contacts: dict[str, bool] = {}
    shunts: list[tuple[str, Literal["hand", "failure"]]] = []
    line_down: bool = False
    authorities: list[Authority] = []
    issued: int = 0
    unused_passes: list[str] = []
    trains: list[TrainRecord] = []
    timetable: bool = False
    automatic: list[str] = []
    track: Outline = {}
    remembered: dict[str, list[str]] = {}
    local: list[str] = []


def outline(graph: TrackGraph) -> Outline:
    """The pieces of each circuit, each as its name and then its joints."""
    return {c: [(p.name, *p.joints) for p in pieces] for c, pieces in graph.circuits.items()}


def capture(railroad: "Railroad") -> Record:
    plant, engine, now = railroad.territory.plant, railroad.field.engine, railroad.scheduler.now
    routes = [route for route, lock in plant.route_locks.items() if engine.value(lock.holding)]
    locks = [
        *railroad.startup_lock.running().items(),
        *((c, plant.release(route.entrance)) for route in routes for c in route.circuits),
        *(
            (s.circuit, s.device.seconds)
            for s in plant.sections.by_passage.values()
            if engine.value(s.locked)
        ),
    ]
    points, arrivals = railroad.trackside.switches, railroad.arrivals
    contacts, equipment = plant.logic.contacts, defaultdict[str, Any](dict)
    for each in plant.equipment:
        if memory := railroad.equipment[each.kind][each.name].memory():
            equipment[f"{each.kind}s"][each.name] = memory
        if each.keeps_state:
            equipment[f"{each.kind}_states"][each.name] = engine.state(each.device)
    return Record.model_construct(
        **equipment,
        time=now,
        routes=[route.name for route in routes],
        held=dict(sorted(locks)),
        traffic={
            traffic.block.name: engine.state(traffic.device) for traffic in plant.traffic.blocks
        },
        switches={name: each.destination for name, each in points.items() if not each.wired},
        motors=dict(railroad.real_parts.motors),
        failed_switches=[name for name, each in points.items() if each.failed],
        contacts={p: made for p, made in railroad.field.driven.items() if contacts[p].lasting},
        shunts=railroad.trackside.standing_shunts(),
        line_down=railroad.machine.line.failed,
        authorities=list(railroad.authorities.in_effect.values()),
        issued=railroad.authorities.issued,
        unused_passes=list(railroad.roster.instructions.authorised),
        trains=[
            *(_train(train, now) for train in railroad.roster.trains.values()),
            *(_train(train, now, at) for train, at in arrivals.waiting.values()),
        ],
        timetable=arrivals.follows_timetable,
        automatic=sorted(railroad.automation.automatic),
        track=outline(plant.graph),
        remembered=_remembered(railroad),
        local=[n for n, lever in plant.switches.levers.items() if not engine.value(lever.central)],
    )


def _remembered(railroad: Railroad) -> dict[str, list[str]]:
    """With those that may be going in just now, since a restart could not tell."""
    plant, engine = railroad.territory.plant, railroad.field.engine
    joints: dict[str, list[str]] = defaultdict(list)
    for name, circuit in plant.remembered.items():
        for border, memory in circuit.entries.items():
            signal = plant.graph.signal_at.get((border.joint, border.inside))
            left = border.outside and not railroad.field.interlocking.occupied(
                border.outside.circuit
            )
            going_in = left or (signal in plant.locking and not circuit.sensor)
            state = engine.state(memory)
            if state in ("held", "seen") or (
                state == "near" and going_in and engine.value(circuit.led[border])
            ):
                joints[name].append(border.joint)
        if engine.state(circuit.own) != "empty":
            joints[name].append("")
    return dict(joints)


def _train(train: Train, now: float, waits_at: str | None = None) -> TrainRecord:
    seconds = now - train.since
    run = max((train.speed + train.rate * seconds / 2) * seconds, 0)
    return TrainRecord(
        name=train.name,
        kind=train.kind,
        feet=train.feet,
        to=train.to,
        exits=train.exits,
        turns=train.turns,
        orders=sorted(train.orders),
        wrecked=train.wrecked,
        at=train.at + run,
        legs=[(m.piece.name, m.start, m.end, start, end) for m, start, end in train.legs],
        waits_at=waits_at,
    )
