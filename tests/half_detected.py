"""Plants that are not fully detected."""

import random

from tests.random_plants import random_plant

#                <2Lb
#               c------MILL--| mill
#              /
# west -WEST- a-1-b--MID--d--EAST--e--FAR-- east
#           2R>  <2La            4R>
JUNCTION = """
bumpers = ["mill"]
[tracks]
WEST = { ends = ["west", "a"] }
MID = { ends = ["b", "d"] }
EAST = { ends = ["d", "e"] }
FAR = { ends = ["e", "east"] }
MILL = { ends = ["c", "mill"] }
[switches]
1 = { points = "a", normal = "b", reverse = "c" }
[signals]
2R = { at = "a", into = "1T", lever = "2R" }
2La = { at = "b", into = "1T", lever = "2L" }
2Lb = { at = "c", into = "1T", lever = "2L" }
4R = { at = "e", into = "FAR", lever = "4R" }
"""

# An oval with one siding and a spur. Each power switch is wired into the block at its points.
TABLE_TOP = """
scale = "N"
bumpers = ["quarry"]
[tracks]
Front = { ends = ["b", "d"], feet = 2.5 }
Loop = { ends = ["c", "e"], feet = 2.5 }
East = { ends = ["f", "g"], feet = 3 }
West = { ends = ["h", "a"], feet = 3 }
Quarry = { ends = ["q", "quarry"], feet = 1 }
[switches]
1 = { points = "a", normal = "b", reverse = "c", circuit = "West", feet = 0.4 }
3 = { points = "f", normal = "d", reverse = "e", circuit = "East", feet = 0.4 }
9 = { points = "g", normal = "h", reverse = "q", circuit = "East", kind = "hand", feet = 0.4 }
[signals]
2R = { at = "a", into = "West", lever = "2R" }
2La = { at = "b", into = "West", lever = "2L" }
2Lb = { at = "c", into = "West", lever = "2L" }
4Ra = { at = "d", into = "East", lever = "4R" }
4Rb = { at = "e", into = "East", lever = "4R" }
4L = { at = "f", into = "East", lever = "4L" }
"""


def declared(text=JUNCTION, **kinds):
    lines = (f'{name.lstrip("_")} = {{ detection = "{kind}" }}\n' for name, kind in kinds.items())
    return f"{text}\n[circuits]\n{''.join(lines)}"


def random_half_detected(seed, load):
    """`load` makes a territory from a text."""
    pick, text = random.Random(seed), random_plant(seed)
    kinds = pick.choice((["none"], ["spots"], ["none", "spots"]))
    chosen = {c: pick.choice(kinds) for c in load(text).graph.circuits if pick.random() < 0.35}
    return load(declared(text, **chosen))
