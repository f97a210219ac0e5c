"""A link to an MQTT broker. It has no thread: messages arrive only during `sync`."""

import secrets
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from hal.errors import LinkError, NoReplyError, RefusedError
from hal.links.base import CONNECT_TIMEOUT, Link
from hal.models.mqtt import LONGEST_PAYLOAD
from hal.ports.broker import PASSWORD, USER, make_client, parse_broker
from hal.spec import BoardSpec

if TYPE_CHECKING:
    from paho.mqtt.client import Client, MQTTMessage

KEEPALIVE = 2
_UNUSED_TOPIC = "leverman/poll"


class Message(NamedTuple):
    topic: str
    payload: str
    retained: bool  # the broker had kept it, from who knows when


class MqttLink(Link):
    """Everything goes at QoS 0 in a clean session, so that nothing is kept to be delivered late."""

    def __init__(self, spec: BoardSpec) -> None:
        super().__init__(spec)
        self.will: tuple[str, str] | None = None
        self._broker = parse_broker(spec.port)
        # The same at each connection, so that a new one ends the old before it writes.
        self._id = f"leverman{secrets.token_hex(7)}"
        self._client: Client | None = None
        self._heard: deque[Message] = deque()
        self._acks: dict[int, Sequence[Any]] = {}

    def begin(self, topics: Sequence[str]) -> None:
        """Connect afresh and subscribe."""
        self.close()
        self._connect()
        [verdict] = self._await(0, max(self._spec.timeout, CONNECT_TIMEOUT))
        if verdict.is_failure:
            raise RefusedError(f"{self._broker} says: {verdict}; check {USER} and {PASSWORD}")
        if topics:
            granted = self._ask(lambda client: client.subscribe([(each, 0) for each in topics]))
            for topic, verdict in zip(topics, granted, strict=True):
                if verdict.is_failure:
                    raise RefusedError(f"{self._broker} will not let {topic} be read; see its ACL")

    def publish(self, topic: str, payload: str, *, retain: bool) -> None:
        """Only the next `sync` shows that the broker has it."""
        self._connected().publish(topic, payload, retain=retain)

    def sync(self) -> list[Message]:
        """Make a round trip to the broker, and return what has come since the last."""
        # The one request that is answered in turn, needs no permission and changes nothing.
        self._ask(lambda client: client.unsubscribe(_UNUSED_TOPIC))
        return [self._heard.popleft() for _ in range(len(self._heard))]

    def close(self) -> None:
        # With no goodbye, so that the broker publishes the will.
        client, self._client = self._client, None
        if client and (connection := client.socket()):
            with suppress(OSError):
                connection.close()
        self._heard.clear()
        self._acks.clear()

    reset = close

    def _open(self) -> None:
        try:
            client = make_client(self._broker, self._id)
        except ValueError as error:
            raise LinkError(str(error)) from None
        heard, acks = self._heard, self._acks

        def hear(_client: object, _data: object, message: "MQTTMessage") -> None:
            payload = message.payload[:LONGEST_PAYLOAD].decode(errors="replace")
            whole = len(message.payload) < LONGEST_PAYLOAD
            text = payload.strip() if whole else payload
            heard.append(Message(message.topic, text, message.retain))

        client.on_message = hear
        client.on_connect = lambda _c, _d, _flags, verdict, _p: acks.update({0: [verdict]})
        client.on_subscribe = lambda _c, _d, number, verdicts, _p: acks.update({number: verdicts})
        client.on_unsubscribe = lambda _c, _d, number, _verdicts, _p: acks.update({number: ()})
        if self.will:
            client.will_set(*self.will, retain=True)
        client.connect(self._broker.host, self._broker.port, KEEPALIVE)
        self._client = client

    def _connected(self) -> "Client":
        if self._client is None:
            raise LinkError(f"lost {self._broker}")
        return self._client

    def _ask(self, request: Callable[["Client"], tuple[int, int | None]]) -> Sequence[Any]:
        _, number = request(self._connected())
        return self._await(number or -1, self._spec.timeout)

    def _await(self, number: int, seconds: float) -> Sequence[Any]:
        deadline = time.monotonic() + seconds
        while number not in self._acks:
            if (wait := deadline - time.monotonic()) <= 0:
                raise NoReplyError(f"no reply from the broker at {self._broker}")
            if self._connected().loop(wait) and number not in self._acks:
                raise self._lost(ConnectionError("the broker closed the connection"))
        return self._acks.pop(number)

    def _write(self, frame: bytes) -> None:
        raise LinkError("a broker takes messages, not frames")

    def _read(self, wait: float) -> bytes:
        raise LinkError("a broker gives messages, not frames")
