"""The `leverman` command. A verb imports the console or a board driver only when it runs."""

import io
import os
import sys

import typer

from ctc.files import FileError
from panels.cli import boards, drawing, lessons, listings, play, point_list, proving, run

BAD_INPUT = 2

app = typer.Typer(
    name="leverman",
    help="An interlocking and CTC control-machine emulator. Not for use on a real railroad.",
    no_args_is_help=True,
    # Help and usage errors quote names and [tables], which Rich would take for markup.
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "token_normalize_func": str.lower},
)
app.command()(run.run)
app.command()(play.play)
app.command()(listings.plants)
app.command()(lessons.lessons)
app.command()(listings.check)
app.command()(listings.routes)
app.command()(proving.prove)
app.command()(point_list.points)
app.command()(drawing.draw)
app.add_typer(boards.app, name="boards")


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal cannot spell must not end a listing.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        try:
            app(prog_name="leverman")
        finally:
            sys.stdout.flush()
    except FileError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
    except BrokenPipeError:
        # Python flushes once more as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
