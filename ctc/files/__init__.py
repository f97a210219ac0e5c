"""The files that users write, read whole or not at all.

    text, document, locator, keywords, validation    from bytes to a model, for every kind of file
    plant_format, includes, lines, mileposts, columns    from a plant file to a Territory
    wiring_file, point_list    from a wiring file to a hal.Wiring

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
