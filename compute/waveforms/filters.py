"""Filters and changes of instrument, all done on the spectrum."""

from functools import lru_cache
from typing import Any, Literal

import numpy as np
from scipy import fft

from compute.arrays import Floats
from compute.waveforms.response import USABLE, Response

Band = tuple[float | None, float | None]
Motion = Literal["displacement", "velocity", "acceleration"]
MOTIONS = {
    "displacement": Response((), (), 1.0),
    "velocity": Response((0j,), (), 1.0),
    "acceleration": Response((0j, 0j), (), 1.0),
}


def detrended(data: Floats) -> Floats:
    along = np.arange(len(data)) - (len(data) - 1) / 2
    level = data - data.mean()
    return level - along * (along @ level) / max(along @ along, 1)


def tapered(data: Floats, samples: int) -> Floats:
    """With half a cosine over this many at each end."""
    samples, result = min(samples, data.shape[-1] // 2), data.copy()
    ramp = 0.5 - 0.5 * np.cos(np.pi * (np.arange(samples) + 0.5) / max(samples, 1))
    result[..., :samples] *= ramp
    result[..., result.shape[-1] - samples :] *= ramp[::-1]
    return result


@lru_cache(maxsize=32)
def butterworth(size: int, rate_hz: float, band: Band, corners: int, causal: bool) -> Any:
    """The digital filter's response at the frequencies of a real FFT: run once, or there and back.

    An upper corner that the sampling cannot reach is left out.
    """
    s = 1j * np.tan(np.pi * np.clip(fft.rfftfreq(size), 1e-12, 0.5 - 1e-12))
    low, high = (np.tan(np.pi * hz / rate_hz) if hz and hz < 0.499 * rate_hz else None for hz in band)
    if band[0] and low is None:
        return np.zeros(len(s))
    if low is None and high is None:
        return np.ones(len(s))
    lowpass = (
        s / high if low is None else low / s if high is None else (s * s + low * high) / (s * (high - low))
    )
    if not causal:
        return 1 / (1 + np.abs(lowpass) ** (2 * corners))
    poles = np.exp(1j * np.pi * (2 * np.arange(corners) + corners + 1) / (2 * corners))
    return 1 / np.prod(lowpass[:, None] - poles, axis=1)


@lru_cache(maxsize=64)
def _exchange(size: int, rate_hz: float, given: Response, wanted: Response, lowest_hz: float) -> Any:
    frequency_hz = fft.rfftfreq(size, 1 / rate_hz)
    heard = given.at(frequency_hz)
    low = np.clip(frequency_hz / lowest_hz * 2 - 1, 0, 1)
    high = np.clip((0.95 - 2 * frequency_hz / rate_hz) / (0.95 - USABLE), 0, 1)
    within = np.sin(np.pi / 2 * low * high) ** 2
    return np.divide(within * wanted.at(frequency_hz), heard, out=np.zeros_like(heard), where=heard != 0)


class Spectrum:
    """Of one record, to be filtered in one or more ways."""

    def __init__(self, data: Floats, rate_hz: float, taper_s: float = 1.0) -> None:
        self.count, self.rate_hz = len(data), rate_hz
        # Few distinct sizes, so that filters are reused; the padding takes what rings past the end.
        step = max(2 ** (int(self.count).bit_length() - 3), 64)
        self.size = fft.next_fast_len(step * (self.count // step + 2), real=True)
        self.values = fft.rfft(tapered(detrended(data), round(taper_s * rate_hz)), self.size)

    def filtered(
        self,
        band: Band = (None, None),
        *,
        exchange: tuple[Response, Response] | None = None,
        corners: int = 4,
        causal: bool = False,
    ) -> Floats:
        """`exchange` is the instrument that recorded it, and the one that is wanted in its place."""
        values = self.exchanged(*exchange) if exchange else self.values
        return fft.irfft(values * butterworth(self.size, self.rate_hz, band, corners, causal), self.size)[
            : self.count
        ]

    def exchanged(self, given: Response, wanted: Response) -> Any:
        # Periods over a third of the record are not told by it.
        lowest_hz = max(given.lowest_hz, 3 * self.rate_hz / self.size)
        return self.values * _exchange(self.size, self.rate_hz, given, wanted, lowest_hz)


def moving_rms(data: Floats, starts: Any, samples: int) -> Floats:
    """Of the windows that begin at these samples."""
    squares = np.concatenate([[0], np.cumsum(data[starts[0] : starts[-1] + samples] ** 2)])
    return np.sqrt(
        np.maximum(squares[starts - starts[0] + samples] - squares[starts - starts[0]], 0) / samples
    )


def thinned(data: Floats, columns: int) -> Any:
    """The indices of the least and the greatest sample in each of so many columns, in order."""
    if len(data) <= 2 * columns:
        return np.arange(len(data))
    width = -(-len(data) // columns)
    blocks = np.pad(data, (0, -len(data) % width), "edge").reshape(-1, width)
    within = np.sort([blocks.argmin(axis=1), blocks.argmax(axis=1)], axis=0)
    return np.minimum((within + width * np.arange(len(blocks))).T.ravel(), len(data) - 1)
