"""A node behind an MQTT broker. The broker's answer is the poll; the node must show its own life.

Outputs are read back from the broker, which shows a write that its ACL dropped and a command from
anyone else. Only an input shows that the node obeyed.
"""

import math
import time
from collections.abc import Mapping, Sequence

from hal.drivers.base import Driver, Levels
from hal.links.base import Link
from hal.links.mqtt import Message, MqttLink
from hal.models.mqtt import is_watched, topic_of, under_prefix
from hal.spec import BoardSpec


class MqttDriver(Driver):
    writes_singly = True
    forgets = False

    def __init__(self, spec: BoardSpec, link: Link) -> None:
        super().__init__(spec, link)
        assert isinstance(link, MqttLink)
        self._broker, settings = link, spec.settings
        self._inputs = [topic_of(spec, label) for label in spec.input_terminals]
        self._outputs = [topic_of(spec, label) for label in spec.output_terminals]
        self._uses = list(spec.uses.values())
        self._sent_on = {topic.topic: index for index, topic in enumerate(self._outputs)}
        self._status = under_prefix(spec, settings["status"])
        self._heartbeat = under_prefix(spec, settings["heartbeat"])
        self._trusting = is_watched(spec) or settings["trust_retained"]
        self._commanded: set[int] = set()
        self._first_wait = spec.settle
        self._begin()

    def _begin(self) -> None:
        self._said: dict[str, str] = {}
        self._passing: dict[str, str] = {}  # the first change of each since the last poll
        self._shown: dict[int, bool] = {}
        self._online = not self._status or not self.spec.settings["online"]
        self._beating = not self._heartbeat
        self._beat_due = math.inf if self._beating else self._next_beat()
        self._lapse: str | None = None

    def guard(self, alive: Mapping[int, bool]) -> None:
        for index, on in alive.items():
            self._broker.will = self._outputs[index].topic, self._outputs[index].payload(not on)

    def initialise(self) -> None:
        self._begin()
        heard = (topic.heard_on for topic in self._inputs)
        topics = [self._status, self._heartbeat, *heard, *self._sent_on]
        self._broker.begin(list(filter(None, dict.fromkeys(topics))))
        self._sync()
        if not self._online:
            self._forget()

    def examine(self) -> str | None:
        self._sync()
        # The first poll waits for a heartbeat, so that a sound node raises no alarm at the start.
        give_up, self._first_wait = time.monotonic() + self._first_wait, 0.0
        while self._online and not self._beating and time.monotonic() < give_up:
            time.sleep(0.01)
            self._sync()
        trouble, self._lapse = self._trouble(), None
        return trouble

    def read_inputs(self) -> Levels:
        said = self._said | self._passing
        self._passing.clear()
        return tuple(topic.level(said.get(topic.heard_on)) for topic in self._inputs)

    def read_outputs(self) -> Levels:
        self._sync()
        return tuple(map(self._shown.get, range(len(self._outputs))))

    def write_outputs(self, levels: Sequence[bool], changed: Sequence[int]) -> None:
        for index in changed:
            topic, level, use = self._outputs[index], levels[index], self._uses[index]
            if use == "motor" and (self._trouble() or self._lies(index, level)):
                # The next poll must report the trouble, however brief, or the throw would be lost.
                self._shown[index], self._lapse = level, self._trouble()
                continue
            self._commanded.add(index)
            # A node that came back to a retained throw would make it then, under whatever train.
            self._broker.publish(topic.topic, topic.payload(level), retain=use == "level")
        self._sync()

    def frame_sizes(self) -> Sequence[int]:
        return 19, 4

    def _next_beat(self) -> float:
        return time.monotonic() + float(self.spec.settings["heartbeat_seconds"])

    def _lies(self, index: int, level: bool) -> bool:
        """Whether a motor that has never been sent anything says that it is there already."""
        topic = self._outputs[index]
        untouched = index not in self._commanded and self._shown.get(index, level) == level
        return untouched and topic.level(self._said.get(topic.feedback)) == level

    def _trouble(self) -> str | None:
        if not self._online:
            return f'its node does not say "{self.spec.settings["online"]}" on {self._status}'
        return self._lapse if self._beating else f"no heartbeat on {self._heartbeat}"

    def _sync(self) -> None:
        messages = self._broker.sync()
        if time.monotonic() > self._beat_due:
            self._beating, self._beat_due = False, math.inf
            self._forget()
        for message in messages:
            self._hear(message)

    def _hear(self, message: Message) -> None:
        topic, payload, retained = message
        if topic == self._heartbeat and not retained:
            self._beating, self._beat_due = True, self._next_beat()
        if topic == self._status:
            self._online = payload == self.spec.settings["online"]
            if not self._online:
                self._forget()
        elif (index := self._sent_on.get(topic)) is not None:
            level = self._outputs[index].level(payload)
            if level is not None and (self._uses[index] == "level" or not retained):
                self._shown[index] = level
        elif (self._trusting or not retained) and payload != self._said.get(topic):
            self._said[topic] = payload
            self._passing.setdefault(topic, payload)

    def _forget(self) -> None:
        """What a node said before it died counts for nothing, even when it is back."""
        self._said, self._passing, self._lapse = {}, {}, self._trouble()
