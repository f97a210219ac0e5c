"""The verbs that run a railroad: `run` on the console, and `play` from a script."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer

from ctc import Event, FileError, Railroad, Reply, Runner, Territory
from ctc.commands.arguments import CommandError
from ctc.commands.language import quoted, split
from ctc.files import decode, read_text
from ctc.files.shipped import DEFAULT_PLANT
from ctc.pace import FASTEST
from ctc.snapshot import Snapshot
from panels.cli.options import PlantArgument, Ports, Timing, WiringFile, hookup_from, territory_from
from panels.cli.stopping import report_unstopped, stopped_by_signals
from panels.saving import carry_out
from panels.text import plain

Do = Callable[[str], Reply]
Record = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="When the run ends, save it as a script for `play`."),
]


def _flag(name: str, help_: str) -> Any:
    return typer.Option(name, help=help_)


def run(
    plant: PlantArgument = DEFAULT_PLANT,
    wiring: WiringFile = None,
    speed: Annotated[
        float, typer.Option(min=0.01, max=FASTEST, help="Run the clock this many times as fast.")
    ] = 1,
    timing: Timing = None,
    port: Ports = None,
    choose: Annotated[bool, _flag("--choose", "Pick the plant from a list.")] = False,
    guide: Annotated[bool, _flag("--guide", "Be guided through a first meet.")] = False,
    auto: Annotated[bool, _flag("--auto", "Start with the automatic dispatcher on duty.")] = False,
    record: Record = None,
    ascii_only: Annotated[bool, _flag("--ascii", "Draw with ASCII characters alone.")] = False,
) -> None:
    """Open the dispatcher's console."""
    if guide and (plant != DEFAULT_PLANT or wiring or timing or choose or auto or record):
        raise FileError("--guide has a plant and trains of its own; give it alone, or with --ascii")
    if choose and plant != DEFAULT_PLANT:
        raise FileError(f'--choose picks the plant; leave out either it or "{plant}"')
    territory = None if choose or guide else territory_from(plant, timing)
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise FileError("the console needs a terminal; for a script, use `leverman play`")
    from panels.console import sitting

    ascii_only = ascii_only or not sitting.speaks_unicode()
    if choose and (chosen := sitting.choose_plant(ascii_only)):
        territory = territory_from(chosen, timing)
    if territory is None:
        raise typer.Exit(sitting.be_guided(ascii_only) if guide else 0)
    runner = _runner(territory, speed, wiring, port)
    # Simulated trains have no place among real ones.
    if not runner.field_is_wired:
        posts = (name for name, post in territory.posts.items() if post.automatic)
        runner.opening += ["timetable on", *(f"auto {quoted(name)}" for name in posts)]
    runner.opening += ["auto all"] * auto
    with _running(runner), _recording(record, _client(runner)):
        status = sitting.sit(runner, ascii_only, may_leave=wiring is None)
    raise typer.Exit(status)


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
    record: Record = None,
) -> None:
    """Run commands from a script. The clock moves only on `wait`, unless there is wiring."""
    territory = territory_from(plant, timing)
    from_file = script is not None and str(script) != "-"
    if record and from_file and script and record.resolve() == script.resolve():
        raise FileError(f"--record: {record} is the script being played; name another file")
    lines = read_text(script).split("\n") if script and from_file else _standard_input()
    source = str(script) if from_file else "standard input"
    goes_on = as_json or (not from_file and sys.stdin.isatty())
    worst = 0
    with ExitStack() as stack:
        if wiring:
            runner = stack.enter_context(_running(_runner(territory, 1, wiring, port)))
            do, drain = _client(runner), runner.drain
        else:
            railroad = Railroad(territory)
            do, drain = _saving(railroad.do, territory, railroad.snapshot), railroad.drain
        stack.enter_context(_recording(record, do))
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


def _saving(do: Do, territory: Territory, snapshot: Callable[[], Snapshot]) -> Do:
    def doing(line: str) -> Reply:
        reply = do(line)
        # A snapshot for every line would slow a long script.
        return carry_out(line, reply, territory, snapshot()) if "save" in line.lower() else reply

    return doing


def _client(runner: Runner) -> Do:
    return _saving(lambda line: runner.submit(line).result(), runner.territory, runner.snapshot)


@contextmanager
def _recording(path: Path | None, do: Do) -> Iterator[None]:
    """It is saved at the start too, so that a bad name is found before an evening is lost."""

    def save() -> None:
        if path and not (reply := do(f'save script "{path}"')).ok:
            raise FileError(plain(f"--record: {reply.text}"))

    save()
    try:
        with stopped_by_signals() if path else nullcontext():
            yield
    finally:
        save()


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
