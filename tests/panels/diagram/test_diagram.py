"""The layout is judged by reading its cells back, as an eye would."""

# ruff: noqa: RUF001

from collections import Counter
from itertools import pairwise
from random import Random

import pytest

from ctc import load_plant
from ctc.files import shipped_plants
from ctc.files.mistakes import FileError
from interlocking.layout.graph import TrackGraph
from panels.diagram import lay_out
from panels.diagram.panel_layout import PanelLayout
from tests.panels.diagram.sketches import checked, connectors, plant
from tests.shipped import shipped


def sidings(count: int) -> TrackGraph:
    pieces, signals = ["W west a0"], []
    for n in range(count):
        west, east = 4 * n + 1, 4 * n + 3
        pieces += [f"{west} a{n} b{n} c{n}", f"M{n} b{n} d{n}", f"S{n} c{n} e{n}"]
        pieces += [f"{east} f{n} d{n} e{n}", f"A{n} f{n} g{n}", f"B{n} g{n} a{n + 1}"]
        signals += [f"{west + 1}R a{n} {west}T", f"{east + 1}L f{n} {east}T"]
        signals += [f"{west + 1}La b{n} {west}T", f"{west + 1}Lb c{n} {west}T"]
        signals += [f"{east + 1}Ra d{n} {east}T", f"{east + 1}Rb e{n} {east}T"]
        signals += [f"{2600 + 2 * n} g{n} B{n}", f"{2601 + 2 * n} g{n} A{n}"]
    return plant(*pieces, signals=tuple(signals))


def ladder(on: str, through: bool) -> TrackGraph:
    """Ten yard tracks beside a main line; the ladder runs on through normal or reverse legs."""
    pieces = ["W west a", "in a m w0"]
    pieces += ["M m n", "out f n e0", "E f east"] if through else ["M m east"]
    for n in range(9):
        for end in "we" if through else "w":
            legs = [f"{end}{n + 1}", f"y{end}{n}"][:: 1 if on == "normal" else -1]
            pieces.append(f"{end}{n} {end}{n} {' '.join(legs)}")
        pieces.append(f"Y{n} yw{n} ye{n}")
    ends = "" if through else "e9 " + " ".join(f"ye{n}" for n in range(9))
    return plant(*pieces, "Y9 w9 e9", bumpers=ends)


def tangle(seed: int) -> TrackGraph:
    """Pieces whose ends are joined at random, with random signals, diamonds and long names."""
    chance = Random(seed)
    sizes = [chance.choice((2, 2, 3)) for _ in range(chance.randint(1, 30))]
    ends = [(piece, end) for piece, size in enumerate(sizes) for end in range(size)]
    chance.shuffle(ends)
    joints = {end: f"x{n}" for n, end in enumerate(ends)}
    for one, other in zip(ends[::2], ends[1::2], strict=False):
        if one[0] != other[0] and chance.random() < 0.9:
            joints[other] = joints[one]
    circuits = [f"C{n - (chance.random() < 0.3)}" for n in range(len(sizes))]
    pieces = [
        f"{'駅' * chance.randint(0, 2)}{n}@{circuits[n]} "
        + " ".join(joints[n, end] for end in range(size))
        for n, size in enumerate(sizes)
    ]
    sides = Counter((joint, circuits[piece]) for (piece, _), joint in joints.items())
    signals = [
        f"{'G' * chance.randint(1, 9)}{n} {joint} {circuit}"
        for n, ((joint, circuit), count) in enumerate(sides.items())
        if count == 1 and chance.random() < 0.3
    ]
    return plant(*pieces, signals=tuple(signals))


def test_a_siding_lies_above_a_straight_main_line() -> None:
    assert checked(sidings(1)).text() == PICTURE.strip("\n")


PICTURE = """
                             ●┤2Lb
                          ╭─ ───────○────── ─╮
                         ╱            4Rb├●   ╲
                        ╱    ●┤2La             ╲    ●┤4L           ●┤2601
west ┄───────○────── ──○──── ───────○────── ────○── ───────○────── ───────○──────┄ a1
                2R├●  1:N             4Ra├●    3:N          2600├●
"""


def test_west_is_the_first_joint_of_the_first_track() -> None:
    assert checked(plant("A x y", "B z y")).text().split()[::3] == ["x", "z"]
    assert checked(plant("A y x", "B z y")).text().split()[::3] == ["z", "x"]


def test_two_hundred_sidings_take_two_levels() -> None:
    drawing = checked(sidings(200), pitch=14)
    assert drawing.height == 6 and not connectors(drawing)
    assert len({switch.points.y for switch in drawing.switches.values()}) == 1


def test_sidings_entered_straight_do_not_climb_the_page() -> None:
    pieces = ["W west a0"]
    for n in range(8):
        pieces += [f"w{n} a{n} b{n} c{n}", f"M{n} b{n} d{n}", f"S{n} c{n} e{n}"]
        pieces += [f"e{n} f{n} e{n} d{n}", f"A{n} f{n} a{n + 1}"]
    assert checked(plant(*pieces)).height <= 9


