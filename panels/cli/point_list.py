"""The verb `points`, and the wiring list that goes to a spreadsheet and back."""

from collections.abc import Iterable, Mapping
from typing import Annotated

from ctc.model.points import Point
from ctc.records.spreadsheet import csv_text
from hal.wiring import Wiring
from panels.cli.options import PlantArgument, WiringFile, flag, territory_from, wiring_from
from panels.cli.tables import table


def points(
    plant: PlantArgument,
    in_csv: Annotated[
        bool, flag("--csv", "Print a wiring list to fill in with a spreadsheet.")
    ] = False,
    wiring: WiringFile = None,
    every: Annotated[
        bool, flag("--all", "With two-wire, twin-coil and two-lead outputs, and more.")
    ] = False,
) -> None:
    """List the points that can be wired to boards."""
    territory = territory_from(plant)
    wired = terminals(wiring_from(wiring, territory)) if wiring else {}
    known = territory.points.by_name.values()
    listed = [point for point in known if every or not point.rare or point.name in wired]
    if in_csv:
        print(as_csv(listed, wired), end="")
        return
    groups: dict[str, list[tuple[str, ...]]] = {}
    for point in sorted(listed, key=lambda point: (point.place, point.direction)):
        row = (point.name, f"{point.meaning} (optional)" if point.optional else point.meaning)
        title = f"{point.place} {point.direction}s".capitalize()
        groups.setdefault(title, []).append((*row, wired.get(point.name, "")) if wiring else row)
    headings = ("On when", "Terminal") if wiring else ("On when",)
    tables = (table(rows, (title, *headings)) for title, rows in groups.items())
    print(*map("\n".join, tables), sep="\n\n")


def terminals(wiring: Wiring) -> dict[str, str]:
    ends = {**{point: (end,) for point, end in wiring.inputs.items()}, **wiring.outputs}
    return {
        point: ", ".join(f"{'!' if t.inverted else ''}{t.board}.{t.label}" for t in each)
        for point, each in ends.items()
    }


def as_csv(points: Iterable[Point], wired: Mapping[str, str]) -> str:
    rows = ((p.name, wired.get(p.name, ""), p.direction, p.place, p.meaning) for p in points)
    return csv_text([("point", "terminal", "direction", "place", "on when"), *rows])
