"""Each slip is named at its culprit, and sound plants of every shape draw no warning."""

import re

import pytest

from ctc import load_plant
from tests.effort import ROUNDS
from tests.random_plants import random_plant


def plant(tracks, switches="", signals="", top=""):
    """Parts are divided by commas: "NAME a b", "NAME points normal reverse" and "NAME at into".

    Further words are key=value. A signal whose name begins like 2R has that lever.
    """

    def table(rows, form):
        for name, *words in (row.split() for row in rows.split(",") if row.strip()):
            keys = dict(word.split("=") for word in words if "=" in word)
            if lever := re.match(r"\d+[LR]", name):
                keys.setdefault("lever", lever[0])
            more = "".join(f', {k} = "{v.replace("_", " ")}"' for k, v in keys.items())
            yield f'"{name}" = {{ {form.format(*words)}{more} }}'

    return "\n".join(
        [
            top,
            "[tracks]",
            *table(tracks, 'ends = ["{}", "{}"]'),
            "[switches]",
            *table(switches, 'points = "{}", normal = "{}", reverse = "{}"'),
            "[signals]",
            *table(signals, 'at = "{}", into = "{}"'),
        ]
    )


ENDS = "1 a b c, 3 f d e"
HOMES = "2R a 1T, 2La b 1T, 2Lb c 1T, 4Ra d 3T, 4Rb e 3T, 4L f 3T"
WYE = "W west a, E east d, N north g, WE b e, WN c h, EN f i", "1 a b c, 3 d e f, 5 g h i"
DOUBLE = "W1 west1 a, E1 b east1, W2 west2 c, E2 d east2"
CROSSOVER = "1A a b x lever=1, 1B d c x lever=1", "2R a 1AT, 2L b 1AT, 4R c 1BT, 4L d 1BT"
BY_HAND = "1 a b c kind=hand, 3 f d e kind=hand"
SOUND = {
    "siding": ("W west a, M b d, S c e, E f east", ENDS, HOMES),
    "siding with plain names": (
        "W west a, M b d, S c e, E f east",
        ENDS,
        "A a 1T lever=2R, B b 1T lever=2L, C c 1T lever=2L,"
        "D d 3T lever=4R, E e 3T lever=4R, F f 3T lever=4L",
    ),
    "siding by hand": ("W west a, M b d, S c e, E f east", BY_HAND),
    "siding between blocks": (
        "V west k, W k a, M b d, S c e, E f east",
        ENDS,
        f"{HOMES}, 10 k W, 11 k V",
    ),
    "oval": ("O f a, M b d, S c e", ENDS, HOMES),
    "oval with a reversing track": ("O f a, M b d, S c e", "1 a b c kind=hand, 3 d f e kind=hand"),
    "wye signalled outside": (*WYE, "2R a 1T, 4L d 3T, 6L g 5T"),
    "wye thrown one way": (*WYE, "2R a 1T, 4R d 3T, 6R g 5T"),
    "wye signalled throughout": (
        *WYE,
        "2R a 1T, 2La b 1T, 2Lb c 1T, 4L d 3T, 4Ra e 3T, 4Rb f 3T, 6L g 5T, 6Ra h 5T, 6Rb i 5T",
    ),
    "wye by hand": (WYE[0], "1 a b c kind=hand, 3 d e f kind=hand, 5 g h i kind=hand"),
    "reversing loop": ("W west a, L b m, K m c", "1 a b c", "2R a 1T, 2La b 1T, 2Lb c 1T"),
    "reversing loop of three levers": ("W west a, L b c", "1 a b c", "2R a 1T, 4L b 1T, 6R c 1T"),
    "dog bone": ("W a c, E b d", *CROSSOVER),
    "dog bone by hand": ("W a c, E b d, X x y", "1 a b x kind=hand, 3 d c y kind=hand"),
    "figure of eight": (
        "X1 w e circuit=X, X2 s n circuit=X, A e n, B s w",
        "",
        "2R w X, 2L e X, 4R n X, 4L s X",
    ),
    "diamond": (
        "W west w, E e east, N north n, S s south, X1 w e circuit=X, X2 s n circuit=X",
        "",
        "A w X, B e X, C n X, D s X",
    ),
    "double track": (DOUBLE, *CROSSOVER),
    "double track signalled from its edges": (
        "A w1 a, B a e1, C w2 b, D b e2",
        "",
        "10 w1 A, 12 a B, 11 e2 D, 13 b C",
    ),
    "scissors": (
        DOUBLE,
        "1A a m x lever=1, 1B c n y lever=1, 1C b m y lever=1, 1D d n x lever=1",
        "2R a 1AT, 2L b 1CT, 4R c 1BT, 4L d 1DT",
    ),
    "spurs on one detector": (
        "W west a, A b mill circuit=S, B c mine circuit=S",
        "1 a b c kind=hand",
        "",
        'bumpers = ["mill", "mine"]',
    ),
    "main line in one circuit": (
        "W west a, M b east circuit=W, S c spur",
        "1 a b c kind=hand circuit=W",
    ),
    "edges in a series": (
        "W1 mainw a, E1 b maine, W2 n c, E2 d ne",
        *CROSSOVER,
    ),
    "junction with a bare leg": ("W w a, E b e", "1 a b c", "2R a 1T, 2La b 1T, 2Lb c 1T"),
    "junction thrown one way": ("W w a, E b e, N c n", "1 a b c", "2R a 1T, 4R b 1T, 6R c 1T"),
    "junction with signals set back": (
        "V west k, W k a, E b east, N c north",
        "1 a b c",
        "2R k W, 2La b 1T, 2Lb c 1T, 4L a W",
    ),
    "point to point": (
        "A p1 a, B p2 b, LINE c d, C e p3, D f p4",
        "1 c a b, 3 d e f",
        "2Ra a 1T, 2Rb b 1T, 2L c 1T, 4R d 3T, 4La e 3T, 4Lb f 3T",
        'bumpers = ["p1", "p2", "p3", "p4"]',
    ),
    "yard": (
        "W west a, A t1 yard, B t2 yard2, C t3 yard12",
        "1 a lead t1, 3 lead t2 t3",
        "2R a 1T, 2La t1 1T, 2Lb t2 3T, 2Lc t3 3T",
    ),
    "yard off the main": (
        "W west a, E b east, Y c yard switching=true",
        "1 a b c",
        "2R a 1T, 2La b 1T, 2Lb c 1T",
    ),
}


