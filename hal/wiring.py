"""Which named point is on which terminal of which board."""

from collections.abc import Mapping
from dataclasses import dataclass

from hal.models import find_model
from hal.spec import BoardSpec

ALIVE = "alive"
"""The output point that is on only while `Scanner.beat` is being called."""


@dataclass(frozen=True)
class Terminal:
    """One screw of one board, by the label printed beside it."""

    board: str
    label: str
    inverted: bool = False


@dataclass(frozen=True)
class Wiring:
    """Boards by name, and terminals by point name. An output may drive several terminals."""

    boards: Mapping[str, BoardSpec]
    inputs: Mapping[str, Terminal]
    outputs: Mapping[str, tuple[Terminal, ...]]

    def buses(self) -> list[dict[str, BoardSpec]]:
        """The boards, grouped by the port they share."""
        groups: dict[str, dict[str, BoardSpec]] = {}
        for name, spec in self.boards.items():
            groups.setdefault(spec.address.bus, {})[name] = spec
        return list(groups.values())

    def clashes(self) -> list[tuple[str, str]]:
        """(board, message) for each way in which a board cannot share its port with another."""
        found = []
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
