"""A railroad and its desks, on a real Mosquitto."""

import builtins
import json
import threading
from dataclasses import replace

import pytest

from ctc import FileError, load_plant
from ctc.desks import codec, gate, remote
from ctc.files.plant.loading import load_sent


def test_a_late_joiner_is_current_and_every_desk_gets_the_log(club):
    railroad = club.railroad(release="7s")
    club.do(railroad, "train add A west", "route 2R 4Ra", "block 3 [x]", "wait 10m")
    rows = len(railroad.snapshot().sheet)  # which goes out once a second at most
    club.soon(lambda: len(json.loads(club.broker.sub("leverman/sheet"))["rows"]) == rows)
    first, second = club.desk(), club.desk("view")
    assert first.snapshot() == railroad.snapshot() and first.snapshot().sheet
    assert first.territory.plant.plan.timing.release == 7 and first.now() == 600
    club.do(first, "lever 1 R")
    assert first.snapshot().levers["1"] == "R"
    club.soon(lambda: second.snapshot().levers["1"] == "R")
    club.do(first, "unblock 3")
    for client in (railroad, first, second):
        club.hears(client, "No. 1 is ended")
    assert club.do(second, "why 2R").data == club.do(railroad, "why 2R").data


def test_large_parts_are_sent_only_when_they_change(club):
    club.railroad()
    desk, heard = club.desk(), club.listen("leverman/#")
    club.do(desk, "why 2R", "lever 1 R", "why 1", "help")
    topics = []
    while topics.count("leverman/reply/all") < 4:
        topics.append(heard.get(timeout=10)[0])
    counts = [topics.count(f"leverman/{name}") for name in ("plant", "sheet", "state")]
    assert counts == [1, 1, 2]  # each as it was retained, and the lever


def test_a_lost_broker_leaves_the_field_working_and_desks_recover(club):
    railroad, desk = club.railroad(), club.desk()
    club.do(desk, "route 2R 4Ra", "expect signal 2R clear")
    club.do(railroad, "pause", "speed 1")  # at speed 0 a wait is over at once
    waiting = desk.submit("wait 1h")
    club.do(desk, "why 2R")  # commands go in order, so the wait has now been sent
    club.broker.kill()
    assert "may have been carried out" in waiting.result(10).text
    assert desk.snapshot().stale and "broker" in desk.trouble
    assert desk.submit("lever 3 R").result(0).text.startswith("not sent")
    club.hears(railroad, "Desks are cut off")
    club.do(railroad, "occupy 1T", "expect signal 2R stop")
    club.broker.start()
    club.hears(desk, "current again")
    assert desk.snapshot() == railroad.snapshot() and desk.snapshot().levers["3"] == "N"
    club.do(desk, "expect circuit 1T occupied")


def test_a_railroad_starts_without_its_broker(club):
    club.broker.stop()
    railroad = club.railroad()
    club.hears(railroad, "cannot be reached")
    with pytest.raises(FileError, match="cannot be reached"):
        club.desk()
    club.broker.start()
    club.do(club.desk(), "state")


def test_a_desk_follows_a_restart_but_not_a_change_of_plant(club):
    railroad, desk = club.railroad(), club.desk()
    railroad.__exit__()
    club.hears(desk, "the railroad has stopped")
    railroad = club.railroad()
    club.hears(desk, "current again")
    club.do(desk, "lever 1 R")
    railroad.__exit__()
    club.railroad(release="1s")
    club.soon(lambda: "another plant" in (desk.trouble or ""))
    assert desk.snapshot().stale and not desk.submit("lever 1 N").result(0).ok


def test_a_desk_is_stale_while_the_railroads_thread_is_stuck(club, monkeypatch):
    railroad, desk, freed = club.railroad(), club.desk(), threading.Event()
    monkeypatch.setattr("ctc.desks.publisher.SILENCE", 0.1)
    railroad.watch(lambda: freed.wait(10))
    club.soon(lambda: desk.snapshot().stale)
    freed.set()
    club.soon(lambda: not desk.snapshot().stale)


def test_a_desk_is_stale_when_nothing_or_only_old_news_is_heard(club, monkeypatch):
    railroad, desk = club.railroad(), club.desk()
    old = club.broker.sub("leverman/status")
    monkeypatch.setattr(codec, "SILENCE", 0.2)
    monkeypatch.setattr(railroad._publisher._link, "send", lambda *_, **__: None)
    club.soon(lambda: desk.trouble == "the railroad has fallen silent")
    club.soon(lambda: club.broker.pub("leverman/status", old) or "late" in (desk.trouble or ""))


def test_what_a_dead_railroad_left_fools_neither_a_desk_nor_the_next(club, monkeypatch):
    railroad = club.railroad()
    club.desk()
    left = club.broker.sub("leverman/status")
    railroad.__exit__()
    club.broker.pub("leverman/status", left, "-r")
    with monkeypatch.context() as patch, pytest.raises(FileError, match="no railroad is heard"):
        patch.setattr(remote, "PATIENCE", 0.2)
        club.desk()
    club.railroad()
    club.do(club.desk(), "state")


