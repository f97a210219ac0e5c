"""An electric lock on hand switches.

Opening the box puts the signals over it to Stop. It then releases at once if no train approaches,
or if the only one stands at its points; otherwise when its push button has run time. The sealed
emergency release is mechanical: the logic sees only the broken seal, and holds the signals.

Locked derails next to a diamond guard the other line, as if they lay in its routes.
"""

from interlocking.devices.builder import Builder
from interlocking.devices.locking import Locking
from interlocking.devices.switch import OTHER
from interlocking.layout.routes import Route
from interlocking.layout.track import Move
from interlocking.logic.builder import Contact
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import FALSE, TRUE, Say, Term, all_of, none_of, quietly
from interlocking.support.frozen import Freezable

TABLE = Table(
    "lock",
    {
        "locked": "is locked",
        "waiting": "is open, and still locked",
        "timing": "is running time,",
        "unlocked": "is unlocked",
    },
    (
        Step("open", ("locked",), "waiting"),
        Step("close", ("waiting",), "locked"),
        Step("stop_time", ("timing",), "waiting"),
        Step("release", ("waiting", "timing"), "unlocked"),
        Step("run_time", ("waiting",), "timing"),
        Step("time_up", ("timing",), "unlocked"),
        Step("relock", ("unlocked",), "waiting"),
    ),
    timed=("timing",),
    news={"timing": "notice", "unlocked": "notice"},
)


class SwitchLock(Freezable):
    """`secure` is what a signal over it needs. `permit` is its lever's control, if it has one."""

    def __init__(self, builder: Builder, name: str) -> None:
        pieces = tuple(builder.graph.locks[name])
        logic, parts = builder.logic, [builder.plan.switches[piece.name] for piece in pieces]
        self.name, self.pieces = name, pieces
        self.locks_reversed = any(part.locks_reversed for part in parts)
        self.low = any(part.low for part in parts)
        self.device = device = logic.device(TABLE, name, seconds=builder.layout.lock_release(name))

        def contact(point: str, on: str, off: str, rest: bool, optional: bool = True) -> Contact:
            words = f"lock.{name}.{point}", f"lock {name}{on}", f"lock {name}{off}"
            return logic.contact(*words, rest, optional=optional, lasting=point != "push")

        door = ("'s padlock is on", "'s padlock is off")
        door = door if self.low else ("'s box is closed", "'s box is open")
        self.closed = contact("closed", *door, True, False)
        self.lever = contact("lever", "'s lever is normal", "'s lever is reversed", True, False)
        self.sealed = contact("sealed", " is sealed", "'s emergency seal is broken", True)
        self.push = contact("push", "'s button is pushed", "'s button starts its time", False)
        self.standing = {
            piece: logic.contact(
                f"switch.{piece.name}.standing",
                f"a train stands at the points of {piece.name}",
                f"no train stands at the points of {piece.name}",
                False,
                optional=True,
            )
            for piece in pieces
        }
        self.permit = None
        if name in builder.graph.lock_levers:
            phrases = f"lock {name} is released", f"lock {name} has not been released by its lever"
            self.permit = logic.input(f"control.{name}.unlock", *phrases)
        made = (contact.made for contact in (self.sealed, self.lever, self.closed))
        secure = all_of((*made, device.is_("locked")), first=True)
        self.secure = logic.output(f"lock.{name}.secure", secure)
        legs = (part.reverse for part in parts if part.derail)
        beyond = {piece.circuit for leg in legs for piece in builder.graph.joints[leg]}
        self._diamonds = beyond.intersection(builder.graph.diamonds)
        self._normal = builder.switches.detected(pieces[0], "normal")
        self.unlocked = logic.output(f"lock.{name}.unlocked", device.is_("unlocked"))
        logic.output(f"lock.{name}.timing", device.is_("timing"))
        for piece in pieces:
            logic.output(f"switch.{piece.name}.locked", ~self.unlocked & self.sealed.made)

    def holds(self, move: Move) -> bool:
        """Only a lock that is restored with its switches reversed can hold them so."""
        return move.needs == "normal" or self.locks_reversed

    def crossing(self, moves: tuple[Move, ...]) -> Move | None:
        """Where a way enters a diamond that its derails guard, by the other line."""
        if any(move.piece in self.pieces for move in moves):
            return None
        return next((move for move in moves if move.piece.circuit in self._diamonds), None)

    def lies_in(self, route: Route) -> bool:
        """The route runs over a switch that this lock holds, or past derails that it does."""
        held = (move.piece in self.pieces and self.holds(move) for move in route.moves)
        return any(held) or self.crossing(route.moves) is not None

    def crossed(self, route: Route) -> Term:
        """What a route needs of derails that guard it."""
        return self.secure & self._normal if self.crossing(route.moves) else TRUE

    def wire(self, builder: Builder, locking: Locking) -> None:
        device, logic = self.device, builder.logic
        over = [
            (route, move)
            for piece in self.pieces
            for route in builder.layout.routes_over[piece]
            for move in route.moves
            if move.piece is piece and self.holds(move)
        ]
        routes = builder.layout.routes if self._diamonds else ()
        across = [(route, move) for route in routes if (move := self.crossing(route.moves))]
        self.unrouted = none_of(locking.admits(route) for route, _ in over + across)
        sides: dict[bool, list[Term]] = {True: [], False: []}
        free: list[Term] = []
        for piece in dict.fromkeys(move.piece for _, move in over):
            moves = dict.fromkeys(move for _, move in over if move.piece is piece)
            points, frog = (
                all_of(
                    self._nobody(builder, locking, move) for move in moves if move.facing == facing
                )
                for facing in (True, False)
            )
            here = builder.circuits[piece.circuit].clear
            sides[True].append(here & points)
            sides[False].append(here & frog)
            unused = none_of(section.locked for section in locking.sections.over(piece))
            free.append(frog & (quietly(self.standing[piece].made) | (here & points & unused)))
        for move in dict.fromkeys(move for _, move in across):
            nobody = builder.circuits[move.piece.circuit].clear & locking.approaches.toward(move)
            for side in sides.values():
                side.append(nobody)
            free.append(nobody & none_of(s.locked for s in locking.sections.over(move.piece)))
        logic.output(f"lock.{self.name}.points-clear", all_of(sides[True]))
        logic.output(f"lock.{self.name}.frog-clear", all_of(sides[False]))
        self.free = logic.relay(f"lock.{self.name}.free", all_of(free))
        opened = ~self.closed.made
        seen = Say(
            logic.seen_open(f"lock.{self.name}.opened", self.closed), None, self.closed.value.on
        )
        self.wanted = seen & (TRUE if self.permit is None else self.permit)
        lies = builder.switches.detected(self.pieces[0], "normal")
        if self.locks_reversed:
            lies |= builder.switches.detected(self.pieces[0], "reverse")
        device.guard(
            open=opened,
            close=~opened,
            stop_time=~self.wanted,
            release=self.wanted & self.unrouted & self.free,
            run_time=self.wanted & self.unrouted & self.push.made,
            time_up=device.expired,
            relock=~self.wanted & self.lever.made & lies,
        )

    def _nobody(self, builder: Builder, locking: Locking, move: Move) -> Term:
        """No train comes toward this move, or else the switch is set away from it."""
        away: Term = FALSE
        if self.locks_reversed and move.needs and not move.facing:
            away = quietly(builder.switches.contacts[move.piece.name].detected[OTHER[move.needs]])
        return away | locking.approaches.toward(move)
