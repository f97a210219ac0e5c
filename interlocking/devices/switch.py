"""Switches: the contacts that detect any switch, and the lever that throws power switches."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from interlocking.description.plan import POSITIONS, Position
from interlocking.layout.graph import Piece
from interlocking.logic.tables import Logic, Step, Table
from interlocking.logic.terms import TRUE, Say, Term, all_of, any_of, none_of

if TYPE_CHECKING:
    from interlocking.plant import Plant

OTHER: dict[Position, Position] = {"normal": "reverse", "reverse": "normal"}
_PHASES = {
    "recalled": "is called {}, and its contact from before the call proves nothing,",
    "called": "is called {} and has not started",
    "moving": "is moving to {}",
    "proven": "lies {}",
    "failed": "is out of correspondence: it is called {} and does not indicate",
}
_UNDER_WAY = ("recalled", "called", "moving")


def _states(position: Position, *phases: str) -> tuple[str, ...]:
    return tuple(f"{position}-{phase}" for phase in phases or _PHASES)


TABLE = Table(
    "switch",
    {
        # At start a switch is left where it is found.
        "unknown": "has not indicated since the start",
        **{f"{p}-{phase}": text.format(p) for p in POSITIONS for phase, text in _PHASES.items()},
    },
    tuple(
        step
        for p in POSITIONS
        for step in (
            Step(
                f"prove_{p}", ("unknown", *_states(p, "called", "moving", "failed")), f"{p}-proven"
            ),
            Step(f"call_{p}", ("unknown", *_states(OTHER[p])), f"{p}-recalled"),
            Step(f"open_{p}", _states(p, "recalled"), f"{p}-called"),
            Step(f"time_out_{p}", _states(p, *_UNDER_WAY), f"{p}-failed"),
            Step(f"start_{p}", _states(p, "called"), f"{p}-moving"),
            Step(f"lose_{p}", _states(p, "proven"), f"{p}-failed"),
        )
    ),
    timed=tuple(state for p in POSITIONS for state in _states(p, *_UNDER_WAY)),
    news={f"{p}-failed": "fault" for p in POSITIONS},
)


class SwitchContacts:
    """A switch is detected one way when that contact is made and the other is open."""

    def __init__(self, logic: Logic, name: str) -> None:
        self.contacts = {
            p: logic.contact(
                f"switch.{name}.{p}",
                f"switch {name} indicates {p}",
                f"switch {name} does not indicate {p}",
                p == "normal",
            )
            for p in POSITIONS
        }
        self.detected = {
            p: logic.relay(
                f"{name}.detected-{p}",
                all_of((self.contacts[p].made, self.contacts[OTHER[p]].open), first=True),
            )
            for p in POSITIONS
        }


class SwitchLever:
    """The power switches on one lever, which are called, locked and proven together.

    A contact that was already made when its side was called may be stale, as a servo's is until
    the end of its travel. It counts once it has been seen open, or once the machine has had time
    to run out and back. `may_run` is what a throw needs that has been called and is made late.
    """

    def __init__(self, plant: "Plant", lever: str, pieces: list[Piece]) -> None:
        logic, throw = plant.logic, plant.plan.timing.switch
        self.name, self.pieces = lever, pieces
        label = f"switch {'/'.join(piece.name for piece in pieces)}"
        self.device = device = logic.device(TABLE, lever, label, seconds=2 * throw + 2)
        self.control = {
            p: logic.input(f"control.{lever}.{p}", f"lever {lever} is coded {p}", "", pulse=True)
            for p in POSITIONS
        }
        self.detected = {
            p: all_of(plant.points[piece.name].detected[p] for piece in pieces) for p in POSITIONS
        }
        self.selector = None
        if any(plant.plan.switches[piece.name].dual_control for piece in pieces):
            phrases = f"{label} is on power", f"{label} is on hand throw"
            self.selector = logic.contact(f"switch.{lever}.power", *phrases, True, optional=True)
        self.needs: list[Term] = []  # what other devices ask, before it moves
        self.powered = self.selector.made if self.selector else TRUE
        self.called = {p: device.is_(*_states(p)) for p in POSITIONS}
        self.proven = {
            p: logic.relay(
                f"{lever}.proven-{p}",
                all_of((device.is_(f"{p}-proven"), self.detected[p]), first=True),
            )
            for p in POSITIONS
        }
        for piece in pieces:
            logic.output(f"switch.{piece.name}.motor", self.called["reverse"])
            logic.output(f"switch.{piece.name}.driven", ~device.is_("unknown"))

    def wire(self, plant: "Plant") -> None:
        circuits = dict.fromkeys(piece.circuit for piece in self.pieces)
        clear = all_of(plant.circuits[circuit].clear for circuit in circuits)
        over = (section.claimed for piece in self.pieces for section in plant.sections_over(piece))
        free = clear & none_of(over) & self.powered & all_of(self.needs)
        self.free = plant.logic.relay(f"{self.name}.free", free)
        for piece in self.pieces:
            plant.logic.output(f"switch.{piece.name}.locked", ~self.free)
        guards: dict[str, Term] = {}
        for p in POSITIONS:
            guards |= {
                f"prove_{p}": self.detected[p],
                f"call_{p}": self.control[p] & Say(~self.control[OTHER[p]], off="") & self.free,
                f"open_{p}": self._opened(plant, p),
                f"time_out_{p}": self.device.expired,
                f"start_{p}": ~any_of(self.detected.values()),
                f"lose_{p}": ~self.detected[p],
            }
        self.device.guard(guards)
        self.may_run = clear & self.powered & none_of(self._trains_bound_over(plant))

    def _opened(self, plant: "Plant", position: Position) -> Term:
        contacts = (plant.points[piece.name].contacts[position] for piece in self.pieces)
        return plant.logic.seen_open(f"{self.name}.left-{position}", *contacts)

    def _trains_bound_over(self, plant: "Plant") -> Iterator[Term]:
        for section in (s for piece in self.pieces for s in plant.sections_over(piece)):
            for route in section.routes:
                lock, so_far = plant.route_locks[route], route.passages.index(section.passage) + 1
                yield lock.shown & ~lock.nobody_coming
                yield section.locked & any_of(
                    plant.sections[passage].entered for passage in route.passages[:so_far]
                )
