"""Where a board is: the `port` of a wiring file, taken apart."""

import os
import re
import socket
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Literal
from urllib.parse import urlsplit

from hal.ports.broker import parse_broker

_THIS_COMPUTER = {"localhost", "127.0.0.1", "::1", "0.0.0.0"}
_FORMS = (
    "tcp://HOST:502, rtu+tcp://HOST:4196, mqtt://HOST "
    "or a serial device such as /dev/ttyUSB0 or COM3"
)


@dataclass(frozen=True)
class Port:
    """A socket address or a serial device."""

    kind: Literal["tcp", "rtu+tcp", "mqtt", "serial"]
    place: str  # host or device
    number: int = 0

    @property
    def bus(self) -> str:
        """Its name in a message. One connection may go by several: see `is_same`."""
        return self.place if self.kind == "serial" else f"{self.place}:{self.number}"

    def is_same(self, other: "Port") -> bool:
        """Whether both lead to one adapter or one socket, by whatever names."""
        if self.number != other.number:
            return False
        if self.place == other.place:
            return True
        if self.kind == "serial":
            return _device(self.place) == _device(other.place)
        return not _addresses(self.place).isdisjoint(_addresses(other.place))


def _device(path: str) -> str:
    if com := re.fullmatch(r"(?i)(?:\\\\\.\\)?(com\d+)", path):
        return com[1].upper()
    # macOS has two nodes for each adapter.
    return os.path.realpath(path).replace("/dev/cu.", "/dev/tty.")


@cache
def _addresses(host: str) -> frozenset[str]:
    """A name that cannot be looked up just now is compared by its spelling."""
    found = {host.rstrip(".")}
    if found.isdisjoint(_THIS_COMPUTER):
        with suppress(OSError, UnicodeError):
            found.update(str(each[4][0]) for each in socket.getaddrinfo(host, None))
    return frozenset(found if found.isdisjoint(_THIS_COMPUTER) else found | _THIS_COMPUTER)


def parse_port(text: str) -> Port:
    """Read a port, or raise ValueError with the cure."""
    scheme, is_url, _ = text.partition("://")
    if is_url and scheme.lower() in ("tcp", "rtu+tcp"):
        return _parse_url(text, "tcp" if scheme.lower() == "tcp" else "rtu+tcp")
    # Anything with a user in it, too, lest a password be quoted below.
    if scheme.lower() in ("mqtt", "mqtts") or re.search(":.*@", text):
        broker = parse_broker(text)
        return Port("mqtt", broker.host, broker.port)
    if re.fullmatch(r"[\w.-]+:\d+|\d+(\.\d+){3}", text):
        address = text if ":" in text else f"{text}:502"
        raise ValueError(
            f'port "{text}" does not say how to speak; write tcp://{address} for Modbus TCP, '
            "or rtu+tcp:// for a serial gateway"
        )
    if is_url or not text or text != text.strip() or re.match(r"[\w+]{2,}:", text):
        raise ValueError(f'port "{text}" is not understood; write {_FORMS}')
    # Windows ignores case, and two spellings of one port must not become two buses.
    return Port("serial", text.upper() if re.fullmatch(r"(?i)com\d+", text) else text)


def _parse_url(text: str, kind: Literal["tcp", "rtu+tcp"]) -> Port:
    try:
        url = urlsplit(text)
        extras = url.path.strip("/") or url.query or url.fragment or url.username
        if url.hostname and url.port and not extras and " " not in text:
            url.hostname.encode("idna")  # as connecting would, which is too late to say so
            return Port(kind, url.hostname, url.port)
    except ValueError:
        pass  # a host or a port number that cannot be has the same cure as none
    usual = 502 if kind == "tcp" else 4196
    raise ValueError(
        f'port "{text}" needs a host and a port number from 1 to 65535, and nothing more, '
        f"as in {kind}://192.168.1.200:{usual}"
    )
