"""A track diagram on a character grid, laid out from the track alone.

`loops` first gives every piece a direction and cuts the loops: `directions` cuts wyes and reversing
loops, `ovals` finds the running lines that go round, and `oval_cuts` cuts those. `plainness` tells
them where a cut may fall, and `scissors` finds the crossovers that cross.

`chains` and `lines` then string the pieces into straight lines joined by diagonal links, `ties`
lines up the cut ends, `spacing` orders the lines from west to east, `stacking` gives each a level,
and `layout` repeats these until nothing crosses. `tracing` turns the result into a `Drawing`, which
knows nothing of colours or screens. `room` finds blank cells in it for lettering, and
`panel_layout` places the levers.
"""

from panels.diagram.drawing import Berth as Berth
from panels.diagram.drawing import Coord as Coord
from panels.diagram.drawing import Drawing as Drawing
from panels.diagram.drawing import SignalMark as SignalMark
from panels.diagram.drawing import SwitchMark as SwitchMark
from panels.diagram.layout import lay_out as lay_out
