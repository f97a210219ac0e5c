"""One language for scripts and the console's command line.

`language` and `arguments` parse it, and each module imported here adds its commands. `parts` gives
a command what it works on. `posts` and `reach` say who may give which.
"""

from ctc.commands import (  # noqa: F401
    asking,
    authorities,
    automatic,
    crew,
    dispatching,
    records,
    running,
    trackside,
)
from ctc.commands.language import LANGUAGE as LANGUAGE
