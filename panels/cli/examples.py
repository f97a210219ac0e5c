"""The examples at the foot of each `--help`."""

from collections.abc import Callable

import typer

EXAMPLES = {
    "": ("run --guide", "run shasta --auto", "lessons time-release", "prove siding"),
    "run": (
        "run --guide",
        "run siding --speed 4 --timing release=30s",
        "run layout.toml --wiring wiring.toml --state layout.state",
        "run redding --headless --broker mqtt://localhost",
        "run --attach mqtt://localhost --post dispatcher",
    ),
    "play": ("play siding meet.txt", "play siding --json", "play --attach mqtt://localhost"),
    "plants": ("plants", "plants siding my-layout"),
    "lessons": ("lessons", "lessons time-release"),
    "check": ("check layout.toml", "check siding --wiring wiring.toml"),
    "routes": ("routes siding", "routes layout.toml --guards"),
    "prove": ("prove siding", "prove layout.toml --script fault.txt"),
    "points": ("points siding", "points siding --csv"),
    "draw": ("draw siding -o faceplate.svg", "draw siding --wiring wiring.toml -o terminals.svg"),
    "schema": ("schema plant",),
    "probe": ("boards probe /dev/ttyUSB0", "boards probe COM3 --model cmri-smini --baud 19200"),
    "example": ("boards example my-panel",),
    "starter": ("boards starter siding --model waveshare-io-8ch --column 1",),
    "simulate": ("boards simulate siding --wiring wiring.toml",),
    "watch": ("boards watch siding --wiring wiring.toml",),
    "walk": ("boards walk siding --wiring wiring.toml --seconds 2",),
}


def epilog(verb: str) -> str | None:
    lines = [f"  leverman {example}" for example in EXAMPLES.get(verb, ())]
    # \b keeps the lines from being filled as a paragraph.
    return "\n".join(["\b", "Examples:", *lines]) if lines else None


def add_verbs(app: typer.Typer, *verbs: Callable[..., None]) -> None:
    """A list of verbs shows the whole first sentence of each, which Typer would cut short."""
    for verb in verbs:
        summary = (verb.__doc__ or "").split("\n")[0].split(". ")[0].rstrip(".") + "."
        app.command(epilog=epilog(verb.__name__), short_help=summary)(verb)
