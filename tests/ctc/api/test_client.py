"""The one door: what holds for a Railroad holds for a Runner. tests/ctc/desks has a remote desk."""

import threading
from contextlib import ExitStack

import pytest

from ctc import Client, Railroad, Runner, load_plant
from ctc.api import events

FLAP = ("fail line", "mend line")
NEWS = ["The code line is down", "The code line is up"]


@pytest.fixture(params=[Railroad, Runner])
def client(request):
    with ExitStack() as stack:
        territory = load_plant("redding")
        is_runner = request.param is Runner
        yield stack.enter_context(Runner(territory, 0)) if is_runner else Railroad(territory)


def give(client, *lines):
    assert all(client.submit(line).result(10).ok for line in lines)


def texts(heard):
    return [event.text for event in heard]


def test_every_subscriber_gets_every_event_whoever_else_reads_or_raises(client, caplog):
    assert isinstance(client, Client)
    heard = []
    broken, listening = client.subscribe(lambda event: 1 / 0), client.subscribe(heard.append)
    first, second = client.subscribe(), client.subscribe()
    give(client, FLAP[0])
    early = first.drain()
    give(client, FLAP[1])
    broken.close()
    listening.close()
    assert texts(early + first.drain()) == texts(client.drain()) == NEWS
    assert texts(second.drain()) == texts(heard) == NEWS
    assert caplog.text.count("ZeroDivisionError") == 2


def test_a_subscription_runs_from_when_it_is_made_until_it_is_closed(client):
    give(client, FLAP[0])
    late, whole, closed = client.subscribe(), client.subscribe(earlier=True), client.subscribe()
    closed.close()
    give(client, FLAP[1])
    assert [texts(each.drain()) for each in (late, whole, closed)] == [NEWS[1:], NEWS, []]


def test_one_that_is_never_read_loses_only_its_own_oldest_events(client, monkeypatch):
    monkeypatch.setattr(events, "KEPT", 2)
    idle = client.subscribe()
    give(client, *FLAP * 3)
    assert (texts(idle.drain()), idle.missed, texts(client.drain())) == (NEWS, 4, NEWS * 3)


def test_a_command_for_a_post_is_limited_to_that_posts_levers(client):
    reply = client.submit("lever 3 R", post="redding-operator").result()
    assert reply.status == 2 and client.snapshot().levers["3"] == "N"
    assert client.submit("lever 3 R", post="dispatcher").result().ok
    assert client.snapshot().levers["3"] == "R"


def test_a_listener_or_watcher_that_hangs_or_raises_does_not_hold_a_runner_up():
    free, slow = threading.Event(), []
    runner = Runner(load_plant("siding"), 0, first_commands=FLAP)
    runner.subscribe(lambda event: free.wait(30) and slow.append(event))
    runner.watch(lambda: 1 / 0)
    with runner:
        give(runner, *FLAP)
        assert (texts(runner.drain()), slow) == (NEWS * 2, [])
        free.set()
    assert texts(slow) == NEWS * 2
