"""The train sheet, the train graph and recorded runs."""

import csv
import random
import time
from xml.etree import ElementTree

import pytest

from ctc import Railroad, Runner, load_plant
from ctc.office.mileage import mileage
from panels.presenter.saving import carry_out
from tests.shipped import shipped

ODD = "=<b>[x]"


def save(railroad, what, path):
    line = f'save {what} "{path}"'
    return carry_out(line, railroad.do(line), railroad.territory, railroad.snapshot())


@pytest.fixture
def meet(railroad):
    play = railroad()
    play(f'train add "{ODD}" west; train add No1 east passenger; route 2R 4Rb; wait 20m')
    play("route 4L west; wait 10m; route 4Rb east; wait 20m")
    return play


def test_the_sheet_has_each_train_at_each_place_and_what_held_it(meet, tmp_path):
    assert save(meet.railroad, "sheet", tmp_path / "s.csv").ok
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text("utf-8-sig").splitlines()))
    own = [row for row in rows if row["train"] == f"'{ODD}"]
    assert [row["station"] for row in own] == ["west", "Siding", "east"]
    assert own[1]["held by"] == "signal 4Rb" and 20 < float(own[1]["minutes stood"]) < 30
    assert own[1]["arrived"] < "06:05" and "06:30" < own[1]["departed"] < "06:32"
    worst, other = meet("delays").data["delays"]
    assert (worst["train"], other["worst"]) == (ODD, "signal 4L, Siding")


def test_the_graph_has_a_line_a_train_and_names_stay_text(meet, tmp_path):
    assert save(meet.railroad, "graph", tmp_path / "g.svg").ok
    svg = ElementTree.parse(tmp_path / "g.svg")
    assert {ODD, "No1", "Siding"} <= {each.text for each in svg.iter()}
    assert sum(len(each.get("points", "").split()) == 4 for each in svg.iter()) == 2


def test_stations_are_in_order_along_the_graph():
    shasta = shipped("shasta")
    miles = mileage(shasta)
    assert list(miles) == ["gerber", *shasta.stations, "klamath-falls"]
    assert miles["klamath-falls"] == pytest.approx(347.25 - 254.60 - 6.94, abs=0.5)


@pytest.mark.parametrize("what", ["sheet", "graph", "script"])
def test_save_replaces_its_own_file_and_no_other(railroad, tmp_path, what):
    quiet, mine = railroad().railroad, tmp_path / "plant.toml"
    mine.write_text("format = 1")
    assert "there already" in save(quiet, what, mine).text and mine.read_text() == "format = 1"
    assert save(quiet, what, tmp_path / "out").ok and save(quiet, what, tmp_path / "out").ok
    assert "cannot be written" in save(quiet, what, tmp_path / "no" / "folder").text


def test_a_run_on_the_wall_clock_is_repeated_exactly():
    siding, pick = load_plant("siding"), random.Random(1)
    with Runner(siding, 1000, first_commands=["timetable on"]) as runner:
        for _ in range(60):
            route = pick.choice(siding.plant.routes)
            lines = [f"route {route.entrance} {route.exit}", "cancel 2", "slow 9 EA for 1m", "oops"]
            runner.submit(pick.choices(lines, [6, 1, 1, 1])[0]).result()
            time.sleep(0.005)
        runner.submit("pause").result()
        script, state = (runner.submit(line).result() for line in ("save script x", "state"))
        events = runner.drain()
    again = Railroad(siding)
    assert all(again.do(line).ok for line in script.text.splitlines())
    assert again.do("state") == state and again.drain() == events and len(events) > 30
