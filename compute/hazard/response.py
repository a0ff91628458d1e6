"""What engineers measure on a record of acceleration: its peaks and its spectra."""

import math

import numpy as np
from scipy import fft

from compute.arrays import Floats
from compute.hazard.stochastic import DAMPING
from compute.kernels import kernel

PERIODS_S = np.unique(
    np.outer([0.01, 0.1, 1], [1, 1.2, 1.5, 1.7, 2, 2.5, 3, 3.5, 4, 5, 6, 7.5, 8.5, 10]).round(4)
)
_SAMPLES_A_PERIOD = 10


def response_spectrum(
    acceleration: Floats, rate_hz: float, periods_s: Floats = PERIODS_S, damping: float = DAMPING
) -> Floats:
    """Pseudo-acceleration, in the record's unit. As at PEER, the record is made finer where a period has
    under ten samples.
    """
    finer = np.clip(np.ceil(_SAMPLES_A_PERIOD / (rate_hz * periods_s) - 1e-6), 1, 8).astype(int)
    size, peaks = fft.next_fast_len(len(acceleration) + 64, real=True), np.empty(len(periods_s))
    for factor in np.unique(finer):
        resampled = factor * fft.irfft(fft.rfft(acceleration, size), factor * size)
        peaks[finer == factor] = _peaks(
            resampled, 1 / (factor * rate_hz), periods_s[finer == factor], damping
        )
    return peaks


@kernel
def _peaks(acceleration: Floats, step_s: float, periods_s: Floats, damping: float) -> Floats:
    """Exact for a record that is straight between its samples (Nigam & Jennings 1969), in the
    oscillator's complex mode.
    """
    peaks = np.zeros(len(periods_s))
    for at, period_s in enumerate(periods_s):
        omega = 2 * math.pi / period_s
        pole = omega * complex(-damping, math.sqrt(1 - damping**2))
        decay = np.exp(pole * step_s)
        of_next = (decay - 1 - pole * step_s) / (pole**2 * step_s)
        of_last, mode = (decay - 1) / pole - of_next, 0j
        # It swings on after the record has ended.
        for sample in range(1, len(acceleration) + int(period_s / step_s)):
            mode *= decay
            if sample < len(acceleration):
                mode += of_last * acceleration[sample - 1] + of_next * acceleration[sample]
            peaks[at] = max(peaks[at], abs(mode.imag))
        peaks[at] *= omega**2 / pole.imag
    return peaks


def velocity_of(acceleration: Floats, rate_hz: float) -> Floats:
    velocity = (np.cumsum(acceleration) - acceleration / 2) / rate_hz
    return velocity - np.linspace(velocity[0], velocity[-1], len(velocity))


def fourier_spectrum(acceleration: Floats, rate_hz: float, frequency_hz: Floats) -> Floats:
    """The RMS over a third of an octave about each; unknown past the record's band."""
    size = fft.next_fast_len(max(len(acceleration), round(100 * rate_hz)), real=True)
    power = np.append(0, np.cumsum(np.abs(fft.rfft(acceleration, size) / rate_hz) ** 2))
    first, last = (
        np.minimum((frequency_hz * 2**side * size / rate_hz).astype(int) + more, len(power) - 1)
        for side, more in ((-1 / 6, 0), (1 / 6, 1))
    )
    return np.where(
        frequency_hz < 0.4 * rate_hz,
        np.sqrt(np.maximum(power[last] - power[first], 0) / np.maximum(last - first, 1)),
        np.nan,
    )
