"""Where a board is: a serial device, a socket or an MQTT broker. Nothing here opens one."""
