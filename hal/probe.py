"""Finding serial ports, and the boards on one named port. Nothing here writes to a board."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass

from pydantic import ValidationError

from hal.drivers.base import make_driver
from hal.errors import BadReplyError, EchoError, NoReplyError, RefusedError
from hal.links import make_link
from hal.links.base import Link
from hal.models import find_model
from hal.ports.port import parse_port
from hal.spec import BoardSpec

TIMEOUT = 0.08  # enough for the slowest Arduino sketch behind the slowest USB adapter
# Modbus reserves the rest, and a request to unit 255 begins as a KMTronic's relay command does.
LAST_UNIT = 247

Progress = Callable[[int, int], None]
"""Told the unit and the baud rate before each try."""


@dataclass(frozen=True)
class Found:
    """A board that answered, and the wiring-file keys at which it did."""

    unit: int
    baud: int
    echo: bool = False


def serial_ports() -> list[tuple[str, str]]:
    """(device, description) for each serial port of this computer. None is opened."""
    from serial.tools.list_ports import comports  # keeps pyserial out of start-up

    return [(port.device, port.description) for port in sorted(comports())]


def probe(
    port: str,
    model: str = "modbus",
    units: Iterable[int] | None = None,
    bauds: Iterable[int] | None = None,
    progress: Progress | None = None,
) -> Iterator[Found]:
    """Try each unit at each baud rate: by default the usual ones, but one rate on a socket.

    Raises ValueError for what cannot be probed, and `LinkError` if the port cannot be opened.
    """
    kind = find_model(model)
    if not kind.bauds:
        raise ValueError(
            f'model "{model}" cannot be probed, since no request is known to be both answered '
            "and harmless; walk its outputs instead"
        )
    table = {**kind.example, "model": model, "port": port, "timeout": TIMEOUT}
    if bauds is None:
        # A gateway's rate is its own setting.
        serial = parse_port(port).kind == "serial"
        bauds = kind.bauds if serial else [kind.defaults.get("baud", kind.bauds[0])]
    try:
        numbers = list(_usual_units(BoardSpec(**table)) if units is None else units)
        tries = [
            [BoardSpec.model_validate(table | {"baud": baud, "unit": unit}) for unit in numbers]
            for baud in bauds
        ]
    except ValidationError as invalid:
        raise ValueError(invalid.errors()[0]["msg"].removeprefix("Value error, ")) from None
    if not tries or not numbers:
        raise ValueError("there is nothing to try; give at least one unit and one baud rate")
    with closing(make_link(tries[0][0].model_copy(update={"settle": 0.0}))) as link:
        link.open()  # so that a bad port is an error now, and not at the first result
    return (found for specs in tries for found in _sweep(specs, progress))


def _usual_units(spec: BoardSpec) -> list[int]:
    model = find_model(spec.model)
    units = [unit for unit in model.units or [spec.unit] if unit <= LAST_UNIT or not spec.has_line]
    if model.protocol == "modbus" and not spec.inputs and units[:9] == [*range(1, 10)]:
        # A read of unit 2's eight coils ends in FF, which with unit 3's would be such a command.
        units.insert(7, units.pop(1))
    return units


def _sweep(specs: Sequence[BoardSpec], progress: Progress | None) -> Iterator[Found]:
    """Try boards that differ only in their unit."""
    with closing(make_link(specs[0])) as link:
        for done, spec in enumerate(specs):
            if progress:
                progress(spec.unit, spec.baud)
            try:
                if _answers(spec, link):
                    yield Found(spec.unit, spec.baud, spec.echo)
            except EchoError:
                rest = [each.model_copy(update={"echo": True}) for each in specs[done:]]
                break
        else:
            return
    yield from _sweep(rest, progress)


def _answers(spec: BoardSpec, link: Link) -> bool:
    try:
        make_driver(spec, link).probe()
    except EchoError:
        raise
    except (NoReplyError, BadReplyError, RefusedError):
        return False
    return True
