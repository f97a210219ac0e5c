"""Wiring files, with their points in a table or in a spreadsheet's list."""

import random
import re
from pathlib import Path

import pytest

from ctc.files import FileError, load_plant, load_wiring
from hal.wiring import Terminal, Wiring
from tests.effort import ROUNDS

SIDING = load_plant("siding")
BOARD = """\
[boards.relays]
model = "modbus"
port = "tcp://127.0.0.1:5020"
inputs = 16
outputs = 8
"""
POINTS = """\
[points]
"circuit.1T.clear" = "relays.in1"
"lever.1.reverse" = "!relays.in2"
"code.2" = "relays.in3"
"bell" = ["relays.out1", "!relays.out2"]
"""
OTHERS = """\
[boards.node]
model = "cmri-susic"
port = "COM3"
unit = 2
timeout = 0.3
settings = { cards = ["in", "out"], card_bits = 24 }
[boards.net]
model = "mqtt"
port = "mqtt://127.0.0.1:1883"
settings = { heartbeat = "beat", heartbeat_seconds = 2 }
"""
TOPIC = '"circuit.3T.clear" = "!net.sensor/A.1"\n'
INPUTS = {
    "circuit.1T.clear": Terminal("relays", "in1"),
    "lever.1.reverse": Terminal("relays", "in2", inverted=True),
    "code.1": Terminal("relays", "in3"),
}
OUTPUTS = {"bell": (Terminal("relays", "out1"), Terminal("relays", "out2", inverted=True))}
LISTED = 'points = "list.csv"\n' + BOARD


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


def load(text: str, listing: str = "", encoding: str = "utf-8") -> Wiring:
    Path("wiring.toml").write_text(text, encoding=encoding)
    Path("list.csv").write_text(listing, encoding=encoding)
    return load_wiring("wiring.toml", SIDING)


def mistakes(text: str, listing: str = "") -> list[str]:
    with pytest.raises(FileError) as caught:
        load(text, listing)
    return str(caught.value).split("\n")


def test_points_go_on_terminals_under_their_own_names() -> None:
    wiring = load(BOARD + POINTS)
    assert (wiring.inputs, wiring.outputs) == (INPUTS, OUTPUTS)
    assert wiring.boards["relays"].inputs == 16


def test_case_spaces_and_missing_quotes_change_nothing() -> None:
    board = BOARD.replace("boards", "Boards").replace('model = "modbus"', 'MODEL = " Modbus"')
    points = POINTS.replace('"circuit.1T.clear"', "Circuit.1t.CLEAR")
    assert load(board + points.replace("!relays.in2", " ! Relays.IN02")) == load(BOARD + POINTS)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_spreadsheets_list_reads_like_the_table(separator: str, encoding: str) -> None:
    listing = """\
Pupitre de Noël, 1958||

Note| Terminal |Point
"two
lines"|relays.in1|circuit.1T.clear
|!relays.in2|lever.1.reverse
not yet||lever.1.normal
||
|relays.in3|code.2
|relays.out1|bell
|!relays.out2|bell
"""
    wiring = load(LISTED, listing.replace("|", separator), encoding)
    assert (wiring.inputs, wiring.outputs) == (INPUTS, OUTPUTS)


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ('"circuit.3.clear" = "relays.in4"', 'the nearest is "circuit.3T.clear"'),
        ('"circuit.3T.clear" = "relay.in4"', 'the nearest is "relays"'),
        ('"circuit.3T.clear" = "relays.in17"', "its inputs are in1 to in16"),
        ('"circuit.3T.clear" = "relays.out4"', "is an input, but relays.out4 is an output"),
        ('"switch.1.motor" = "relays.in4"', "is an output, but relays.in4 is an input"),
        ('"circuit.3T.clear" = "in4"', 'write one like "relays.in1"'),
        ('"circuit.3T.clear" = 4', "a terminal is expected"),
        ('"circuit.3T.clear" = "!relays.in1"', "already has circuit.1T.clear, at wiring.toml:7"),
        ('"switch.1.motor" = "relays.out2"', "already has bell"),
        ('"circuit.3T.clear" = ["relays.in4", "relays.in5"]', "an input reads one terminal"),
        ('"code.1" = "relays.in4"', "code.1 is already wired at wiring.toml:9"),
    ],
)
def test_one_bad_wire_gives_one_line(entry: str, cause: str) -> None:
    (only,) = mistakes(BOARD + POINTS + entry)
    assert only.startswith("wiring.toml:11: ") and cause in only