def test_two_railroads_cannot_share_a_prefix(club, monkeypatch):
    club.railroad()
    desk = club.desk()
    with monkeypatch.context() as patch, pytest.raises(FileError, match="another railroad is"):
        patch.setattr(codec, "BEAT", 0.5)
        club.railroad()
    club.do(club.railroad(url=f"{club.broker.url}/club/n"), "lever 1 R")
    club.do(club.desk(url=f"{club.broker.url}/club/n"), "expect lever 1 R")
    club.do(desk, "expect lever 1 N")


def test_of_two_that_meet_when_the_broker_comes_up_one_gives_way(club):
    club.broker.stop()
    log, both = [], (club.railroad(), club.railroad(release="1s"))
    club.broker.start()

    def gone():
        log.extend(event.text for each in both for event in each.drain())
        return sum("left the broker" in text for text in log)

    club.soon(gone)
    club.do(club.desk(), "state")
    assert gone() == 1


def test_waits_hold_up_nobody_and_the_oldest_gives_way(club):
    railroad, desk, other = club.railroad(speed=1), club.desk(), club.desk("view")
    others = other.submit("wait 1m")
    waits = [desk.submit("expect lever 1 R within 1h") for _ in range(gate.MOST_WAITS + 1)]
    assert "given up" in waits[0].result(10).text
    assert not any(wait.done() for wait in (*waits[1:], others))
    club.do(desk, "lever 1 R")
    assert all(wait.result(10).ok for wait in waits[1:])
    railroad.submit("wait 1m", skip=True)
    assert others.result(10).ok


def test_mosquitto_pub_is_a_desk_and_each_bad_command_is_refused(club, tmp_path):
    railroad, replies = club.railroad(), club.listen("leverman/reply/+")

    def send(payload, *options, post="all"):
        club.broker.pub(f"leverman/command/{post}", payload, *options)
        topic, reply = replies.get(timeout=10)
        assert topic == f"leverman/reply/{post}"
        return reply

    once = club.envelope("lever 1 R", id="once")
    assert send(once).items() >= {"id": "once", "ok": True}.items()
    assert json.loads(club.broker.sub("leverman/state"))["state"]["levers"]["1"] == "R"
    club.do(railroad, "lever 1 N")
    fresh = json.loads(club.envelope("lever 1 R"))
    for why, payload, *options in [
        ("duplicate", once),
        ("duplicate", club.envelope("lever 1 R", id="once")),
        ("retained", fresh, "-r"),
        ("late", fresh | {"tick": fresh["tick"] - codec.LIFE - 1}),
        ("late", fresh | {"tick": 1e9}),
        ("another run", fresh | {"run": "0"}),
        ("over 4096", fresh | {"more": "x" * 5000}),
        ("malformed", "lever 1 R"),
        ("malformed", b"\xff\xfe"),
        ("malformed", "[" * 4000),
        ("malformed", fresh | {"tick": float("nan")}),
        ("malformed", fresh | {"line": ["lever"]}),
        ("malformed", fresh | {"line": "lever 1 R #\noccupy 1T"}),
    ]:
        reply = send(json.dumps(payload) if isinstance(payload, dict) else payload, *options)
        assert not reply["ok"] and why in reply["text"]
    assert "no such post" in send(json.dumps(fresh), post="nobody")["text"]
    club.do(railroad, "expect lever 1 N")
    club.hears(railroad, "it is a duplicate")
    assert send(club.envelope(f'save script "{tmp_path}/x"'))["ok"] and not [*tmp_path.iterdir()]


def test_rubbish_on_the_railroads_topics_does_a_desk_no_harm(club):
    club.railroad()
    desk = club.desk()
    for name in ("plant", "state", "sheet", "status", "log", "reply/all"):
        club.broker.pub(f"leverman/{name}", '{"run": 3, "state": []}')
    club.do(desk, "lever 1 R")
    assert desk.snapshot().levers["1"] == "R"


def test_a_plant_that_is_sent_reads_no_file(monkeypatch, plant_file):
    here = load_plant("black-butte")
    whole = load_plant(plant_file('include = ["black-butte"]'))
    real = plant_file("", "real.toml")
    monkeypatch.setattr(builtins, "open", lambda name, *_, **__: pytest.fail(f"opened {name}"))
    assert load_sent(whole.files, {}).plant.routes[0].name == here.plant.routes[0].name
    assert not any("/" in name for name, _ in whole.files)
    for text in (f"include = [{real!r}]", f"rulebook = {real!r}", 'include = ["siding"]'):
        with pytest.raises(FileError, match="was not sent"):
            load_sent([(real, f"format = 1\n{text}")], {})


def test_the_state_of_a_busy_plant_comes_through_unchanged(railroad):
    story = railroad("redding")
    story("timetable on; auto all; slow 10 2546T for 1h; wait 15m")
    state = codec.State.model_construct(run="r", serial=1, state=replace(story.now, sheet=()))
    assert codec.State.read(bytes(state)).state == state.state and state.state.trains
