"""What `check` says of a sound wiring file."""

from collections.abc import Iterator

from ctc.model.points import ALIVE
from ctc.model.territory import Territory
from ctc.model.wiring import RailroadWiring
from hal.models import find_model
from hal.models.mqtt import is_watched
from hal.ports.broker import make_client, parse_broker
from hal.scan.estimate import scan_time
from panels.cli.tables import counted

SLOW = 0.15  # a quick press of a button lasts about this long


def summary(wiring: RailroadWiring, territory: Territory) -> Iterator[str]:
    wired = {*wiring.inputs, *wiring.outputs}
    left = sum(not (p.rare or p.name in wired) for p in territory.points.by_name.values())
    yield (
        f"{counted(len(wiring.inputs), 'input')} and {counted(len(wiring.outputs), 'output')} "
        f"on {counted(len(wiring.boards), 'board')}; {counted(left, 'point')} not wired"
    )
    for bus in wiring.buses():
        port = next(iter(bus.values())).port
        yield f"{port}: {counted(len(bus), 'board')}, a scan in about {scan_time(bus) * 1e3:.0f} ms"
    if timed := list(filter(wiring.is_timed, territory.graph.switches)):
        yield f"Timed detection, so taken to have moved and never proven: switch {', '.join(timed)}"
    for name in territory.graph.switches:
        if unseen := wiring.unseen(name):
            yield (
                f"Switch {name} has no contact for {unseen}, so points that stop short of "
                f"{unseen}, or a broken wire while it lies {unseen}, go unseen"
            )
    if any(territory.points.by_name[point].place == "field" for point in wiring.inputs):
        yield from _unwired(wiring, territory)
    for terminal in wiring.outputs.get(ALIVE, ()):
        leases = find_model(wiring.boards[terminal.board].model).leases
        fate = "drops by the board's own timer" if leases else "stays as it is"
        if wiring.boards[terminal.board].address.kind == "mqtt":
            fate = "drops by a last will, if the broker is still running"
        yield f"If the computer dies, alive on {terminal.board} {fate}"


def _unwired(wiring: RailroadWiring, territory: Territory) -> Iterator[str]:
    graph, lacking = territory.graph, territory.spare_inputs - wiring.inputs.keys()
    switches = [
        s for s in graph.switches if {f"switch.{s}.normal", f"switch.{s}.reverse"} <= lacking
    ]
    if switches:
        yield (
            f"No contact, so taken to lie normal until you type `hand SWITCH R`: "
            f"switch {', '.join(switches)}"
        )
    points = territory.points.by_name.keys() & lacking
    if circuits := [name for name in graph.circuits if f"circuit.{name}.clear" in points]:
        yield f"On no route and not wired, so no real train is seen: circuit {', '.join(circuits)}"


def warnings(wiring: RailroadWiring) -> Iterator[str]:
    yield from wiring.warnings
    buttons = {end.board for point, end in wiring.inputs.items() if point.startswith("code.")}
    for bus in wiring.buses():
        if scan_time(bus) > SLOW and buttons & bus.keys():
            port = next(iter(bus.values())).port
            yield f"{port} may miss a quick press of a button; raise its baud, or use two ports"
    for name, spec in wiring.boards.items():
        if spec.address.kind != "mqtt":
            continue
        try:
            make_client(parse_broker(spec.port))
        except ValueError as error:
            yield f"board {name} cannot connect: {error}"
        if not is_watched(spec):
            doubted = spec.inputs and not spec.settings["trust_retained"]
            unknown = ", and each input is unknown until it is sent afresh" if doubted else ""
            cure = "give it settings.status or settings.heartbeat"
            yield f"the death of {name}'s node would go unnoticed{unknown}; {cure}"
