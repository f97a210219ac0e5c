"""A crew's push button, which takes an automatic signal's turn from those that it conflicts with.

It only withdraws their requests. Their own approach locking then runs the time.
"""

from collections.abc import Mapping

from interlocking.devices.builder import Builder
from interlocking.devices.locking import Locking
from interlocking.logic.builder import LogicBuilder
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import FALSE, TRUE, any_of, none_of
from interlocking.support.frozen import Freezable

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


class Button(Freezable):
    def __init__(self, logic: LogicBuilder, signal: str, hold: float) -> None:
        self.signal, self.hold = signal, hold
        self.device = logic.device(TABLE, signal, f"the button of signal {signal}", hold)
        phrases = f"the button of {signal} is down", f"the button of {signal} is up"
        self.contact = logic.contact(f"button.{signal}.push", *phrases, False, optional=True)
        self.pushed = logic.output(f"button.{signal}.light", self.device.is_("pushed"))

    def wire(self, builder: Builder, locking: Locking, buttons: Mapping[str, "Button"]) -> None:
        layout, routes = builder.layout, builder.layout.routes_from[self.signal]
        taken = any_of(locking.routes[route].device.is_("taken") for route in routes)
        over = taken | any_of(buttons[s].contact.made for s in layout.rival_buttons(self.signal))
        rivals = {rival for route in routes for rival in layout.conflicts[route]} - {*routes}
        running = (state.shown for route, state in locking.routes.items() if route in rivals)
        expired = self.pushed & none_of(running)
        self.expired = builder.logic.output(f"button.{self.signal}.expired", expired)
        down = self.contact.made & ~over
        self.device.guard(
            push=down & (FALSE if self.hold else TRUE),
            hold=down & (TRUE if self.hold else FALSE),
            let_go=~down,
            time_up=self.device.expired,
            reset=over,
        )
