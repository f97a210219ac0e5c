"""The verbs that print what follows from a plant, run as a user runs them."""

import csv
import io
import json
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any
from unittest.mock import patch

import pytest

from ctc.files import load_plant, load_wiring
from panels.cli import main
from tests.shipped import shipped

ROOT = Path(__file__).parents[3]
CASES = ROOT.parent / "shared" / "cases"
COMMAND = [sys.executable, "-m", "panels.cli"]
BOARD = '[boards.b]\nmodel = "modbus"\nport = "tcp://127.0.0.1:5020"\ninputs = 200\noutputs = 200\n'


def leverman(*arguments: object, encoding: str = "utf-8") -> subprocess.CompletedProcess[str]:
    """In this process, since starting another costs more than any listing."""
    command = ["leverman", *map(str, arguments)]
    out, err = io.TextIOWrapper(io.BytesIO(), encoding, newline="\n"), io.StringIO()
    with (
        patch("sys.argv", command),
        redirect_stdout(out),
        redirect_stderr(err),
        pytest.raises(SystemExit) as left,
    ):
        main()
    out.seek(0)
    return subprocess.CompletedProcess(command, left.value.code or 0, out.read(), err.getvalue())


def printed(*arguments: object, encoding: str = "utf-8") -> str:
    done = leverman(*arguments, encoding=encoding)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_plants_lists_the_default_first() -> None:
    names = [line.split()[0] for line in printed("plants").splitlines() if line[:1].strip()]
    assert names[:6] == ["shasta", "portland", "redding", "dunsmuir", "black-butte", "siding"]


def test_check_counts_the_plant_and_its_wiring(tmp_path: Path) -> None:
    (tmp_path / "w.toml").write_text(BOARD + '[points]\nbell = "b.out1"')
    text = printed("check", "siding", "--wiring", tmp_path / "w.toml")
    for count in ("2 switches", "8 routes", "0 inputs and 1 output on 1 board", "0 warnings"):
        assert count in text


@pytest.mark.parametrize("verb", ["check", "routes", "points"])
def test_a_bad_file_exits_2_with_its_mistakes_on_stderr(verb: str, tmp_path: Path) -> None:
    path = tmp_path / "p.toml"
    path.write_text('[tracks]\nA = { end = ["a", "b"] }')
    done = leverman(verb, path)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr == f'{path}:2: tracks.A.end: there is no key "end"; the nearest is "ends"\n'


def test_the_locking_table_has_every_route_within_80_columns() -> None:
    lines = printed("routes", "shasta").splitlines()
    assert max(map(len, lines)) <= 80
    rows = {line.split()[0]: n for n, line in enumerate(lines) if line[:1].strip()}
    assert all(route.name in rows for route in shipped("shasta").plant.routes)
    at = rows["20R-22Rb"]
    assert lines[at].split() == ["20R-22Rb", "20R", "(19)", "19T", "19S", "2635T", "17T", "4:00"]
    assert lines[at + 1].split() == ["conflicts:", "20La-18L", "20Lb-18L", "20R-22Ra", "22L-20Lb"]


def test_a_tower_has_its_locking_sheet() -> None:
    sheet = printed("routes", "portland").partition("Locking sheet")[2]
    rows = [line.split() for line in sheet.splitlines()]
    assert ["2R", "sps", "1", "5", "3", "6L"] in rows


def test_guards_are_printed_for_every_device_with_the_relays_they_name() -> None:
    lines = printed("routes", "siding", "--guards").splitlines()
    devices = load_plant("siding").plant.logic.devices
    assert all(f"{device.table.kind}.{device.name}" in lines for device in devices)
    assert "    when not WA.reads-clear" in lines and "relay WA.reads-clear" in lines


@pytest.mark.skipif(not CASES.is_dir(), reason="the published SWTbahn Lite table is not here")
def test_routes_agree_with_the_published_table_of_swtbahn_lite() -> None:
    ours = json.loads(printed("routes", CASES / "swtbahn-lite.toml", "--json"))["routes"]
    theirs = json.loads((CASES / "swtbahn-lite.routes.json").read_text())

    def summary(routes: list[dict[str, Any]], key: str) -> tuple[set[str], set[frozenset[str]]]:
        ways = {
            r[key]: json.dumps([r["entrance"], r["exit"], r["switches"]], sort_keys=True)
            for r in routes
        }
        pairs = {frozenset((ways[r[key]], ways[c])) for r in routes for c in r["conflicts"]}
        return set(ways.values()), pairs

    routes, pairs = summary(ours, "name")
    assert (routes, pairs) == summary(theirs, "id")
    assert (len(ours), len(pairs)) == (19, 48)


