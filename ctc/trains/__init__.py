"""Simulated trains. They shunt circuits and obey aspects, and they judge accidents for themselves.

way         the track in feet and speed limits
motion      how fast to go, and until when
train       where one train is
engineer    what its engineer sees ahead
instructions    what else binds it: indicators, orders and authorities
crews       what a crew does on the ground
whistles    where a train is bound
calls       how it asks for what it needs
judge       collisions and derailments, from positions alone
roster      all the trains, and their moving
arrivals    their coming, by command or by the timetable
"""
