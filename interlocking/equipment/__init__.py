"""Devices that a plant may add, each in a module of its own. `KINDS` is the one list of them.

The prover, the simulation and the screens each have a folder called `equipment` too, in which
`modules_in` finds a module for every kind.
"""

from importlib import import_module
from types import ModuleType

from interlocking.equipment.base import Equipment
from interlocking.equipment.bridge import Drawbridge
from interlocking.equipment.cab import CabSignal
from interlocking.equipment.staff import TrainStaff

KINDS: tuple[type[Equipment], ...] = (Drawbridge, TrainStaff, CabSignal)


def modules_in(package: str) -> dict[str, ModuleType]:
    return {each.kind: import_module(f"{package}.{each.kind}") for each in KINDS}
