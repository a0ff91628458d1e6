"""Boore's (1983) stochastic method: noise with the spectrum of an ω² source, and its peaks in theory."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import fft
from scipy.interpolate import RectBivariateSpline

from compute.arrays import Floats
from compute.hazard.parameters import OfMedium
from compute.magnitude.moments import log_m0_of

G_M_S2 = 9.80665
DAMPING = 0.05
# The window peaks at this share of the duration, and has fallen to this level at its end.
_PEAK_AT, _END_LEVEL = 0.2, 0.05
_USUAL_PATH_S_KM = 0.05


class Wave(NamedTuple):
    """Its speed and Q as multiples of those of S, and its mean radiation."""

    speed: float
    quality: float
    radiation: float


P_WAVE, S_WAVE = Wave(2.0, 2.0, math.sqrt(4 / 15)), Wave(1.0, 1.0, math.sqrt(2 / 5))


def moment_nm(mw: Any) -> Any:
    return 10 ** log_m0_of(mw, "iaspei")


def corner_hz(mw: Any, medium: OfMedium) -> Any:
    """Brune's: 4.9e6 β (Δσ/M0)^⅓ in km/s, bar and dyne·cm."""
    return 4.9e6 * medium.vs_km_s * (10 * medium.stress_drop_mpa / (1e7 * moment_nm(mw))) ** (1 / 3)


def spectrum(wave: Wave, frequency_hz: Floats, mw: Any, distance_km: Any, medium: OfMedium) -> Floats:
    """Of one horizontal component of acceleration at the surface, in m/s."""
    speed_m_s, omega = 1000 * wave.speed * medium.vs_km_s, 2 * np.pi * frequency_hz
    scale = wave.radiation * math.sqrt(2) / (4000 * np.pi * medium.density_g_cm3 * speed_m_s**3)
    source = moment_nm(mw) * omega**2 / (1 + (frequency_hz / corner_hz(mw, medium)) ** 2)
    quality = wave.quality * medium.q0 * np.maximum(frequency_hz, 1e-6) ** medium.alpha
    return (
        scale
        * source
        * np.exp(-omega / 2 * (medium.kappa_s + 1000 * distance_km / (quality * speed_m_s)))
        / (1000 * distance_km)
    )


def record(
    mw: float,
    distance_km: float,
    medium: OfMedium,
    random: np.random.Generator,
    rate_hz: float = 100.0,
    path_s_km: float = 0.0,
) -> Floats:
    """Acceleration in m/s², from the origin time: P and S, summed."""
    p_s, s_s = (distance_km / (wave.speed * medium.vs_km_s) for wave in (P_WAVE, S_WAVE))
    of_s = max(2 / corner_hz(mw, medium) + path_s_km * distance_km, 8 / rate_hz)
    of_p = of_s + 4 * (s_s - p_s)
    count = fft.next_fast_len(round(rate_hz * (max(p_s + 1.3 * of_p, s_s + 2 * of_s) + 10)), real=True)
    times_s, frequency_hz = np.arange(count) / rate_hz, fft.rfftfreq(count, 1 / rate_hz)
    power = -_PEAK_AT * math.log(_END_LEVEL) / (1 + _PEAK_AT * (math.log(_PEAK_AT) - 1))
    total = np.zeros(len(frequency_hz), complex)
    for wave, arrival_s, duration_s in ((P_WAVE, p_s, of_p), (S_WAVE, s_s, of_s)):
        since = np.maximum(times_s - arrival_s, 0) / (_PEAK_AT * duration_s)
        noise = random.normal(size=count) * since**power * np.exp(-power * since)
        total += fft.rfft(noise / np.linalg.norm(noise)) * spectrum(
            wave, frequency_hz, mw, distance_km, medium
        )
    return fft.irfft(total, count) * rate_hz


def expected_peak(measure: str, mw: Any, distance_km: Any, medium: OfMedium) -> Floats:
    """Of S by random-vibration theory (Davenport 1964; Boore & Joyner 1984): in g, or for PGV in cm/s."""
    frequency_hz = np.geomspace(0.01, 100, 500)
    omega, duration_s = 2 * np.pi * frequency_hz, 1 / corner_hz(mw, medium) + _USUAL_PATH_S_KM * distance_km
    amplitude = spectrum(
        S_WAVE, frequency_hz, np.asarray(mw)[..., None], np.asarray(distance_km)[..., None], medium
    )
    amplitude, ringing_s = (100 * amplitude / omega if measure == "pgv" else amplitude / G_M_S2), 0.0
    if measure not in ("pga", "pgv"):
        tuned, cycles = frequency_hz * float(measure), (duration_s / float(measure)) ** 3
        amplitude = amplitude / np.hypot(1 - tuned**2, 2 * DAMPING * tuned)
        ringing_s = float(measure) / (2 * np.pi * DAMPING) * cycles / (cycles + 1 / 3)
    energy, swiftness = (
        2 * np.trapezoid(amplitude**2 * omega**order, frequency_hz) + 1e-300 for order in (0, 2)
    )
    spread = np.sqrt(2 * np.log(np.maximum(duration_s * np.sqrt(swiftness / energy) / np.pi, 1.33)))
    return (spread + np.euler_gamma / spread) * np.sqrt(energy / (duration_s + ringing_s))


@lru_cache(maxsize=64)
def log_peaks(measure: str, medium: OfMedium) -> Any:
    """A spline of ln peak on Mw and ln distance."""
    magnitudes, distances_km = np.arange(0, 10.1, 0.5), np.geomspace(0.3, 2000, 32)
    return RectBivariateSpline(
        magnitudes,
        np.log(distances_km),
        np.log(expected_peak(measure, magnitudes[:, None], distances_km, medium)),
    )
