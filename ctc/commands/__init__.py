"""One language for scripts and the console's command line. Each module adds its commands."""

from ctc.commands import (
    asking,
    automatic,
    crew,
    dispatching,
    duties,
    equipment,
    records,
    running,
    trackside,
)
from ctc.commands.language import LANGUAGE

__all__ = [
    "LANGUAGE",
    "asking",
    "automatic",
    "crew",
    "dispatching",
    "duties",
    "equipment",
    "records",
    "running",
    "trackside",
]
