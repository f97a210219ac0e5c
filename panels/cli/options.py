"""Arguments that several verbs take."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ctc.files import FileError, load_plant, load_wiring
from ctc.model.territory import Territory
from ctc.model.wiring import RailroadWiring
from panels.cli import completing
from panels.cli.output import warn


def flag(name: str, help_: str) -> Any:
    return typer.Option(name, help=help_)


def file(help_: str, *names: str) -> Any:
    return typer.Option(*names, metavar="FILE", help=help_)


_PLANT = "A shipped plant's name, or a plant file."
PlantArgument = Annotated[
    str, typer.Argument(metavar="PLANT", help=_PLANT, autocompletion=completing.plants)
]
AnyPlant = Annotated[
    str | None,
    typer.Argument(
        metavar="[PLANT]",
        help=f"{_PLANT} Left out with --attach.",
        autocompletion=completing.plants,
    ),
]
_WIRING = file("The wiring file, which puts points on boards.", "--wiring")
WiringFile = Annotated[Path | None, _WIRING]
NeededWiring = Annotated[Path, _WIRING]
Ports = Annotated[
    list[str] | None,
    typer.Option(metavar="OLD=NEW", help="Use another port than the wiring file's; repeatable."),
]
Timing = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=TIME", help="Set a key of [timing], as in release=5s; repeatable."),
]
StateFile = Annotated[Path | None, file("Keep the railroad's state here, and go on from it.")]
Record = Annotated[Path | None, file("When the run ends, save it as a script for `play`.")]
Attach = Annotated[
    str | None, typer.Option(metavar="URL", help="Be a desk on the railroad at this MQTT broker.")
]
Post = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The desk works only that post of the plant, or dispatcher."),
]
ViewOnly = Annotated[bool, flag("--view-only", "The desk works nothing.")]


def territory_from(plant: str, timing: list[str] | None = None) -> Territory:
    territory = load_plant(plant, _pairs("--timing", timing, "a key and a time, like release=5s"))
    warn(territory.reading_warnings)
    return territory


def wiring_from(
    wiring: Path, territory: Territory, ports: list[str] | None = None
) -> RailroadWiring:
    moved = _pairs("--port", ports, "the old port and the new, like /dev/ttyUSB0=COM3")
    loaded = load_wiring(wiring, territory, ports=moved)
    warn(loaded.warnings)
    return loaded


def _pairs(flag: str, settings: list[str] | None, form: str) -> dict[str, str]:
    pairs = [setting.partition("=") for setting in settings or ()]
    for key, equals, _ in pairs:
        if not equals:
            raise FileError(f'{flag}: write "{key}" as {form}')
    return {key.strip(): value.strip() for key, _, value in pairs}
