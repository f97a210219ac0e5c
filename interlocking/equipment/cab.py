"""Cab signals: the code in the rails ahead of an engine, and the apparatus that shows it.

The lights follow the code at once. The device remembers what the engineer has accepted, and
whistles when the code falls below that.
"""

from collections.abc import Mapping

from interlocking.devices.builder import Builder
from interlocking.equipment.base import Equipment, Signalling
from interlocking.layout.track import Move
from interlocking.logic.builder import Contact
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import FALSE, TRUE, Term, any_of

CODES = ("clear", "approach")
TABLE = Table(
    "cab",
    {
        "restricting": "is at restricting, or dark",
        "approach": "is at advance approach",
        "clear": "is at clear",
        "warning": "is whistling,",
        "overdue": "has whistled too long, and is not acknowledged",
    },
    (
        Step("leave", ("approach", "clear"), "restricting"),
        Step("rise_clear", ("restricting", "approach"), "clear"),
        Step("rise_approach", ("restricting",), "approach"),
        Step("lose_clear", ("clear",), "warning"),
        Step("lose_approach", ("approach",), "warning"),
        Step("acknowledge", ("warning", "overdue"), "restricting"),
        Step("time_up", ("warning",), "overdue"),
    ),
    timed=("warning",),
    news={"overdue": "fault"},
)


class CabSignal(Equipment):
    """`rail_codes` is the same for every cab: see `_install_rail_codes`."""

    kind, noun = "cab", "cab signal"
    rail_codes: Mapping[Move, Mapping[str, str]]

    def wire(self, builder: Builder, signalling: Signalling) -> None:
        logic, name = builder.logic, self.name
        self.device = device = logic.device(TABLE, name, seconds=builder.plan.cabs[name].whistle)

        def contact(point: str, on: str, off: str, rest: bool = False) -> Contact:
            phrases = f"cab {name} {on}", f"cab {name} {off}"
            return logic.contact(f"cab.{name}.{point}", *phrases, rest, optional=True)

        def light(point: str, term: Term, meaning: str) -> Term:
            return logic.output(f"cab.{name}.{point}", term, f"cab {name} {meaning}")

        outside = contact("outside", "is off coded track", "is on coded track", True).made
        pressed = contact("acknowledge", "is being acknowledged", "is not acknowledged").made
        code = {c: contact(f"{c}-code", f"has {c} code", f"has no {c} code").made for c in CODES}
        coded = logic.running & ~outside
        clear = light("clear", coded & code["clear"] & ~code["approach"], "shows Clear")
        approach = light("approach", coded & code["approach"], "shows Advance Approach")
        light("restricting", ~outside & ~clear & ~approach, "shows Restricting")
        light("whistle", device.is_("warning", "overdue"), "is whistling")
        light("brake", device.is_("overdue"), "has whistled too long: stop the train")
        device.guard(
            leave=outside,
            rise_clear=clear,
            rise_approach=approach,
            lose_clear=~clear & ~outside,
            lose_approach=~approach & ~clear & ~outside,
            acknowledge=pressed,
            time_up=device.expired,
        )
        known = [cab.rail_codes for cab in signalling.siblings if isinstance(cab, CabSignal)]
        self.rail_codes = known[0] if known else _install_rail_codes(builder, signalling)


def _install_rail_codes(builder: Builder, signalling: Signalling) -> dict[Move, dict[str, str]]:
    """For each move that lies between two signals, the output that carries each code."""
    book = builder.layout.rulebook
    going = {rule: aspect.speed for rule, aspect in book.aspects.items() if not aspect.stop}
    ahead = {
        "clear": frozenset(rule for rule, speed in going.items() if speed == "normal"),
        "approach": frozenset(rule for rule, speed in going.items() if speed == "medium"),
    }
    ways: dict[tuple[Move, str], list[Term]] = {}
    for route in (route for route in builder.layout.routes if route.next_signal):
        for code, rules in ahead.items():
            term = signalling.shows(route.exit, rules)
            for place, move in reversed(list(enumerate(route.moves))):
                ways.setdefault((move, code), []).append(term)
                # The engine's own circuit is occupied, so only those beyond it can be asked.
                own = place and route.moves[place - 1].piece.circuit == move.piece.circuit
                clear = TRUE if own else builder.circuits[move.piece.circuit].clear
                proven = builder.switches.proven(move)
                term = FALSE if move.piece.switching else term & clear & proven
                for protection in builder.circuit_needs[move.piece.circuit]:
                    term &= protection
    outputs: dict[Move, dict[str, str]] = {}
    for (move, code), terms in ways.items():
        way = "-".join((move.start, move.end))
        outputs.setdefault(move, {})[code] = name = f"rail.{move.piece.name}.{way}.{code}"
        builder.logic.output(name, any_of(terms))
    return outputs
