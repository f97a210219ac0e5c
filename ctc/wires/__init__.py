"""Between a railroad's points and real parts on boards.

    board_io          joins the rest to a scanner
    debounce          contacts, which chatter
    panel             levers, toggles and buttons
    lights            lamps, signal heads and the bell
    motors            the one owner of each switch motor's outputs
    switch_machines   when a motor is run, and what its switch indicates
    stop_check        which signals' lamps may still be lit
    power             `alive`, which feeds lamps and motors
    apparatus         keeps those last four in step with the interlocking and with each other

Nothing here can do what the interlocking has not allowed. It can only delay or withhold that.
"""
