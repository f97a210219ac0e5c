"""One module a kind of device: its table, and its guards as terms.

A device is made in two stages, because guards refer to one another in circles: `__init__` makes the
terms that others read, and `wire` gives the guards once every device exists.

Signals, indicators and detectors have no state, so no table. `approach`, `calling`, `control` and
`facts` make terms that the devices share.
"""
