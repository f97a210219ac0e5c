"""The `[[lines]]` shorthand, expanded to plain tracks, switches, signals and stations.

With `lever = 1` and `intermediates = [24, 25]`, on a line from milepost 0:

                       <2Lb       4Rb>
                      .------1S------.           <25
    --0T------------1T-------1M-------3T---15T-----|----24T--
                 2R>   <2La       4Ra>  <4L        24>

A block is named for the milepost of its west end, in tenths. East is the way that mileposts rise.
"""

from dataclasses import dataclass
from itertools import pairwise

from ctc.files.plant.draft import Draft
from ctc.files.plant.format import Line, Siding
from ctc.files.plant.mileposts import Survey
from interlocking.description.plan import Signal, Switch, Track
from interlocking.support.problems import Keys

SWITCH_FEET = 200


@dataclass(frozen=True)
class _Mark:
    """What stands between two blocks: an end of the line, a siding, or intermediate signals."""

    label: str
    keys: Keys
    west: float
    east: float
    west_joint: str
    east_joint: str


def expand_lines(draft: Draft, survey: Survey) -> None:
    """Raises FileError if a line cannot be laid out."""
    before = len(draft.mistakes)
    for n, line in enumerate(draft.file.lines):
        _Expansion(draft, survey, line, ("lines", n)).lay()
    if len(draft.mistakes) > before:
        raise draft.mistakes.error()


