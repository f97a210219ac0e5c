"""Ovals, wyes, reversing loops, figures of eight and scissors."""

# ruff: noqa: RUF001

from itertools import count, pairwise
from random import Random

import pytest

from ctc import load_plant
from panels.diagram import Drawing
from panels.diagram.panel_layout import PITCH, PanelLayout
from tests.panels.diagram.sketches import checked, connectors, plant


class Oval:
    """Running lines through stations of random track, listed in any order and direction."""

    def __init__(self, seed: int) -> None:
        self.chance, self._numbers = Random(seed), count()
        self.lines = self.chance.randint(1, 3)
        self.station_of: dict[str, str] = {}
        self._pieces: list[list[str]] = []
        self._at = [self._joint() for _ in range(self.lines)]
        starts = list(self._at)
        stations = self.chance.randint(1, 3)
        crossovers = [self.chance.randrange(stations) for _ in range(self.lines - 1)]
        for station in range(stations):
            self._station = f"Town{station}"
            for line in range(self.lines):
                self._track(line)
            for line in [line for line, at in enumerate(crossovers) if at == station]:
                self._crossover(line)
            for _ in range(self.chance.randint(1, 3)):
                self._something()
            self._station = ""
            for line in range(self.lines):
                for _ in range(self.chance.randint(1, 2)):
                    self._track(line)
        closing = dict(zip(self._at, starts, strict=True))
        self.chance.shuffle(self._pieces)
        self.graph = plant(*(" ".join(closing.get(w, w) for w in each) for each in self._pieces))

    def _joint(self) -> str:
        return f"j{next(self._numbers)}"

    def _add(self, *joints: str) -> None:
        name = f"{next(self._numbers)}"
        circuit = name if len(joints) == 2 else f"{name}T"
        if len(joints) == 2 and self.chance.random() < 0.5:
            joints = joints[::-1]
        self._pieces.append([name, *joints])
        if self._station:
            self.station_of[circuit] = self._station

    def _advance(self, line: int) -> tuple[str, str]:
        west, self._at[line] = self._at[line], self._joint()
        return west, self._at[line]

    def _track(self, line: int) -> None:
        self._add(*self._advance(line))

    def _switch(self, line: int, facing: bool, leg: str, curved: bool = False) -> None:
        points, heel = self._advance(line)[:: 1 if facing else -1]
        self._add(points, *((leg, heel) if curved else (heel, leg)))

    def _crossover(self, line: int) -> None:
        leg, facing = self._joint(), self.chance.random() < 0.5
        self._switch(line, facing, leg)
        if self.chance.random() < 0.2:
            self._add(leg, leg := self._joint())
        self._switch(line + 1, not facing, leg)

    def _something(self) -> None:
        kinds = ["siding", "spur"] + ["crossover", "scissors"] * (self.lines > 1)
        kind, one, two = self.chance.choice(kinds), self._joint(), self._joint()
        line, curved = self.chance.randrange(self.lines), self.chance.random() < 0.2
        if kind == "siding":
            self._switch(line, True, one, curved)
            self._track(line)
            self._switch(line, False, two)
            self._add(one, two)
        elif kind == "spur":
            self._switch(line, self.chance.random() < 0.5, one, curved)
            self._add(one, two)
        elif kind == "crossover":
            self._crossover(self.chance.randrange(self.lines - 1))
        else:
            line = self.chance.randrange(self.lines - 1)
            for each, legs in ((line, (one, two)), (line + 1, (two, one))):
                self._switch(each, True, legs[0])
                self._switch(each, False, legs[1])


def cut_tracks(drawing: Drawing) -> set[str]:
    return {rail.piece.name for rail in drawing.rails if rail[:2] in drawing.leads}


def pairs(drawing: Drawing) -> list[list[tuple[int, int]]]:
    """Where the two connectors of each cut are, the western first."""
    ends = sorted(drawing.ends, key=lambda end: end.x)
    return [[(e.x, e.y) for e in ends if e.joint == joint] for joint in connectors(drawing)]


