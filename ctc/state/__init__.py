"""What outlasts the process.

record      what is kept, and taking it from a running railroad
resuming    putting it back
store       the SQLite file
writer      when to write, and who waits for the disk
"""