@pytest.fixture
def warnings(plant_file):
    """Those of a sound shape after some changes to its text, without the file's name."""

    def load(shape, *changes, top=""):
        parts = list(SOUND[shape])
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert any(old in part for part in parts)
            parts = [part.replace(old, new) for part in parts]
        path = plant_file(f"{top}\n{plant(*parts)}")
        return [each.removeprefix(f"{path}:") for each in load_plant(path).warnings]

    return load


@pytest.mark.parametrize("shape", SOUND)
def test_a_sound_plant_has_no_warning(warnings, shape):
    assert warnings(shape) == []


def test_nor_has_a_plant_that_is_joined_up_at_random(plant_file):
    for seed in range(30 * ROUNDS):
        assert load_plant(plant_file(random_plant(seed))).warnings == (), seed


@pytest.mark.parametrize(
    ("shape", "old", "new", "culprit", "cure"),
    [
        *(
            ("siding", "S c e", f"S c {joint}", "tracks.S", f'"{joint}" and "e" are two edges')
            for joint in ("E", "ee", "e_", "ex", "e2", "r", "e-end")
        ),
        ("main line in one circuit", "M b", "M bb", "switches.1", "spell them alike"),
        ("oval", "O f a", "O ff a", "tracks.O", "between this and switch 3"),
        ("oval", "O f a", "O f2 a", "tracks.O", "spell them alike"),
        ("yard", "3 lead", "3 laed", "switches.3", "spell them alike"),
        ("siding", "2Lb c 1T,", "", "switches.1", "from S reaches this switch with no signal"),
        ("oval", "2R a 1T,", "", "switches.1", 'put one at "a"'),
        ("siding between blocks", "2R a 1T,", "", "switches.1", 'put one at "a"'),
        ("yard off the main", ", 2Lb c 1T", "", "switches.1", 'put one at "c"'),
        ("diamond", "C n X,", "", "tracks.X2", 'crossing without passing a signal; put one at "n"'),
        ("figure of eight", "2L e X,", "", "tracks.X1", 'put one at "e"'),
        ("siding", "4Ra d 3T", "4Ra d M", "signals.4Ra", 'write into = "3T"'),
        ("diamond", "A w X", "A w W", "signals.A", "faces away from crossing X"),
        ("siding", "4Rb e 3T", "4Rb e 3T lever=4L", "signals.4Rb.lever", 'write lever = "4R"'),
        ("siding", "4Rb e 3T", "4Lb e 3T", "signals.4Lb.lever", 'write lever = "4R"'),
        ("siding with plain names", "a 1T lever=2R", "a 1T lever=2L", "signals.A.lever", '"2R"'),
        ("siding with plain names", "c 1T lever=2L", "c 1T lever=2R", "signals.C.lever", '"2L"'),
        ("siding", "3 f d e", "3 d f e", "switches.3", 'write points = "f", normal = "d"'),
        ("siding", "3 f d e", "3 e d f", "switches.3", 'write points = "f", reverse = "e"'),
        ("yard", "3 lead t2", "3 t2 lead", "switches.3", 'points = "lead"'),
        ("siding by hand", "1 a b c", "1 b a c", "switches.1", 'points = "a", normal = "b"'),
        ("double track", "1B d c x", "1B d x c", "switches.1B", "lever 1 both normal and reverse"),
        ("scissors", "1A a m x", "1A x m a", "switches.1A", "reverse"),
        ("diamond", "C n X, D s X", "2Ra n X, 2Rb s X", "signals.2Ra.lever", "wrong side"),
        ("figure of eight", "4R n X", "2Rb n X", "signals.2Rb.lever", "one can never clear"),
        (
            "double track",
            "2L b 1AT",
            "2L b 1AT needs=circuit_W1_occupied",
            "signals.2L.needs",
            "W1",
        ),
        ("double track", "2L b 1AT", "2L b 1AT needs=switch_1B_reverse", "signals.2L.needs", "1B"),
        ("siding", "4L f 3T", "4L f 3T release=10s", "signals.4L.release", 'at least "30s"'),
        (
            "siding by hand",
            "c kind=hand",
            "c kind=electric-lock release=2",
            "switches.1.release",
            "",
        ),
    ],
)
def test_one_slip_gets_one_warning_at_its_culprit(warnings, shape, old, new, culprit, cure):
    [warning] = warnings(shape, old, new)
    assert re.match(rf"\d+: {re.escape(culprit)}: ", warning) and cure in warning, warning


