"""The dispatcher's console: a client of the running railroad, like any script.

`ui` holds what the panes share, each pane paints itself from it, and `app` carries commands to
the railroad and snapshots back.
"""

from panels.console.app import Console as Console
