"""A node and its broker in one, for one client: as much of MQTT 3.1.1 as the driver uses."""

from hal.models.mqtt import topic_of, under_prefix
from hal.sim.firmware.base import Firmware
from hal.sim.terminals import Contacts, Relays
from hal.spec import BoardSpec

CONNECT, CONNACK, PUBLISH, SUBSCRIBE, SUBACK, UNSUBSCRIBE, UNSUBACK = 1, 2, 3, 8, 9, 10, 11
PINGREQ, PINGRESP = 12, 13


class MqttFirmware(Firmware):
    """It speaks only when spoken to, so its news goes ahead of the answer to each poll."""

    def __init__(self, spec: BoardSpec, contacts: Contacts, relays: Relays) -> None:
        super().__init__(spec, contacts, relays)
        self._inputs = [topic_of(spec, label) for label in spec.input_terminals]
        self._outputs = [topic_of(spec, label) for label in spec.output_terminals]
        self._told: dict[str, str] | None = None  # None until a client connects
        self._will: tuple[bytes, ...] = ()
        self._keepalive = 0

    def take(self, buffer: bytearray) -> bytes | None:
        size = 0
        for n, byte in enumerate(buffer[1:5]):
            size |= (byte & 0x7F) << 7 * n
            if byte < 0x80:
                if len(buffer) < (end := n + 2 + size):
                    break
                frame = bytes(buffer[:1] + buffer[n + 2 : end])
                del buffer[:end]
                return frame
        return None

    def is_mine(self, frame: bytes) -> bool:
        return self._told is not None or frame[0] >> 4 == CONNECT

    def answer(self, frame: bytes) -> bytes:
        kind, body = frame[0] >> 4, frame[1:]
        if kind == CONNECT:
            self._told, self._keepalive = {}, int.from_bytes(body[8:10])
            self._will = tuple(_texts(body[10:])[1:3]) if body[7] & 0x04 else ()
            return _packet(CONNACK, b"\0\0")
        if kind == SUBSCRIBE:
            return _packet(SUBACK, body[:2] + bytes(len(_texts(body[2:], between=1))))
        if kind == UNSUBSCRIBE:
            return self._news() + _packet(UNSUBACK, body[:2])
        if kind == PUBLISH:
            end = 2 + int.from_bytes(body[:2])
            for index, topic in enumerate(self._outputs):
                level = topic.level(body[end:].decode(errors="replace"))
                if topic.topic.encode() == body[2:end] and level is not None:
                    self.relays.set(index, level)
        return _packet(PINGRESP, b"") if kind == PINGREQ else b""

    def _news(self) -> bytes:
        settings = self.spec.settings
        now = {under_prefix(self.spec, settings["status"]): settings["online"]}
        for topic, level in zip(self._inputs, self.contacts.read(), strict=True):
            now[topic.heard_on] = topic.payload(level)
        for index, level in enumerate(self.relays.read()):
            topic = self._outputs[index]
            if level and self._will == (topic.topic.encode(), topic.off.encode()):
                self.relays.hold(index, 1.5 * self._keepalive)
            now[topic.topic] = topic.payload(level)
        told, self._told = self._told or {}, now
        news = {under_prefix(self.spec, settings["heartbeat"]): "beat"}
        news |= {topic: payload for topic, payload in now.items() if told.get(topic) != payload}
        return b"".join(
            _packet(PUBLISH, len(topic.encode()).to_bytes(2) + topic.encode() + payload.encode())
            for topic, payload in news.items()
            if topic
        )


def _texts(data: bytes, between: int = 0) -> list[bytes]:
    texts = []
    while data:
        end = 2 + int.from_bytes(data[:2])
        texts.append(data[2:end])
        data = data[end + between :]
    return texts


def _packet(kind: int, body: bytes) -> bytes:
    head, size = bytearray([kind << 4]), len(body)
    while size > 0x7F:
        head.append(size & 0x7F | 0x80)
        size >>= 7
    return bytes([*head, size]) + body
