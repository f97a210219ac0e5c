"""Plant files: as people save them, with the mistakes that people make, and in shorthand."""

import random
import re
from pathlib import Path

import pytest

import ctc
from ctc.files import FileError, decode, load_plant, read_text, shipped_plants
from ctc.files.locator import locate
from ctc.model.territory import Territory
from tests.effort import ROUNDS
from tests.shipped import shipped

PLANTS = Path(ctc.__file__).parent / "data" / "plants"
SIDING = (PLANTS / "siding.toml").read_text(encoding="utf-8")
RULEBOOK = (PLANTS.parent / "rulebooks" / "sp-1960.toml").read_text(encoding="utf-8")
LINE = """\
equations = [[6.0, 16.0]]
[[lines]]
ends = ["west", "east"]
mileposts = [0, 20]
sidings = [
    { name = "Ash", milepost = 2, lever = 1, feet = 5280, mph = 25 },
]
intermediates = [40, 41, { number = 171, type = "Distant" }, 183, 184]
"""


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


def load(text: str, **others: str) -> Territory:
    for name, content in {"plant": text, **others}.items():
        Path(f"{name}.toml").write_text(content, encoding="utf-8")
    return load_plant("plant.toml")


def mistakes(text: str, **others: str) -> list[str]:
    with pytest.raises(FileError) as caught:
        load(text, **others)
    return str(caught.value).split("\n")


def line_of(part: str, text: str) -> int:
    return text[: text.index(part)].count("\n") + 1


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
def test_text_reads_the_same_however_it_was_saved(encoding: str, newline: str) -> None:
    text = 'name = "Gare de Noël"\n[tracks]\n'
    assert decode(text.replace("\n", newline).encode(encoding), "f") == text


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"\x89PNG\r\n\x1a\n\0\0\0\r", "not a text file"), (b"PK\x03\x04", "save it as CSV")],
)
def test_other_kinds_of_file_are_named_for_what_they_are(data: bytes, cause: str) -> None:
    with pytest.raises(FileError, match=cause):
        decode(data, "f")


def test_a_missing_file_a_folder_and_a_huge_file() -> None:
    Path("plant.toml").write_bytes(b"#" * 4_000_001)
    for name, cause in [
        ("plnat.toml", 'no such file; the nearest is "plant.toml"'),
        (".", "this is a folder"),
        ("plant.toml", "over the limit"),
    ]:
        with pytest.raises(FileError, match=cause):
            read_text(name)
    with pytest.raises(FileError, match='the nearest is "shasta"'):
        load_plant("shatsa")


def test_keys_are_found_past_strings_and_comments_that_look_like_them() -> None:
    text = (
        'a = """\n[b]\nc = 1 \\""""  # d = [\n'
        "[[b]]\n'c.d'.e = 1979-05-27 07:32:00.5\n"
        "[[b]]\nf = [\n  1.5, # ]\n  { g = '#' },\n]\n[b.h]\ni = 2"
    )
    lines = locate(text)
    assert ("b", "c") not in lines
    wanted = {
        ("b", 0, "c.d", "e"): 5,
        ("b", 1): 6,
        ("b", 1, "f", 1, "g"): 9,
        ("b", 1, "h", "i"): 12,
    }
    assert {keys: lines[keys] for keys in wanted} == wanted


def test_keywords_may_be_in_any_case_but_names_keep_theirs() -> None:
    loose = SIDING
    for old, new in [
        ("[tracks]", "[Tracks]"),
        ("ends =", "ENDS ="),
        ('"sp-1960"', '" SP-1960 "'),
        ('"4m"', '"4 Min"'),
        ('lever = "2L"', 'lever = "2 l"'),
        ('"freight"', '"Freight"'),
        ('"06:20"', "06:20:00"),
        ('"06:40"', '"6:40 AM"'),
        ("format = 1", 'Format = "1"'),
    ]:
        assert old in loose
        loose = loose.replace(old, new)
    ours, theirs = load(loose), load_plant("Siding")
    assert ours.plant.plan.model_dump() == theirs.plant.plan.model_dump()
    assert ours.timetable == theirs.timetable


