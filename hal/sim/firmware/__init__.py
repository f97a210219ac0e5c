"""What each kind of board does with the bytes it hears, one module for each protocol."""
