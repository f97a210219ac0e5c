"""The symbols of the board. Every state has a shape of its own, so none depends on colour."""

# ruff: noqa: RUF001

from panels.diagram.drawing import DIAMOND, FALLING, RISING, SHAPES
from panels.presenter.lamps import SignalState

LIT, DARK = "●", "○"
SHOWING, NOT_SHOWING = "◆", "◇"
UP, DOWN = "▲", "▽"
BLOCKED = "⊘"
OUT_OF_SERVICE = "×"
DISAGREES = "≠"
OPEN_LEG = "·"
STALE = "╌"
LEADER = "┊"
HANDLES = {-1: FALLING, 0: "│", 1: RISING}
LIES = {"normal": "N", "reverse": "R", None: "?"}

# Track by its state, and clear track by the kind of authority that is over it.
RAILS = {
    state: dict(zip(SHAPES, shapes + DIAMOND, strict=True))
    for state, shapes in {
        "track": SHAPES[:-1],
        "lined": "━┏┓┗┛▞▚",
        "locked": "═╔╗╚╝▞▚",
        "timing": "┅┏┓┗┛▞▚",
        "occupied": "▬▬▬▬▬▰▰",
        "undetected": "┄" + SHAPES[1:-1],
        "remembered": "▭▭▭▭▭▱▱",
        "stale": STALE + SHAPES[1:-1],
        "limits": "╪" + SHAPES[1:-1],
        "conditional-stop": "╫" + SHAPES[1:-1],
        "slow": "≈" + SHAPES[1:-1],
    }.items()
}

LEGEND = """\
───  clear      ━━━  lined     ═══  locked    ┅┅┅  running time    ▬▬▬  occupied
╪╪╪  limits     ╫╫╫  Form Y    ≈≈≈  slow      ╌╌╌  stale: the line is down
┄┄┄  not fully detected        ▭▭▭  a train is remembered there
○ ●  track lamp, dark and lit      » «  traffic      ◇ ◆  indicator, dark and lit
1:N 1:R  switch normal, reverse    1:?  out of correspondence    1⊘N  blocked
5:n  released to a crew            5:!  its seal is broken
2R├●  Stop    2R├►  clear    2R├◌  waiting    2R├◔ 3:50  running time
2R⊘●  blocked    2R├×  out of service    (A)  the track goes on at the other (A)"""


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


def indicator(shown: str) -> str:
    """A letter as itself, and a colour by its initial."""
    if len(shown) == 1 and shown.isascii():
        return shown.upper()
    if shown in ("red", "yellow", "green"):
        return shown[0]
    return NOT_SHOWING if shown == "dark" else SHOWING
