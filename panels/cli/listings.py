"""The verbs that read a plant and print what follows from it."""

import csv
import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from ctc.files import load_plant, load_wiring, shipped_plants
from ctc.territory import Territory
from hal.wiring import Wiring
from panels.cli.locking import guards_in_words, locking_table, routes_as_data, sheet_in_words
from panels.cli.tables import counted, paragraph, table

PlantArgument = Annotated[
    str, typer.Argument(metavar="PLANT", help="A shipped plant's name, or a plant file.")
]


def plants() -> None:
    """List the shipped plants."""
    print(*table(list(shipped_plants().items())), sep="\n")


def check(
    plant: PlantArgument,
    wiring: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Check this wiring file as well.")
    ] = None,
) -> None:
    """Check a plant's files, and count what is in them."""
    territory = load_plant(plant)
    wired = load_wiring(wiring, territory) if wiring else None
    print(territory.name)
    for counts in (*_counts(territory), *([_wiring_counts(wired, territory)] if wired else ())):
        print(paragraph("  ", counts))
    for warning in territory.warnings:
        print(f"warning: {warning}")
    print(f"No mistakes, {counted(len(territory.warnings), 'warning')}.")


def routes(
    plant: PlantArgument,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")] = False,
    guards: Annotated[
        bool, typer.Option("--guards", help="Print every device's steps and their guards.")
    ] = False,
) -> None:
    """Print the locking table that follows from the track."""
    if as_json and guards:
        raise typer.BadParameter("give either --json or --guards")
    territory = load_plant(plant)
    derived = territory.plant
    if as_json:
        print(json.dumps({"routes": routes_as_data(derived)}))
    else:
        print(*(guards_in_words if guards else locking_table)(derived), sep="\n")
        if territory.tower and not guards:
            print(*sheet_in_words(derived), sep="\n")


def points(
    plant: PlantArgument,
    as_csv: Annotated[
        bool, typer.Option("--csv", help="Print a wiring list to fill in with a spreadsheet.")
    ] = False,
) -> None:
    """List the points that can be wired to boards."""
    listed = load_plant(plant).points.by_name.values()
    if as_csv:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(("point", "terminal", "direction", "place", "on when"))
        writer.writerows((p.name, "", p.direction, p.place, _as_text(p.meaning)) for p in listed)
        return
    groups: dict[str, list[tuple[str, str]]] = {}
    for point in sorted(listed, key=lambda point: (point.place, point.direction)):
        meaning = point.meaning + (" (optional)" if point.optional else "")
        groups.setdefault(f"{point.place} {point.direction}s", []).append((point.name, meaning))
    tables = (table(rows, (title.capitalize(), "On when")) for title, rows in groups.items())
    print(*map("\n".join, tables), sep="\n\n")


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell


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


def _wiring_counts(wiring: Wiring, territory: Territory) -> str:
    simulated = len(territory.points.by_name) - len(wiring.inputs) - len(wiring.outputs)
    return (
        f"{counted(len(wiring.inputs), 'input')} and {counted(len(wiring.outputs), 'output')} "
        f"on {counted(len(wiring.boards), 'board')}; {counted(simulated, 'point')} not wired"
    )
