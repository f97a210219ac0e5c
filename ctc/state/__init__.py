"""What outlasts the process.

record      what is kept, and taking it from a running railroad
edits       what has become of the track that a record names
carrying    fitting a record to an edited plant, with `placing` for trains and `staffs` for staffs
resuming    putting it back
store       the SQLite file
writer      when to write, and who waits for the disk
"""
