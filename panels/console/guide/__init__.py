"""A guided first meet. What it says, and when, is in first-meet.toml."""
