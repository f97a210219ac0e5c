"""Boards that speak Modbus."""

from dataclasses import replace
from itertools import compress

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

_TIMERS = Setting(
    "timers", "all", "how many outputs the board may time at once", ("all", "one", "none")
)
_BYTE_ORDER = Setting(
    "byte_order", "standard", "the order of each eight relays in a frame", ("standard", "reversed")
)
_RESET_MODES = Setting("reset_modes", False, "put back any channel that its input works")
_FIRMWARE = "hal.sim.firmware.modbus_boards"


def _waveshare(name: str, what: str, inputs: int, outputs: int) -> Model:
    return replace(
        _STANDARD,
        name=f"waveshare-{name}",
        summary=f"Waveshare Modbus {what}",
        driver="hal.drivers.waveshare:WaveshareDriver",
        firmware=f"{_FIRMWARE}:WaveshareFirmware",
        example={"port": "/dev/ttyUSB0"},
        inputs=inputs,
        outputs=outputs,
        bauds=(*_STANDARD.bauds, 128000, 256000),
        leases=True,
        settings=tuple(compress((_TIMERS, _BYTE_ORDER, _RESET_MODES), (True, outputs > 8, inputs))),
    )


def _waveshare_poe(name: str, what: str, inputs: int, outputs: int) -> Model:
    return replace(
        _waveshare(name, f"POE ETH {what}", inputs, outputs),
        example={"port": "rtu+tcp://192.168.1.200:4196"},
        ports=("rtu+tcp", "tcp"),
        defaults={"baud": 115200},  # of the line inside it
    )


def _eletechsup(name: str, what: str, inputs: int, outputs: int) -> Model:
    settings = [replace(_TIMERS, default="none")] if outputs else []
    if not inputs:
        settings += [
            Setting("block_reads", False, "read all the relays in one request"),
            Setting("gap_ms", 10, "milliseconds of quiet before each request", range(101)),
        ]
    return replace(
        _STANDARD,
        name=f"eletechsup-{name}",
        summary=f"Eletechsup {name.upper()}: {what}, RS-485",
        driver=f"hal.drivers.eletechsup:{'BitmapDriver' if inputs else 'RelayDriver'}",
        firmware=f"{_FIRMWARE}:EletechsupFirmware",
        example={"port": "/dev/ttyUSB0"},
        inputs=inputs,
        outputs=outputs,
        bauds=(9600, 19200, 4800, 2400, 1200),
        settings=tuple(settings),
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
    _waveshare("relay-8", "RTU Relay: 8 relays, RS-485", 0, 8),
    _waveshare("relay-16", "RTU Relay 16CH: 16 relays, RS-485", 0, 16),
    _waveshare("relay-32", "RTU Relay 32CH: 32 relays, RS-485", 0, 32),
    _waveshare("relay-d", "RTU Relay (D): 8 inputs and 8 relays, RS-485", 8, 8),
    _waveshare("io-8ch", "RTU IO 8CH: 8 inputs and 8 open-drain outputs, RS-485", 8, 8),
    _waveshare_poe("poe-relay", "Relay: 8 relays", 0, 8),
    _waveshare_poe("poe-relay-b", "Relay (B) or (C): 8 inputs and 8 relays", 8, 8),
    _waveshare_poe("poe-relay-16", "Relay 16CH: 16 relays", 0, 16),
    _waveshare_poe("poe-relay-30", "Relay 30CH: 30 relays", 0, 30),
    _eletechsup("n4d3e16", "16 inputs and 16 outputs", 16, 16),
    _eletechsup("n4dih32", "32 inputs", 32, 0),
    _eletechsup("r421a08", "8 relays", 0, 8),
    _eletechsup("r4d3b16", "16 relays", 0, 16),
    replace(
        _STANDARD,
        name="adam-6060",
        summary="Advantech ADAM-6060: 6 inputs and 6 relays, Ethernet",
        driver="hal.drivers.industrial:AdamDriver",
        firmware=f"{_FIRMWARE}:AdamFirmware",
        example={"port": "tcp://10.0.0.1:502"},
        inputs=6,
        outputs=6,
        first_terminal=0,
        ports=("tcp",),
        settings=(),
    ),
    replace(
        _STANDARD,
        name="wago-750",
        summary="WAGO 750 Ethernet coupler with digital modules, and a watchdog",
        driver="hal.drivers.industrial:WagoDriver",
        firmware=f"{_FIRMWARE}:WagoFirmware",
        example={"port": "tcp://192.168.1.10:502", "inputs": 16, "outputs": 16},
        most_inputs=512,
        most_outputs=512,
        ports=("tcp",),
        leases=True,
        settings=(Setting("watchdog", True, "arm the watchdog if alive is wired here"),),
    ),
    Model(
        name="sainsmart-16",
        summary="SainSmart 16-relay USB board, CH340 version; write-only",
        driver="hal.drivers.sainsmart:SainSmartDriver",
        firmware=f"{_FIRMWARE}:SainSmartFirmware",
        protocol="modbus-ascii",
        example={"port": "/dev/ttyUSB0"},
        outputs=16,
        defaults={"unit": 0xFE},
        settings=(
            Setting("sums", "correct", "the checksums for relays 15 and 16", ("correct", "vendor")),
        ),
    ),
)
