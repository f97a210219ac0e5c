"""Where a board is (`port`, `broker`), and the `link` to it: `serial`, `tcp` or `mqtt`."""
