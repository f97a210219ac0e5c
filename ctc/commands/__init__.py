"""One language for scripts and the console's command line. Each module adds its commands."""

from ctc.commands import asking, dispatching, running, trackside
from ctc.commands.language import LANGUAGE

__all__ = ["LANGUAGE", "asking", "dispatching", "running", "trackside"]
