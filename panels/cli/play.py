"""`play`: commands from a script."""

import json
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from ctc import Client, Event, FileError, Railroad, Reply, Territory
from ctc.api.errors import CommandError
from ctc.api.words import split
from ctc.files import decode, read_text
from ctc.files.mistakes import Mistake, Place
from ctc.runtime.live_client import LiveClient
from interlocking.support.names import spelt_out
from panels.cli import options
from panels.cli.options import flag
from panels.cli.output import warn
from panels.cli.railroads import desk_from, runner_from, running
from panels.cli.recording import doer, recording


def play(
    plant: options.AnyPlant = None,
    script: Annotated[
        Path | None, typer.Argument(help="A file of commands; standard input if left out.")
    ] = None,
    wiring: options.WiringFile = None,
    state: options.StateFile = None,
    as_json: Annotated[bool, flag("--json", "Answer each command with one line of JSON.")] = False,
    attach: options.Attach = None,
    post: options.Post = None,
    view_only: options.ViewOnly = False,
    timing: options.Timing = None,
    port: options.Ports = None,
    record: options.Record = None,
) -> None:
    """Run commands from a script. The clock moves only on `wait`, unless wired or attached.

    The command `help` lists the others.
    """
    others = {"PLANT": script, "--wiring": wiring, "--state": state, "--timing": timing}
    desk = desk_from(attach, post, view_only, {**others, "--port": port})
    if desk:
        script = None if plant is None else Path(plant)
    elif plant is None:
        raise FileError("name a plant, as in `leverman play siding`, or give --attach URL")
    else:
        territory = options.territory_from(plant, timing)
    from_file = script is not None and str(script) != "-"
    if record and from_file and script and record.resolve() == script.resolve():
        raise FileError(f"--record: {record} is the script being played; name another file")
    lines = _script(script) if script and from_file else _standard_input()
    source = str(script) if from_file else "standard input"
    goes_on = as_json or (not from_file and sys.stdin.isatty())
    worst = 0
    with ExitStack() as stack:
        live: LiveClient | None = None
        if desk:
            live = stack.enter_context(desk)
        elif wiring or state:
            runner = runner_from(territory, 1 if wiring else 0, wiring, port, state)
            live = stack.enter_context(running(runner))
        territory = live.territory if live else territory
        client: Client = live or Railroad(territory)
        do, events = doer(client, territory), client.subscribe(earlier=True)
        stack.enter_context(recording(record, do))
        for number, line in enumerate(lines, 1):
            if _is_blank(line):
                continue
            reply = do(line)
            if as_json:
                _print_json(reply)
            else:
                _print_text(territory, events.drain(), reply, f"{source}:{number}")
            worst = max(worst, reply.status)
            if (worst and not goes_on) or (live and live.stopped.is_set()):
                break
    raise typer.Exit(worst)


def _script(path: Path) -> list[str]:
    warnings: list[Mistake] = []
    text = read_text(path, warnings)
    warn(warnings)
    return text.split("\n")


def _standard_input() -> Iterator[str]:
    """Line by line, so that another program can talk to this one."""
    stream = sys.stdin.buffer
    warnings: list[Mistake] = []
    for number, raw in enumerate(stream, 1):
        whole = b"\0" in raw  # UTF-16, which cannot be cut at a byte
        warned = bool(warnings)
        text = decode(raw + stream.read() if whole else raw, "standard input", warnings)
        if not warned:
            warn(Mistake(Place("standard input", number), each.message) for each in warnings)
        yield from text.split("\n") if whole else [text]


def _is_blank(line: str) -> bool:
    try:
        return not split(line)
    except CommandError:
        return False


def _print_json(reply: Reply) -> None:
    answer = {"ok": reply.ok, **reply.data}
    if not reply.ok:
        answer["error"] = reply.text
    elif reply.text and not reply.data:
        answer["text"] = reply.text
    print(json.dumps(answer), flush=True)


def _print_text(territory: Territory, events: list[Event], reply: Reply, place: str) -> None:
    for event in events:
        print(territory.clock(event.time), spelt_out(event.text))
    if reply.ok:
        for line in reply.text.splitlines():
            print(spelt_out(line))
    sys.stdout.flush()
    if not reply.ok:
        print(spelt_out(f"{place}: {reply.text}"), file=sys.stderr)
