"""A list of plants, shown before the console opens."""

from collections.abc import Mapping

from panels.console.base_app import BaseApp
from panels.console.typed.picker import Entry, Picker


class Chooser(BaseApp[str]):
    """Exits with the key of the plant chosen, or with None."""

    CSS_PATH = "console.tcss"

    def __init__(self, plants: Mapping[str, str], ascii_only: bool = False) -> None:
        super().__init__(ascii_only)
        self._entries = [Entry(name, about, name) for name, about in plants.items()]

    async def on_mount(self) -> None:
        await self.push_screen(Picker("Leverman: choose a plant", self._entries), self.exit)
