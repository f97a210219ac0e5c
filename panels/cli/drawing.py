"""The verb `draw`."""

from pathlib import Path
from typing import Annotated

import typer

from ctc.files import FileError
from panels.cli.options import PlantArgument, file, territory_from, wiring_from
from panels.cli.output import write_file


def draw(
    plant: PlantArgument,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FILE.svg", help="The picture to write.")
    ],
    pitch: Annotated[
        float, typer.Option(min=32, max=200, metavar="MM", help="The width of a lever's column.")
    ] = 40,
    levers: Annotated[bool, typer.Option(help="Draw the levers under the track.")] = True,
    wiring: Annotated[Path | None, file("Draw these boards and terminals instead.")] = None,
) -> None:
    """Draw a faceplate at true scale, with its lamp and lever holes."""
    from panels.pictures.faceplate import faceplate
    from panels.pictures.terminals import terminal_chart

    if output.suffix.lower() not in ("", ".svg"):
        raise FileError(f"{output}: the picture is SVG; name it {output.stem}.svg")
    territory = territory_from(plant)
    if wiring:
        picture = terminal_chart(wiring_from(wiring, territory))
    else:
        picture = faceplate(territory, pitch, levers)
    write_file(output, picture, b"" if output.suffix else b"<svg ")
