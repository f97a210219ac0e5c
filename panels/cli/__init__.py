"""The `leverman` command. A verb imports the console or a board driver only when it runs."""

import io
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from ctc.files import FileError
from panels.cli import boards, drawing, lessons, listings, play, point_list, proving, run, schemas
from panels.cli.examples import add_verbs, epilog
from panels.cli.logs import flags_first, start_logging
from panels.cli.options import file, flag
from panels.cli.output import BAD_INPUT

app = typer.Typer(
    name="leverman",
    help="An interlocking and CTC control-machine emulator. Not for use on a real railroad.",
    epilog=f"{epilog('')}\n\nExit status: 0 done, 1 an `expect` or a proof failed, 2 bad input.",
    no_args_is_help=True,
    # Help and usage errors quote names and [tables], which Rich would take for markup.
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "token_normalize_func": str.lower},
)
add_verbs(
    app,
    run.run,
    play.play,
    listings.plants,
    lessons.lessons,
    listings.check,
    listings.routes,
    proving.prove,
    point_list.points,
    drawing.draw,
    schemas.schema,
)
app.add_typer(boards.app, name="boards")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version  # slow

        print("leverman", version("leverman"))
        raise typer.Exit


_VERSION = typer.Option(
    "--version", callback=_print_version, is_eager=True, help="Print the version."
)


@app.callback()
def _before_any_verb(
    version: Annotated[bool, _VERSION] = False,
    verbose: Annotated[bool, flag("--verbose", "Log every command and write.")] = False,
    log: Annotated[Path | None, file("Add the log to a file.")] = None,
) -> None:
    """Typer takes the command's own flags from here."""
    if verbose or log:
        start_logging(verbose, log)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal cannot spell must not end a listing.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        try:
            app(flags_first(sys.argv[1:]), prog_name="leverman")
        finally:
            sys.stdout.flush()
    except FileError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
    except BrokenPipeError:
        # Python flushes once more as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
