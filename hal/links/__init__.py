"""Bytes or messages to and from a port: `base` has the interface, and the rest are its kinds."""

from hal.links.base import Link
from hal.spec import BoardSpec


def make_link(spec: BoardSpec) -> Link:
    """The link for a board's port, not yet open."""
    # Each kind is imported only when it is used, which keeps pyserial out of start-up.
    if spec.address.kind == "mqtt":
        from hal.links.mqtt import MqttLink

        return MqttLink(spec)
    if spec.address.kind == "serial":
        from hal.links.serial import SerialLink

        return SerialLink(spec)
    from hal.links.tcp import TcpLink

    return TcpLink(spec)
