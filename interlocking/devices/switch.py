"""Switches: the contacts that detect any switch, and the lever that throws power switches."""

from collections.abc import Mapping

from interlocking.description.plan import POSITIONS, Position
from interlocking.devices.local import LocalControl
from interlocking.layout.graph import TrackGraph
from interlocking.layout.track import Move, Piece
from interlocking.logic.builder import LogicBuilder
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import TRUE, Say, Term, all_of, any_of
from interlocking.support.frozen import Freezable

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


class SwitchContacts(Freezable):
    """A switch is detected one way when that contact is made and the other is open."""

    def __init__(self, logic: LogicBuilder, name: str) -> None:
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


class SwitchLever(Freezable):
    """The power switches on one lever, which are called, locked and proven together.

    A contact that was already made when its side was called may be stale, as a servo's is until
    the end of its travel. It counts once it has been seen open, or once the machine has had time
    to run out and back. `may_run` is what a throw needs that has been called and is made late.
    """

    def __init__(
        self,
        logic: LogicBuilder,
        graph: TrackGraph,
        lever: str,
        contacts: Mapping[str, SwitchContacts],
    ) -> None:
        pieces, throw = tuple(graph.switch_levers[lever]), graph.plan.timing.switch
        self.name, self.pieces = lever, pieces
        self._contacts = own = [contacts[piece.name] for piece in pieces]
        label = f"switch {'/'.join(piece.name for piece in pieces)}"
        self.device = device = logic.device(TABLE, lever, label, seconds=2 * throw + 2)
        self.control = {
            p: logic.input(f"control.{lever}.{p}", f"lever {lever} is coded {p}", "", pulse=True)
            for p in POSITIONS
        }
        self.detected = {p: all_of(each.detected[p] for each in own) for p in POSITIONS}
        self.selector = None
        if any(graph.plan.switches[piece.name].dual_control for piece in pieces):
            phrases = f"{label} is on power", f"{label} is on hand throw"
            point = f"switch.{lever}.power"
            self.selector = logic.contact(point, *phrases, True, optional=True, lasting=True)
        self.powered = self.selector.made if self.selector else TRUE
        self.local = None
        if any(graph.plan.switches[piece.name].local_control for piece in pieces):
            self.local = LocalControl(logic, lever, label)
        self.central = self.local.central if self.local else TRUE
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

    def wire(
        self, logic: LogicBuilder, clear: Term, unused: Term, needs: Term, unbound: Term
    ) -> None:
        """It is `unused` while no route claims it, and `unbound` while no train may run over it."""
        self.free = logic.relay(f"{self.name}.free", clear & unused & self.powered & needs)
        for piece in self.pieces:
            logic.output(f"switch.{piece.name}.locked", ~self.free)
        guards: dict[str, Term] = {}
        asks = {p: self.control[p] & self.central for p in POSITIONS}
        if self.local:
            asks = {p: coded | self.local.asks[p] for p, coded in asks.items()}
        for p in POSITIONS:
            contacts = (each.contacts[p] for each in self._contacts)
            guards |= {
                f"prove_{p}": self.detected[p],
                f"call_{p}": asks[p] & Say(~asks[OTHER[p]], off="") & self.free,
                f"open_{p}": logic.seen_open(f"{self.name}.left-{p}", *contacts),
                f"time_out_{p}": self.device.expired,
                f"start_{p}": ~any_of(self.detected.values()),
                f"lose_{p}": ~self.detected[p],
            }
        self.device.guard(**guards)
        self.may_run = clear & self.powered & unbound


class Switches(Freezable):
    """Every switch's contacts by its name, and the power switches' levers by theirs."""

    def __init__(self, logic: LogicBuilder, graph: TrackGraph) -> None:
        self._groups = graph.groups
        self.contacts = {name: SwitchContacts(logic, name) for name in graph.switches}
        self.levers = {n: SwitchLever(logic, graph, n, self.contacts) for n in graph.switch_levers}

    def detected(self, switch: Piece, position: Position) -> Term:
        """It lies so, with all that are thrown with it."""
        group = self._groups[switch.group or ""]
        return all_of(self.contacts[piece.name].detected[position] for piece in group)

    def called(self, move: Move) -> Term:
        """The switch, if this is one, is called for the move; without a lever, it lies for it."""
        if move.piece.lever and move.needs:
            return self.levers[move.piece.lever].called[move.needs]
        return self.proven(move)

    def proven(self, move: Move) -> Term:
        if move.needs is None:
            return TRUE
        if move.piece.lever:
            return self.levers[move.piece.lever].proven[move.needs]
        return self.detected(move.piece, move.needs)
