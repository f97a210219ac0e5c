"""From a wiring file to a RailroadWiring, checked against the points of one territory."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Literal

from pydantic import field_validator

from ctc.files.document import FORMAT, Document, folded
from ctc.files.mistakes import FileError, Mistake, Mistakes, Place, refusal
from ctc.files.plant.format import PLANT_KEYS
from ctc.files.text import read_text
from ctc.files.validation import validate
from ctc.files.wiring.board_table import read_board
from ctc.files.wiring.builder import WiringBuilder
from ctc.files.wiring.point_list import Wire, read_point_list
from ctc.model.territory import Territory
from ctc.model.wiring import Parts, RailroadWiring, SwitchParts
from interlocking.description.plan import Name, Part
from interlocking.support.problems import Keys, no_such

_DEEPEST = 8


class WiringFile(Part):
    """Boards are checked one by one, so that a bad one does not hide mistakes in the points."""

    format: int = FORMAT
    field: Literal["simulated", "wired"] = "simulated"
    boards: dict[Name, dict[str, Any]] = {}
    parts: Parts = Parts()
    switches: dict[Name, SwitchParts] = {}
    points: Any = {}

    @field_validator("points")
    @classmethod
    def _table_or_file(cls, points: object) -> object:
        if not isinstance(points, dict | str):
            raise ValueError('write a [points] table, or points = "list.csv" at the top')
        return points


def load_wiring(
    path: str | os.PathLike[str],
    territory: Territory,
    *,
    ports: Mapping[str, str] | None = None,
    mirrored: bool = False,
) -> RailroadWiring:
    """Read a wiring file, for a `Runner`, `Rig` or `SimulatedRack`. Raises FileError.

    Args:
        path: The wiring file.
        territory: The plant whose points it wires, from `load_plant`.
        ports: Ports to use in place of the file's, by the board's name or by the file's port.
        mirrored: For a tester's file, whose boards drive the plant's inputs and read its outputs.
    """
    if Path(path).suffix.lower() == ".csv":
        cure = f'name it in a wiring file that has the boards, as points = "{Path(path).name}"'
        raise refusal(Place(os.fspath(path)), f"this is only a list of points; {cure}")
    document = Document(Path(path))
    try:
        return _wiring(document, territory, ports or {}, mirrored)
    except FileError as error:
        raise error.after(document.warnings) from None


def _wiring(
    document: Document, territory: Territory, ports: Mapping[str, str], mirrored: bool
) -> RailroadWiring:
    mistakes = Mistakes()
    if document.has(*PLANT_KEYS) and not document.has("boards"):
        cure = "`leverman boards starter` writes a wiring file for it"
        raise refusal(Place(document.name), f"this is a plant, and has no boards; {cure}")
    file = validate(WiringFile, document.data, document.place, mistakes)
    if file is None:
        raise mistakes.error()
    _move(file, ports, document, mistakes)
    boards = {n: read_board(n, table, document, mistakes) for n, table in file.boards.items()}
    if not boards:
        mistakes.add(document.place(()), "it names no board; add a table such as [boards.relays]")
    builder = WiringBuilder(territory, boards, mistakes, mirrored)
    with mistakes.caught():
        for wire in _wires(file.points, document, mistakes):
            builder.connect(wire)
        for name, parts in file.switches.items():
            builder.fit(name, parts, document.place(("switches", name)))
        if not mirrored:
            builder.check_switches()
        if file.field == "wired":
            builder.check_field(document.place(("field",)))
    specs = {name: builder.fitted(name, spec) for name, spec in boards.items() if spec}
    wiring = RailroadWiring(
        specs,
        builder.inputs,
        builder.outputs,
        file.parts,
        builder.switches,
        file.field == "wired",
        warnings=tuple(map(str, document.warnings)),
    )
    for board, message in wiring.clashes():
        mistakes.add(document.place(("boards", board)), message)
    mistakes.check()
    return wiring


def _move(
    file: WiringFile, ports: Mapping[str, str], document: Document, mistakes: Mistakes
) -> None:
    found = [(n, t, key) for n, t in file.boards.items() for key in t if folded(key) == "port"]
    written = [str(table[key]) for _, table, key in found]
    for port in ports.keys() - written - file.boards.keys():
        mistakes.add(document.place(("boards",)), no_such("port", port, written))
    for name, table, key in found:
        table[key] = ports.get(name, ports.get(str(table[key]), table[key]))


def _wires(points: dict[str, Any] | str, document: Document, mistakes: Mistakes) -> list[Wire]:
    if isinstance(points, dict):
        return list(_entries(points, ("points",), document, mistakes))
    path = document.beside(points)
    try:
        text = read_text(path, document.warnings)
    except FileError as error:
        raise refusal(document.place(("points",)), str(error)) from None
    before = len(mistakes)
    wires = read_point_list(text, str(path), mistakes)
    if not wires and len(mistakes) == before:
        message = "it has only its header, or no row has a terminal, so nothing is wired"
        cure = "give each point a row, with its terminal"
        document.warnings.append(Mistake(Place(str(path)), f"{message}; {cure}"))
    return wires


def _entries(
    table: dict[str, Any], keys: Keys, document: Document, mistakes: Mistakes
) -> Iterator[Wire]:
    for key, value in table.items():
        inner = (*keys, key)
        # To TOML, a point's name without its quotes is a nest of tables.
        if isinstance(value, dict) and len(inner) < _DEEPEST:
            yield from _entries(value, inner, document, mistakes)
            continue
        point = ".".join(str(part).strip() for part in inner[1:])
        place = Place(document.name, document.place(inner).line, point)
        terminals = value if isinstance(value, list) else [value]
        if all(isinstance(terminal, str) for terminal in terminals):
            yield Wire(place, point, ",".join(terminals))
        else:
            mistakes.add(place, 'a terminal is expected here, as in "relays.in1"')
