"""A plant that is edited between evenings, and what its state file then keeps.

             <2Lb     4Rb>
            c-----SDG-----e          <25                   SPUR-end
           /               \\           |                  /
west--WA--1-------MAIN------3---E1-----m--E2--n--E3--g---9---FAR--east
        2R>  <2La     4Ra>   <4L      24>       6R>       <6L
"""

import hashlib
import json
import random
import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from ctc import FileError, Runner, load_plant
from ctc.field.startup import MotorRecord
from ctc.files.shipped import find_plant
from ctc.state.writer import StateWriter
from tests.random_plants import random_plant

PLANT = """format = 1
name = "Club"
bumpers = ["end"]
trains = [{ name = "No1", at = "west", due = "09:00" }]
[tracks]
WA = { ends = ["west", "a"], feet = 9000 }
MAIN = { ends = ["b", "d"], feet = 5000 }
SDG = { ends = ["c", "e"], feet = 5001 }
E1 = { ends = ["f", "m"], feet = 8000 }
E2 = { ends = ["m", "n"], feet = 8001 }
E3 = { ends = ["n", "g"], feet = 8002 }
FAR = { ends = ["h", "east"], feet = 6000 }
SPUR = { ends = ["i", "end"], feet = 900 }
[switches]
1 = { circuit = "1T", points = "a", normal = "b", reverse = "c" }
3 = { circuit = "3T", points = "f", normal = "d", reverse = "e" }
9 = { circuit = "9T", points = "g", normal = "h", reverse = "i" }
[signals]
2R = { lever = "2R", at = "a", into = "1T" }
2La = { lever = "2L", at = "b", into = "1T" }
2Lb = { lever = "2L", at = "c", into = "1T" }
4Ra = { lever = "4R", at = "d", into = "3T" }
4Rb = { lever = "4R", at = "e", into = "3T" }
4L = { lever = "4L", at = "f", into = "3T" }
24 = { at = "m", into = "E2" }
25 = { at = "m", into = "E1" }
6R = { lever = "6R", at = "g", into = "9T" }
6L = { lever = "6L", at = "h", into = "9T" }
6Lb = { lever = "6L", at = "i", into = "9T" }
[detectors]
slide = { kind = "slide", circuit = "FAR" }
[stations]
Siding = ["1T", "3T"]
[timing]
code = "0s"
release = "4m"
"""
IN_THE_SIDING = "train add T west freight 3000; route 2R 4Rb; wait 20m"
ON_THE_SWITCH = "train add T west freight 3000; route 2R 4Rb; expect train T in SDG within 20m"
SWAPPED_LEGS = 'normal = "b", reverse = "c"', 'normal = "c", reverse = "b"'
SPLIT = 'MAIN = { ends = ["b", "d"], feet = 5000 }'
HALVES = 'MAIN = { ends = ["b", "x"], feet = 2500 }\nMAIN2 = { ends = ["x", "d"], feet = 2500 }'


