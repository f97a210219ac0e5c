import json
import subprocess

import pytest
from typer.testing import CliRunner

from ctc import Railroad, load_plant
from ctc.files import shipped_plants
from ctc.records.counterexample import script
from interlocking.proof import prove
from interlocking.proof.aiger import aiger
from interlocking.proof.induction import unproved
from interlocking.proof.model import Model
from interlocking.proof.properties import specify
from panels.cli import app
from tests.effort import THOROUGH
from tests.interlocking.proof.mutants import JUNCTION, mutant, sample
from tests.random_plants import random_plant

SPUR = """
    bumpers = ["spur"]
    [tracks]
    A = { ends = ["west", "a"] }
    S = { ends = ["s", "spur"] }
    [switches]
    1 = { points = "a", normal = "east", reverse = "s" }
    [signals]
    2R = { at = "a", into = "1T", lever = "2R" }
    2L = { at = "east", into = "1T", lever = "2L" }
"""
EXCEPTIONS = """
    #  west --A--|--B--5T--|--C--|--1T--|==DRILL==|--3T-- east
    #           E>  <W            2R>              <4L
    [tracks]
    A = { ends = ["west", "a"] }
    B = { ends = ["a", "b"] }
    C = { ends = ["c", "d"] }
    X = { ends = ["d", "e"] }
    DRILL = { ends = ["e", "f"], switching = true }
    Y = { ends = ["f", "east"] }
    [switches]
    5 = { points = "b", normal = "c", reverse = "spur", kind = "hand" }
    [signals]
    E = { at = "a", into = "B", rests_clear = true }
    W = { at = "c", into = "5T", rests_clear = true, type = "grade" }
    2R = { at = "d", into = "X", lever = "2R" }
    4L = { at = "east", into = "Y", lever = "4L", call_on = true }
"""


def doubts(plant):
    return [doubt for verdict in prove(plant).verdicts for doubt in verdict.doubts]


@pytest.mark.parametrize("name", shipped_plants())
def test_every_shipped_plant_is_proved(name):
    assert doubts(load_plant(name).plant) == []


def test_random_plants_are_proved(plant_file):
    for seed in sample(range(12), 3):
        assert doubts(load_plant(plant_file(random_plant(seed))).plant) == [], seed


def test_declared_exceptions_are_used_proved_and_listed(plant_file, railroad):
    play = railroad(EXCEPTIONS)
    play("expect signal E clear; expect signal W clear; occupy B; expect signal E stop")
    play("occupy DRILL; route 2R f; route 4L e; expect signal 2R 289; expect signal 4L 289")
    answer = CliRunner().invoke(app, ["prove", plant_file(EXCEPTIONS), "--json"])
    proof = json.loads(answer.stdout)
    assert answer.exit_code == 0 and proof["proved"]
    assert all(
        each["proved"] and each["section"].startswith("236.") for each in proof["properties"]
    )
    assert sorted(each["at"] for each in proof["exceptions"]) == [
        ["4L"],
        ["5"],
        ["DRILL"],
        ["E", "W"],
        ["W"],
    ]


@pytest.mark.parametrize(
    ("dropped", "violated", "most_lines"),
    [
        ("relay 1.free: 1T.clear", "while its circuit is occupied", 2),
        ("circuit 1T prove: circuit.1T.expired", "while its circuit is occupied", 3),
        ("route 2R-spur time_up: route.2R-spur.expired", "while time runs", 9),
        ("section 3T#1 unlock: not section.1T#1=free", "ahead of a train", 5),
        ("relay 2R-E.empty: B.clear", "only into clear track", 4),
        ("traffic B..C set_backward: B..C.empty", "Traffic does not reverse", 8),
    ],
)
def test_a_fault_is_named_and_its_script_shows_it(dropped, violated, most_lines, monkeypatch):
    def just_that(*args):
        return [claim for claim in unproved(*args) if violated in claim.property.name]

    if not THOROUGH:  # a search that finds nothing, for some other property, takes seconds
        monkeypatch.setattr("interlocking.proof.prover.unproved", just_that)
    territory = mutant(dropped)
    verdict = next(v for v in prove(territory.plant).verdicts if violated in v.property.name)
    assert len(verdict.counterexample.events) <= most_lines
    lines = script(territory.plant, verdict.counterexample).splitlines()
    faulty, sound = Railroad(territory), Railroad(load_plant(JUNCTION))
    assert [faulty.do(line).status for line in lines] == [0] * (len(lines) - 1) + [1]
    assert all(sound.do(line).ok for line in lines)


def test_the_verb_exits_1_and_writes_the_script(monkeypatch, tmp_path):
    monkeypatch.setattr("panels.cli.proving.load_plant", lambda _: mutant("relay 1.free: 1T.clear"))
    answer = CliRunner().invoke(app, ["prove", "any", "--script", str(tmp_path / "fault.txt")])
    assert answer.exit_code == 1
    assert "VIOLATED  No switch starts to move while its circuit" in answer.stdout
    assert "occupy 1T" in (tmp_path / "fault.txt").read_text()


def test_without_a_counterexample_it_says_only_not_proved(monkeypatch):
    monkeypatch.setattr("interlocking.proof.properties.lemmas.state", lambda _: None)
    monkeypatch.setattr("interlocking.proof.prover.SEARCHES", ((1, 2, 60 if THOROUGH else 15),))
    answer = CliRunner().invoke(app, ["prove", str(JUNCTION)])
    assert answer.exit_code == 1 and "not proved" in answer.stdout
    assert "VIOLATED" not in answer.stdout and "safe" not in answer.stdout


def test_lemmas_that_contradict_each_other_prove_nothing():
    plant = mutant("relay 1.free: 1T.clear").plant
    spec, known = specify(plant), plant.logic.contacts["circuit.1T.clear"].known
    spec.lemmas += [known, ~known]
    assert unproved(Model(plant.logic, spec), lambda *_: None)


def test_a_route_that_cannot_be_released_is_not_proved():
    territory = mutant("relay 1.free: 1T.clear")
    lock = territory.plant.route_locks[territory.plant.routes[0]]
    never = dict.fromkeys(("release", "time_up"), ~territory.plant.logic.running)
    lock.device.guard(**{**lock.device.guards, **never})
    assert "route 2R-E stayed locked after it was cancelled and its time had run" in doubts(
        territory.plant
    )


@pytest.mark.parametrize(
    ("dropped", "answer"),
    [(None, "Property proved"), ("route 2R-east time_up: route.2R-east.expired", "was asserted")],
)
def test_abc_agrees(program, plant_file, tmp_path, dropped, answer):
    source = plant_file(SPUR)
    territory = mutant(dropped, source) if dropped else load_plant(source)
    (tmp_path / "plant.aig").write_bytes(aiger(territory.plant))
    command = [program("berkeley-abc"), "-c", "read plant.aig; strash; orpos; pdr"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=200)
    assert answer in said.stdout