@pytest.mark.parametrize(
    ("old", "new", "cure"),
    [
        ('at = "e"', 'at = "ee"', 'no joint "ee"; the nearest is "e"'),
        ("feet = 9000 } # east", "fet = 9000 } # east", 'no key "fet"; the nearest is "feet"'),
        ("[switches]", "[swiches]", 'the nearest is "switches"'),
        ('release = "4m"', "release = 4m", "in quotes"),
        ('release = "4m"', 'release = "soon"', "write one like 500ms"),
        ('release = "4m"', 'release = "1,5 min"', "the comma"),
        ('name = "One siding"', 'name = "One\\u202e"', "control character"),
        ('name = "One siding"', 'name = "O\\u200dne"', "control character"),
        ('name = "One siding"', "name = \u201cOne\u201d", "straight quotes"),
        ("format = 1", "format = 2\nnovelty = 1", "upgrade Leverman"),
        ('"sp-1960"', '"sp-1690"', 'the nearest is "sp-1960"'),
        ("SDG  =", "MAIN  =", "MAIN is given twice"),
        ("feet = 3600", "feet = -1", "the least is 0.01"),
        ("feet = 3600", "feet = true", "a number is expected"),
        ('["f", "east"]', '["f"]', "too short"),
        (', reverse = "e"', ', reverse = "e", kind = "sprung"', 'the nearest is "spring"'),
        ('lever = "4L", at = "f",', 'lever = "4L",', '"at" is missing'),
        ('"east", due = "06:20"', '"East", due = "06:20"', 'the nearest is "east"'),
        ('"06:41"', '"25:00"', "not a time of day"),
        ('"No12"', '"No11"  ', 'two trains are named "No11"'),
        ('"SDG", "3T"]', '"SDG", "33T"]', 'the nearest is "3T"'),
        ('start = "06:00"', "buttons = [[1, 5]]", 'no lever "5"'),
        ('start = "06:00"', "buttons = [[1, 2], [2]]", "already has a button"),
        ('start = "06:00"', "equations = [[9, 3]]", "the lower one first"),
    ],
)
def test_one_mistake_gives_one_line_with_its_place_and_cure(old: str, new: str, cure: str) -> None:
    (only,) = mistakes(SIDING.replace(old, new))
    assert only.startswith(f"plant.toml:{line_of(old, SIDING)}: ")
    assert cure in only


def test_mistakes_of_different_kinds_are_reported_together() -> None:
    text = SIDING.replace("shunt =", "shnut =").replace('at = "b"', 'at = "bb"')
    text = text.replace('"06:00"\n', '"dawn"\n').replace('["f", "east"]', '["f", "east"], mph = 0')
    places = [mistake.split(": ")[0] for mistake in mistakes(text)]
    assert places == [f"plant.toml:{line_of(x, text)}" for x in ("dawn", "mph", '"bb"', "shnut")]


def test_a_files_control_characters_never_reach_the_terminal() -> None:
    (only,) = mistakes('"\\u001b[2J" = 1\n' + SIDING)
    assert only.isprintable() and "\\x1b[2J" in only


def test_an_accent_matches_in_either_form_even_in_the_name_of_a_file() -> None:
    part = SIDING.replace("SDG  =", '"Noe\\u0308l" =').replace('"SDG"', '"No\xebl"')
    assert "No\xebl" in load('include = "\xe9.toml"', **{"e\u0301": part}).graph.circuits


def test_a_switch_reached_past_no_signal_is_a_warning_with_its_line() -> None:
    text = re.sub("(?m)^2R .*\n", "", SIDING)
    (warning,) = load(text).warnings
    assert warning.startswith(f"plant.toml:{line_of('1 = {', text)}: switches.1: ")


def test_timing_overrides_the_file_key_by_key() -> None:
    timing = load_plant("siding", {"Release": "5s"}).plant.plan.timing
    assert (timing.release, timing.switch) == (5, 6)
    with pytest.raises(FileError, match=r'^--timing: .*the nearest is "release"$'):
        load_plant("siding", {"relase": "5s"})


def test_buttons_group_levers_and_the_rest_pair_off() -> None:
    def columns(text: str) -> dict[str, tuple[str, ...]]:
        return {column.button: column.levers for column in load(text).columns}

    assert columns(SIDING) == {"1": ("1", "2"), "3": ("3", "4")}
    assert columns('buttons = [[2, 1, "3"]]\n' + SIDING) == {"2": ("1", "3", "2"), "4": ("4",)}
    assert list(columns(LINE.replace("lever = 1", "lever = 9"))) == ["9", "11"]


def test_a_rulebook_of_ones_own_is_checked_and_blamed() -> None:
    text = SIDING.replace('"sp-1960"', '"book.toml"')
    assert (
        load(text, book=RULEBOOK.replace("medium = 40", "medium = 30")).plant.rulebook.mph.medium
        == 30
    )
    (only,) = mistakes(text, book=RULEBOOK.replace('288 = ["287", "290", ', '288 = ["287", '))
    assert only.startswith(f"book.toml:{line_of('[routes.diverging]', RULEBOOK)}: ")