class _Expansion:
    def __init__(self, draft: Draft, survey: Survey, line: Line, keys: Keys) -> None:
        self._draft, self._survey, self._line, self._keys = draft, survey, line, keys
        self._circuits: set[str] = set()
        self._numbers: dict[int, int] = {}
        for n, signal in enumerate(line.intermediates):
            if self._numbers.setdefault(signal.number, n) != n:
                message = f"{signal.number} is given twice; remove one"
                draft.fault((*keys, "intermediates", n), message)

    def lay(self) -> None:
        line = self._line
        west, east = sorted(map(self._end, line.ends, line.mileposts), key=lambda mark: mark.west)
        marks = [self._siding(s, (*self._keys, "sidings", n)) for n, s in enumerate(line.sidings)]
        posts = {number: self._post(number) for number in self._numbers}
        marks = sorted([*marks, *dict.fromkeys(posts.values())], key=lambda mark: mark.west)
        if not self._fit(west, marks, east):
            return
        # The block on each side of every mark.
        blocks: dict[tuple[_Mark, bool], str] = {}
        for left, right in pairwise((west, *marks, east)):
            blocks[left, True] = blocks[right, False] = self._block(left, right)
        for number, n in self._numbers.items():
            post, kind = posts[number], line.intermediates[n].type
            signal = Signal(at=post.west_joint, into=blocks[post, number % 2 == 0], type=kind)
            self._add(
                "signals", f"{line.prefix}{number}", signal, (*self._keys, "intermediates", n)
            )

    def _add(self, table: str, name: str, part: object, keys: Keys) -> None:
        self._draft.add(table, name, part, self._draft.origin(keys))

    def _end(self, joint: str, milepost: float) -> _Mark:
        keys = (*self._keys, "mileposts")
        at = self._survey.feet(milepost, keys)
        return _Mark(f'end "{joint}"', keys, at, at, joint, joint)

    def _post(self, number: int) -> _Mark:
        """Neighbouring numbers stand at the even one's milepost; 24 pairs with 25 before 23."""
        numbers = self._numbers
        if number % 2 and number - 1 in numbers:
            number -= 1
        elif number % 2 and number + 1 in numbers and number + 2 not in numbers:
            number += 1
        keys = (*self._keys, "intermediates", numbers[number])
        at, joint = self._survey.feet(number / 10, keys), f"{self._line.prefix}mp{number / 10}"
        return _Mark(f"signal {number}", keys, at, at, joint, joint)

    def _siding(self, siding: Siding, keys: Keys) -> _Mark:
        middle = self._survey.feet(siding.milepost, (*keys, "milepost"))
        start, end = middle - siding.feet / 2, middle + siding.feet / 2
        west, west_signals, east, east_signals = siding.four_levers
        mark = _Mark(
            siding.name, keys, start - SWITCH_FEET, end + SWITCH_FEET, f"{west}p", f"{east}p"
        )
        if taken := [name for name in (west, east) if name in self._draft.file.switches]:
            first = self._draft.place(("switches", taken[0]))
            self._draft.fault(keys, f"switch {taken[0]} is already at {first}; use other levers")
            return mark
        self._switch(west, west_signals, "RL", siding, keys)
        self._track(f"{west}M", (f"{west}n", f"{east}n"), start, end, self._line.mph, keys)
        self._track(f"{west}S", (f"{west}r", f"{east}r"), start, end, siding.mph, keys)
        self._switch(east, east_signals, "LR", siding, keys)
        self._add("stations", siding.name, (f"{west}T", f"{west}M", f"{west}S", f"{east}T"), keys)
        return mark

    def _switch(self, name: str, lever: str, sides: str, siding: Siding, keys: Keys) -> None:
        points, normal, reverse, circuit = (name + suffix for suffix in "pnrT")
        switch = Switch(
            points=points,
            normal=normal,
            reverse=reverse,
            circuit=circuit,
            feet=SWITCH_FEET,
            mph=siding.mph,
            dual_control=self._line.dual_control,
        )
        self._add("switches", name, switch, keys)
        entering, leaving = (lever + side for side in sides)
        for joint, thrown, letter in (
            (points, entering, ""),
            (normal, leaving, "a"),
            (reverse, leaving, "b"),
        ):
            signal = Signal(at=joint, into=circuit, lever=thrown)
            self._add("signals", thrown + letter, signal, keys)

    def _block(self, left: _Mark, right: _Mark) -> str:
        name = f"{self._line.prefix}{int(self._survey.milepost(left.east) * 10 + 1e-6)}T"
        while name in self._circuits or name[:-1] in self._draft.file.switches:
            name += "a"
        self._circuits.add(name)
        ends = left.east_joint, right.west_joint
        self._track(name, ends, left.east, right.west, self._line.mph, self._keys)
        return name

    def _track(
        self,
        name: str,
        ends: tuple[str, str],
        start: float,
        end: float,
        mph: float | None,
        keys: Keys,
    ) -> None:
        mileposts = self._survey.milepost(start), self._survey.milepost(end)
        # Unchecked, since a siding that runs off the line is reported in words of its own.
        feet = round(end - start, 1)
        track = Track.model_construct(ends=ends, feet=feet, mph=mph, mileposts=mileposts)
        self._add("tracks", name, track, keys)

    def _fit(self, west: _Mark, marks: list[_Mark], east: _Mark) -> bool:
        """Each mark must leave room for a block on both sides."""
        if east.west - west.east < 1:
            self._draft.fault(west.keys, "both ends are at one place; move one")
            return False
        inside, fits = [], True
        for mark in marks:
            if mark.west - west.east >= 1 and east.west - mark.east >= 1:
                inside.append(mark)
            else:
                message = (
                    f"{self._told(mark)} is not between {self._told(west)} and {self._told(east)}"
                )
                self._draft.fault(mark.keys, f"{message}; move it, or lengthen the line")
                fits = False
        for left, right in pairwise(inside):
            if right.west - left.east < 1:
                message = f"{self._told(right)} overlaps {self._told(left)}; move one"
                self._draft.fault(right.keys, message)
                fits = False
        return fits

    def _told(self, mark: _Mark) -> str:
        posts = dict.fromkeys(f"{self._survey.milepost(at):.2f}" for at in (mark.west, mark.east))
        return f"{mark.label} (milepost {' to '.join(posts)})"
