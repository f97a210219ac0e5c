"""The files that users write, read whole or not at all.

The modules here lead from bytes to a checked model, and `plant` and `wiring` go on from there.
Every step notes its mistakes and goes on if it can, so that one FileError lists them together.
"""

from ctc.files.mistakes import FileError as FileError
from ctc.files.plant.loading import load_plant as load_plant
from ctc.files.shipped import shipped_plants as shipped_plants
from ctc.files.text import decode as decode
from ctc.files.text import read_text as read_text
from ctc.files.wiring.loading import load_wiring as load_wiring
