"""The field as a crew sees it at one station, and what they can do there."""

from rich.cells import set_cell_size

from ctc.api.snapshot import DeviceView
from interlocking.description.plan import DARK
from interlocking.layout.track import Piece
from panels.console import symbols
from panels.console.listing import Ink, Row, Rows
from panels.presenter import actions
from panels.presenter.equipment import picture_of
from panels.presenter.state import UiState

NAME, LIGHTS = 26, 22
_INKS = {"green": "green", "yellow": "yellow", "red": "red", "lunar": "lunar", "white": "lunar"}


def field_rows(ui: UiState) -> Rows:
    panel, graph = ui.panel, ui.graph
    station = ui.station()

    def here(piece: Piece) -> bool:
        return panel.station_near(panel.x_of[piece]) is station

    plan = graph.plan
    lights = (name for name, i in plan.indicators.items() if here(graph.joints[i.at][0]))
    detectors = (name for name, d in plan.detectors.items() if here(graph.circuits[d.circuit][0]))
    signals = sorted(plan.signals, key=lambda name: ui.drawing.signals[name].x)
    rows = [
        *(_signal(ui, name) for name in signals if here(graph.admits[name])),
        *(_indicator(ui, name) for name in lights),
        *(_switch(ui, on) for on in graph.groups.values() if here(on[0])),
        *(_detector(ui, name) for name in detectors),
        *(_equipment(ui, view) for view in ui.snapshot.equipment),
    ]
    return Rows(f"In the field at {station.name}" if station else "In the field", rows)


def _name(kind: str, name: str) -> Ink:
    return set_cell_size(f"{kind} {name}", NAME - 1) + " ", "bright"


def _lens(colour: str) -> Ink:
    """A letter as well as a colour, and a star if it flashes."""
    plain = colour.removeprefix("flashing-")
    if colour == DARK:
        return f"{symbols.DARK}   ", "dim"
    return f"{symbols.LIT}{plain[0].upper()}{'*' if plain != colour else ' '} ", _INKS[plain]


def _signal(ui: UiState, name: str) -> Row:
    view = ui.snapshot.signals[name]
    rule = ui.territory.plant.rulebook.rules[view.rule]
    said = "dark" if set(view.heads) == {DARK} else f"{view.rule}: {rule.name}"
    gap = " " * (LIGHTS - 4 * len(view.heads)), "ground"
    cells = [_name("Signal", name), *map(_lens, view.heads), gap, (said, "ground")]
    return Row(cells, actions.signal_actions(ui, name), rule.meaning)


def _indicator(ui: UiState, name: str) -> Row:
    shown, part = ui.snapshot.indicators[name], ui.graph.plan.indicators[name]
    ink = _INKS.get(shown.removeprefix("flashing-"), "dim" if shown == DARK else "bright")
    lamp = symbols.DARK if shown == DARK else symbols.LIT
    note = f"It holds trains when it is {' or '.join(part.stops)}." if part.stops else ""
    cells = [_name("Indicator", name), (f"{lamp} {shown}", ink)]
    return Row(cells, actions.indicator_actions(ui, name), note)


def _switch(ui: UiState, group: list[Piece]) -> Row:
    piece = group[0]
    part, view = ui.graph.plan.switches[piece.name], ui.snapshot.switches[piece.name]
    lie = {"normal": "derailing", "reverse": "closed"} if part.derail else {}
    where = "neither way" if view.position == "none" else lie.get(view.position, view.position)
    state = f"{part.kind}, locked" if view.locked else part.kind
    if lock := ui.snapshot.locks.get(piece.lock or ""):
        door = ("padlock on", "padlock off") if part.low else ("box closed", "box open")
        state = f"{door[lock.open]}, {lock.state}{'' if lock.sealed else ', SEAL BROKEN'}"
    label = "/".join(each.name for each in group)
    cells = [_name("Derail" if part.derail else "Switch", label), (where.ljust(LIGHTS), "ground")]
    note = _block_indicators(ui, piece.lock) if piece.lock else ""
    return Row([*cells, (state, "ground")], actions.switch_actions(ui, piece), note)


def _block_indicators(ui: UiState, lock: str) -> str:
    view = ui.snapshot.locks[lock]
    points, frog = ("clear" if clear else "occupied" for clear in view.blocks_clear)
    return f"Block indicators: {points} on the points side, {frog} on the frog side."


def _detector(ui: UiState, name: str) -> Row:
    tripped, kind = f"detector.{name}" in ui.lamps, ui.graph.plan.detectors[name].kind
    state = ("TRIPPED".ljust(LIGHTS), "red") if tripped else ("set".ljust(LIGHTS), "ground")
    cells = [_name("Detector", name), state, (kind, "ground")]
    return Row(cells, actions.detector_actions(ui, name))


def _equipment(ui: UiState, view: DeviceView) -> Row:
    picture = picture_of(ui, view)
    state = ", ".join(view.states), _INKS.get(picture.colour, "ground")
    cells = [_name(view.kind.capitalize(), view.name), state]
    return Row(cells, picture.actions, "; ".join(view.reasons))
