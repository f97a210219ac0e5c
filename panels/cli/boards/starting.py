"""Files to start from."""

from pathlib import Path
from typing import Annotated

import typer

from ctc.files import FileError
from ctc.files.shipped import EXAMPLE
from ctc.files.wiring.starter import Starter, points_of
from hal.models import find_model
from hal.ports.port import parse_port
from interlocking.support.problems import no_such
from panels.cli import completing
from panels.cli.options import PlantArgument, file, flag, territory_from
from panels.cli.output import write_new_files
from panels.cli.point_list import as_csv
from panels.cli.tables import counted


def example(
    folder: Annotated[Path, typer.Argument(help="Where to put it.")] = Path("siding-panel"),
) -> None:
    """Copy out a worked panel for the plant `siding`: its wiring file and a test."""
    files = [path for path in EXAMPLE.iterdir() if path.is_file()]
    write_new_files({folder / path.name: path.read_bytes() for path in files})
    print(f"Try it: leverman boards simulate siding --wiring {folder / 'wiring.toml'}")


def starter(
    plant: PlantArgument,
    model: Annotated[
        list[str],
        typer.Option(
            help="A board model; repeat it to mix models.", autocompletion=completing.models
        ),
    ],
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="LEVER", help="Wire only these levers' columns, as 1,3."),
    ] = None,
    port: Annotated[
        str | None, typer.Option(help="Where the boards are, such as /dev/ttyUSB0 or COM3.")
    ] = None,
    field: Annotated[bool, flag("--field", "Track, switches and signals too.")] = False,
    output: Annotated[Path, file("The wiring file to write.", "-o", "--output")] = Path(
        "wiring.toml"
    ),
) -> None:
    """Write a wiring file, and beside it a wiring list for a spreadsheet."""
    territory = territory_from(plant)
    levers = [lever.strip() for written in column or () for lever in written.split(",")]
    for lever in levers:
        if lever not in territory.column_of:
            raise FileError(f"--column: {no_such('lever', lever, territory.column_of)}")
    columns = list(dict.fromkeys(territory.column_of[n] for n in levers)) or territory.columns
    points = points_of(territory, columns, field)
    try:
        if port:
            parse_port(port)
        made = Starter([find_model(name.lower()) for name in model], port)
        left = [point for point in points if not made.wire(point)]
    except ValueError as error:
        raise FileError(_first_reason(error)) from None
    wiring, listed = output.with_suffix(".toml"), output.with_suffix(".csv")
    rows = as_csv(points, made.terminals)
    write_new_files({wiring: made.toml(listed.name).encode(), listed: rows.encode()})
    print(f"{counted(len(made.terminals), 'point')} on {counted(len(made.boards), 'board')}.")
    if left:
        kind = left[0].direction
        print(f"{counted(len(left), kind)} left unwired: add a --model that has {kind}s.")
    if field:
        print('For a real layout, once it is all wired, add field = "wired" at the top.')
    print(f"Set each port and unit, then: leverman check {plant} --wiring {wiring}")


def _first_reason(error: ValueError) -> str:
    errors = getattr(error, "errors", None)  # pydantic's
    return str(errors()[0]["msg"]).removeprefix("Value error, ") if errors else str(error)
