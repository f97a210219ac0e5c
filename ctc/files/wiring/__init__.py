"""Wiring files and lists: `loading` reads them, and `starter` writes a first one."""