@pytest.mark.parametrize(
    ("track", "too_short"), [("", True), (", mph = 20", False), (", mileposts = [1, 2]", False)]
)
def test_the_release_time_must_suit_the_permitted_speed(plant_file, track, too_short):
    text = plant("W west a, E a east", "", "2R a E").replace('"a"]', f'"a"]{track}')
    plant_file(f'timing = {{ release = "10s" }}\n{text}', "part.toml")
    path = plant_file("""
        include = "part.toml"
        timing = { code = "0s" }
        speeds = [{ mileposts = [0, 9], passenger = 20, freight = 20, engine = 20 }]
    """)
    told = "part.toml:3: timing.release: no train that nears signal 2R at 70 mph could stop in 0:10"
    assert [told in each for each in load_plant(path).warnings] == ([True] if too_short else [])


def test_an_intended_oddity_is_acknowledged_by_its_part_or_its_joint(warnings):
    slips = "2Lb c 1T,", "", "2La b 1T,", ""
    assert warnings("siding", *slips, top='intended = ["switches.1"]') == []
    [left] = warnings("siding", *slips, top='intended = "switches.1 at c"')
    assert 'put one at "b"' in left


def test_an_acknowledgement_that_matches_nothing_is_told(warnings):
    [warning] = warnings("siding", top='intended = ["switches.1"]')
    assert warning.startswith('3: intended[1]: no warning is about "switches.1"; remove it')
