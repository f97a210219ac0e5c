"""The one interface between the scan and a kind of board."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pkgutil import resolve_name

from hal.link import Link
from hal.models import find_model
from hal.spec import BoardSpec


class Driver(ABC):
    """Speaks one board's protocol over a link that it may share with other boards.

    Values are electrical levels in the order of the spec's terminals. Each call succeeds whole or
    raises a `HalError`. Retrying, reconnecting, polarity and threads belong to the scan.
    """

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        self.spec = spec
        self.link = link

    @abstractmethod
    def initialise(self) -> None:
        """Get in step with the board: called first, and again after any error."""

    @abstractmethod
    def read_inputs(self) -> tuple[bool, ...]:
        """Every input. Not called for a board without any."""

    @abstractmethod
    def read_outputs(self) -> tuple[bool, ...]:
        """Every output, as the board has it. Not called for a board without any."""

    @abstractmethod
    def write_outputs(self, levels: Sequence[bool]) -> None:
        """Set every output."""


def make_driver(spec: BoardSpec, link: Link) -> Driver:
    """Import the driver of the board's model and put it on the link."""
    driver_class: type[Driver] = resolve_name(find_model(spec.model).driver)
    return driver_class(spec, link)
