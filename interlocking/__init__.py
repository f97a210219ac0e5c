"""The vital logic: a track plan in, locking and aspects out. It does no I/O and keeps no clock."""
