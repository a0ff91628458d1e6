"""Magnitudes: computed from readings, calibrated, regressed on each other, and brought to Mw."""