@pytest.mark.parametrize("named", [True, False], ids=["stations", "no stations"])
def test_any_oval_is_cut_once_a_line_in_open_track_and_its_ends_line_up(named):
    for seed in range(40):
        oval = Oval(seed)
        station_of = oval.station_of if named else {}
        drawing = checked(oval.graph, PITCH, station_of=station_of)
        picture, cuts = f"seed {seed}\n{drawing.text()}", pairs(drawing)
        assert len(cuts) == oval.lines, picture
        assert all(west[1] == east[1] for west, east in cuts), picture
        assert len({(west[0], east[0]) for west, east in cuts}) == 1, picture
        for joint in connectors(drawing):
            pieces = oval.graph.joints[joint]
            assert any(not p.switch and p.circuit not in station_of for p in pieces), picture
        running = {y for (_, y), _ in cuts}
        towns = [station_of.get(r.piece.circuit) for r in drawing.rails if r.y in running]
        changes = sum(a != b for a, b in pairwise(filter(None, towns)))
        assert changes == max(len(set(station_of.values())) - 1, 0), picture


def sketch(pieces: str, **stations: str) -> Drawing:
    station_of = {circuit: name for name, listed in stations.items() for circuit in listed.split()}
    return checked(plant(*pieces.split(",")), PITCH, station_of=station_of)


def test_an_oval_is_cut_in_a_track_and_keeps_its_signals_beside_their_switch():
    graph = plant("M b d", "S c e", "1 a b c", "3 f d e", "R f a", signals=("2R a 1T", "4L f 3T"))
    assert checked(graph).text().splitlines()[1:] == [
        "                ╭─ ───────○────── ─╮",
        "               ╱                    ╲",
        "              ╱                      ╲    ●┤4L",
        "(A)─────── ──○──── ───────○────── ────○── ───────○──────(A)",
        "      2R├●  1:N                      3:N",
    ]


def test_a_running_line_is_straight_even_through_a_reverse_leg():
    drawing = sketch("A a b, 1 b s c, B c a, S s end")
    mark = drawing.switches["1"]
    assert mark.reverse.y == mark.points.y != mark.normal.y


def test_a_station_that_lists_only_its_switches_is_not_cut_between_them():
    drawing = sketch(
        "A a b, 1 b c s, B c d, 3 d e t, C e f, 5 f g u, D g h, 7 h a v",
        North="3T 7T 5T",
        South="1T",
    )
    assert sorted("1357", key=lambda name: drawing.switches[name].points.x) == list("3571")


def test_a_line_that_goes_twice_round_keeps_the_crossovers_between_its_laps():
    drawing = sketch("A a b, 1 b c x, 3 d c y, B d e, C e f, 5 g f x, 7 g h y, D h a")
    assert connectors(drawing).keys() == {"a", "e"}


def test_a_universal_crossover_on_an_oval_is_not_taken_for_a_scissors():
    drawing = sketch("1 a b x, 3 c b y, A c a, 5 e d x, 7 e f y, B f d")
    assert cut_tracks(drawing) == {"A", "B"} and not drawing.scissors


def test_each_line_is_cut_in_its_longest_open_track(tmp_path):
    (tmp_path / "ring.toml").write_text(TWO_WAYS)
    assert connectors(PanelLayout(load_plant(tmp_path / "ring.toml")).drawing).keys() == {"a", "e"}


def test_letters_run_down_the_page():
    drawing = sketch("A a b, 1 b a x, B c d, 3 c d x")
    assert [end.text for end in sorted(drawing.ends, key=lambda end: end.y)][::2] == ["(A)", "(B)"]


TURNS = {
    "reversing loop": ("L", "W w a, 1 a b c, L b c"),
    "loop with a siding": ("L", "W w a, 1 a b c, 3 b d e, M d f, S e g, 5 h f g, L h c"),
    "wye": ("Q", "W w a, 1 a b c, M b d, 3 f d e, E f east, P c g, Q e h, 5 i g h, T i tail"),
    "dogbone": ("L R", "1 a b x, R b c, 3 c d x, L d a"),
    "figure of eight": ("L R", "L a b, X1@X b c, R c d, X2@X d a"),
}


