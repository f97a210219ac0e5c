"""Simulated trains. They shunt circuits and obey aspects, and they judge accidents for themselves.

way, motion, train          the track in feet, how fast to go over it, and where one train is
engineer, instructions      what he sees ahead, and the indicators and orders that bind him
whistles, calls             where a train is bound, and how it asks for what it needs
crews, flagging             what a crew does on the ground
positions                   where trains are in each other's way
roster, arrivals            all the trains: their moving, and their coming
"""
