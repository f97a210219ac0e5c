"""Between a railroad's points and real parts on boards.

    hookup      what a wiring file says of the parts
    harness     joins the rest to a scanner
    debounce    contacts, which chatter
    panel       levers, toggles and buttons
    lights      lamps, signal heads and the bell
    machines    switch machines

Nothing here is vital: it can delay or withhold what the interlocking allows, and no more.
"""
