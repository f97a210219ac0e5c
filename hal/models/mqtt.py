"""Nodes behind an MQTT broker. A terminal is KIND/NAME, and its kind gives topic and payloads."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from hal.models.model import Configured, Model, Setting
from hal.ports.broker import parse_broker

LONGEST_PAYLOAD = 256


@dataclass(frozen=True)
class Topic:
    """An output is sent on `topic`. An input is heard on `feedback`, or without one on `topic`."""

    topic: str = ""
    on: str = "ON"
    off: str = "OFF"
    feedback: str = ""

    @property
    def heard_on(self) -> str:
        return self.feedback or self.topic

    def payload(self, level: bool) -> str:
        return self.on if level else self.off

    def level(self, payload: str | None) -> bool | None:
        return {self.on: True, self.off: False}.get(payload or "")


_JMRI = {
    "sensor": Topic("track/sensor/{}", "ACTIVE", "INACTIVE"),
    "turnout": Topic("track/turnout/{}", "THROWN", "CLOSED"),
    "light": Topic("track/light/{}", "ON", "OFF"),
}
_KEYS = [field.name for field in fields(Topic)]


def topic_of(spec: Configured, label: str) -> Topic:
    """A terminal's whole topics. Raises ValueError with the cure."""
    kinds = _kinds(spec.settings["kinds"])
    word, _, name = label.partition("/")
    if word not in kinds or not name:
        raise ValueError(
            f'write KIND/NAME, as in sensor/12, and not "{label}"; the kinds are {", ".join(kinds)}'
        )
    _check_topic(f'the name "{name}"', name)
    kind = kinds[word]
    topic, feedback = (
        form and under_prefix(spec, form.replace("{0}", "{}").replace("{}", name))
        for form in (kind.topic, kind.feedback)
    )
    return replace(kind, topic=topic, feedback=feedback)


def under_prefix(spec: Configured, topic: str) -> str:
    """The topic, after the prefix in the board's port."""
    prefix = parse_broker(spec.port).prefix
    return f"{prefix}/{topic}" if prefix and topic else topic


def is_watched(spec: Configured) -> bool:
    """Whether the node's death would be noticed."""
    return bool(spec.settings["status"] or spec.settings["heartbeat"])


def _kinds(tables: Mapping[str, Any]) -> dict[str, Topic]:
    kinds = dict(_JMRI)
    for word, table in tables.items():
        where = f"settings.kinds.{word}"
        if not re.fullmatch(r"[\w-]+", word):
            raise ValueError(f"{where}: name a kind with one plain word")
        texts = isinstance(table, dict) and all(isinstance(v, str) for v in table.values())
        if not texts or table.keys() - _KEYS:
            raise ValueError(f"{where} must be a table of texts, with keys from {', '.join(_KEYS)}")
        kind = kinds[word] = replace(kinds.get(word, Topic()), **table)
        for key, form in ("topic", kind.topic), ("feedback", kind.heard_on):
            _check_topic(f"{where}.{key}", form)
            if "{}" not in form and "{0}" not in form:
                raise ValueError(f'{where}.{key} needs {{}} for the name, as in "yard/{{}}/state"')
        payloads = kind.on, kind.off
        sound = (p == p.strip() and 0 < len(p.encode()) < LONGEST_PAYLOAD for p in payloads)
        if kind.on == kind.off or not all(sound):
            raise ValueError(f"{where} needs two different short payloads for on and off")
    return kinds


def _check_topic(what: str, topic: str) -> None:
    if set(topic) & set("+#") or not topic.isprintable() or len(topic) > 1000:
        raise ValueError(f"{what} must be short and plain, with no + or #; name one topic")


def _check(spec: Configured) -> None:
    _kinds(spec.settings["kinds"])
    for key in ("status", "heartbeat"):
        _check_topic(f"settings.{key}", spec.settings[key])
    if not 0.05 <= spec.settings["heartbeat_seconds"] <= 600:
        raise ValueError("settings.heartbeat_seconds must be from 0.05 to 600; try 5")


MODELS = (
    Model(
        name="mqtt",
        summary="JMRI, or nodes such as ESP32s, through an MQTT broker",
        driver="hal.drivers.mqtt:MqttDriver",
        firmware="hal.sim.firmware.mqtt:MqttFirmware",
        protocol="mqtt",
        example={"port": "mqtt://localhost:1883"},
        inputs=None,
        outputs=None,
        named_terminals=True,
        ports=("mqtt",),
        defaults={"timeout": 0.8, "scan": 0.01, "settle": 2.0},
        settings=(
            Setting("kinds", {}, "Topics and payloads, by kind of terminal"),
            Setting("status", "", "The topic of the node's last will"),
            Setting("online", "online", "What that topic holds while the node is well"),
            Setting("heartbeat", "", "A topic on which the node keeps sending"),
            Setting("heartbeat_seconds", 5.0, "The longest silence allowed on it"),
            Setting("trust_retained", False, "Believe retained inputs with neither of those"),
        ),
        check=_check,
    ),
)
