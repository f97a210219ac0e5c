"""The dispatcher's console: Textual widgets, and nothing that another screen would need.

Each pane paints itself from the presenter's `UiState`, and `app` carries commands to the railroad
and its news back.
"""

from panels.console.app import Console as Console
