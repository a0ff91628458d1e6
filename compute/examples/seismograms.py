"""Made-up three-component records: Brune pulses, and a coda that is alike for events that are close."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy import fft

from compute.arrays import Floats
from compute.waveforms.response import Response

RATE_HZ, SAMPLES, BEFORE_S = 100.0, 9600, 8.0
# The broadband of Martínez's study: 1500 V/(m/s), into 1.59 µV a count.
INSTRUMENT = Response(
    (0j, 0j, 0j), (-0.037 + 0.037j, -0.037 - 0.037j, -502, -1000, -1130), 5.72e8 * 1500 / 1.59e-6
)
FULL_SCALE = 2**23 - 1
_SIZE, _VARIANTS = 10240, 4
_CENTRES_HZ = 0.75 * 2 ** (np.arange(-2, 13) / 2)
# Of the energy in the first four seconds of a phase.
_SCATTERED = 0.3
_ALIKE_WITHIN_KM = 1.5


@dataclass(frozen=True)
class Crust:
    """Q = q0 f^alpha, for P, S and the coda."""

    q0: float = 180.0
    alpha: float = 0.7
    kappa_s: float = 0.03
    vs_km_s: float = 3.6
    density_kg_m3: float = 2700.0
    noise_m_s: float = 1.5e-8


@dataclass(frozen=True)
class Path:
    """`times_s` are of P and S. `pulses` has each one's radiation, shared among up, north and east."""

    station: int
    distance_km: float
    times_s: Floats
    pulses: Floats


@cache
def _frequencies_hz() -> Floats:
    return np.maximum(fft.rfftfreq(_SIZE, 1 / RATE_HZ), 1e-4)


@cache
def _instrument() -> Any:
    """With the digitiser's filter."""
    return (
        INSTRUMENT.at(_frequencies_hz()) * np.sin(np.pi / 2 * np.clip(5 - _frequencies_hz() / 10, 0, 1)) ** 2
    )


@cache
def _scatterers() -> Floats:
    """By variant and band: white noise of unit variance, cut into bands that add up to it."""
    random, octaves = (
        np.random.default_rng(0),
        np.log2(np.maximum(fft.rfftfreq(2 * _SIZE, 1 / RATE_HZ), 1e-4)),
    )
    shares = [np.interp(octaves, np.log2(_CENTRES_HZ), row) for row in np.eye(len(_CENTRES_HZ))]
    noise = fft.rfft(random.normal(size=(_VARIANTS, 1, 2 * _SIZE)))
    return fft.irfft(noise * np.array(shares)).astype(np.float32)


def _causal(log_amplitude: Floats) -> Any:
    """The spectrum of least phase that has this amplitude."""
    cepstrum = fft.irfft(log_amplitude)
    cepstrum[1 : _SIZE // 2] *= 2
    cepstrum[_SIZE // 2 + 1 :] = 0
    return np.exp(fft.rfft(cepstrum))


def seismograms(
    m0_nm: float, corner_hz: float, place_km: Floats, path: Path, crust: Crust, random: np.random.Generator
) -> np.ndarray:
    """Up, north and east, in counts, from `BEFORE_S` before the origin."""
    frequency_hz, own = _frequencies_hz(), np.random.default_rng(path.station)
    shares = np.cos(
        own.normal(size=(_VARIANTS, 3)) @ place_km / _ALIKE_WITHIN_KM + own.uniform(0, 2 * np.pi, _VARIANTS)
    )
    shares, offsets = (shares / np.linalg.norm(shares)).astype(np.float32), own.integers(_SIZE, size=(2, 3))
    displacement = np.zeros((3, len(frequency_hz)), complex)
    for phase, speed_km_s in enumerate((1.73 * crust.vs_km_s, crust.vs_km_s)):
        travel_s = path.times_s[phase]
        count = (
            _SIZE - round((travel_s + BEFORE_S) * RATE_HZ)
            if phase
            else round((path.times_s[1] - travel_s + 3) * RATE_HZ)
        )
        after_s = (np.arange(max(count, 500), dtype=np.float32) + 1) / RATE_HZ
        # Sato's single scattering, eased in after the pulse.
        ratio = 1 + after_s / travel_s
        geometry = np.sqrt(np.log((ratio + 1) / (ratio - 1)) / ratio) * (1 - np.exp(-after_s / 0.15))
        geometry *= np.sqrt(_SCATTERED / 3 / np.sum(geometry[:400] ** 2)) * (0.52, 0.63)[phase]
        decay = np.exp(
            -np.outer(np.pi * _CENTRES_HZ ** (1 - crust.alpha) / crust.q0, after_s).astype(np.float32)
        )
        traces = np.zeros((3, len(after_s)))
        for component, offset in enumerate(offsets[phase]):
            bands = np.einsum("v,vbt->bt", shares, _scatterers()[:, :, offset : offset + len(after_s)])
            traces[component] = geometry * np.einsum("bt,bt->t", bands, decay)
        traces[:, 0] += np.sqrt(1 - _SCATTERED) * path.pulses[phase]
        loss = -np.pi * frequency_hz * (crust.kappa_s + travel_s / (crust.q0 * frequency_hz**crust.alpha))
        spreading_m = 1000 * min(path.distance_km, np.sqrt(100 * path.distance_km))
        level = 2 * m0_nm / (4 * np.pi * crust.density_kg_m3 * (1000 * speed_km_s) ** 3 * spreading_m)
        delay = np.exp(-2j * np.pi * frequency_hz * (travel_s + BEFORE_S))
        displacement += fft.rfft(traces, _SIZE) * (level * _causal(loss) * delay)
    source = 1 / (1 + 1j * frequency_hz / corner_hz) ** 2
    counts = RATE_HZ * fft.irfft(displacement * (source * _instrument()))[:, :SAMPLES]
    counts += random.normal(0, crust.noise_m_s * 1500 / 1.59e-6, counts.shape)
    return np.clip(counts, -FULL_SCALE, FULL_SCALE).round().astype(np.int32)