@pytest.mark.parametrize("shape", TURNS)
def test_track_that_turns_a_train_is_cut_in_plain_track_with_one_end_over_the_other(shape):
    tracks, pieces = TURNS[shape]
    for seed in range(6):
        listed = pieces.split(",")
        Random(seed).shuffle(listed)
        drawing = checked(plant(*listed), PITCH)
        cut = cut_tracks(drawing)
        assert cut == set(tracks.split()) and len(pairs(drawing)) == len(cut), drawing.text()
        assert all(one[0] == other[0] for one, other in pairs(drawing)), drawing.text()
        assert ("╳" in drawing.text()) == ("@X" in pieces)


def test_the_cut_side_of_a_wye_lies_inside_it():
    drawing = sketch(TURNS["wye"][1])
    top, foot = sorted(drawing.switches[name].points.y for name in "15")
    assert all(top < y < foot for _, y in pairs(drawing)[0]), drawing.text()


def test_a_scissors_is_a_cross():
    drawing = sketch("A w1 a, 1 a b x, 3 c b y, B c e1, C w2 d, 5 d f y, 7 g f x, D g e2")
    assert [row[20:33].rstrip() for row in drawing.text().splitlines()] == [
        " 5:N    7:N",
        "────○─ ○─────",
        "     ╲╱",
        "     ╱╲",
        "────○─ ○─────",
        " 1:N    3:N",
    ]


def test_a_scissors_widens_for_track_between_its_switches():
    drawing = sketch("1 a b x, P@1T b p, 3 c p y, 5 d f y, Q@7T f q, 7 g q x")
    assert not connectors(drawing) and "─╲╱─" in drawing.text() and "─╱╲─" in drawing.text()


TWO_WAYS = """
format = 1
name = "Two ovals"
[tracks]
O1 = { ends = ["b", "c"], feet = 200 }
O2 = { ends = ["d", "a"], feet = 3000 }
I1 = { ends = ["f", "g"], feet = 200 }
I2 = { ends = ["h", "e"], feet = 3000 }
[switches]
1 = { points = "a", normal = "b", reverse = "x" }
3 = { points = "f", normal = "e", reverse = "x" }
5 = { points = "d", normal = "c", reverse = "y" }
7 = { points = "g", normal = "h", reverse = "y" }
"""

RING = """
format = 1
name = "Ring"
[stations]
Alder = ["1T", "MAIN", "SDG", "3T", "A"]
Birch = ["B"]
[tracks]
MAIN = { ends = ["b", "d"] }
SDG = { ends = ["c", "e"] }
A = { ends = ["f", "g"] }
B = { ends = ["g", "h"], feet = 5000 }
B2 = { ends = ["h", "a"], circuit = "B" }
[switches]
1 = { points = "a", normal = "b", reverse = "c" }
3 = { points = "f", normal = "d", reverse = "e" }
[signals]
2R = { at = "a", into = "1T", lever = "2R" }
4L = { at = "f", into = "3T", lever = "4L" }
"""


def test_where_all_track_is_in_stations_each_name_is_over_its_own(tmp_path):
    (tmp_path / "ring.toml").write_text(RING)
    panel = PanelLayout(load_plant(tmp_path / "ring.toml"))
    alder, birch = panel.stations
    assert alder.west < alder.x < alder.east < birch.west < birch.x < birch.east
    assert all(panel.levers[n].x == panel.drawing.switches[n].points.x for n in "13")


def test_the_levers_of_a_scissors_leave_room_for_their_neighbours(tmp_path):
    (tmp_path / "x.toml").write_text(
        """format = 1
        name = "Scissors"
        [switches]
        1A = { points = "a", normal = "b", reverse = "x", lever = 1 }
        1B = { points = "g", normal = "f", reverse = "x", lever = 1 }
        3A = { points = "d", normal = "f", reverse = "y", lever = 3 }
        3B = { points = "c", normal = "b", reverse = "y", lever = 3 }
        5 = { points = "c", normal = "east", reverse = "spur" }
        """
    )
    panel = PanelLayout(load_plant(tmp_path / "x.toml"))
    x = {name: switch.points.x for name, switch in panel.drawing.switches.items()}
    assert panel.levers["5"].x == x["5"]
    for lever in "13":
        plate = panel.levers[lever].bay
        assert any(plate.x <= x[lever + end] <= plate.x + plate.width for end in "AB")
