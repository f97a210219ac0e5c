"""The verb `draw`."""

from pathlib import Path
from typing import Annotated

import typer

from ctc.files import load_plant
from panels.cli.listings import PlantArgument
from panels.cli.output import write_file


def draw(
    plant: PlantArgument,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE.svg")],
    pitch: Annotated[
        float, typer.Option(min=32, max=200, metavar="MM", help="The width of a lever's column.")
    ] = 40,
    levers: Annotated[bool, typer.Option(help="Draw the levers under the track.")] = True,
) -> None:
    """Draw a faceplate at true scale, with its lamp and lever holes."""
    from panels.diagram.faceplate import faceplate

    write_file(output, faceplate(load_plant(plant), pitch, levers))
