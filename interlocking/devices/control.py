"""What asks a signal to clear: one side of a lever, or an approaching train."""

from dataclasses import dataclass

from interlocking.description.plan import SIDES, Side
from interlocking.logic.builder import LogicBuilder
from interlocking.logic.terms import FALSE, Term
from interlocking.support.frozen import Freezable


@dataclass(frozen=True)
class Request:
    """A route is lined only at the moment of `asked`, and stays wanted while `standing`."""

    asked: Term
    standing: Term
    fleet: Term = FALSE
    call_on: Term = FALSE

    @property
    def renewed(self) -> Term:
        return self.asked & self.standing


class SignalLever(Freezable):
    """The controls of one signal lever, as last delivered to the field."""

    def __init__(self, logic: LogicBuilder, lever: str) -> None:
        self.name = lever
        self.coded = logic.input(f"control.{lever}.coded", f"{lever}'s code comes", "", pulse=True)
        self.sides = {
            side: logic.input(
                f"control.{lever}.{side}",
                f"lever {lever} is coded {side[0].upper()}",
                f"lever {lever} is not coded {side[0].upper()}",
            )
            for side in SIDES
        }
        self.fleet = logic.input(f"control.{lever}.fleet", f"lever {lever} is fleeted", "")
        self.call_on = logic.input(f"control.{lever}.call-on", f"{lever} is to call on", "")

    def request(self, side: Side, call_on: bool) -> Request:
        # Fleeting would otherwise call on every train behind the first.
        unfleeted = self.call_on & ~self.fleet if call_on else FALSE
        return Request(self.coded, self.sides[side], self.fleet, unfleeted)
