"""A field station hands a control to the interlocking. What is refused is dropped, never stored."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ctc.field.field import Field
from ctc.model.columns import LETTER, POSITION, Column
from interlocking.description.plan import SIDES
from interlocking.layout.routes import Route
from interlocking.logic.terms import Input
from interlocking.plant import Plant


@dataclass(frozen=True)
class Control:
    """A column as it stood when its button was pressed.

    With `local`, it only releases its switch levers to a crew, or takes them back.
    """

    column: Column
    levers: Mapping[str, str]
    toggles: frozenset[str]
    route: Route | None = None
    local: bool | None = None


def routes_of(plant: Plant, lever: str, letter: str) -> list[Route]:
    """The routes that one side of a signal lever can clear."""
    signals = plant.graph.signal_levers[lever]
    thrown = (name for name in signals if plant.plan.signals[name].lever == lever + letter)
    return [route for name in thrown for route in plant.routes_from[name]]


def deliver(control: Control, field: Field) -> list[str]:
    """Signals are taken away, then switches are called, then signals asked. Returns refusals."""
    if control.local is not None:
        return list(_hand_over(control, field))
    _set_levels(control, field, withdraw=True)
    refusals = list(_call_switches(control, field))
    _set_levels(control, field, withdraw=False)
    for lever in control.column.signal_levers:
        if control.levers[lever] != "N":
            refusals += _ask_signal(control, field, lever)
    return refusals


def _hand_over(control: Control, field: Field) -> Iterator[str]:
    for name in control.column.switch_levers:
        if local := field.plant.switches.levers[name].local:
            field.control({local.release if control.local else local.take_back: True})
            if control.local and field.engine.value(local.central):
                reasons = "; ".join(field.interlocking.reasons(local.unheld))
                yield f"Lever {name} is not released to local control: {reasons}"


def _disagrees(control: Control, route: Route) -> bool:
    wanted = {lever: POSITION[control.levers[lever]] for lever in control.column.switch_levers}
    return any(wanted.get(lever, position) != position for lever, position in route.levers.items())


def _set_levels(control: Control, field: Field, withdraw: bool) -> None:
    """With `withdraw`, a route that never cleared gives way to its own column's switch levers."""
    levels: dict[Input, bool] = {}
    for name in control.column.signal_levers:
        lever, letter = field.plant.signal_levers[name], control.levers[name]
        if withdraw and any(
            field.interlocking.route_state(route) == "lined" and _disagrees(control, route)
            for route in routes_of(field.plant, name, letter)
        ):
            letter = "N"
        levels |= {lever.sides[side]: LETTER[side] == letter for side in SIDES}
        levels[lever.fleet] = f"fleet.{name}" in control.toggles
        levels[lever.call_on] = f"call-on.{name}" in control.toggles
    field.control(levels)


def _call_switches(control: Control, field: Field) -> Iterator[str]:
    for name in control.column.switch_levers:
        if (lock := field.plant.switch_locks.get(name)) and lock.permit is not None:
            field.control({lock.permit: control.levers[name] == "R"})
            continue
        lever, position = field.plant.switches.levers[name], POSITION[control.levers[name]]
        # Even if it is called so already, since a machine that did not move is then sent it again.
        field.control({lever.control[position]: True})
        if not field.engine.value(lever.called[position]):
            reasons = field.interlocking.why_switch(lever.pieces[0].name)
            yield f"Lever {name} {LETTER[position]} is refused: {'; '.join(reasons)}"


def _ask_signal(control: Control, field: Field, lever: str) -> Iterator[str]:
    plant, interlocking, letter = field.plant, field.interlocking, control.levers[lever]
    routes = routes_of(plant, lever, letter)
    if control.route in routes:
        routes = [control.route]
    meant = [route for route in routes if not _disagrees(control, route)] or routes
    lying = [route for route in meant if field.engine.value(plant.route_locks[route].called)]
    # With a switch refused, the signal would clear for a route that nobody meant.
    if lying:
        field.control({plant.signal_levers[lever].coded: True})
    if not routes:
        yield f"Lever {lever} {letter} is refused: it has no signal on that side"
    elif all(interlocking.route_state(route) in ("idle", "lit", "timing") for route in lying):
        route = (lying or meant)[0]
        yield f"Signal {route.entrance} is refused: {'; '.join(interlocking.refusal(route))}"
