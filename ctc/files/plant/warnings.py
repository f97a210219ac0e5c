"""A plant's warnings, each with its place, but for those that the file says are intended."""

from collections.abc import Iterator
from functools import partial
from math import inf

from ctc.files.mistakes import Mistake
from ctc.files.plant.draft import Draft
from ctc.model.territory import SpeedZone
from interlocking.description.plan import Track
from interlocking.layout.layout import Layout
from interlocking.layout.release_times import short_releases


def plant_warnings(draft: Draft, layout: Layout) -> Iterator[Mistake]:
    file, used = draft.file, set()
    for problem in (*layout.warnings, *short_releases(layout, partial(_posted, file.speeds))):
        place = draft.place(problem.keys)
        parts = (place.subject, ".".join(map(str, problem.keys[:2])))
        joints = ("", *(f" at {name}" for name in problem.message.split('"')[1::2]))
        if matches := {part + at for part in parts for at in joints}.intersection(file.intended):
            used |= matches
        else:
            yield Mistake(place, problem.message)
    for n, entry in enumerate(file.intended):
        if entry not in used:
            cure = 'remove it, or name the part as its warning does, like "switches.1"'
            yield Mistake(draft.place(("intended", n)), f'no warning is about "{entry}"; {cure}')


def _posted(speeds: tuple[SpeedZone, ...], track: Track) -> float:
    """The lowest limit that the speed table sets anywhere on a track."""
    if not track.mileposts:
        return inf
    low, high = sorted(track.mileposts)
    zones = (z for z in speeds if min(z.mileposts) < high and low < max(z.mileposts))
    return min((min(z.passenger, z.freight, z.engine) for z in zones), default=inf)
