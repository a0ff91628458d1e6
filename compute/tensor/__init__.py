"""Moment tensors from regional waveforms."""