def test_included_tables_merge_and_the_top_file_wins() -> None:
    top = 'name = "Longer"\ninclude = ["siding", "spur.toml"]\n[timing]\ncode = 0\n'
    spur = 'bumpers = ["end"]\n[tracks]\nX = { ends = ["east", "end"] }'
    ours = load("trains = []\n" + top, spur=spur)
    plan = ours.plant.plan
    assert (ours.name, plan.bumpers, ours.timetable) == ("Longer", ("end",), ())
    assert (plan.timing.code, plan.timing.release, ours.start) == (0, 240, 6 * 3600)
    assert list(plan.tracks) == ["WA", "MAIN", "SDG", "EA", "X"]
    assert load('include = "siding"').timetable == load_plant("siding").timetable


def test_mistakes_across_includes_name_the_file_at_fault() -> None:
    top = 'include = ["part.toml"]\n'
    (only,) = mistakes(top, part=SIDING.replace('at = "e"', 'at = "ee"'))
    assert only.startswith(f"part.toml:{line_of('4Rb =', SIDING)}: signals.4Rb.at: ")
    (only,) = mistakes(top + '[tracks]\nWA = { ends = ["p", "q"] }', part=SIDING)
    assert only.startswith("plant.toml:3: ") and f"part.toml:{line_of('WA   =', SIDING)}" in only
    (only,) = mistakes(top, part='\ninclude = ["plant.toml"]\n' + SIDING)
    assert only.startswith("part.toml:2: ") and "cycle" in only
    missing, twice = mistakes('include = [\n"gone.toml",\n"siding",\n"siding"]')
    assert missing.startswith("plant.toml:2: ") and "no such file" in missing
    assert twice.startswith("plant.toml:4: ") and "already included" in twice


def test_a_line_expands_to_plain_track() -> None:
    territory = load(LINE)
    plan = territory.plant.plan
    assert list(plan.signals)[:6] == ["2R", "2La", "2Lb", "4L", "4Ra", "4Rb"]
    assert territory.stations == {"Ash": ("1T", "1M", "1S", "3T")}
    assert (plan.tracks["1S"].mph, plan.tracks["1M"].mph, plan.switches["3"].mph) == (25, None, 25)
    assert plan.tracks["1M"].mileposts == (1.5, 2.5)
    assert (plan.tracks["40T"].mileposts, plan.tracks["40T"].feet) == ((4, 17.1), 3.1 * 5280)
    assert plan.signals["40"].at == plan.signals["41"].at
    assert plan.signals["183"].at == plan.signals["184"].at
    assert plan.signals["171"].type == "distant"
    exits = {r.entrance: r.exit for r in territory.plant.routes if not r.switches}
    assert exits == {"40": "184", "184": "east", "183": "171", "171": "41", "41": "4L"}
    backwards = LINE.replace('"west", "east"', '"east", "west"').replace("[0, 20]", "[20, 0]")
    assert load(backwards).plant.plan == plan


def test_two_lines_with_the_same_mileposts_need_a_prefix() -> None:
    branch = '[[lines]]\nends = ["p", "q"]\nmileposts = [0, 5]\nintermediates = [40]\n'
    assert any('"40" is already in [signals]' in line for line in mistakes(LINE + branch))
    assert load(LINE + branch + 'prefix = "B"').plant.plan.signals["B40"].into == "B40T"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("milepost = 2,", "milepost = 0.2,", "is not between"),
        ("milepost = 2,", "milepost = 3.8,", "overlaps"),
        ("lever = 1, ", "", "either its first lever"),
        ("183, 184", "183, 100", "there is no milepost 10"),
        ("183, 184", "183, 183", "given twice"),
        ('"Distant"', '"distnat"', 'the nearest is "distant"'),
    ],
)
def test_mistakes_in_shorthand_point_at_the_shorthand(old: str, new: str, cause: str) -> None:
    (only,) = mistakes(LINE.replace(old, new))
    assert re.match(r"plant.toml:[68]: lines\[1\]", only) and cause in only


@pytest.mark.parametrize(
    ("milepost", "circuit"), [(2, "1M"), (1.48, "1T"), (4, "40T"), (16.5, "40T"), (20, "184T")]
)
def test_a_detector_finds_its_circuit_by_milepost(milepost: float, circuit: str) -> None:
    text = LINE + f'[detectors]\nfence = {{ kind = "slide", milepost = {milepost} }}'
    assert load(text).plant.plan.detectors["fence"].circuit == circuit
    (only,) = mistakes(text.replace(f"milepost = {milepost} }}", "milepost = 99 }"))
    assert "no main track holds milepost 99" in only


def test_a_track_with_only_mileposts_gets_its_true_length() -> None:
    text = 'equations = [[2, 5]]\n[tracks]\nA = { ends = ["a", "b"], mileposts = [6, 1] }'
    assert load(text).plant.plan.tracks["A"].feet == 2 * 5280


