"""The files that users write, read whole or not at all.

    any file    text, document, locator, keywords, validation: from bytes to a model
    plants      plant_file, over plant_format, shelf, includes, draft, lines, mileposts, columns
                and working
    wiring      wiring_file, over point_list and rack

Every step notes its mistakes and goes on if it can, so that one FileError lists them together.
"""

from ctc.files.mistakes import FileError
from ctc.files.plant_file import load_plant
from ctc.files.shipped import DEFAULT_PLANT, shipped_plants
from ctc.files.text import decode, read_text
from ctc.files.wiring_file import load_wiring

__all__ = [
    "DEFAULT_PLANT",
    "FileError",
    "decode",
    "load_plant",
    "load_wiring",
    "read_text",
    "shipped_plants",
]
