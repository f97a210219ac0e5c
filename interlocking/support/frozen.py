"""Making what has been built read-only, so that any number of railroads can share it."""

from types import MappingProxyType
from typing import Any


class Freezable:
    """Its attributes may be set until `read_only` reaches it, and never afterwards."""

    _frozen = False

    def __setattr__(self, name: str, value: object) -> None:
        if self._frozen:
            raise AttributeError(f"{type(self).__name__}.{name} cannot be set in a built plant")
        vars(self)[name] = value


def read_only(value: Any) -> Any:
    """A dict as a read-only mapping and a list as a tuple, with all that is in them."""
    if isinstance(value, dict):
        return MappingProxyType({key: read_only(each) for key, each in value.items()})
    if type(value) is list:
        return tuple(map(read_only, value))
    if isinstance(value, Freezable) and not value._frozen:
        value._frozen = True
        freeze_attributes(value)
    return value


def freeze_attributes(owner: object) -> None:
    vars(owner).update({name: read_only(each) for name, each in vars(owner).items()})
