"""What an author writes: the track plan, the conditions in it, and a rulebook of aspects."""
