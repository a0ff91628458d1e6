"""SEISAN's Nordic format, in its older layout and in Nordic2."""
