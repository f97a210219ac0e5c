"""The client's half of `save`: writing the train sheet, the train graph or a script."""

import shlex
from pathlib import Path

from ctc.api.client import Reply
from ctc.api.snapshot import Snapshot
from ctc.api.words import split
from ctc.model.territory import DAY, Territory
from ctc.records.spreadsheet import csv_text
from interlocking.support.names import spelt_out

_HEADINGS = ("train", "kind", "station", "day", "arrived", "departed", "minutes stood", "held by")
# How each kind of file begins, so that `save` replaces its own and nothing else.
_MARKS = {"sheet": b"train,kind,", "graph": b"<svg ", "script": b"# A recorded run"}


def carry_out(line: str, reply: Reply, territory: Territory, snapshot: Snapshot) -> Reply:
    """Any other command's reply is passed through."""
    words = split(line) if reply.ok else []
    if len(words) != 3 or words[0].casefold() != "save":
        return reply
    what, name = words[1].casefold(), words[2]
    if what == "graph":
        from panels.pictures.train_graph import train_graph

        content = train_graph(territory, snapshot.sheet, snapshot.time)
    elif what == "sheet":
        content = _sheet(territory, snapshot).encode("utf-8-sig")  # the mark is for Excel
    else:
        again = spelt_out(shlex.join(["leverman", "play", *territory.arguments, name]))
        content = f"# A recorded run. To repeat it: {again}\n{reply.text}".encode()
    try:
        path = Path(name).expanduser()
        if holds_other(path, _MARKS[what]):
            return Reply(2, f"{name} is there already, and is not a saved {what}; name another")
        path.write_bytes(content)
    except (OSError, ValueError, RuntimeError) as error:
        reason = (getattr(error, "strerror", None) or str(error)).lower()
        return Reply(2, f"{name} cannot be written ({reason}); name another file")
    return Reply(text=f"Saved {name}")


def holds_other(path: Path, mark: bytes) -> bool:
    """Whether a file is there, with something in it that does not begin with the mark."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(60)
    return bool(start) and mark not in start


def _sheet(territory: Territory, snapshot: Snapshot) -> str:
    rows = (
        (
            row.train,
            row.kind,
            row.station,
            int((territory.start + row.arrived) // DAY) + 1,
            territory.clock(row.arrived),
            "" if row.departed is None else territory.clock(row.departed),
            round(row.delay / 60, 1),
            row.cause,
        )
        for row in snapshot.sheet
    )
    return csv_text([_HEADINGS, *rows])
