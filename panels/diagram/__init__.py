"""A track diagram on a character grid, laid out from the track alone.

`lines` strings the pieces into straight lines joined by diagonal links, `spacing` orders them from
west to east, `stacking` gives each line a level, and `layout` repeats these until nothing crosses.
`tracing` turns the result into a `Drawing`, which knows nothing of colours or screens, and `room`
finds blank cells in it for lettering.
"""

from panels.diagram.drawing import Berth as Berth
from panels.diagram.drawing import Drawing as Drawing
from panels.diagram.drawing import End as End
from panels.diagram.drawing import Point as Point
from panels.diagram.drawing import Rail as Rail
from panels.diagram.drawing import SignalMark as SignalMark
from panels.diagram.drawing import SwitchMark as SwitchMark
from panels.diagram.layout import lay_out as lay_out