def _unsignalled(sidings: int) -> str:
    """Each siding with no signal doubles the ways through."""
    return '[signals]\nG = { at = "j0", into = "a0T", lever = "2R" }\n[switches]\n' + "".join(
        f'a{n} = {{ points = "j{n}", normal = "n{n}", reverse = "r{n}" }}\n'
        f'b{n} = {{ points = "j{n + 1}", normal = "n{n}", reverse = "r{n}" }}\n'
        for n in range(sidings)
    )


BEYOND = {
    "more than a few levels": "a = " + "[" * 5000 + "]" * 5000,
    "nested too deeply": "a" + ".a" * 100_000 + " = 1",
    "thousands of digits": "a = " + "9" * 5000,
    "more than 10,000 routes": _unsignalled(40),
    "1,024 routes pass over it": _unsignalled(10),
}


@pytest.mark.parametrize("cause", BEYOND)
def test_a_file_beyond_the_limits_is_refused(cause):
    [mistake] = mistakes(BEYOND[cause])
    assert cause in mistake


@pytest.mark.parametrize("sample", [SIDING, LINE], ids=["plain", "shorthand"])
def test_a_mangled_file_loads_or_is_refused_with_places(sample: str) -> None:
    chance = random.Random(1)
    values = ["0", "-1", "1e9", "nan", "true", '""', '"a"', '"2R"', "[]", "[[]]", "{}", "[1, 1]"]
    spots = list(
        re.finditer(r'"[^"\n]*"|\[[^][\n]*\]|\{[^}\n]*\}|[\w.]+', re.sub("#.*", "", sample))
    )
    refused = 0
    for _ in range(150 * ROUNDS):
        spot = chance.choice(spots)
        new = chance.choice([chance.choice(values), chance.choice(spots)[0]])
        try:
            load(spot.string[: spot.start()] + new + spot.string[spot.end() :])
        except FileError as error:
            refused += 1
            assert all(re.match(r"plant.toml:\d+: ", line) for line in str(error).split("\n"))
    assert 0 < refused < 150 * ROUNDS


def test_every_shipped_plant_and_part_loads_without_warnings() -> None:
    assert list(shipped_plants())[:2] == ["shasta", "portland"] and all(shipped_plants().values())
    for path in PLANTS.rglob("*.toml"):
        territory = shipped(path.stem) if path.parent == PLANTS else load_plant(path)
        assert territory.warnings == ()


def test_shasta_is_whole_and_its_trains_fit() -> None:
    shasta = shipped("shasta")
    plan, stations = shasta.plant.plan, list(shasta.stations)
    assert (len(stations), stations[0], stations[-1]) == (22, "Redding", "Black Butte")
    assert len(shasta.graph.edges) == 4
    sidings = [
        track.feet or 0
        for name, track in plan.tracks.items()
        if name.endswith("S") and not track.switching
    ]
    assert len(shasta.timetable) == 24
    longest = max(train.feet or 0 for train in shasta.timetable)
    assert sum(feet > longest for feet in sidings) >= 18
    assert (shasta.timetable[0].at, shasta.timetable[0].due) == ("4Ra", shasta.start)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ('["f", "east"]', '["F", "east"]', '"F" and "f" are two edges'),
        ("[switches]", 'X = { ends = ["near", "far"] }\n[switches]', 'spelling of "near", "far"'),
        ('at = "a", into = "1T"', 'at = "a", into = "WA"', "2R: it faces away from switch 1"),
    ],
)
def test_a_likely_slip_in_the_track_is_a_warning(old, new, warning):
    assert any(warning in each for each in load(SIDING.replace(old, new)).warnings)


@pytest.mark.parametrize(
    ("old", "new", "cure"),
    [
        ("SDG  =", "Évitement =", "quote a name"),
        ("feet = 9000 } # west", "feet = 9,000 } # west", "without commas"),
        ('2R  = { lever = "2R", ', '2R  = {\nlever = "2R", ', "on one line"),
        ("[signals]", 'bumpers = ["east"]\n[signals]', "above the first table"),
        ('lever = "4L"', 'lever = "4X"', '"4L" or "4R"'),
    ],
)
def test_a_beginners_slip_gets_its_own_cure(old, new, cure):
    [mistake] = mistakes(SIDING.replace(old, new))
    assert cure in mistake


def test_neither_a_cycle_nor_a_bad_joint_hides_another_mistake():
    text = SIDING.replace('at = "e"', 'at = "ee"').replace('"SDG", "3T"', '"SGD", "3T"')
    found = mistakes(f'include = ["other.toml"]\n{text}', other='include = ["plant.toml"]')
    assert len(found) == 3
    assert all(word in "\n".join(found) for word in ("cycle", '"ee"', '"SGD"'))
