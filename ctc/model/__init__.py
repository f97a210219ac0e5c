"""The unchanging description of a railroad: its territory, levers, lamps, points and wiring."""
