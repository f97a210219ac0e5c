"""The files that users write, read whole or not at all.

    any file    text, document, locator, keywords, validation: from bytes to a model
    plants      plant_file, over plant_format, shelf, includes, draft, lines, mileposts, columns
                and working
    wiring      wiring_file, over point_list and rack

Every step notes its mistakes and goes on if it can, so that one FileError lists them together.
"""

from ctc.files.mistakes import FileError as FileError
from ctc.files.plant_file import load_plant as load_plant
from ctc.files.shipped import DEFAULT_PLANT as DEFAULT_PLANT
from ctc.files.shipped import shipped_plants as shipped_plants
from ctc.files.text import decode as decode
from ctc.files.text import read_text as read_text
from ctc.files.wiring_file import load_wiring as load_wiring
