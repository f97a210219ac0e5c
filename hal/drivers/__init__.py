"""One module for each protocol, imported only when a board of its model is used."""
