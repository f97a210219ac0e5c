"""A plant's locking, set out for people and for programs."""

from collections.abc import Iterable, Iterator

from ctc.files.plant.columns import natural
from ctc.office.locking_sheet import locking_sheet
from interlocking.description.plan import Position
from interlocking.layout.routes import Route
from interlocking.logic.tables import Device, reads
from interlocking.logic.terms import FALSE, Relay
from interlocking.logic.words import formula
from interlocking.plant import Plant
from interlocking.support.durations import countdown
from panels.cli.tables import paragraph, table

_HEADINGS = ("Route", "Lever", "Switches", "Circuits", "Approach", "Release")
_LEGEND = (
    "A switch in parentheses lies reverse. A signal taken away while a train is on its approach "
    "circuits holds its route for the release time, in minutes and seconds. The approach reaches "
    'one block further back while the signal in the rear is clear. Approach "always" is time '
    'locking. Lever "auto" is an automatic signal.'
)


def routes_as_data(plant: Plant) -> list[dict[str, object]]:
    return [
        {
            "name": route.name,
            "entrance": route.entrance,
            "exit": route.exit,
            "switches": route.switches,
            "circuits": route.circuits,
            "conflicts": _conflicts(plant, route),
        }
        for route in _in_order(plant.routes)
    ]


def locking_table(plant: Plant) -> list[str]:
    routes = _in_order(plant.routes)
    rows = [_row(plant, route) for route in routes]
    # As a column, conflicts would push the table off the page wherever names are long.
    conflicts = [
        paragraph("    conflicts: ", " ".join(_conflicts(plant, route)) or "none") + "\n"
        for route in routes
    ]
    return [plant.plan.name, "", *table(rows, _HEADINGS, conflicts), paragraph("", _LEGEND)]


def guards_in_words(plant: Plant) -> Iterator[str]:
    """Every step that a device can take, then the relays that those guards name."""
    yield plant.plan.name
    yield paragraph("", "Of the steps whose guards hold, a device takes the first.")
    guards = [guard for device in plant.logic.devices for guard in device.guards.values()]
    for device in plant.logic.devices:
        yield from ("", f"{device.table.kind}.{device.name}", *_steps(device))
    named: set[Relay] = set()
    for term in guards:
        for relay in reads(term):
            if isinstance(relay, Relay) and relay not in named:
                named.add(relay)
                guards.append(relay.term)
    for relay in plant.logic.relays:
        if relay in named:
            yield from ("", f"relay {relay.name}", paragraph("  = ", formula(relay.term)))


def _steps(device: Device) -> Iterator[str]:
    for step in device.table.steps:
        guard = device.guards[step.name]
        if guard is not FALSE:
            yield paragraph(f"  {step.name}: ", f"{', '.join(step.sources)} -> {step.dest}")
            yield paragraph("    when ", formula(guard))


def _in_order(routes: Iterable[Route]) -> list[Route]:
    return sorted(routes, key=lambda route: natural(route.entrance))


def _conflicts(plant: Plant, route: Route) -> list[str]:
    return [other.name for other in _in_order(plant.conflicts[route])]


def _row(plant: Plant, route: Route) -> tuple[str, ...]:
    signal = plant.plan.signals[route.entrance]
    approach = release = ""
    if route in plant.route_locks:
        release = countdown(plant.release(route.entrance))
        if (signal.locking or plant.plan.timing.locking) == "approach":
            approach = " ".join(plant.approach_circuits(route.entrance))
        approach = approach or "always"
    switches = (name if lie == "normal" else f"({name})" for name, lie in route.switches.items())
    cells = (
        route.name,
        signal.lever or "auto",
        " ".join(switches),
        " ".join(route.circuits),
        approach,
        release,
    )
    return tuple(cell or "-" for cell in cells)


def sheet_in_words(plant: Plant) -> list[str]:
    """A tower's locking sheet, in the manner of a dog chart."""

    def levers(lies: dict[str, Position]) -> str:
        order = sorted(lies, key=natural)
        return " ".join(name if lies[name] == "normal" else f"({name})" for name in order)

    rows = [
        (
            each.lever,
            each.route.exit,
            levers(each.when),
            levers(each.switches),
            " ".join(each.signals),
        )
        for each in sorted(locking_sheet(plant), key=lambda each: natural(each.lever))
    ]
    headings = ("Lever", "To", "When", "Locks switches", "Locks signals")
    legend = (
        'A reversed signal lever holds the levers under "When" as they stand, needs and holds '
        'those under "Locks switches", and holds those signal levers normal.'
    )
    lines = table([tuple(cell or "-" for cell in row) for row in rows], headings)
    return ["", "Locking sheet", "", *lines, "", paragraph("", legend)]
