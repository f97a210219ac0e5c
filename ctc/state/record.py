"""What a state file holds. Any change but a new key with a default is a new format."""

from typing import TYPE_CHECKING, Literal

from pydantic import BaseModel

from ctc.field.startup import MotorRecord
from ctc.model.territory import TrainKind
from ctc.office.authorities import Authority
from ctc.trains.train import Train
from interlocking.description.plan import Position

if TYPE_CHECKING:
    from ctc.railroad import Railroad

# Contacts that stay as somebody left them. An indicator given by hand goes dark, like a signal.
_LASTING = {
    "lock": ("closed", "lever", "sealed"),
    "detector": ("clear",),
    "signal": ("lit",),
    "switch": ("power",),
    "bridge": ("lever", "seated", "bolted"),
}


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
    legs: list[tuple[str, str, str, float, float]]
    waits_at: str | None = None


class StaffRecord(BaseModel):
    held: dict[str, str]
    divided: bool
    carried_out: str | None


class Record(BaseModel):
    """`held` has each circuit that a lock lay over, and the seconds that it must run."""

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
    staffs: dict[str, StaffRecord] = {}
    staff_states: dict[str, str] = {}
    timetable: bool = False
    automatic: list[str] = []


def capture(railroad: "Railroad") -> Record:
    plant, engine, now = railroad.territory.plant, railroad.field.engine, railroad.scheduler.now
    routes = [route for route, lock in plant.route_locks.items() if engine.value(lock.holding)]
    locks = [
        *railroad.startup_lock.running().items(),
        *((c, plant.release(route.entrance)) for route in routes for c in route.circuits),
        *((s.circuit, s.device.seconds) for s in plant.sections.values() if engine.value(s.locked)),
    ]
    points, arrivals = railroad.trackside.switches, railroad.arrivals
    return Record.model_construct(
        time=now,
        routes=[route.name for route in routes],
        held=dict(sorted(locks)),
        traffic={traffic.block.name: engine.state(traffic.device) for traffic in plant.traffic},
        switches={name: each.destination for name, each in points.items() if not each.wired},
        motors=dict(railroad.motors),
        failed_switches=[name for name, each in points.items() if each.failed],
        contacts={p: made for p, made in railroad.field.driven.items() if _lasts(p)},
        shunts=railroad.trackside.standing_shunts(),
        line_down=railroad.machine.line.failed,
        authorities=list(railroad.authorities.in_effect.values()),
        issued=railroad.authorities.issued,
        unused_passes=list(railroad.roster.instructions.authorised),
        trains=[
            *(_train(train, now) for train in railroad.roster.trains.values()),
            *(_train(train, now, at) for train, at in arrivals.waiting.values()),
        ],
        staffs={
            name: StaffRecord(held=each.held, divided=each.divided, carried_out=each.carried_out)
            for name, each in railroad.equipment.staffs.items()
        },
        staff_states={name: engine.state(staff.device) for name, staff in plant.staffs.items()},
        timetable=arrivals.follows_timetable,
        automatic=sorted(railroad.automation.automatic),
    )


def _lasts(point: str) -> bool:
    kind, end = point.partition(".")[0], point.rpartition(".")[2]
    return kind == "staff" or end in _LASTING.get(kind, ())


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