def test_the_list_of_points_loads_back_once_it_is_filled_in(tmp_path: Path) -> None:
    rows = list(csv.DictReader(printed("points", "siding", "--csv").splitlines()))
    for n, row in enumerate(rows, 1):
        row["terminal"] = f"b.{row['direction'].removesuffix('put')}{n}"
    with (tmp_path / "list.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    (tmp_path / "w.toml").write_text('field = "wired"\npoints = "list.csv"\n' + BOARD)
    siding = load_plant("siding")
    wiring = load_wiring(tmp_path / "w.toml", siding)
    assert {*wiring.inputs, *wiring.outputs} == {
        n for n, p in siding.points.by_name.items() if not p.rare
    }


def test_odd_names_stay_text(tmp_path: Path) -> None:
    path = tmp_path / "p.toml"
    path.write_text('name = "[bold]駅[/]"\n[tracks]\n"=1+1" = { ends = ["a", "b"] }', "utf-8")
    assert printed("check", path).startswith("[bold]駅[/]\n")
    assert printed("check", path, encoding="ascii").startswith("[bold]\\u99c5[/]\n")
    assert "circuit.=1+1.clear" in printed("points", path)
    rows = csv.reader(printed("points", path, "--csv").splitlines())
    assert not [cell for row in rows for cell in row if cell.startswith("=")]


@pytest.mark.skipif(os.name != "posix", reason="Windows reports a closed pipe another way")
@pytest.mark.parametrize("arguments", [["plants"], ["routes", "siding", "--guards"]])
def test_a_closed_pipe_ends_a_listing_quietly(arguments: list[str]) -> None:
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, *arguments], cwd=ROOT, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.stderr == b""


def test_the_plain_verbs_import_no_console_board_driver_solver_or_database() -> None:
    code = """
import sys
from panels.cli import app
for line in ("--help", "plants", "check siding", "play siding"):
    assert not app(line.split(), standalone_mode=False)
heavy = {"textual", "pymodbus", "serial", "pysat", "paho", "sqlite3"}
print(sorted(heavy & set(sys.modules)))
"""
    said = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, input=b"state")
    assert b"Time:" in said and said.splitlines()[-1] == b"[]"


def test_a_plant_and_a_wiring_file_in_each_others_place_are_told_apart(tmp_path):
    wiring = tmp_path / "wiring.toml"
    wiring.write_text(BOARD)
    for arguments, cure in [
        ([wiring], "add --wiring"),
        (["siding", "--wiring", ROOT / "ctc/data/plants/siding.toml"], "boards starter"),
    ]:
        result = leverman("check", *arguments)
        assert (result.returncode, result.stderr.count("\n")) == (2, 1)
        assert cure in result.stderr


def test_prove_repeats_the_warning_that_a_signal_is_missing(plant_file):
    plant = plant_file('[switches]\n1 = { points = "a", normal = "b", reverse = "c" }')
    result = leverman("prove", plant, "--json")
    assert json.loads(result.stdout)["proved"]
    assert "without passing a signal" in result.stderr
    told = [f"warning: {each}" for each in json.loads(result.stdout)["warnings"]]
    assert told == result.stderr.splitlines()
    result = leverman("prove", plant)
    assert result.stdout.endswith("it has 3 warnings.\n") and result.stderr.splitlines() == told


@pytest.mark.parametrize("verb", ["check", "routes", "prove", "points"])
def test_a_verb_warns_once_of_a_guessed_encoding(verb, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plant.toml").write_bytes('name = "Plzeň"\ninclude = "siding"'.encode("cp1250"))
    result = leverman(verb, "plant.toml")
    assert (result.returncode, (result.stdout + result.stderr).count("save it as UTF-8")) == (0, 1)


@pytest.mark.parametrize(("verb", "flag"), [("draw", "-o"), ("prove", "--aiger")])
def test_a_verb_replaces_its_own_output_and_never_a_plant(verb, flag, plant_file, tmp_path):
    for name in ("plant.toml", "plant"):
        plant = Path(plant_file('[tracks]\nA = { ends = ["a", "b"] }', name))
        text = plant.read_bytes()
        assert leverman(verb, plant, flag, plant).returncode == 2
        assert plant.read_bytes() == text
    assert [leverman(verb, plant, flag, tmp_path / "out").returncode for _ in "12"] == [0, 0]
