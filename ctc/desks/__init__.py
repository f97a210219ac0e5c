"""One railroad shared among desks, through an MQTT broker.

    both ends    link (the connection), codec (topics and payloads), posts (who works what)
    railroad     shared (the Runner), publisher (state out), wicket (commands in)
    desk         remote (stands where a Runner would), client (the type of either)

Nothing is imported here, so that one machine alone loads none of it.
"""
