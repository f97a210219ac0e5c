"""The kinds of board that a wiring file may name.

Another package adds one with an entry point in the group `leverman.boards` that names a `Model`,
or a tuple of them.
"""

import logging
from difflib import get_close_matches
from functools import cache

from hal.models import modbus, mqtt, serial
from hal.models.model import Model as Model

logger = logging.getLogger(__name__)
_BUILT_IN = {model.name: model for model in (*modbus.MODELS, *serial.MODELS, *mqtt.MODELS)}


def all_models() -> dict[str, Model]:
    """Every model by name: ours, and then those of other packages."""
    return _BUILT_IN | {name: model for name, model in _added().items() if name not in _BUILT_IN}


def find_model(name: str) -> Model:
    """Look a model up, or raise ValueError with the nearest name."""
    if model := _BUILT_IN.get(name) or _added().get(name):
        return model
    names = all_models()
    nearest = get_close_matches(name.lower(), names, n=1)
    cure = f'did you mean "{nearest[0]}"?' if nearest else f"the models are: {', '.join(names)}"
    raise ValueError(f'unknown board model "{name}"; {cure}')


@cache
def _added() -> dict[str, Model]:
    from importlib.metadata import entry_points  # slow, and a built-in model does not need it

    found = {}
    for entry in entry_points(group="leverman.boards"):
        try:
            loaded = entry.load()
            for model in [loaded] if isinstance(loaded, Model) else loaded:
                if not isinstance(model, Model):
                    raise TypeError(f"{model!r} is not a hal.Model")
                found[model.name] = model
        except Exception as error:  # one broken package must not hide the other models
            logger.warning("cannot load boards from %s: %s", entry.value, error)
    return found
