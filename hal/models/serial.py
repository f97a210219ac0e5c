"""Serial boards that do not speak Modbus."""

from hal.models.model import Model

MODELS: tuple[Model, ...] = ()
