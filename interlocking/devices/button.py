"""A crew's push button, which takes an automatic signal's turn from those that it conflicts with.

It only withdraws their requests. Their own approach locking then runs the time.
"""

from typing import TYPE_CHECKING

from interlocking.logic.tables import Logic, Step, Table
from interlocking.logic.terms import FALSE, TRUE, any_of, none_of

if TYPE_CHECKING:
    from interlocking.plant import Plant

TABLE = Table(
    "button",
    {"resting": "has not been pushed", "held": "is being held,", "pushed": "has been pushed"},
    (
        Step("push", ("resting",), "pushed"),
        Step("hold", ("resting",), "held"),
        Step("let_go", ("held",), "resting"),
        Step("time_up", ("held",), "pushed"),
        Step("reset", ("pushed",), "resting"),
    ),
    timed=("held",),
    news={"pushed": "notice"},
)


class Button:
    def __init__(self, logic: Logic, signal: str, hold: float) -> None:
        self.signal, self.hold = signal, hold
        self.device = logic.device(TABLE, signal, f"the button of signal {signal}", hold)
        phrases = f"the button of {signal} is down", f"the button of {signal} is up"
        self.contact = logic.contact(f"button.{signal}.push", *phrases, False, optional=True)
        self.pushed = logic.output(f"button.{signal}.light", self.device.is_("pushed"))

    def wire(self, plant: "Plant") -> None:
        routes = plant.routes_from[self.signal]
        taken = any_of(plant.route_locks[route].device.is_("taken") for route in routes)
        over = taken | any_of(rival.contact.made for rival in plant.rival_buttons(self.signal))
        rivals = {rival for route in routes for rival in plant.conflicts[route]} - {*routes}
        running = (lock.shown for route, lock in plant.route_locks.items() if route in rivals)
        self.expired = plant.logic.output(
            f"button.{self.signal}.expired", self.pushed & none_of(running)
        )
        down = self.contact.made & ~over
        self.device.guard(
            {
                "push": down & (FALSE if self.hold else TRUE),
                "hold": down & (TRUE if self.hold else FALSE),
                "let_go": ~down,
                "time_up": self.device.expired,
                "reset": over,
            }
        )
