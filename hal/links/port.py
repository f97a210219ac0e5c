"""Where a board is: the `port` of a wiring file, taken apart."""

import re
from dataclasses import dataclass
from typing import Literal
from urllib.parse import urlsplit

from hal.links.broker import parse_broker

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
        """The same for all boards that must take turns on one connection."""
        return self.place if self.kind == "serial" else f"{self.place}:{self.number}"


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