@pytest.mark.parametrize("through", [True, False])
@pytest.mark.parametrize("on", ["normal", "reverse"])
def test_a_yard_ladder_is_drawn_whole_with_room_for_its_levers(on: str, through: bool) -> None:
    drawing = checked(ladder(on, through), pitch=14)
    assert not connectors(drawing)
    rows = {drawing.berths[f"Y{n}"][0].y for n in range(10)}
    assert len(rows) == 10 or not through, "only stub tracks can share a row"
    columns = sorted(switch.points.x for switch in drawing.switches.values())
    assert min(b - a for a, b in pairwise(columns)) >= 14


SHAPES = {
    "crossovers": (
        0,
        "A w1 a, 1 a b x, B b c, 3 d c y, C d e1, D w2 f, 1b g f x, E g h, 3b h i y, F i e2",
    ),
    "spurs": (0, "W w a, 1 a b c, P c p, 3 d b q, Q r q, 5 d e s, S s t, E e east"),
    "junction": (0, "W w a, 1 a b c, E b e, B c d, 3 d f g, M f h, S g i, 5 j h i, C j branch"),
    "diamond": (0, "W w a, X1@X a b, E b e, N n c, X2@X c d, S d s"),
    "double junction": (
        0,
        "A w1 a, 1 a b c, B b e1, C w2 d, 3 d f g, X1@X f h, D h e2, X2@X c i, E i e3, F g e4",
    ),
    "double slip": (0, "A w1 a, B w2 b, 1@X m a b, 3@X m c d, C c e1, D d e2"),
    "siding without a track": (0, "W w a, 1 a b c, M b d, 3 f d c, E f e"),
    "disconnected": (0, "A a b, B c d, 1 d e f"),
    "scissors": (0, "A w1 a, 1 a b x, 3 c b y, B c e1, C w2 d, 5 d f y, 7 g f x, D g e2"),
    "oval": (1, "M b d, S c e, 1 a b c, 3 f d e, R f a"),
    "reversing loop": (1, "W w a, 1 a b c, L b c"),
    "wye": (1, "W w a, 1 a b c, M b d, 3 f d e, E f east, P c g, Q e h, 5 i g h, T i tail"),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_connectors_are_used_only_where_they_must_be(shape: str) -> None:
    pairs, pieces = SHAPES[shape]
    drawing = checked(plant(*pieces.split(",")))
    assert len(connectors(drawing)) == pairs, drawing.text()
    assert ("╳" in drawing.text()) == ("X2@X" in pieces)


def test_any_track_at_all_can_be_drawn_and_always_the_same_way() -> None:
    for seed in range(60):
        assert checked(tangle(seed), seed % 2 * 14, (9, 14, 32)[seed % 3]).rails, seed
    assert lay_out(tangle(7)).text() == lay_out(tangle(7)).text()


@pytest.mark.parametrize("name", shipped_plants())
def test_each_switch_lever_of_a_shipped_plant_stands_under_its_switches(name):
    territory = shipped(name)
    assert checked(territory.graph, pitch=0 if territory.tower else 14).height < 30
    panel = PanelLayout(territory)
    for lever in panel.levers.values():
        if lever.is_switch and not territory.tower:
            group = [s for s in territory.graph.groups[lever.name] if not s.derail]
            group = group or territory.graph.groups[lever.name]
            columns = [panel.drawing.switches[switch.name].points.x for switch in group]
            assert min(columns) <= lever.x <= max(columns), lever.name


def hinted(tmp_path, hints):
    (tmp_path / "p.toml").write_text(f'format = 1\ninclude = "siding"\n[drawing]\n{hints}')
    return PanelLayout(load_plant(tmp_path / "p.toml")).drawing


def test_hints_choose_a_side_a_direction_and_a_width(tmp_path):
    usual = hinted(tmp_path, "")
    assert usual.berths["SDG"][0].y < usual.berths["MAIN"][0].y and usual.signals["2R"].eastward
    drawing = hinted(tmp_path, 'SDG = { side = "below" }\nWA = { west = "a", width = 40 }')
    assert drawing.berths["SDG"][0].y > drawing.berths["MAIN"][0].y
    assert not drawing.signals["2R"].eastward and drawing.berths["WA"][0].width == 40


@pytest.mark.parametrize(
    ("hint", "cure"),
    [("SGD = { width = 9 }", "SDG"), ('WA = { west = "f" }', 'write "west" or "a"')],
)
def test_a_wrong_hint_is_reported_with_its_line_and_cure(tmp_path, hint, cure):
    with pytest.raises(FileError) as error:
        hinted(tmp_path, hint)
    assert "p.toml:4" in str(error.value) and cure in str(error.value)
