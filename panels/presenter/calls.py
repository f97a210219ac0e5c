"""What a calling train wants, and the commands that would answer it."""

from typing import NamedTuple

from ctc.api.snapshot import TrainView
from ctc.api.words import quoted
from ctc.model.columns import LETTER
from interlocking.layout.routes import Route
from panels.presenter.selection import Exit, exits
from panels.presenter.state import UiState


class Wish(NamedTuple):
    """Of a train that waits for a lock or an indicator, and not for a signal."""

    text: str
    answer: str
    command: str


def offered(ui: UiState, train: TrainView) -> list[Exit]:
    """The routes that take it where it is bound, if it has said."""
    routes = exits(ui.territory.plant, train.signal or "")
    return [choice for choice in routes if choice.route.name in train.routes] or routes


def wish(ui: UiState, train: TrainView) -> Wish:
    name = train.wants or ""
    held, indicator = f"is held by {name}", ui.graph.plan.indicators.get(name)
    if indicator is None:
        return Wish(f"asks for lock {name}", "release the lock", f"unlock {quoted(name)}")
    for aspect in indicator.by_hand[:1]:
        return Wish(held, f"show {aspect}", f"show {quoted(name)} {quoted(aspect)}")
    return Wish(held, "authority to pass", f"pass {quoted(name)}")


def answers(ui: UiState) -> list[str]:
    """The commands on offer for the train that is to be answered first."""
    if not ui.calls or ui.snapshot.stale:
        return []
    train = ui.calls[0]
    return [c.command for c in offered(ui, train)] if train.calling else [wish(ui, train).command]


def is_coded(ui: UiState, signal: str) -> bool:
    """It has been asked for, though the code may still be on the line."""
    if ui.lamps.signal(signal) in ("waiting", "clear"):
        return True
    if (lever := ui.lever_of(signal)) is None:
        return False
    thrown = lever.name + ui.snapshot.levers[lever.name] == ui.graph.plan.signals[signal].lever
    return thrown and f"code.{lever.bay.column.button}" in ui.lamps


def by_hand(ui: UiState, route: Route) -> str:
    """The lever moves that would line a route."""
    thrown = ui.graph.plan.signals[route.entrance].lever or ""
    moves = [
        f"{lever} to {LETTER[position]}"
        for lever, position in route.levers.items()
        if ui.snapshot.levers[lever] != LETTER[position]
    ]
    moves.append(f"{thrown[:-1]} to {thrown[-1:]}")
    return f"By hand: lever {', '.join(moves)}" + ("." if ui.territory.tower else ", then CODE.")
