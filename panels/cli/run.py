"""`run`: a railroad on the wall clock, or a desk on one that runs elsewhere."""

import gc
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Annotated

import typer

from ctc import FileError, Runner
from ctc.api.words import quoted
from ctc.clock.pace import FASTEST
from ctc.files.shipped import DEFAULT_PLANT
from interlocking.support.names import spelt_out
from panels.cli import options, railroads
from panels.cli.logs import logs_to_screen
from panels.cli.options import flag
from panels.cli.recording import doer, recording


@contextmanager
def _lasting() -> Iterator[None]:
    """What is built here lasts for the run, so the collector need not search it, now or later."""
    gc.disable()
    try:
        yield
        gc.freeze()
    finally:
        gc.enable()


def run(
    plant: options.AnyPlant = None,
    wiring: options.WiringFile = None,
    state: options.StateFile = None,
    broker: Annotated[
        str | None, typer.Option(metavar="URL", help="Let desks attach, through this MQTT broker.")
    ] = None,
    speed: Annotated[
        float, typer.Option(min=0.01, max=FASTEST, help="Run the clock this many times as fast.")
    ] = 1,
    headless: Annotated[bool, flag("--headless", "No console; print the log.")] = False,
    attach: options.Attach = None,
    post: options.Post = None,
    view_only: options.ViewOnly = False,
    timing: options.Timing = None,
    port: options.Ports = None,
    choose: Annotated[bool, flag("--choose", "Pick the plant from a list.")] = False,
    guide: Annotated[bool, flag("--guide", "Be guided through a first meet.")] = False,
    auto: Annotated[bool, flag("--auto", "Start with the automatic dispatcher on duty.")] = False,
    record: options.Record = None,
    ascii_only: Annotated[bool, flag("--ascii", "Draw with ASCII characters alone.")] = False,
) -> None:
    """Open the dispatcher's console. The plant is shasta unless another is named."""
    own: dict[str, object] = {"PLANT": plant, "--wiring": wiring, "--state": state}
    own["--broker"] = broker is not None
    own |= {"--headless": headless, "--timing": timing, "--choose": choose, "--auto": auto}
    others = {**own, "--speed": speed != 1, "--port": port, "--guide": guide}
    desk = railroads.desk_from(attach, post, view_only, others)
    if guide and (record or any(own.values())):
        raise FileError("--guide has a plant and trains of its own; give it alone, or with --ascii")
    if choose and plant:
        raise FileError(f'--choose picks the plant; leave out either it or "{plant}"')
    if choose and headless:
        raise FileError("--headless has no screen to choose on; name the plant")
    where = None if broker is None else railroads.broker_from("--broker", broker)
    named = DEFAULT_PLANT if plant is None else plant
    with _lasting():
        territory = None if choose or guide or desk else options.territory_from(named, timing)
    if not headless:
        if logs_to_screen():
            raise FileError("--verbose would write over the console; give --log FILE as well")
        if not (sys.stdin.isatty() and sys.stdout.isatty()):
            cure = "for a script, use `leverman play`" + (
                "" if desk else "; for a service, --headless"
            )
            raise FileError(f"the console needs a terminal; {cure}")
        with _lasting():
            from panels.console import launch

        ascii_only = ascii_only or not launch.speaks_unicode()
    if desk:
        with desk, recording(record, doer(desk, desk.territory)):
            status = launch.run_console(desk, ascii_only, may_leave=False)
        raise typer.Exit(status)
    if choose and (chosen := launch.choose_plant(ascii_only)):
        territory = options.territory_from(chosen, timing)
    if territory is None:
        raise typer.Exit(launch.run_guide(ascii_only) if guide else 0)
    runner = railroads.runner_from(territory, speed, wiring, port, state, where)
    # Simulated trains have no place among real ones.
    if not runner.field_is_wired:
        posts = (name for name, each in territory.posts.items() if each.automatic)
        runner.first_commands += ["timetable on", *(f"auto {quoted(name)}" for name in posts)]
    runner.first_commands += ["auto all"] if auto else []
    status = 0
    with ExitStack() as stack:
        with _lasting():
            stack.enter_context(railroads.running(runner))
        stack.enter_context(recording(record, doer(runner, territory)))
        if headless:
            _keep_log(runner)
        else:
            status = launch.run_console(runner, ascii_only, may_leave=not (wiring or where))
    raise typer.Exit(status)


def _keep_log(runner: Runner) -> None:
    """Print the log until the railroad stops, or a signal says to stop it."""

    def write() -> None:
        for event in events.drain():
            print(runner.territory.clock(event.time), event.kind, spelt_out(event.text), flush=True)

    news, events = threading.Event(), runner.subscribe(earlier=True)
    runner.watch(news.set)
    with suppress(SystemExit, KeyboardInterrupt):
        clock = runner.territory.clock(runner.now())
        print(clock, "info", spelt_out(f"{runner.territory.name} is running"), flush=True)
        while not runner.stopped.is_set():
            write()
            news.wait(1)  # Windows would not let Ctrl-C into a wait without end
            news.clear()
    write()
