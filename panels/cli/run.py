"""The verbs that run a railroad: `run` on the console, and `play` from a script."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated

import typer

from ctc import Event, FileError, Railroad, Reply, Runner, Territory
from ctc.commands.arguments import CommandError
from ctc.commands.language import quoted, split
from ctc.files import decode, read_text
from ctc.pace import FASTEST
from panels.cli.options import PlantArgument, Ports, Timing, WiringFile, hookup_from, territory_from
from panels.cli.stopping import report_unstopped, stopped_by_signals
from panels.text import plain


def run(
    plant: PlantArgument = "shasta",
    wiring: WiringFile = None,
    speed: Annotated[
        float, typer.Option(min=0.01, max=FASTEST, help="Run the clock this many times as fast.")
    ] = 1,
    timing: Timing = None,
    port: Ports = None,
) -> None:
    """Open the dispatcher's console."""
    territory = territory_from(plant, timing)
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise FileError("the console needs a terminal; for a script, use `leverman play`")
    from panels.console import Console

    runner = _runner(territory, speed, wiring, port)
    # Simulated trains have no place among real ones.
    if not runner.field_is_wired:
        posts = (name for name, post in territory.posts.items() if post.automatic)
        runner.opening += ["timetable on", *(f"auto {quoted(name)}" for name in posts)]
    with _running(runner):
        console = Console(runner)
        console.run()
    raise typer.Exit(console.return_code or 0)


def play(
    plant: PlantArgument,
    script: Annotated[
        Path | None, typer.Argument(help="A file of commands; standard input if left out.")
    ] = None,
    wiring: WiringFile = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Answer each command with one line of JSON.")
    ] = False,
    timing: Timing = None,
    port: Ports = None,
) -> None:
    """Run commands from a script. The clock moves only on `wait`, unless there is wiring."""
    territory = territory_from(plant, timing)
    from_file = script is not None and str(script) != "-"
    lines = read_text(script).split("\n") if script and from_file else _standard_input()
    source = str(script) if from_file else "standard input"
    goes_on = as_json or (not from_file and sys.stdin.isatty())
    worst = 0
    with ExitStack() as stack:
        do: Callable[[str], Reply]
        if wiring:
            runner = stack.enter_context(_running(_runner(territory, 1, wiring, port)))
            do, drain = (lambda line: runner.submit(line).result()), runner.drain
        else:
            railroad = Railroad(territory)
            do, drain = railroad.do, railroad.drain
        for number, line in enumerate(lines, 1):
            if _is_blank(line):
                continue
            reply = do(line)
            if as_json:
                _print_json(reply)
            else:
                _print_text(territory, drain(), reply, f"{source}:{number}")
            worst = max(worst, reply.status)
            if worst and not goes_on:
                break
    raise typer.Exit(worst)


def _runner(
    territory: Territory, speed: float, wiring: Path | None, ports: list[str] | None
) -> Runner:
    runner = Runner(territory, speed, hookup_from(wiring, territory, ports) if wiring else None)
    if runner.field_is_wired and speed != 1:
        raise FileError(f"{wiring}: the field is wired, so it keeps real time; leave out --speed")
    return runner


@contextmanager
def _running(runner: Runner) -> Iterator[Runner]:
    try:
        with stopped_by_signals(), runner:
            yield runner
    finally:
        report_unstopped(runner.unstopped)


def _standard_input() -> Iterator[str]:
    """Line by line, so that another program can talk to this one."""
    stream = sys.stdin.buffer
    for raw in stream:
        if b"\0" in raw:  # UTF-16, which cannot be cut at a byte
            yield from decode(raw + stream.read(), "standard input").split("\n")
        else:
            yield decode(raw, "standard input")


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
        print(territory.clock(event.time), plain(event.text))
    if reply.ok:
        for line in reply.text.splitlines():
            print(plain(line))
    sys.stdout.flush()
    if not reply.ok:
        print(plain(f"{place}: {reply.text}"), file=sys.stderr)
