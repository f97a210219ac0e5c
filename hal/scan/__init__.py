"""Keeps every board polled and written.

scanner        points and polarity; the one thing that a caller drives
bus            a thread for each port
monitor        ages the readings, and makes the callbacks
board_state    what is next due for one board, and whether it is answering
outputs        one board's levels, pulses and lease, and the checks that it holds them
timing, estimate    the scan's own times, and how long a scan should take
"""
