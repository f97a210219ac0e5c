"""A connection to the broker that mends itself, and carries nothing over from one to the next."""

import ssl
import threading
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from ctc.files.mistakes import FileError
from hal.ports.broker import CA_FILE, PASSWORD, USER, Broker, make_client

if TYPE_CHECKING:
    from paho.mqtt.client import Client

KEEPALIVE = 5
SOONEST, LATEST = 0.1, 1.0  # seconds between tries
_BAD_LOGIN = (134, 135)


class Link:
    """`heard` gets a topic, its payload and whether it is retained. `changed` gets None when the
    link is made and all that was retained has been heard, and else the trouble. `denied` gets the
    number of an `ask` that the broker's ACL forbids. None of them may block.
    """

    def __init__(
        self,
        broker: Broker,
        topics: Sequence[str],
        heard: Callable[[str, bytes, bool], None],
        changed: Callable[[str | None], None],
        will: tuple[str, bytes] | None = None,
        denied: Callable[[int], None] = lambda number: None,
    ) -> None:
        self._broker, self._topics, self._will = broker, topics, will
        self._heard, self._changed, self._denied = heard, changed, denied
        self._client: Client | None = None
        self._closing, self._ended = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._run, name="broker link", daemon=True)
        self._trouble = ""
        try:
            make_client(broker, v5=True)
        except ValueError as error:
            raise FileError(str(error)) from None

    def open(self) -> None:
        self._thread.start()

    def close(self) -> None:
        """What has been sent goes out first. The will does not."""
        self._closing.set()
        self._ended.set()
        if self._thread.is_alive():
            self._thread.join(1)

    def send(self, topic: str, payload: bytes, retain: bool = False) -> None:
        """Dropped, not queued, if the link is down."""
        if client := self._client:
            client.publish(topic, payload, 0, retain)

    def ask(self, topic: str, payload: bytes) -> int | None:
        """As `send`, but acknowledged. Gives its number, or None if the link is down."""
        client = self._client
        return client.publish(topic, payload, 1).mid if client else None

    def _run(self) -> None:
        pause = SOONEST
        while not self._closing.is_set():
            self._trouble = f"the broker at {self._broker} closed the connection"
            try:
                self._session()
            except ssl.SSLCertVerificationError as error:
                why = f"has a certificate that is not trusted ({error.verify_message})"
                self._trouble = f"the broker at {self._broker} {why}; check {CA_FILE}"
            except (OSError, ValueError) as error:
                why = (getattr(error, "strerror", None) or str(error)).lower()
                self._trouble = f"the broker at {self._broker} cannot be reached ({why})"
            if not self._closing.is_set():
                self._changed(self._trouble)
            self._closing.wait(pause)
            pause = min(pause * 1.5, LATEST)

    def _session(self) -> None:
        """A new client each time, since an old one would send again what it had in hand."""
        client = make_client(self._broker, v5=True)
        self._ended = ended = threading.Event()
        if self._will:
            client.will_set(*self._will, retain=True)
        left = list(self._topics)

        def subscribe(*_: object) -> None:
            from paho.mqtt.subscribeoptions import SubscribeOptions

            # One at a time: each acknowledgement follows what was retained for the one before.
            if left:
                client.subscribe(left.pop(0), options=SubscribeOptions(retainAsPublished=True))
            else:
                self._client = client
                self._changed(None)

        def connected(_c: object, _u: object, _f: object, code: Any, _p: object) -> None:
            if not code.is_failure:
                self._trouble = f"the broker at {self._broker} was lost"
                return subscribe()
            cure = f"check {USER} and {PASSWORD}" if code.value in _BAD_LOGIN else "it needs MQTT 5"
            self._trouble = f"the broker at {self._broker} refused us ({str(code).lower()}); {cure}"
            return ended.set()

        def lost(*_: object) -> None:
            self._client = None
            client.disconnect()  # or paho would connect again by itself
            ended.set()

        client.on_connect, client.on_subscribe, client.on_disconnect = connected, subscribe, lost
        client.on_message = lambda _c, _u, m: self._heard(m.topic, bytes(m.payload), m.retain)
        client.on_publish = lambda _c, _u, n, code, _p: self._denied(n) if code.is_failure else None
        client.connect(self._broker.host, self._broker.port, KEEPALIVE)
        client.loop_start()
        if not self._closing.is_set():
            ended.wait()
        self._client = None
        client.disconnect()
        client.loop_stop()
