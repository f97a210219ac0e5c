"""Starting a railroad here, or attaching to one elsewhere, as the options say."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ctc import FileError, Runner, Territory
from panels.cli.options import wiring_from
from panels.cli.stopping import report_unstopped, stopped_by_signals

if TYPE_CHECKING:
    from ctc.desks.remote import Remote
    from hal.ports.broker import Broker


def broker_from(flag: str, url: str) -> "Broker":
    from hal.ports.broker import parse_broker

    try:
        return parse_broker(url)
    except ValueError as error:
        raise FileError(f"{flag}: {error}") from None


def runner_from(
    territory: Territory,
    speed: float,
    wiring: Path | None,
    ports: list[str] | None,
    state: Path | None,
    broker: "Broker | None" = None,
) -> Runner:
    loaded = wiring_from(wiring, territory, ports) if wiring else None
    if broker:
        from ctc.desks.shared import SharedRunner

        runner: Runner = SharedRunner(territory, speed, loaded, broker=broker, state=state)
    else:
        runner = Runner(territory, speed, loaded, state=state)
    if runner.field_is_wired and speed != 1:
        raise FileError(f"{wiring}: the field is wired, so it keeps real time; leave out --speed")
    return runner


def desk_from(
    url: str | None, post: str | None, view_only: bool, others: dict[str, object]
) -> "Remote | None":
    """`others` has the arguments that belong to a railroad, and not to a desk."""
    if url is None:
        if post is not None or view_only:
            raise FileError("--post and --view-only are for a desk; give --attach URL too")
        return None
    if given := [name for name, value in others.items() if value]:
        raise FileError(f"--attach joins a railroad that is running; leave out {', '.join(given)}")
    if post is not None and view_only:
        raise FileError("a view-only desk has no post; leave out --post or --view-only")
    from ctc.commands.posts import ALL, VIEW
    from ctc.desks.remote import Remote

    seat = VIEW if view_only else ALL if post is None else post
    return Remote(broker_from("--attach", url), seat)


@contextmanager
def running(runner: Runner) -> Iterator[Runner]:
    try:
        with stopped_by_signals(), runner:
            yield runner
    finally:
        report_unstopped(runner.unstopped)
