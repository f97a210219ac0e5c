"""What boards there are, and where."""

import sys
from typing import Annotated

import typer

from ctc.files import FileError
from hal import HalError
from hal.models import all_models
from interlocking.support.names import spelt_out
from panels.cli import completing
from panels.cli.tables import counted, table


def models() -> None:
    """List the board models that a wiring file can name."""

    def count(terminals: int | None) -> str:
        return "any" if terminals is None else str(terminals)

    rows = [(m.name, count(m.inputs), count(m.outputs), m.summary) for m in all_models().values()]
    print(*table(rows, ("Model", "In", "Out", "What it is")), sep="\n")


def ports() -> None:
    """List this computer's serial ports. None is opened."""
    from hal.probe import serial_ports

    rows = [(spelt_out(device), spelt_out(what)) for device, what in serial_ports()]
    print(*table(rows, ("Serial port", "What it is")) if rows else ["No serial port."], sep="\n")


def probe(
    port: Annotated[
        str, typer.Argument(help="A serial device, tcp://HOST:PORT or rtu+tcp://HOST:PORT.")
    ],
    model: Annotated[
        str, typer.Option(help="Speak to it as to this model.", autocompletion=completing.models)
    ] = "modbus",
    unit: Annotated[
        list[int] | None, typer.Option(min=0, max=255, help="Try only this unit; repeatable.")
    ] = None,
    baud: Annotated[
        list[int] | None, typer.Option(min=1200, help="Try only this speed; repeatable.")
    ] = None,
) -> None:
    """Find the units and baud rate on one port. It only reads, and moves no relay."""
    from hal.probe import probe

    if sys.stderr.isatty():
        print(f"Trying {spelt_out(port)}. Ctrl-C stops.", file=sys.stderr)
    count = 0
    try:
        for count, found in enumerate(probe(port, model, unit or None, baud or None), 1):  # noqa: B007
            keys = f", baud = {found.baud}" if found.baud else ""
            keys += ", echo = true" if found.echo else ""
            print(f"unit = {found.unit}{keys}", flush=True)
    except (HalError, ValueError) as error:
        raise FileError(spelt_out(str(error))) from None
    if not count:
        print("No board answered. Check its power, and try A and B the other way round.")
        raise typer.Exit(1)
    print(f"{counted(count, 'board')} answered.")
