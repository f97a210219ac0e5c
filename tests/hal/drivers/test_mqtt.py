"""The model `mqtt` against Mosquitto, with mosquitto_pub and mosquitto_sub as the node."""

import signal
import subprocess
import sys
import threading

import pytest

from hal import BoardSpec
from hal.ports.broker import PASSWORD, Broker, make_client, parse_broker
from hal.wiring import ALIVE
from tests.brokers import broker as broker

SENSOR, TURNOUT, LIGHT = "track/sensor/1", "track/turnout/1", "track/light/1"
BOTH_WAYS = {"on": "a.sensor/1", "off": "!a.sensor/1"}
UNKNOWN, ACTIVE = {"on": None, "off": None}, {"on": True, "off": False}
USES = {"light/1": "level", "light/2": "pulse", "light/3": "level", "turnout/1": "motor"}
OUTPUTS = {"lamp": "a.light/1", "coil": "a.light/2", ALIVE: "a.light/3", "motor": "a.turnout/1"}


def node(url, **settings):
    spec = BoardSpec(model="mqtt", port=url, scan=0.002, settle=0.0, settings=settings)
    return {"a": spec.naming(["sensor/1"], USES)}


@pytest.fixture
def listen(broker, cleanup, until):
    """Start a list of "TOPIC PAYLOAD", which begins with what is retained."""

    def start():
        lines, command = [], broker.command("sub", "-v", "-t", "#")
        broker.pub("zz", "ready", "-r")
        process = cleanup.enter_context(subprocess.Popen(command, stdout=-1, text=True))
        reader = threading.Thread(target=lambda: lines.extend(map(str.strip, process.stdout)))
        reader.start()
        cleanup.callback(reader.join)
        cleanup.callback(process.kill)
        until(lambda: "zz ready" in lines)
        return lines

    return start


def test_a_url_is_taken_apart_and_a_password_never_quoted():
    assert parse_broker("mqtts://jo@[::1]/a/b/") == Broker("::1", 8883, True, "jo", "a/b")
    assert parse_broker("mqtt://pi:1884//trains/") == Broker("pi", 1884, prefix="/trains")
    for url in ("mqtt://jo:secret@pi", "mqtt://jo:se/secret@pi", "jo:secret@pi", "mqtt://h?secret"):
        with pytest.raises(ValueError, match=f"{PASSWORD}|prefix") as refused:
            parse_broker(url)
        assert "secret" not in str(refused.value)
    for url in ("pi", "http://pi", "mqtt://", "mqtt://pi:0", "mqtt://pi:x", "mqtt://a..b"):
        with pytest.raises(ValueError, match="write mqtt://HOST"):
            parse_broker(url)


def test_without_paho_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "paho.mqtt", None)
    with pytest.raises(ValueError, match=r"leverman\[mqtt\]"):
        make_client(Broker("127.0.0.1", 1))


def test_only_the_two_payloads_are_known_whatever_the_polarity(broker, scan, until):
    broker.pub(SENSOR, "INACTIVE", "-r")
    rig = scan(node(broker.url), BOTH_WAYS)
    assert rig.inputs == UNKNOWN, "nothing vouches for a retained value"
    for payload in ("UNKNOWN", "INCONSISTENT", "active", "", b"\xff", "ACTIVE" + " " * 999 + "x"):
        broker.pub(SENSOR, "ACTIVE")
        until(lambda: rig.inputs == ACTIVE)
        broker.pub(SENSOR, payload)
        until(lambda: rig.inputs == UNKNOWN)
    assert rig.health == [("a", None)]
    assert scan(node(broker.url, trust_retained=True), BOTH_WAYS).inputs["off"] is True


def test_a_change_between_two_polls_is_not_lost(broker, scan, until):
    kinds = {"sensor": {"topic": "{}/state", "on": "1", "off": "0"}}
    slow = node(broker.url + "/club", kinds=kinds)["a"].model_copy(update={"scan": 0.1})
    rig = scan({"a": slow}, {"on": "a.sensor/1"})
    subprocess.run(broker.command("pub", "-t", "club/1/state", "-l"), input=b"1\n0\n", check=True)
    until(lambda: rig.changes == [{"on": None}, {"on": True}, {"on": False}], lambda: rig.changes)


def test_a_last_will_fails_the_board_and_voids_what_it_said(broker, scan, listen, until):
    will = ["--will-topic", "node", "--will-payload", "offline", "--will-retain"]
    broker.pub(SENSOR, "ACTIVE", "-r")
    with subprocess.Popen(broker.command("pub", "-t", "node", "-r", "-l", *will), stdin=-1) as esp:
        esp.stdin.write(b"online\n")
        esp.stdin.flush()
        assert broker.sub("node") == "online"
        rig = scan(node(broker.url, status="node"), BOTH_WAYS, OUTPUTS)
        found = rig.inputs
        esp.kill()
    assert found == ACTIVE
    until(lambda: rig.fault("a") == 'its node does not say "online" on node')
    late, heard = scan(node(broker.url, status="node"), BOTH_WAYS), listen()
    assert rig.inputs == late.inputs == UNKNOWN
    rig.scanner.write({"motor": True, "lamp": True})
    until(lambda: f"{LIGHT} ON" in heard)
    assert f"{TURNOUT} THROWN" not in heard
    broker.pub("node", "online", "-r")
    until(lambda: f"{TURNOUT} THROWN" in heard and not rig.fault("a") and not late.fault("a"))
    assert rig.inputs == late.inputs == UNKNOWN
    broker.pub(SENSOR, "ACTIVE")
    until(lambda: rig.inputs == late.inputs == ACTIVE)


