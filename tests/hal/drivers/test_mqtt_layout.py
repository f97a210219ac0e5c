"""A plant whose field is behind a broker: its wiring file, and a run."""

import subprocess

import pytest

from ctc import FileError, Runner, load_plant, load_wiring
from panels.cli.wiring_report import warnings
from tests.brokers import broker as broker

WATCHED = 'settings.status = "node"\nsettings.kinds.turnout.feedback = "track/turnout/{}/state"'
POINTS = """
"circuit.1T.clear" = "!layout.sensor/1.2"
"switch.1.normal" = "!layout.turnout/1"
"switch.1.reverse" = "layout.turnout/1"
"switch.1.motor" = "layout.turnout/1"
"signal.2R.2.yellow" = "layout.light/5"
"alive" = "layout.light/power"
"""


@pytest.fixture(scope="module")
def siding():
    return load_plant("siding", {"code": "0s"})


@pytest.fixture
def written(tmp_path):
    def write(keys=WATCHED, points=POINTS, port="mqtt://127.0.0.1:1"):
        board = f'format = 1\n[boards.layout]\nmodel = "mqtt"\nport = "{port}"\n'
        (tmp_path / "w.toml").write_text(f"{board}{keys}\n[points]\n{points}")
        return tmp_path / "w.toml"

    return write


def test_a_plant_runs_on_mosquitto_through_a_restart(broker, written, siding, until, keep):
    def report(turnout):
        broker.pub("track/sensor/1.2", "INACTIVE", "-r")
        broker.pub("track/turnout/1/state", turnout, "-r")
        broker.pub("node", "online", "-r")

    def comes(line):
        until(lambda: runner.submit(f"expect {line} within 10s").result().ok, lambda: line)

    report("CLOSED")
    broker.pub("zz", "ready", "-r")
    command = broker.command("sub", "-t", "track/turnout/1", "-t", "zz", "-C", "2", "-W", "10")
    machine = keep(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
    assert machine.stdout.readline() == "ready\n"
    with Runner(siding, 0, load_wiring(written(port=broker.url), siding)) as runner:
        comes("switch 1 normal")
        until(lambda: broker.sub("track/light/power") == "ON")
        assert runner.submit("route 2R 4Rb").result().ok
        assert runner.submit("wait 1s").result().ok
        assert machine.stdout.readline() == "THROWN\n", "and nothing came before it"
        assert runner.submit("expect signal 2R stop").result().ok
        report("THROWN")
        comes("signal 2R clear")
        until(lambda: broker.sub("track/light/5") == "ON")

        broker.kill()
        broker.start()
        comes("signal 2R stop")
        comes("circuit 1T occupied")
        until(lambda: broker.sub("track/light/5") == "OFF")
        [board] = runner.boards()
        assert board.fault and board.points["circuit.1T.clear"] is None
        report("THROWN")
        comes("switch 1 reverse")
        comes("circuit 1T clear")
    assert broker.sub("track/light/power") == "OFF"


def test_the_plugin_simulates_the_node_and_its_broker(leverman, written):
    layout = leverman("siding", written(WATCHED + '\nsettings.heartbeat = "beat"'), code="0s")
    layout.expect("alive")
    layout.do("route 2R 4Rb")
    layout.expect("switch.1.motor", within="1s")
    layout.set("switch.1.reverse")
    layout.expect("signal.2R.2.yellow", within="10s")
    layout.set("circuit.1T.clear", False)
    layout.expect("signal.2R.2.yellow", False)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"keys": ""}, "own commands on track/turnout/1 for feedback"),
        ({"points": 'bell = "layout.out1"'}, "write KIND/NAME"),
        ({"points": 'bell = "layout.light/#"'}, "name one topic"),
        ({"points": 'alive = "layout.light/1, layout.light/2"'}, "one last will"),
        ({"points": POINTS + 'bell = "layout.light/5"'}, "already has"),
        ({"keys": "outputs = 8"}, "remove inputs and outputs"),
        ({"keys": 'settings.kinds.relay.on = "1"'}, "relay.topic needs {}"),
        ({"keys": 'settings.kinds.light.on = "OFF"'}, "two different"),
        ({"keys": "settings.kinds.light.on = 1"}, "table of texts"),
        ({"keys": WATCHED + '\nsettings.heartbeat = "track/light/5"'}, "that we send on"),
        ({"port": "tcp://127.0.0.1:1"}, "give mqtt://HOST"),
        ({"port": "mqtt://jo:secret@127.0.0.1"}, "may not hold a password"),
        ({"port": "mqt://jo:secret@127.0.0.1"}, "may not hold a password"),
    ],
)
def test_a_wiring_that_could_not_work_is_refused(written, siding, change, message):
    with pytest.raises(FileError, match=rf"w.toml:\d+: .*{message}") as refused:
        load_wiring(written(**change), siding)
    assert "secret" not in str(refused.value)


def test_check_warns_of_a_node_that_could_die_unnoticed(written, siding):
    assert list(warnings(load_wiring(written(), siding))) == []
    [warning] = warnings(load_wiring(written("", 'bell = "layout.light/1"'), siding))
    assert "would go unnoticed" in warning
