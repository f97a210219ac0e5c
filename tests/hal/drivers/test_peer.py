"""The scanner against pymodbus's own server, which shares no code with the simulated board."""

import asyncio
import os
import select
import threading

import pytest
from pymodbus import FramerType
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

UNIT = 5


@pytest.fixture
def run(cleanup):
    """Run coroutines on an event loop in another thread."""
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    cleanup.callback(loop.close)
    cleanup.callback(thread.join)
    cleanup.callback(loop.call_soon_threadsafe, loop.stop)
    return lambda coroutine: asyncio.run_coroutine_threadsafe(coroutine, loop).result(10)


def null_modem(cleanup):
    """Two serial devices wired to each other."""
    (left, left_device), (right, right_device) = os.openpty(), os.openpty()
    for descriptor in (left, left_device, right, right_device):
        cleanup.callback(os.close, descriptor)
    done = threading.Event()

    def carry():
        while not done.is_set():
            for end in select.select([left, right], [], [], 0.02)[0]:
                os.write(right if end == left else left, os.read(end, 4096))

    thread = threading.Thread(target=carry, daemon=True)
    thread.start()
    cleanup.callback(thread.join)
    cleanup.callback(done.set)
    return os.ttyname(left_device), os.ttyname(right_device)


async def serve(link, devices):
    bits = [[SimData(0, values=[False] * 32, datatype=DataType.BITS)] for _ in range(2)]
    words = [[SimData(0, values=[0], datatype=DataType.REGISTERS)] for _ in range(2)]
    device = SimDevice(UNIT, simdata=(*bits, *words))
    if link == "pty":
        server = ModbusSerialServer(device, port=devices[0], baudrate=115200)
        await server.serve_forever(background=True)
        return server, devices[1]
    framer = FramerType.SOCKET if link == "tcp" else FramerType.RTU
    server = ModbusTcpServer(device, address=("127.0.0.1", 0), framer=framer)
    await server.serve_forever(background=True)
    return server, f"{link}://127.0.0.1:{server.transport.sockets[0].getsockname()[1]}"


def test_uneven_patterns_go_both_ways(link, run, cleanup, scan, spec, until):
    server, port = run(serve(link, null_modem(cleanup) if link == "pty" else None))
    cleanup.callback(lambda: run(server.shutdown()))
    numbers = range(1, 28)
    rig = scan(
        {"plc": spec(port, unit=UNIT, inputs=27, outputs=27)},
        inputs={f"i{n}": f"plc.in{n}" for n in numbers},
        outputs={f"o{n}": f"plc.out{n}" for n in numbers},
    )
    run(server.async_setValues(UNIT, 2, 0, [n in (1, 11, 12, 27) for n in numbers]))
    until(lambda: rig.inputs == {f"i{n}": n in (1, 11, 12, 27) for n in numbers})

    assert rig.scanner.stop({f"o{n}": n in (2, 9, 19, 26) for n in numbers}) == []
    coils = run(server.async_getValues(UNIT, 1, 0, 27))
    assert [n for n, on in enumerate(coils, 1) if on] == [2, 9, 19, 26]
