"""Waveforms: read on demand, checked, and measured."""
