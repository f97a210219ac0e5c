"""The kinds of board that a wiring file may name, held as data."""

from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Model:
    """What is known of a kind of board without talking to one."""

    name: str
    summary: str
    driver: str  # "module:class", as in an entry point, so that it is imported only when used
    most_inputs: int
    most_outputs: int
    first_terminal: int = 1  # the number printed beside the first screw


MODELS = {
    model.name: model
    for model in [
        Model(
            "modbus",
            "any standard Modbus unit: outputs are coils and inputs are discrete inputs, from 0",
            driver="hal.modbus:CoilDriver",
            # The most that one request may carry.
            most_inputs=2000,
            most_outputs=1968,
        ),
    ]
}


def find_model(name: str) -> Model:
    """Look a model up, or raise ValueError with the nearest name."""
    if name in MODELS:
        return MODELS[name]
    nearest = get_close_matches(name.lower(), MODELS, n=1)
    cure = f'did you mean "{nearest[0]}"?' if nearest else f"the models are: {', '.join(MODELS)}"
    raise ValueError(f'unknown board model "{name}"; {cure}')
