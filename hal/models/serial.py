"""Serial boards that do not speak Modbus."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from hal.models.model import Configured, Model, Numbers, Setting

_USB = {"port": "/dev/ttyUSB0"}
_ACM = {"port": "/dev/ttyACM0"}
_MOST_CARDS = 64
_MOST_CMRI_BITS = 8 * 256


def _gap(milliseconds: int) -> Setting:
    return Setting("gap_ms", milliseconds, "silence before each command", range(101))


def _lcus(relays: int) -> Model:
    return Model(
        name=f"lcus-{relays}",
        summary=f"LCUS-{relays} USB relay board",
        driver="hal.drivers.lcus:LcusDriver",
        firmware="hal.sim.firmware.lcus:LcusFirmware",
        protocol="lcus",
        example=_USB | {"settings": {"status": "text"}},
        outputs=relays,
        bauds=(9600,),
        settings=(
            Setting(
                "status",
                "none",
                "how its firmware reports the relays",
                ("none", "text", "binary", "feedback"),
            ),
            _gap(10),
        ),
    )


def _kmtronic(relays: int) -> Model:
    return Model(
        name=f"kmtronic-{relays}",
        summary=f"KMTronic USB {relays}-relay board",
        driver="hal.drivers.kmtronic:KmtronicDriver",
        firmware="hal.sim.firmware.kmtronic:KmtronicFirmware",
        protocol="kmtronic",
        example=_USB,
        outputs=relays,
        # The larger boards' status request turns relay 9 off on the maker's radio range.
        bauds=(9600,) if relays <= 2 else (),
        settings=(_gap(10),),
    )


_DENKOVI = Model(
    name="denkovi-16",
    summary="Denkovi USB 16-relay board",
    driver="hal.drivers.denkovi:DenkoviDriver",
    firmware="hal.sim.firmware.denkovi:DenkoviFirmware",
    protocol="denkovi",
    example=_USB,
    outputs=16,
    bauds=(9600,),
    settings=(_gap(50),),
)

_NUMATO_ID = Setting("id", "", "the board's own id, if it is to be checked before anything is set")


def _check_numato_id(spec: Configured) -> None:
    if not re.fullmatch(r"([0-9A-Za-z_-]{8})?", spec.settings["id"]):
        raise ValueError('settings.id must be the 8 letters or digits that "id get" shows')


def _numato_relay(relays: int) -> Model:
    bitmap = Setting("bitmap", True, "whether it has the readall and writeall commands")
    return Model(
        name=f"numato-relay-{relays}",
        summary=f"Numato USB {relays}-relay board",
        driver="hal.drivers.numato:RelayDriver",
        firmware="hal.sim.firmware.numato:RelayFirmware",
        protocol="numato",
        example=_ACM,
        outputs=relays,
        first_terminal=0,
        defaults={"baud": 115200},  # the board ignores it, and a slow one would only add waits
        bauds=(115200,),
        settings=(_NUMATO_ID, bitmap) if relays >= 8 else (_NUMATO_ID,),
        check=_check_numato_id,
    )


def _gpio_terminals(pins: int, settings: Mapping[str, Any]) -> Numbers:
    outputs = settings["output_pins"]
    if not _all_within(outputs, range(pins)) or len(set(outputs)) != len(outputs):
        raise ValueError(
            f"settings.output_pins must list pins from 0 to {pins - 1}, each once, as in [4, 5]"
        )
    return [pin for pin in range(pins) if pin not in outputs], sorted(outputs)


def _numato_gpio(pins: int) -> Model:
    return replace(
        _numato_relay(pins),
        name=f"numato-gpio-{pins}",
        summary=f"Numato USB {pins}-pin GPIO board",
        driver="hal.drivers.numato:GpioDriver",
        firmware="hal.sim.firmware.numato:GpioFirmware",
        example=_ACM | {"settings": {"output_pins": list(range(pins // 2, pins))}},
        inputs=None,
        outputs=None,
        terminals=partial(_gpio_terminals, pins),
        settings=(_NUMATO_ID, Setting("output_pins", [], "the pins that are not inputs")),
    )


def _check_searchlights(spec: Configured) -> None:
    firsts = spec.settings["searchlights"]
    if _all_within(firsts, range(1, spec.outputs)):
        leads = {*firsts, *(first + 1 for first in firsts)}
        if len(leads) == 2 * len(firsts):
            return
    raise ValueError(
        "settings.searchlights must list the first output of each pair, from 1 to "
        f"{spec.outputs - 1}, and pairs may not overlap; [1, 3] is out1 with out2, out3 with out4"
    )


def _card_terminals(settings: Mapping[str, Any]) -> Numbers:
    cards = settings["cards"]
    if not 1 <= len(cards) <= _MOST_CARDS or any(card not in ("in", "out") for card in cards):
        raise ValueError(
            f"settings.cards must list from 1 to {_MOST_CARDS} cards in the order of their "
            'addresses, as in settings.cards = ["out", "in", "in"]'
        )
    inputs, outputs = (cards.count(kind) * settings["card_bits"] for kind in ("in", "out"))
    return range(1, inputs + 1), range(1, outputs + 1)


def _all_within(numbers: list[object], allowed: range) -> bool:
    return all(type(number) is int and number in allowed for number in numbers)


_CMRI_LINE = {"unit": 0, "baud": 19200, "stop_bits": 2}
_CMRI_POLLING = (
    Setting("confirm", True, "poll again before believing a change, as there is no checksum"),
    Setting("every_cycle", False, "send the outputs with every poll"),
    _gap(0),
)
_CMRI_SETTINGS = (
    *_CMRI_POLLING,
    Setting("init_ms", 500, "how long the node may be deaf after an init", range(5001)),
    Setting("init_every", 0, "seconds between inits of a healthy node; 0 is never", range(3601)),
    Setting("reply_delay", 0, "the delay asked of the node, in units of 10 µs", range(0x10000)),
)

_CPNODE = Model(
    name="cmri-cpnode",
    summary="C/MRI cpNode",
    driver="hal.drivers.cmri:CpNodeDriver",
    firmware="hal.sim.firmware.cmri:CpNodeFirmware",
    protocol="cmri",
    example=_USB | {"unit": 0, "inputs": 16, "outputs": 16},
    inputs=None,
    outputs=None,
    most_inputs=_MOST_CMRI_BITS - 8,  # its init gives each count of bytes in one byte
    most_outputs=_MOST_CMRI_BITS - 8,
    units=range(128),
    defaults=_CMRI_LINE,
    bauds=(19200, 9600, 28800, 57600, 115200),
    settings=_CMRI_SETTINGS,
)

_CMRI = (
    replace(
        _CPNODE,
        name="cmri-smini",
        summary="C/MRI SMINI",
        driver="hal.drivers.cmri:SminiDriver",
        firmware="hal.sim.firmware.cmri:SminiFirmware",
        example=_USB | {"unit": 0},
        inputs=24,
        outputs=48,
        settings=(
            *_CMRI_SETTINGS,
            Setting("searchlights", [], "the first output of each two-lead searchlight pair"),
        ),
        check=_check_searchlights,
    ),
    replace(
        _CPNODE,
        name="cmri-susic",
        summary="C/MRI SUSIC or USIC, with 24- or 32-bit cards",
        driver="hal.drivers.cmri:SusicDriver",
        firmware="hal.sim.firmware.cmri:SusicFirmware",
        example=_USB | {"unit": 0, "settings": {"cards": ["in", "out", "out"]}},
        terminals=_card_terminals,
        settings=(
            *_CMRI_SETTINGS,
            Setting("cards", [], '"in" or "out" for each card, in the order of their addresses'),
            Setting("card_bits", 32, "the lines on each card", (24, 32)),
        ),
    ),
    _CPNODE,
    replace(
        _CPNODE,
        name="cmri-arduino",
        summary="an Arduino with the ArduinoCMRI library",
        driver="hal.drivers.cmri:ArduinoDriver",
        firmware="hal.sim.firmware.cmri:ArduinoFirmware",
        example=_ACM | {"unit": 0, "inputs": 24, "outputs": 48},
        defaults=_CMRI_LINE | {"baud": 9600, "settle": 3.0},
        bauds=(9600, 19200, 28800, 57600, 115200),
        settings=_CMRI_POLLING,
    ),
)

MODELS: tuple[Model, ...] = (
    *map(_lcus, (1, 2, 4, 8)),
    *map(_numato_relay, (2, 4, 8, 16, 32)),
    *map(_numato_gpio, (8, 16, 32)),
    *map(_kmtronic, (1, 2, 4, 8)),
    _DENKOVI,
    *_CMRI,
)