class Club:
    def __init__(self, folder):
        self.plant, self.state = folder / "club.toml", folder / "club.db"
        self.plant.write_text(PLANT)

    def edit(self, *pairs):
        text = self.plant.read_text()
        for old, new in zip(pairs[::2], pairs[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        self.plant.write_text(text)

    @contextmanager
    def evening(self):
        with Runner(load_plant(self.plant), 0, state=self.state) as runner:
            self.runner, self.first = runner, runner.snapshot()
            self.log = [event.text for event in runner.subscribe(earlier=True).drain()]
            self.lost = "\n".join(line for line in self.log if line.startswith("Not kept"))
            yield self.do

    def do(self, script):
        for line in script.split(";"):
            reply = self.runner.submit(line).result()
            assert reply.ok, f"{line}: {reply.text}"
        return reply

    def run(self, script="state"):
        with self.evening() as do:
            do(script)
            return self.runner.snapshot()

    def rewrite(self, change):
        with closing(sqlite3.connect(self.state)) as db, db:
            record = json.loads(db.execute("SELECT record FROM railroad").fetchone()[0])
            change(record)
            text = json.dumps(record)
            digest = hashlib.sha256(text.encode()).hexdigest()
            db.execute("UPDATE railroad SET record = ?, digest = ?", (text, digest))

    def as_first_released(self):
        self.rewrite(lambda record: record.pop("track"))

    @property
    def locked(self):
        return {name for name, view in self.runner.snapshot().switches.items() if view.locked}

    @property
    def copies(self):
        return sorted(self.state.parent.glob("*before-edit*"))


@pytest.fixture
def club(tmp_path):
    return Club(tmp_path)


@pytest.fixture(params=["today's file", "first release's file"])
def edit(club, request):
    def edit(*pairs):
        if request.param == "first release's file":
            club.as_first_released()
        club.edit(*pairs)

    return edit


def places(snapshot):
    return {train.name: train.circuits for train in snapshot.trains}


def lies(snapshot):
    return {name: view.position for name, view in snapshot.switches.items()}


BUSY = f"""{IN_THE_SIDING}; route 4Rb 24; expect train T in E1 within 5m; train add U west;
route 2R 4Ra; wait 1m; cancel 2R; block 9; limits Jones FAR for 1h; slow 10 E3; trip slide;
train add W west"""


@pytest.mark.parametrize(
    "pairs",
    [
        ("[tracks]", "# a comment\n[tracks]"),
        ('"Club"', '"Our club"'),
        ('"Club"', '"Our club"', "feet = 900 ", "feet = 950 "),
        ("feet = 6000", "feet = 7000"),
        ('release = "4m"', 'release = "1m"'),
        ("6Lb =", "6Lc ="),
        ('24 = { at = "m", into = "E2" }', '24 = { at = "n", into = "E3" }'),
        ("Siding =", "Alder ="),
        ('"No1"', '"No3"'),
        ("[tracks]", 'rulebook = "up-1961"\n[tracks]'),
        ('"f"', '"frog"'),
        (SPLIT, HALVES),
    ],
    ids=lambda pairs: pairs[-1][:20],
)
def test_a_busy_railroad_is_carried_over(club, edit, pairs):
    before = club.run(BUSY)
    edit(*pairs)
    with club.evening() as do:
        after = club.first
        assert (places(after), lies(after)) == (places(before), lies(before))
        for same in ("time", "authorities", "occupied"):
            assert getattr(after, same) == getattr(before, same), same
        assert after.sheet[: len(before.sheet)] == before.sheet
        assert "detector.slide" in after.lamps and "W" not in places(after)
        do("wait 239s; expect switch 1 locked; expect switch 3 locked")
        assert not do("wait 30m; state").data["accidents"] and not club.locked


def test_each_edit_keeps_its_own_copy_of_the_old_file(club):
    club.run(IN_THE_SIDING)
    olds = []
    for old, new in (("9000", "9100"), ("9100", "9200")):
        club.run("wait 1m")
        olds.append(club.state.read_bytes())
        club.edit(old, new)
        club.run()
        assert (
            f"The plant has been edited. The old state file is kept as {club.copies[-1]}"
            in club.log
        )
    assert [copy.read_bytes() for copy in club.copies] == olds


def test_the_file_stays_locked_after_it_is_copied(club):
    club.run()
    club.edit("9000", "9100")
    look = f"import sqlite3; sqlite3.connect({str(club.state)!r}, 0).execute('SELECT * FROM sheet')"
    with club.evening():
        assert b"locked" in subprocess.run([sys.executable, "-c", look], capture_output=True).stderr


def test_without_room_for_the_copy_nothing_is_changed(club, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    club.run()
    club.edit("9000", "9100")
    before = club.state.read_bytes()
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(FileError, match=r"club\.db: .*no copy can be kept.*make room"):
        club.run()
    assert club.state.read_bytes() == before and not club.copies


@pytest.mark.parametrize("title", ["Club", "Another"])
def test_a_plainly_different_railroad_is_refused(club, edit, title):
    club.run(IN_THE_SIDING)
    edit(PLANT, f'format = 1\nname = "{title}"\n[tracks]\nMAIN = {{ ends = ["p", "q"] }}')
    before = club.state.read_bytes()
    with pytest.raises(FileError, match=r'club\.db: it is for another plant, "Club".*another file'):
        club.run()
    assert club.state.read_bytes() == before and not club.copies


def test_switch_numbers_alone_do_not_make_it_the_same_railroad(club):
    club.run()
    club.as_first_released()
    club.edit(PLANT, find_plant("siding", club.plant, None).read_text())
    with pytest.raises(FileError, match="another plant"):
        club.run()


def test_a_new_key_with_a_default_does_not_make_a_released_file_look_edited(club):
    samples = Path(__file__).parents[2] / "formats" / "1"
    shutil.copy(samples / "railroad.state", club.state)
    club.plant = samples / "plant.toml"
    club.run()
    assert not club.copies and not club.lost


def test_an_included_file_may_be_edited(club):
    club.run(IN_THE_SIDING)
    spur = 'SPUR = { ends = ["i", "end"], feet = 900 }'
    club.plant.with_name("spur.toml").write_text(f"format = 1\n[tracks]\n{spur.replace('9', '7')}")
    club.edit(spur, "", "[tracks]", 'include = ["spur.toml"]\n[tracks]')
    assert places(club.run()) == {"T": ("SDG",)} and len(club.copies) == 1


def test_a_lock_follows_its_track_when_circuits_trade_names(club, edit):
    club.run("route 2R 4Ra; wait 10s")
    edit("1T", "0T", "9T", "1T", "2R =", "2Ra =")
    with club.evening() as do:
        do("wait 239s; expect switch 1 locked; wait 1s")
        assert not club.locked


def test_time_runs_only_where_there_is_doubt(club):
    club.run("route 2R 4Ra; wait 10s")
    club.edit("MAIN", "HIGH")
    with club.evening() as do:
        assert club.locked == {"1"} and not club.lost
        assert "running time" in do("why HIGH").text


def test_a_longer_release_time_applies_to_a_route_that_was_locked(club, edit):
    club.run("route 2R 4Ra; wait 10s")
    edit('"4m"', '"6m"')
    club.run("wait 359s; expect switch 1 locked")


def test_doubt_outlasts_a_second_restart(club):
    club.run("route 2R 4Ra; wait 10s")
    club.as_first_released()
    club.edit("MAIN", "HIGH")
    club.run("wait 3m")
    assert "the lock on circuit MAIN" in club.lost
    club.run("wait 3m; expect switch 9 locked")


@pytest.mark.parametrize("feet", [3020, 4000, 20_000])
def test_a_standing_train_stays_at_its_signal_when_its_track_changes_length(club, edit, feet):
    club.run(IN_THE_SIDING)
    edit("5001", str(feet))
    with club.evening() as do:
        assert places(club.first) == {"T": ("SDG",)} and not club.lost
        do("wait 5m; route 4Rb 24; expect train T in E1 within 1m")


def test_a_train_that_no_longer_fits_its_siding_lies_back_over_the_switch(club, edit):
    club.run(IN_THE_SIDING)
    edit("5001", "2000")
    assert places(club.run()) == {"T": ("SDG", "1T", "WA")}


def test_a_train_stays_on_track_that_is_renamed_or_cut_in_two(club, edit):
    club.run("train add T 4Ra freight 3000; train add U 4Rb")
    edit(SPLIT, HALVES, "SDG", "PASS")
    assert places(club.run()) == {"T": ("MAIN2", "MAIN"), "U": ("PASS",)}


@pytest.mark.parametrize(
    ("script", "pairs"),
    [
        (f"{IN_THE_SIDING}; lever 1 N; code 1; wait 1m", ("5001", "2000")),
        (ON_THE_SWITCH, (*SWAPPED_LEGS, "5001", "2000")),
    ],
)
def test_no_switch_moves_for_a_train_and_its_track_is_not_free_at_once(club, edit, script, pairs):
    before = club.run(script)
    edit(*pairs)
    with club.evening() as do:
        assert "train T" in club.lost and not club.first.trains
        assert lies(club.first) == lies(before)
        do("wait 239s; expect circuit SDG occupied; wait 1s; expect circuit SDG clear")


def test_a_train_is_drawn_clear_of_a_switch_that_now_lies_against_it(club, edit):
    club.run(ON_THE_SWITCH)
    edit(*SWAPPED_LEGS)
    now = club.run("expect switch 1 reverse; expect switch 1 locked")
    assert places(now) == {"T": ("SDG",)} and "train T, now in SDG" in club.lost


def test_a_train_is_not_laid_on_top_of_another(club, edit):
    club.run(f"{IN_THE_SIDING}; train add U 2R")
    edit("5001", "2000")
    assert places(club.run()) == {"U": ("WA",)} and "train T" in club.lost


def test_a_renamed_switch_lies_as_its_train_needs(club, edit):
    club.run(ON_THE_SWITCH)
    edit("\n1 = ", "\n11 = ")
    assert lies(club.run("expect train T in SDG"))["11"] == "reverse"


def test_a_renamed_switch_keeps_its_position_and_its_marker_block(club):
    club.run("lever 9 R; code 9; wait 10s; block 9")
    club.edit("\n9 = ", "\n7 = ")
    now = club.run()
    assert lies(now)["7"] == "reverse" and now.authorities[0].levers == ("7",)


def test_a_switch_that_is_added_to_a_lever_lies_with_it(club, edit):
    club.run("lever 9 R; code 9; wait 10s")
    derail = '8 = { circuit = "9T", points = "j", reverse = "i", derail = true, lever = 9 }'
    edit(
        '["i", "end"]', '["j", "end"]', 'at = "i"', 'at = "j"', "[signals]", f"{derail}\n[signals]"
    )
    assert lies(club.run())["8"] == "reverse"


def test_a_motors_record_goes_with_its_switch_and_never_to_another(club):
    def motors():
        writer = StateWriter(club.state, load_plant(club.plant), None)
        writer.close(last_write=False)
        return writer.motors

    club.run()
    club.rewrite(lambda r: r.update(motors={n: ["reverse", n == "9"] for n in "139"}))
    club.edit("\n9 = ", "\n7 = ")
    assert motors() == {n: MotorRecord("reverse", n == "7") for n in "137"}
    club.edit("\n1 = ", "\n0 = ", "\n3 = ", "\n1 = ", "\n0 = ", "\n3 = ")
    assert list(motors()) == ["7"]


def test_track_and_time_covers_both_halves_of_a_circuit_and_any_new_way_in(club):
    club.run("limits Jones MAIN for 1h; occupy MAIN")
    club.edit(SPLIT, HALVES, '2R = { lever = "2R"', '2R = { lever = "8R"')
    now = club.run()
    assert now.authorities[0].circuits == ("MAIN", "MAIN2") and "8R" in now.authorities[0].levers
    assert now.occupied == {"MAIN", "MAIN2"}


@pytest.mark.parametrize(
    ("script", "pairs", "named", "in_doubt"),
    [
        ("block 6", ('"6R"', '"8R"', '"6L"', '"8L"'), "marker block on lever 6", True),
        ("trip slide", ("slide =", "fence ="), "detector.slide", True),
        ("form-z 24", ("24 =", "26 ="), "Form Z", False),
        ("occupy MAIN; pass 2R", ("2R =", "2Ra ="), "may pass 2R", True),
        ("auto Siding", ("Siding =", "Alder ="), "automatic working of Siding", False),
        ("occupy FAR; train add W east", ('"east"', '"Eugene"'), "train W", False),
        ("train add T 2R to 4Rb", ("4Rb =", "4Rc ="), "destination of T", False),
    ],
)
def test_what_cannot_be_kept_is_named(club, edit, script, pairs, named, in_doubt):
    club.run(script)
    edit(*pairs)
    with club.evening() as do:
        assert named in club.lost and len(club.copies) == 1
        assert ("1" in club.locked) == in_doubt and not club.first.authorities
        do("auto all; wait 10m")


@pytest.mark.parametrize(
    ("script", "pairs"),
    [
        ("train add T 4Ra; route 4Ra 24; wait 6m", ('["f", "m"]', '["m", "f"]')),
        ("route 4Ra 24; wait 10s; occupy E2", ('"f"', '"frog"')),
    ],
)
def test_traffic_keeps_its_direction(club, edit, script, pairs):
    def traffic(snapshot):
        return {lamp for lamp in snapshot.lamps if lamp.startswith("traffic.")}

    before = club.run(script)
    edit(*pairs)
    assert traffic(club.run()) == traffic(before) != set()


@pytest.mark.parametrize(
    "pairs",
    [
        ("feet = 2500", "feet = 2600"),
        ('boxes = ["union-avenue"]', 'boxes = ["junction", "union-avenue"]'),
        ('boxes = ["union-avenue"]', 'boxes = ["union-avenue"]\nparts = ["A", "B"]'),
        ("staffs.olympia", "staffs.branch"),
    ],
)
def test_a_staff_that_is_out_is_not_also_in_a_box(club, edit, pairs):
    club.plant.write_text(find_plant("olympia", club.plant, None).read_text())
    club.run("train add T olympia engine; expect train T in BRANCH within 20m")
    edit(*pairs)
    [staff] = club.run().equipment
    assert all(reason.endswith("with T") for reason in staff.reasons)


def random_edit(text, pick):
    """One name, length or line is changed. The result may be no plant at all."""
    lines = text.split("\n")
    one, other = (pick.choice([line for line in lines if "= {" in line]) for _ in range(2))
    word = pick.choice(re.findall(r"\b(?:j\d+|T\d+|\d+T|\d+R)\b", text))
    track = re.match(r'(\w+) = { ends = \["(\w+)", "(\w+)"\]', one)
    names, kind = (one.split()[0], other.split()[0]), pick.choice(("hand", "spring"))
    edits = [
        re.sub(rf"\b{word}\b", f"9{word}", text),
        text.replace(one, f"9{one}"),
        text.replace(one, ""),
        text.replace(one, "\0").replace(other, one).replace("\0", other),
        re.sub(rf"(?m)^({'|'.join(names)}) =", lambda m: f"{names[m[1] == names[0]]} =", text),
        re.sub(r"feet = \d{4}", lambda _: f"feet = {pick.choice((200, 1500, 9000))}", text),
        text.replace(one, re.sub("normal(.*)reverse", r"reverse\1normal", one)),
        text.replace(one, one.replace("points", f'kind = "{kind}", points')),
    ]
    if track:
        half = f'H{track[1]} = {{ ends = ["h{track[1]}", "{track[3]}"], circuit = "{track[1]}" }}'
        edits.append(
            text.replace(one, one.replace(f'"{track[3]}"', f'"h{track[1]}"') + f"\n{half}")
        )
    return pick.choice([each for each in edits if each != text])


@pytest.mark.parametrize("seed", range(8))
def test_random_edits_move_no_switch_free_no_lock_and_lose_no_train_unsaid(club, seed):
    pick = random.Random(seed)
    text = f'format = 1\nname = "Club"\n{random_plant(seed)}'
    club.plant.write_text(text)
    with club.evening() as do:
        graph, routes = club.runner.territory.graph, club.runner.territory.plant.routes
        for n in range(25):
            route, circuit = pick.choice(routes), pick.choice(list(graph.circuits))
            lines = [f"route {route.entrance} {route.exit}"] * 4 + [f"slow 20 {circuit}"]
            lines += [f"train add X{n} {pick.choice(graph.edges)} freight 1200"] * 2
            club.runner.submit(pick.choice(lines)).result()
            do(f"wait {pick.randrange(10, 120)}s")
        before = club.runner.snapshot()
    if seed % 2:
        club.as_first_released()
    saved = club.state.read_bytes()
    for _ in range(6):
        club.state.write_bytes(saved)
        club.plant.write_text(random_edit(text, pick))
        try:
            switches = load_plant(club.plant).graph.switches
        except FileError:
            continue
        with club.evening() as do:
            after = club.first
            assert all(view.stop for view in after.signals.values())
            for name in switches.keys() & before.switches:
                old, new = before.switches[name], after.switches[name]
                is_same = (
                    switches[name].lever and switches[name].joints == graph.switches[name].joints
                )
                assert not is_same or old.position in (new.position, "none")
                assert not is_same or new.locked or not old.locked
            assert all(
                name in places(after) or f"train {name}," in club.lost for name in places(before)
            )
            assert not do("wait 20m; state").data["accidents"]
