"""Local control: the dispatcher releases a power switch to a crew, who have two buttons for it."""

from interlocking.description.plan import POSITIONS
from interlocking.logic.builder import LogicBuilder
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import Term
from interlocking.support.frozen import Freezable

# A button counts only as it goes down, so one that is stuck or held never throws the switch later.
TABLE = Table(
    "local",
    {
        "central": "is worked by the dispatcher",
        "pressed": "is under local control",
        "ready": "is under local control",
    },
    (
        Step("release", ("central",), "pressed"),
        Step("take_back", ("pressed", "ready"), "central"),
        Step("let_go", ("pressed",), "ready"),
        Step("press", ("ready",), "pressed"),
    ),
)


class LocalControl(Freezable):
    """Make it after its lever's device, which must see a button before that counts as spent."""

    def __init__(self, logic: LogicBuilder, lever: str, label: str) -> None:
        self.device = device = logic.device(TABLE, lever, label)
        self.release, self.take_back = (
            logic.input(f"control.{lever}.{verb}", f"{label} is coded {verb}", "", pulse=True)
            for verb in ("release", "take-back")
        )
        self.buttons = {
            p: logic.contact(
                f"local.{lever}.{p}-button",
                f"the crew's {p} button for {label} is pressed",
                f"the crew's {p} button for {label} is not pressed",
                False,
                optional=True,
            )
            for p in POSITIONS
        }
        self.central = device.is_("central")
        meaning = f"{label} is under local control: the lamp beside its buttons"
        self.released = logic.output(f"local.{lever}.released", ~self.central, meaning)
        self.asks = {p: device.is_("ready") & button.made for p, button in self.buttons.items()}

    def wire(self, logic: LogicBuilder, unheld: Term) -> None:
        """It is `unheld` while no route and no time holds the switch."""
        up = logic.seen_open(f"local.{self.device.name}.buttons-up", *self.buttons.values())
        self.unheld = unheld
        release = self.release & ~self.take_back & unheld
        self.device.guard(release=release, take_back=self.take_back, let_go=up, press=~up)
