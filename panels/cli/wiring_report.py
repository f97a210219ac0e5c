"""What `check` says of a sound wiring file."""

from collections.abc import Iterator

from ctc.points import ALIVE
from ctc.territory import Territory
from ctc.wires.hookup import Hookup
from hal.estimate import scan_time
from hal.links.broker import make_client, parse_broker
from hal.models import find_model
from hal.models.mqtt import is_watched
from panels.cli.tables import counted

SLOW = 0.15  # a quick press of a button lasts about this long


def summary(hookup: Hookup, territory: Territory) -> Iterator[str]:
    wired = {*hookup.inputs, *hookup.outputs}
    left = sum(not (p.rare or p.name in wired) for p in territory.points.by_name.values())
    yield (
        f"{counted(len(hookup.inputs), 'input')} and {counted(len(hookup.outputs), 'output')} "
        f"on {counted(len(hookup.boards), 'board')}; {counted(left, 'point')} not wired"
    )
    for bus in hookup.buses():
        port = next(iter(bus.values())).port
        yield f"{port}: {counted(len(bus), 'board')}, a scan in about {scan_time(bus) * 1e3:.0f} ms"
    if timed := list(filter(hookup.is_timed, territory.graph.switches)):
        yield f"Timed detection, so taken to have moved and never proven: switch {', '.join(timed)}"
    for name in territory.graph.switches:
        if unseen := hookup.unseen(name):
            yield (
                f"Switch {name} has no contact for {unseen}, so points that stop short of "
                f"{unseen}, or a broken wire while it lies {unseen}, go unseen"
            )
    for terminal in hookup.outputs.get(ALIVE, ()):
        leases = find_model(hookup.boards[terminal.board].model).leases
        fate = "drops by the board's own timer" if leases else "stays as it is"
        if hookup.boards[terminal.board].address.kind == "mqtt":
            fate = "drops by a last will, if the broker is still running"
        yield f"If the computer dies, alive on {terminal.board} {fate}"


def warnings(hookup: Hookup) -> Iterator[str]:
    buttons = {end.board for point, end in hookup.inputs.items() if point.startswith("code.")}
    for bus in hookup.buses():
        if scan_time(bus) > SLOW and buttons & bus.keys():
            port = next(iter(bus.values())).port
            yield f"{port} may miss a quick press of a button; raise its baud, or use two ports"
    for name, spec in hookup.boards.items():
        if spec.address.kind != "mqtt":
            continue
        try:
            make_client(parse_broker(spec.port))
        except ValueError as error:
            yield f"board {name} cannot connect: {error}"
        if not is_watched(spec):
            doubted = spec.inputs and not spec.settings["trust_retained"]
            yield (
                f"the death of {name}'s node would go unnoticed"
                + ", and each input is unknown until it is sent afresh" * bool(doubted)
                + "; give it settings.status or settings.heartbeat"
            )
