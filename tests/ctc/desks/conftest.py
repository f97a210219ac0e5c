import itertools
import json
import queue
import time
from contextlib import ExitStack
from functools import cache

import pytest

from ctc import load_plant
from ctc.desks import codec, link
from ctc.desks.remote import Remote
from ctc.desks.shared import SharedRunner
from hal.ports.broker import CA_FILE, PASSWORD, USER, make_client, parse_broker
from tests.brokers import broker as broker


@cache
def _territory(plant, **timing):
    return load_plant(plant, {"code": "0s"} | timing)


class Club:
    """Railroads and desks on one broker. A railroad's clock moves only on its own `wait`."""

    def __init__(self, mosquitto, stack):
        self.broker, self._stack, self._ids = mosquitto, stack, itertools.count()

    def railroad(self, plant="siding", url=None, speed=0, **timing):
        territory = _territory(plant, **timing)
        runner = SharedRunner(territory, speed, broker=parse_broker(url or self.broker.url))
        return self._stack.enter_context(runner)

    def desk(self, post="all", url=None):
        return self._stack.enter_context(Remote(parse_broker(url or self.broker.url), post))

    def listen(self, topic):
        """A queue of the topics and payloads that are heard from now on."""
        heard, client = queue.Queue(), make_client(parse_broker(self.broker.url))
        client.on_message = lambda _c, _u, got: heard.put((got.topic, json.loads(got.payload)))
        client.on_subscribe = lambda *_: heard.put(None)
        client.connect("127.0.0.1", self.broker.port)
        client.subscribe(topic)
        client.loop_start()
        self._stack.callback(client.disconnect)
        assert heard.get(timeout=10) is None
        return heard

    def envelope(self, line, *login, **changes):
        status = json.loads(self.broker.sub("leverman/status", *login))
        stamp = {"id": f"n{next(self._ids)}", "run": status["run"], "tick": status["tick"]}
        return json.dumps(stamp | {"line": line} | changes)

    @staticmethod
    def do(client, *lines):
        for line in lines:
            reply = client.submit(line).result(10)
            assert reply.ok, f"{line}: {reply.text}"
        return reply

    @staticmethod
    def soon(condition):
        deadline = time.monotonic() + 10
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.005)

    def hears(self, client, words):
        log = []
        self.soon(lambda: log.extend(client.drain()) or any(words in each.text for each in log))


@pytest.fixture
def club(broker, monkeypatch):
    monkeypatch.setattr(codec, "BEAT", 0.05)
    monkeypatch.setattr(link, "SOONEST", 0.02)
    for name in (USER, PASSWORD, CA_FILE):
        monkeypatch.delenv(name, raising=False)
    with ExitStack() as stack:
        yield Club(broker, stack)
