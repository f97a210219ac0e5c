"""A track diagram on a character grid, laid out from the track alone.

`chains` and `lines` string the pieces into straight lines joined by diagonal links, `spacing`
orders them from west to east, `stacking` gives each line a level, and `layout` repeats these until
nothing crosses. `tracing` turns the result into a `Drawing`, which knows nothing of colours or
screens. `room` finds blank cells in it for lettering, and `panel_layout` places the levers.
"""

from panels.diagram.drawing import Berth as Berth
from panels.diagram.drawing import Coord as Coord
from panels.diagram.drawing import Drawing as Drawing
from panels.diagram.drawing import SignalMark as SignalMark
from panels.diagram.drawing import SwitchMark as SwitchMark
from panels.diagram.layout import lay_out as lay_out
