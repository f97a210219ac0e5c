"""The verb `schema`."""

import json
from typing import Annotated

import typer

from ctc.files import FileError
from interlocking.support.problems import no_such
from panels.cli import completing


def schema(
    kind: Annotated[
        str,
        typer.Argument(
            metavar="plant|wiring", help="The kind of file.", autocompletion=completing.schemas
        ),
    ],
) -> None:
    """Print a JSON Schema, with which an editor completes a file."""
    from ctc.files.schemas import SCHEMAS

    if kind.casefold() not in SCHEMAS:
        raise FileError(no_such("schema", kind, SCHEMAS))
    print(json.dumps(SCHEMAS[kind.casefold()](), indent=2))
