"""Simulated trains. They shunt circuits and obey aspects, and they judge accidents for themselves.

way         the track in feet and speed limits
motion      how fast to go, and until when
train       where one train is
engineer    what its engineer sees ahead
judge       collisions and derailments, from positions alone
roster      all the trains, and their moving
arrivals    their coming, by command or by the timetable
"""