def test_a_heartbeat_must_be_fresh_and_keep_coming(broker, scan, until):
    broker.pub("beat", "1", "-r")
    rig = scan(node(broker.url, heartbeat="beat", heartbeat_seconds=0.1), BOTH_WAYS)
    assert rig.fault("a") == "no heartbeat on beat"
    until(lambda: broker.pub("beat", "1") or broker.pub(SENSOR, "ACTIVE") or rig.inputs == ACTIVE)
    until(lambda: rig.fault("a") and rig.inputs == UNKNOWN)
    rig.changes.clear()
    rig.health.clear()
    until(lambda: broker.pub("beat", "1") or ("a", None) in rig.health)
    assert rig.changes == []


def test_only_levels_are_retained_and_a_stranger_is_overruled(broker, scan, listen, until):
    broker.pub(TURNOUT, "CLOSED", "-r")
    heard, rig = listen(), scan(node(broker.url), {}, OUTPUTS, first={"lamp": False})
    assert rig.scanner.found("motor") is None, "an old command is not a position"
    broker.pub(TURNOUT, "", "-r")
    rig.scanner.write({"motor": True})
    rig.scanner.pulse("coil", 0.01)
    until(lambda: {"track/light/2 ON", "track/light/2 OFF", f"{TURNOUT} THROWN"} <= {*heard})
    broker.pub(LIGHT, "ON", "-r")
    until(lambda: heard.count(f"{LIGHT} OFF") == 2)
    assert heard.count(f"{TURNOUT} CLOSED") == heard.count("track/light/2 ON") == 1
    assert {*listen()} == {f"{LIGHT} OFF", "track/light/3 OFF", "zz ready"}


def test_a_killed_broker_is_unknown_and_outputs_are_rewritten(broker, scan, until):
    rig = scan(node(broker.url), BOTH_WAYS, OUTPUTS, first={"lamp": True}, hasty=True)
    until(lambda: broker.pub(SENSOR, "ACTIVE") or rig.inputs == ACTIVE)
    broker.kill()
    until(lambda: rig.fault("a") and rig.inputs == UNKNOWN)
    broker.start()
    assert broker.sub(LIGHT) == "ON"
    until(lambda: not rig.fault("a"))
    assert rig.inputs == UNKNOWN
    until(lambda: broker.pub(SENSOR, "ACTIVE") or rig.inputs == ACTIVE)
    if hasattr(signal, "SIGSTOP"):  # a broker that hangs leaves the connection open
        broker._process.send_signal(signal.SIGSTOP)
        until(lambda: rig.fault("a") and rig.inputs == UNKNOWN)
        broker.kill()


def test_alive_drops_by_our_last_will(broker, listen, until):
    host = (
        "import time\n"
        "from hal import BoardSpec\n"
        "from hal.scan.scanner import Scanner\n"
        "from hal.wiring import Terminal, Wiring\n"
        f"spec = BoardSpec(model='mqtt', port='{broker.url}').naming([], {USES})\n"
        "wiring = Wiring({'a': spec}, {}, {'alive': (Terminal('a', 'light/1'),)})\n"
        "scanner = Scanner(wiring, print, print)\n"
        "scanner.start()\n"
        "while True: scanner.beat(); time.sleep(0.01)"
    )
    heard = listen()
    with subprocess.Popen([sys.executable, "-c", host], stdout=subprocess.DEVNULL) as process:
        try:
            until(lambda: heard[-1] == f"{LIGHT} ON")
        finally:
            process.kill()
    until(lambda: heard[-1] == f"{LIGHT} OFF")
    assert broker.sub(LIGHT) == "OFF"


def test_a_refused_login_and_a_dropped_write_are_faults(broker, scan, until, tmp_path):
    (tmp_path / "acl").write_text("topic read #\n")
    for settings, words in (
        (["allow_anonymous false"], f"Not authorized; check LEVERMAN_MQTT_USER and {PASSWORD}"),
        (["allow_anonymous true", f"acl_file {tmp_path / 'acl'}"], "light/1 is stuck off"),
    ):
        broker.kill()
        broker.settings = settings
        broker.start()
        rig = scan(node(broker.url), {}, {"lamp": "a.light/1"}, first={"lamp": True})
        until(lambda rig=rig, words=words: words in (rig.fault("a") or ""), rig.health.__repr__)
        rig.scanner.stop({})
