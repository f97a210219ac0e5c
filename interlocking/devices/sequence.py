"""The evidence that a train has run through a circuit of a route.

A train shunts each circuit after the one in rear, and leaves it while the one ahead is still
shunted. Detectors that are unknown, or that blink together or out of order, do not do that, so they
never bring a sequence to `passed`. A sequence locks nothing: its section (see section.py) does.
"""

from dataclasses import dataclass

from interlocking.devices.circuit import Circuit
from interlocking.logic.builder import LogicBuilder
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import FALSE, Term, any_of
from interlocking.support.frozen import Freezable

# Seconds. Two circuits that clear closer together than this may have blinked as one, unless the
# track in rear has shown that there is a train.
APART = 0.2

TABLE = Table(
    "sequence",
    {
        "idle": "is not watched for a train",
        "waiting": "should stay clear until a train is in the circuit in rear",
        "expecting": "is the next that the train should shunt",
        "occupied": "was shunted in its turn",
        "inside": "was shunted in its turn, and its train has been seen to leave the track in rear",
        "leaving": "has just cleared behind its train,",
        "passed": "has been left by its train",
        "astray": "is occupied out of turn: a circuit in rear has missed a train, or it is false",
    },
    (
        Step("reset", ("occupied", "inside", "leaving", "passed"), "idle"),
        Step("expect", ("idle", "waiting"), "expecting"),
        Step("watch", ("idle",), "waiting"),
        Step("call_on", ("idle",), "occupied"),
        Step("stand_down", ("waiting",), "idle"),
        Step("stray", ("waiting",), "astray"),
        Step("forget", ("astray",), "idle"),
        Step("lapse", ("expecting",), "waiting"),
        Step("arrive", ("expecting",), "occupied"),
        Step("pass_on", ("occupied", "inside", "leaving"), "passed"),
        Step("draw_in", ("occupied",), "inside"),
        Step("draw_out", ("inside",), "passed"),
        Step("leave", ("occupied",), "leaving"),
        Step("stay", ("leaving",), "occupied"),
        Step("time_up", ("leaving",), "passed"),
        Step("come_back", ("passed",), "occupied"),
    ),
    timed=("leaving",),
    news={"astray": "fault"},
)


@dataclass(frozen=True)
class Surroundings:
    """What a sequence reads besides its own circuit and its neighbours."""

    locked: Term  # the section is locked
    entered: Term  # and a train may be in it
    cleared: Term  # a signal is cleared over it, so whatever was seen before counts no more
    due: Term  # a shunt here would now come in its turn
    rear_vacated: Term = FALSE  # the circuit in rear has just cleared behind a train
    watched: Term = FALSE  # a shunt out of turn would be a fault
    recoded: Term = FALSE  # the dispatcher has asked for the signal again
    called_on: Term = FALSE  # the train has been let in to join what stands here
    nobody_left: Term | None = None  # for a route of one circuit: the approach is empty


class ShuntSequence(Freezable):
    def __init__(self, logic: LogicBuilder, name: str, circuit: Circuit) -> None:
        self.circuit = circuit
        self.device = device = logic.device(TABLE, name, circuit.device.label, APART)
        self.occupied = device.is_("occupied", "inside")
        self.passed = device.is_("passed")
        self.astray = device.is_("astray")

    def wire(
        self, rear: list["ShuntSequence"], ahead: list["ShuntSequence"], around: Surroundings
    ) -> None:
        circuit = self.circuit
        shunted, reads_clear = circuit.shunted, circuit.reads_clear
        left_too_soon = any_of(each.occupied for each in rear)
        stale = reads_clear & (~around.entered | left_too_soon)
        stale |= around.cleared if rear else around.cleared & reads_clear
        due = around.locked & around.due
        moved_on = reads_clear & any_of(each.occupied & each.circuit.shunted for each in ahead)
        together = shunted & any_of(each.circuit.shunted for each in rear)
        alone = around.nobody_left is not None
        self.device.guard(
            reset=~around.locked | stale,
            expect=due & reads_clear,
            watch=around.watched & reads_clear,
            call_on=around.locked & around.called_on & shunted & ~around.cleared,
            stand_down=~around.watched | together,
            stray=shunted,
            forget=circuit.clear | around.recoded,
            lapse=~due,
            arrive=shunted,
            pass_on=(moved_on & circuit.clear)
            | (FALSE if around.nobody_left is None else around.nobody_left),
            draw_in=shunted & around.rear_vacated,
            draw_out=moved_on,
            leave=moved_on,
            stay=~moved_on,
            time_up=self.device.expired,
            come_back=FALSE if alone else ~reads_clear,
        )
