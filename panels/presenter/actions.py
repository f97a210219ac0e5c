"""What a crew in the field can do with each thing, as labels with their commands."""

from ctc.api.words import quoted
from interlocking.description.plan import DARK
from interlocking.layout.track import Piece
from panels.presenter.state import UiState

Actions = list[tuple[str, str]]


def signal_actions(ui: UiState, name: str) -> Actions:
    actions = [("why", f"why signal {quoted(name)}")]
    if ui.graph.plan.signals[name].button:
        actions.append(("push its button", f"push {quoted(name)}"))
    if ui.snapshot.signals[name].stop:
        actions.append(("authority to pass", f"pass {quoted(name)}"))
    return actions


def indicator_actions(ui: UiState, name: str) -> Actions:
    by_hand = ui.graph.plan.indicators[name].by_hand
    given = (*by_hand, DARK) if by_hand else ()
    shows = [(aspect, f"show {quoted(name)} {quoted(aspect)}") for aspect in given]
    return [*shows, ("why", f"why {quoted(name)}")]


def switch_actions(ui: UiState, switch: Piece) -> Actions:
    name, dual_control = quoted(switch.name), ui.graph.plan.switches[switch.name].dual_control
    verbs = []
    if letter := ui.snapshot.levers.get(switch.lock or ""):
        verbs.append("unlock" if letter == "N" else "relock")
    if lock := ui.snapshot.locks.get(switch.lock or ""):
        verbs += ["close" if lock.open else "open", "push"]
        verbs.append("emergency" if lock.sealed else "reseal")
    actions = [(verb, f"{verb} {name}") for verb in verbs]
    if dual_control or not switch.lever:
        other = "N" if ui.snapshot.switches[switch.name].position == "reverse" else "R"
        actions.append((f"throw {other}", f"hand {name} {other}"))
    if dual_control:
        actions += [(f"selector to {way}", f"selector {name} {way}") for way in ("hand", "motor")]
    if f"lever.{switch.lever}.local" in ui.lamps:
        actions += [(f"button {letter}", f"button {name} {letter}") for letter in "NR"]
        actions.append(("take back", f"local {name} off"))
    elif f"lever.{switch.lever}.local" in ui.territory.lamps:
        actions.append(("release to the crew", f"local {name}"))
    return [*actions, ("why", f"why switch {name}")]


def detector_actions(ui: UiState, name: str) -> Actions:
    verb = "reset" if f"detector.{name}" in ui.lamps else "trip"
    return [(verb, f"{verb} {quoted(name)}")]
