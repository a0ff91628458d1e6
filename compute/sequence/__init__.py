"""The tables of a sequence, and ways to select and cut through them."""
