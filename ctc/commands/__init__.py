"""One language for scripts and the console's command line.

`language` and `arguments` parse it, and each module imported here adds its commands.
"""

from ctc.commands import (  # noqa: F401
    asking,
    authorities,
    automatic,
    crew,
    dispatching,
    equipment,
    records,
    running,
    trackside,
)
from ctc.commands.language import LANGUAGE as LANGUAGE
