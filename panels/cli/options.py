"""Arguments that several verbs take."""

from pathlib import Path
from typing import Annotated

import typer

from ctc.files import FileError, load_plant, load_wiring
from ctc.territory import Territory
from ctc.wires.hookup import Hookup

PlantArgument = Annotated[
    str, typer.Argument(metavar="PLANT", help="A shipped plant's name, or a plant file.")
]
_WIRING = typer.Option("--wiring", metavar="FILE", help="Put points on boards.")
WiringFile = Annotated[Path | None, _WIRING]
NeededWiring = Annotated[Path, _WIRING]
Ports = Annotated[
    list[str] | None,
    typer.Option(metavar="OLD=NEW", help="Use another port than the wiring file's; repeatable."),
]
Timing = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=TIME", help="Override the plant's timing, as in release=5s."),
]


def territory_from(plant: str, timing: list[str] | None) -> Territory:
    return load_plant(plant, _pairs("--timing", timing, "a key and a time, like release=5s"))


def hookup_from(wiring: Path, territory: Territory, ports: list[str] | None) -> Hookup:
    moved = _pairs("--port", ports, "the old port and the new, like /dev/ttyUSB0=COM3")
    return load_wiring(wiring, territory, ports=moved)


def _pairs(flag: str, settings: list[str] | None, form: str) -> dict[str, str]:
    pairs = [setting.partition("=") for setting in settings or ()]
    for key, equals, _ in pairs:
        if not equals:
            raise FileError(f'{flag}: write "{key}" as {form}')
    return {key.strip(): value.strip() for key, _, value in pairs}
