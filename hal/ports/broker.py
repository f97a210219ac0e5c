"""Where an MQTT broker is, and a client for it. The one place that imports paho."""

import os
import socket
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote, urlsplit

if TYPE_CHECKING:
    from paho.mqtt.client import Client

USER, PASSWORD, CA_FILE = "LEVERMAN_MQTT_USER", "LEVERMAN_MQTT_PASSWORD", "LEVERMAN_MQTT_CAFILE"
_PORTS = {"mqtt": 1883, "mqtts": 8883}
_FORM = "write mqtt://HOST:1883/PREFIX, or mqtts://HOST:8883/PREFIX for TLS"


@dataclass(frozen=True)
class Broker:
    """`prefix` begins every topic. It may be empty, and has no slash at its end."""

    host: str
    port: int
    tls: bool = False
    user: str | None = None
    prefix: str = ""

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'mqtts' if self.tls else 'mqtt'}://{host}:{self.port}"


def parse_broker(url: str) -> Broker:
    """Read a URL, or raise ValueError with the cure. No message quotes it: it may hold a secret."""
    # Not by urlsplit, which overlooks a password that has a slash in it.
    if ":" in url.split("://", 1)[-1].rpartition("@")[0]:
        raise ValueError(f"a broker's URL may not hold a password; put that in {PASSWORD}")
    try:
        parts = urlsplit(url)
        host, port = parts.hostname, parts.port
        (host or "").encode("idna")
    except ValueError:
        raise ValueError(f"the broker's host or port number cannot be read; {_FORM}") from None
    if parts.scheme not in _PORTS or not host or port == 0 or " " in host:
        raise ValueError(f"the broker's URL is not understood; {_FORM}")
    prefix = unquote(parts.path).removeprefix("/").rstrip("/")
    if set(url) & set("?#") or set(prefix) & set("+#$") or not prefix.isprintable():
        raise ValueError("the prefix in a broker's URL may not hold ?, #, + or $; use plain words")
    user = unquote(parts.username) if parts.username else None
    return Broker(host, port or _PORTS[parts.scheme], parts.scheme == "mqtts", user, prefix)


def make_client(broker: Broker, client_id: str = "", *, v5: bool = False) -> "Client":
    """A client with paho's version 2 callbacks, not yet connected. Raises ValueError with the cure.

    It speaks MQTT 3.1.1 unless `v5`. Its `on_socket_open` is taken.
    """
    try:
        from paho.mqtt import client as paho
        from paho.mqtt.enums import CallbackAPIVersion
    except ImportError:
        raise ValueError(
            "MQTT needs the extra `mqtt`; install it with: pip install 'leverman[mqtt]'"
        ) from None
    protocol = paho.MQTTv5 if v5 else paho.MQTTv311
    client = paho.Client(CallbackAPIVersion.VERSION2, client_id, protocol=protocol)
    user, password = broker.user or os.environ.get(USER), os.environ.get(PASSWORD)
    if user:
        client.username_pw_set(user, password or None)
    elif password:
        raise ValueError(f"{PASSWORD} is set but no user is; set {USER}, or write USER@HOST")
    if broker.tls:
        ca_file = os.environ.get(CA_FILE) or None
        try:
            client.tls_set(ca_file)
        except OSError as error:
            raise ValueError(
                f"cannot read certificates from {ca_file} ({error.strerror}); "
                f"set {CA_FILE} to the PEM file of the authority that signed the broker's"
            ) from None
    client.connect_timeout = 2.0
    client.reconnect_delay_set(0.1, 1)  # type: ignore[arg-type]  # it takes fractions too
    client.on_socket_open = _send_at_once
    return client


def _send_at_once(_client: "Client", _userdata: object, connection: Any) -> None:
    with suppress(OSError):
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
