"""Both ends against libmodbus: mbpoll works our boards, and our driver works a server in C."""

import os
import re
import subprocess
from pathlib import Path

import pytest


@pytest.fixture
def start(cleanup):
    def run(*command):
        process = cleanup.enter_context(
            subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        )
        cleanup.callback(process.kill)
        return process

    return run


@pytest.fixture
def mbpoll(program):
    def run(spec, table, address, *, count=None, values=()):
        port = spec.address
        line = ["-m", "rtu", "-b", spec.baud, "-P", "none"]
        if port.kind == "tcp":
            line = ["-m", "tcp", "-p", port.number]
        line += ["-a", spec.unit, "-0", "-1", "-o", 10, "-t", table, "-r", address]
        line += ["-c", count] if count else []
        command = [
            program("mbpoll"),
            *line,
            os.path.realpath(port.place) if port.kind == "serial" else port.place,
            *values,
        ]
        shown = subprocess.check_output(list(map(str, command)), text=True, timeout=30)
        return [int(value) for value in re.findall(r"^\[\d+\]:\s+(\d+)", shown, re.MULTILINE)]

    return run


@pytest.mark.parametrize("kind", ["serial", "tcp"])
def test_mbpoll_reads_and_writes_simulated_boards(kind, example, rack, mbpoll):
    made = rack(
        {
            "coils": example("modbus", kind, unit=3, inputs=19, outputs=21),
            "registers": example("eletechsup-n4d3e16", kind, unit=4),
        }
    )
    spec, board = made.wiring.boards["coils"], made.boards["coils"]
    for n in (2, 11, 19):
        board.set_input(n, True)
    assert mbpoll(spec, 1, 0, count=19) == [n in (2, 11, 19) for n in range(1, 20)]
    mbpoll(spec, 0, 3, values=[int(n in (0, 9)) for n in range(11)])
    mbpoll(spec, 0, 20, values=[1])
    assert [n for n in range(1, 22) if board.output(n)] == [4, 13, 21]
    assert mbpoll(spec, 0, 0, count=21) == [n in (4, 13, 21) for n in range(1, 22)]

    spec, board = made.wiring.boards["registers"], made.boards["registers"]
    board.set_input(10, True)
    mbpoll(spec, 4, 0x70, values=[0x0102])
    assert [n for n in range(1, 17) if board.output(n)] == [2, 9]
    assert mbpoll(spec, 4, 0xC0, count=1) == [0x0200]


@pytest.mark.parametrize("kind", ["serial", "tcp"])
def test_the_scanner_works_a_libmodbus_server(kind, program, start, scan, spec, until, tmp_path):
    server, source = tmp_path / "server", Path(__file__).with_name("libmodbus_server.c")
    command = [program("gcc"), source, "-o", server, "-lmodbus"]
    built = subprocess.run(command, capture_output=True, text=True)
    if built.returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no libmodbus: {built.stderr}")
    if kind == "tcp":
        port = f"tcp://127.0.0.1:{int(start(server, 'tcp').stdout.readline())}"
    else:
        ours, theirs = tmp_path / "ours", tmp_path / "theirs"
        start(program("socat"), *(f"pty,raw,echo=0,link={end}" for end in (ours, theirs)))
        until(lambda: ours.exists() and theirs.exists())
        assert start(server, theirs).stdout.readline()
        port = str(ours)

    numbers = range(1, 28)
    rig = scan(
        {"plc": spec(port, unit=5, inputs=27, outputs=27)},
        inputs={n: f"plc.in{n}" for n in numbers},
        outputs={n: f"plc.out{n}" for n in numbers},
    )
    rig.scanner.write({n: n in (2, 9, 19, 27) for n in numbers})
    until(lambda: [n for n in numbers if rig.inputs[n]] == [1, 9, 19, 26])
    assert rig.scanner.stop({}) == []
    assert rig.health == [("plc", None)]
