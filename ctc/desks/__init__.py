"""One railroad shared among desks, through an MQTT broker.

    both ends    link (the connection), codec (topics and payloads)
    railroad     shared (the Runner), publisher (state out), gate (commands in)
    desk         remote (a client, as a Runner is)

Nothing is imported here, so that one machine alone loads none of it.
"""
