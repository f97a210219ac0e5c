"""The published JSON Schemas are current, take what people write, and catch their slips."""

import json
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft7Validator

import ctc
from ctc.files.schemas import SCHEMAS
from hal.models import all_models
from panels.cli.schemas import schema

PACKAGE = Path(ctc.__file__).parent
PUBLISHED = Path(__file__).parents[3] / "docs" / "schemas"
VALIDATORS = {kind: Draft7Validator(make()) for kind, make in SCHEMAS.items()}
BOARD = '[boards.b]\nport = "COM3"\nmodel = "waveshare-relay-8"\n'
LINE = '[[lines]]\nends = ["w", "e"]\nmileposts = [0, 9]\n'


def faults(kind, text):
    # An editor hands a TOML time of day to the schema as text.
    data = json.loads(json.dumps(tomllib.loads(text), default=str))
    return [error.message for error in VALIDATORS[kind].iter_errors(data)]


@pytest.mark.parametrize("kind", SCHEMAS)
def test_the_published_schema_is_what_the_command_prints(kind, capsys):
    schema(kind)
    published = json.loads((PUBLISHED / f"{kind}.json").read_text(encoding="utf-8"))
    cure = f"run: leverman schema {kind} > docs/schemas/{kind}.json"
    assert json.loads(capsys.readouterr().out) == published, cure
    Draft7Validator.check_schema(published)


def test_the_shipped_files_and_every_model_of_board_fit():
    plants = list((PACKAGE / "data" / "plants").rglob("*.toml"))
    assert plants
    for kind, path in [
        *(("plant", p) for p in plants),
        ("wiring", PACKAGE / "data/example/wiring.toml"),
    ]:
        assert faults(kind, path.read_text(encoding="utf-8")) == [], path
    boards = {name: {"model": name, **model.example} for name, model in all_models().items()}
    VALIDATORS["wiring"].validate({"boards": boards})


@pytest.mark.parametrize(
    ("kind", "form", "good", "bad"),
    [
        ("plant", "buttons = [[%s]]", ["1", '"1"'], "true"),
        ("plant", "timing.release = %s", ["90", "1.5", '"90s"', '"1.5 Min"'], '"soon"'),
        ("plant", "start = %s", ['"06:10"', '"6:10 PM"', "06:10:00"], '"dawn"'),
        ("plant", "include = %s", ['"siding"', '["siding"]'], "1"),
        ("plant", "tracks.A = { %s }", ["ends = [1, 2]"], "ends = [1, 2], fet = 9"),
        ("plant", "signals.G = { at = 1, into = 2, lever = %s }", ['"2R"', '"2 l"'], '"2"'),
        ("plant", LINE + "intermediates = [%s]", ["54", '"54"', "{ number = 54 }"], "-1"),
        ("wiring", "points = %s", ['"a.csv"', '{ code.1 = "b.in1", bell = ["b.out1"] }'], "{a=1}"),
        ("wiring", "parts.pulse = %s", ["0.1", '"100ms"'], '"brief"'),
        ("wiring", 'boards.b = { port = "COM3", model = %s }', ['"cmri-smini"'], '"modbsu"'),
        ("wiring", BOARD + "timeout = %s", ["0.2", '"200ms"'], "true"),
        ("wiring", BOARD + "settings = { %s }", ['timers = "one"'], "gap_ms = 5"),
    ],
)
def test_each_way_of_writing_a_value_fits_and_a_slip_does_not(kind, form, good, bad):
    assert [faults(kind, form % value) for value in good] == [[]] * len(good)
    assert faults(kind, form % bad)
