"""The symbols of the board. Every state has a shape of its own, so none depends on colour."""

from panels.console.lamps import SignalState, TrackState
from panels.diagram.drawing import DIAMOND, FALLING, RISING, SHAPES

LIT, DARK = "●", "○"
UP, DOWN = "▲", "▽"
BLOCKED = "⊘"
DISAGREES = "≠"
OPEN_LEG = "·"
STALE = "╌"
HANDLES = {-1: FALLING, 0: "│", 1: RISING}
LIES = {"normal": "N", "reverse": "R", None: "?"}

RAILS: dict[TrackState, dict[str, str]] = {
    "track": dict(zip(SHAPES, SHAPES, strict=True)),
    "lined": dict(zip(SHAPES, f"━┏┓┗┛▞▚{DIAMOND}", strict=True)),
    "occupied": dict(zip(SHAPES, f"▬▬▬▬▬▰▰{DIAMOND}", strict=True)),
}


def arrow(eastward: bool) -> str:
    return "►" if eastward else "◄"


def traffic(eastward: bool) -> str:
    return "»" if eastward else "«"


def head(state: SignalState, eastward: bool, semaphore: bool = False) -> str:
    if semaphore and state in ("stop", "clear"):
        return "━" if state == "stop" else FALLING if eastward else RISING
    return {"stop": LIT, "clear": arrow(eastward), "waiting": "◌", "timing": "◔"}[state]


def headed(name: str, eastward: bool) -> str:
    return name + arrow(True) if eastward else arrow(False) + name
