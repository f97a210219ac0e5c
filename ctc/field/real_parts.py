"""What only the boards know. The rest of the railroad reads it here, and never needs a board."""

from collections.abc import Callable

from ctc.field.startup import MotorRecord


class RealParts:
    def __init__(self) -> None:
        # The points that only wired parts have, or that they hold otherwise than the logic does.
        self.terminals: dict[str, bool] = {}
        self.motors: dict[str, MotorRecord] = {}
        self.unconfirmed: list[str] = []  # switches that a person is asked to look at
        self.confirm: Callable[[], list[str]] = list
