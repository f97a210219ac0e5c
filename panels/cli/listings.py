"""The verbs that read a plant and print what follows from it."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ctc.files import FileError, load_plant, load_wiring, shipped_plants
from ctc.files.shipped import plant_files
from ctc.model.territory import Territory
from interlocking.support.names import spelt_out
from interlocking.support.problems import no_such
from panels.cli import completing, detection_report, wiring_report
from panels.cli.locking import guards_in_words, locking_table, routes_as_data, sheet_in_words
from panels.cli.options import PlantArgument, file, flag, territory_from
from panels.cli.output import write_new_files
from panels.cli.tables import counted, paragraph, table


def plants(
    name: Annotated[
        str | None,
        typer.Argument(help="A plant to copy out, to edit.", autocompletion=completing.shipped),
    ] = None,
    folder: Annotated[Path, typer.Argument(help="Where to put it.")] = Path(),
) -> None:
    """List the shipped plants, or copy one out with the files that it includes."""
    shipped = shipped_plants()
    if name is None:
        print(*table(list(shipped.items())), sep="\n")
        print("\nTo edit one: leverman plants NAME [FOLDER]")
        return
    if name.casefold() not in shipped:
        raise FileError(no_such("shipped plant", name, shipped))
    files = plant_files(name.casefold())
    write_new_files({folder / relative: path.read_bytes() for relative, path in files.items()})
    print(f"Run it: leverman run {folder / next(iter(files))}")


def check(
    plant: PlantArgument,
    wiring: Annotated[Path | None, file("Check this wiring file as well.")] = None,
) -> None:
    """Check a plant's files, and count what is in them."""
    territory = load_plant(plant)
    wired = load_wiring(wiring, territory) if wiring else None
    print(territory.name)
    for counts in (
        *_counts(territory),
        f"Edges: {', '.join(territory.graph.edges) or 'none'}",
        *detection_report.summary(territory.plant),
        *(wiring_report.summary(wired, territory) if wired else ()),
    ):
        print(paragraph("  ", spelt_out(counts)))
    warnings = [*territory.warnings, *(wiring_report.warnings(wired) if wired else ())]
    for warning in warnings:
        print(f"warning: {spelt_out(warning)}")
    print(f"No mistakes, {counted(len(warnings), 'warning')}.")


def routes(
    plant: PlantArgument,
    as_json: Annotated[bool, flag("--json", "Print JSON, for programs.")] = False,
    guards: Annotated[
        bool, flag("--guards", "Print every device's steps and their guards.")
    ] = False,
) -> None:
    """Print the locking table that follows from the track."""
    if as_json and guards:
        raise typer.BadParameter("give either --json or --guards")
    territory = territory_from(plant)
    derived = territory.plant
    if as_json:
        print(json.dumps({"routes": routes_as_data(derived)}))
    else:
        print(*(guards_in_words if guards else locking_table)(derived), sep="\n")
        if territory.tower and not guards:
            print(*sheet_in_words(derived), sep="\n")


def _counts(territory: Territory) -> list[str]:
    plant, graph = territory.plant, territory.graph
    rows = [
        {
            "station": len(territory.stations),
            "circuit": len(graph.circuits),
            "switch": len(graph.switches),
            "signal": len(plant.plan.signals),
            "detector": len(plant.plan.detectors),
        },
        {
            "route": len(plant.routes),
            "conflicting pair": sum(map(len, plant.conflicts.values())) // 2,
            "lever": len(territory.column_of),
            "code button": len(territory.columns),
            "train": len(territory.timetable),
        },
    ]
    return [", ".join(counted(count, noun) for noun, count in row.items()) for row in rows]
