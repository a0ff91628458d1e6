"""The statistics of catalogues: sequences, completeness, b, the decay of aftershocks and their forecast."""