@pytest.mark.parametrize(
    ("listing", "start"),
    [
        ("name,screw\nbell,relays.out1", "list.csv:1: no row has the headings"),
        ("point,terminal,terminal\n", "list.csv:1: two columns"),
        ("Title\npoint;terminal\n\nbel;relays.out1", 'list.csv:4: there is no point "bel"'),
        ("point,terminal\nbell,relays.out1,relays.out2", "list.csv:2: this row has more cells"),
        ("point,terminal\n,relays.out1", 'list.csv:2: "relays.out1" has no point'),
        ('point,terminal,note\nbell,,"3 in\ncode.1,relays.in1,', "list.csv:2: a cell runs on"),
    ],
)
def test_a_doubtful_list_is_refused_at_its_own_line(listing: str, start: str) -> None:
    (only,) = mistakes(LISTED, listing)
    assert only.startswith(start)


def test_a_bad_board_does_not_hide_a_bad_point() -> None:
    board, point = mistakes(BOARD.replace("modbus", "modbsu") + POINTS.replace("bell", "bel"))
    assert board.startswith("wiring.toml:2: ") and '"modbus"' in board
    assert point.startswith("wiring.toml:10: ") and '"bell"' in point


def test_a_boards_times_counts_and_settings_are_read_as_loosely_as_the_rest() -> None:
    loose = exact = BOARD + OTHERS + POINTS + TOPIC
    for old, new in [
        ("0.3", '"300 ms"'),
        ("unit = 2", 'unit = "2"'),
        ('"out"', '" Out"'),
        ("card_bits = 24", 'Card-Bits = "24"'),
        ("seconds = 2", 'seconds = "2s"'),
        ("!net.sensor/", "! Net.Sensor/"),
    ]:
        assert old in loose
        loose = loose.replace(old, new)
    assert load(loose) == load(exact)


def test_mistakes_in_settings_are_reported_together_at_their_lines() -> None:
    text = OTHERS.replace("0.3", '"soon"').replace("cards", "crads").replace("24", "25")
    time, name, value = mistakes(text)
    assert time.startswith("wiring.toml:5: ") and "not a length of time" in time
    assert name.startswith("wiring.toml:6: ") and 'the nearest is "cards"' in name
    assert value.startswith("wiring.toml:6: ") and "24 or 32" in value


def test_two_boards_cannot_be_one_unit_on_one_port() -> None:
    (only,) = mistakes(BOARD + BOARD.replace("relays", "lamps"))
    assert only.startswith("wiring.toml:6: boards.lamps: ") and "already unit 1" in only


def test_a_wired_field_leaves_no_needed_input_to_simulation() -> None:
    needed = [f"circuit.{circuit}.clear" for circuit in SIDING.graph.circuits]
    needed += [f"switch.{switch}.{lie}" for switch in "13" for lie in ("normal", "reverse")]
    head = 'field = "Wired"\n' + BOARD + "[points]\n"
    entries = [f'"{point}" = "relays.in{n}"\n' for n, point in enumerate(needed, 1)]
    assert list(load(head + "".join(entries)).inputs) == needed
    (only,) = mistakes(head + "".join(entries[1:]))
    assert only.startswith("wiring.toml:1: ") and f"{needed[0]} is not wired" in only


def test_a_mangled_file_loads_or_is_refused_with_places() -> None:
    chance, sample = random.Random(1), BOARD + OTHERS + POINTS + TOPIC
    values = ["0", "-1", "nan", "true", '""', '"!"', '"."', '"tcp://["', "[]", "[[]]", "{}"]
    spots = list(re.finditer(r'"[^"\n]*"|\w+', sample))
    refused = 0
    for _ in range(300 * ROUNDS):
        spot = chance.choice(spots)
        new = chance.choice([chance.choice(values), chance.choice(spots)[0]])
        try:
            load(sample[: spot.start()] + new + sample[spot.end() :])
        except FileError as error:
            refused += 1
            assert all(re.match(r"wiring.toml:\d+: ", line) for line in str(error).split("\n"))
    assert 0 < refused < 300 * ROUNDS


def test_a_mangled_list_loads_or_is_refused_with_places() -> None:
    chance = random.Random(1)
    sample = 'Title\npoint,terminal,note\ncode.1,!relays.in1,"a, b"\nbell,relays.out1,\n'
    refused = 0
    for _ in range(150 * ROUNDS):
        letters = list(sample)
        for _ in range(chance.randint(1, 3)):
            letters[chance.randrange(len(letters))] = chance.choice(
                ["", *",;\t\"'\n\r!./=\x1b\xe9"]
            )
        try:
            load(LISTED, "".join(letters))
        except FileError as error:
            refused += 1
            assert all(re.match(r"list.csv:\d+: ", line) for line in str(error).split("\n"))
    assert 0 < refused < 150 * ROUNDS
