"""Which named point is on which terminal of which board."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from hal.models import find_model
from hal.models.mqtt import topic_of, under_prefix
from hal.spec import BoardSpec

ALIVE = "alive"
"""The output point that is on only while `Scanner.beat` is being called."""


@dataclass(frozen=True)
class Terminal:
    """One screw of one board, by the label printed beside it."""

    board: str
    label: str
    inverted: bool = False

    def value(self, level: bool | None) -> bool | None:
        """What a level on it means for its point. Unknown stays unknown."""
        return None if level is None else level != self.inverted


@dataclass(frozen=True)
class Wiring:
    """Boards by name, and terminals by point name. An output may drive several terminals."""

    boards: Mapping[str, BoardSpec]
    inputs: Mapping[str, Terminal]
    outputs: Mapping[str, tuple[Terminal, ...]]

    def buses(self) -> list[dict[str, BoardSpec]]:
        """The boards, grouped by the port they share."""
        groups: dict[str, dict[str, BoardSpec]] = {}
        ports = self._ports()
        for name, spec in self.boards.items():
            # Boards behind one broker have a connection each.
            bus = f"{spec.port} {name}" if spec.address.kind == "mqtt" else ports[name]
            groups.setdefault(bus, {})[name] = spec
        return list(groups.values())

    def clashes(self) -> list[tuple[str, str]]:
        """(board, message) for each way in which a board cannot share its port with another."""
        found = list(self._topic_clashes())
        for bus in self.buses():
            leader = next(iter(bus))
            agreed = bus[leader].line_settings
            owners: dict[int, str] = {}
            loners = [s.model for s in bus.values() if not find_model(s.model).shares_port]
            for name, spec in bus.items():
                if loners and name != leader:
                    message = (
                        f'board "{leader}" is already on {spec.port}, and a "{loners[0]}" '
                        "cannot share its port; give each a port of its own"
                    )
                    found.append((name, message))
                    continue
                owner = owners.setdefault(spec.unit, name)
                if owner != name:
                    message = (
                        f'board "{owner}" is already unit {spec.unit} on {spec.port}; '
                        "give each board on a port a unit of its own"
                    )
                    found.append((name, message))
                for key, value in spec.line_settings.items():
                    if agreed.get(key, value) != value:
                        message = (
                            f'{key} is {value} here but {agreed[key]} for board "{leader}" '
                            "on the same port; make them the same"
                        )
                        found.append((name, message))
        return found

    def _ports(self) -> dict[str, str]:
        """Each board's port, by the first of the names that the boards have for it."""
        addresses = {name: spec.address for name, spec in self.boards.items()}
        distinct = dict.fromkeys(addresses.values())
        return {name: next(filter(own.is_same, distinct)).bus for name, own in addresses.items()}

    def _topic_clashes(self) -> Iterator[tuple[str, str]]:
        ports = self._ports()
        nodes = {name: spec for name, spec in self.boards.items() if spec.address.kind == "mqtt"}
        sent: dict[tuple[str, str], str] = {}
        for name, spec in nodes.items():
            for label in spec.output_terminals:
                topic, own = topic_of(spec, label).topic, f"{name}.{label}"
                if (first := sent.setdefault((ports[name], topic), own)) != own:
                    yield name, f"{first} and {own} are both sent on {topic}; give each its own"
            if sum(terminal.board == name for terminal in self.outputs.get(ALIVE, ())) > 1:
                yield name, f"a board has one last will, so give {ALIVE} one terminal on it"
        for name, spec in nodes.items():
            for label in spec.input_terminals:
                if (ports[name], topic := topic_of(spec, label).heard_on) in sent:
                    message = (
                        f"input {label} would take our own commands on {topic} for feedback; have "
                        f"the node report on another topic, and name that as settings.kinds."
                        f"{label.partition('/')[0]}.feedback, or leave the input unwired"
                    )
                    yield name, message
            for key in ("status", "heartbeat"):
                if (ports[name], under_prefix(spec, spec.settings[key])) in sent:
                    yield name, f"settings.{key} is a topic that we send on; name one of the node's"
