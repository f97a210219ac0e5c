import gc

import pytest


@pytest.fixture(autouse=True)
def _collect_once():
    """A console makes many objects, and would set off search after search of every loaded plant."""
    gc.disable()
    yield
    gc.collect(0)
    gc.enable()
