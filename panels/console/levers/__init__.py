"""The levers under the board: a CTC machine's, or a tower's frame."""
