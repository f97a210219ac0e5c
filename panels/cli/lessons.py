"""The verb `lessons`."""

import sys
from typing import Annotated

import typer

from ctc.files import FileError, load_plant
from ctc.files.lessons import shipped_lessons
from interlocking.support.problems import no_such
from panels.cli import completing
from panels.cli.options import flag
from panels.cli.tables import table


def lessons(
    name: Annotated[
        str | None, typer.Argument(help="The lesson to play.", autocompletion=completing.lessons)
    ] = None,
    script: Annotated[bool, flag("--script", "Only print its script.")] = False,
) -> None:
    """List the lessons, or play one: a rule of a rulebook, acted out."""
    shipped = shipped_lessons()
    if name is None:
        rows = sorted(((n, each.plant, each.title) for n, each in shipped.items()), key=_by_plant)
        print(*table(rows, ("Lesson", "Plant", "What it shows")), sep="\n")
        return
    if (lesson := shipped.get(name.casefold())) is None:
        raise FileError(no_such("lesson", name, shipped))
    if script:
        print(lesson.script, end="")
        return
    from ctc import Railroad

    railroad = Railroad(load_plant(lesson.plant))
    for line in lesson.script.splitlines():
        print(f"> {line}" if line and not line.startswith("#") else line)
        reply = railroad.do(line)
        for event in railroad.drain():
            print(" ", railroad.territory.clock(event.time), event.text)
        for said in reply.text.splitlines():
            print(" ", said, file=sys.stdout if reply.ok else sys.stderr)
        if not reply.ok:
            raise typer.Exit(reply.status)


def _by_plant(row: tuple[str, str, str]) -> str:
    return row[1]
