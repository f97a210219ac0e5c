"""Boards that speak Modbus."""

from dataclasses import replace

from hal.models.model import Model, Setting

_STANDARD = Model(
    name="modbus",
    summary="any standard Modbus unit: outputs are coils and inputs are discrete inputs",
    driver="hal.drivers.modbus:CoilDriver",
    firmware="hal.sim.firmware.modbus:CoilFirmware",
    protocol="modbus",
    example={"port": "/dev/ttyUSB0", "inputs": 8, "outputs": 8},
    inputs=None,
    outputs=None,
    most_inputs=2000,  # the most that one request may carry
    most_outputs=1968,
    units=range(1, 256),
    ports=("serial", "tcp", "rtu+tcp"),
    bauds=(9600, 19200, 115200, 38400, 57600, 4800),
    settings=(
        Setting("input_address", 0, "the wire address of the first input", range(0x10000)),
        Setting("output_address", 0, "the wire address of the first output", range(0x10000)),
    ),
)

MODELS: tuple[Model, ...] = (
    _STANDARD,
    replace(
        _STANDARD,
        name="modbus-ascii",
        summary="any standard unit that speaks Modbus ASCII with 8 data bits",
        protocol="modbus-ascii",
        ports=("serial", "tcp"),
    ),
)
