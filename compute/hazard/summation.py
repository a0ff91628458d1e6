"""Irikura's (1983, 1986) summation of a small event's record into a large one's."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import fft

from compute.arrays import Floats
from compute.hazard.parameters import OfSimulation
from compute.hazard.stochastic import moment_nm
from compute.mechanism.planes import vectors

_HALF_WAY_MW, _LARGE_STEP = 5.0, 2.5
_MOST_CELLS_A_SIDE, _FINER = 300, 4


class Step(NamedTuple):
    """`to_site_km` is north, east and down from the large hypocentre, and `small_km` the small one's
    distance.
    """

    small_mw: float
    large_mw: float
    to_site_km: Floats
    small_km: float


def steps_of(step: Step, stages: int | None) -> list[Step]:
    if stages == 1 or (stages is None and step.large_mw - step.small_mw < _LARGE_STEP):
        return [step]
    is_between = step.small_mw + 0.5 <= _HALF_WAY_MW <= step.large_mw - 0.5
    middle_mw = _HALF_WAY_MW if is_between else (step.small_mw + step.large_mw) / 2
    return [
        step._replace(large_mw=middle_mw),
        step._replace(small_mw=middle_mw, small_km=float(np.linalg.norm(step.to_site_km))),
    ]


def side_km(mw: float) -> float:
    """Of a square rupture, by log S = 1.02 M − 4.01."""
    return math.sqrt(10 ** (1.02 * mw - 4.01))


def transfer(
    step: Step,
    parameters: OfSimulation,
    stress_ratio: float,
    size: int,
    rate_hz: float,
    random: np.random.Generator,
) -> Any:
    """The large record's spectrum over the small one's: M0/m0 at low frequency, and C N at high.

    Each of N × N cells slips a spike, and then N − 1 more copies spread evenly over the rise time.
    Each breaks at a random place within it, so no period is favoured. N need not be whole: the cells'
    weights make up the difference.
    """
    ratio = moment_nm(step.large_mw) / moment_nm(step.small_mw)
    scale = (ratio / stress_ratio) ** (1 / 3)
    cells, length_km = min(max(round(scale), 1), _MOST_CELLS_A_SIDE), side_km(step.large_mw)
    along_km, down_km = length_km * (
        (np.indices((cells, cells)).reshape(2, -1) + random.random((2, cells**2))) / cells
        - np.array([[parameters.start_along], [parameters.start_down]])
    )
    strike, up_dip = (
        vectors(strike=parameters.fault_strike, dip=parameters.fault_dip, rake=rake)[1] for rake in (0, 90)
    )
    distance_km = np.maximum(
        np.linalg.norm(step.to_site_km - np.outer(along_km, strike) + np.outer(down_km, up_dip), axis=1),
        length_km / cells,
    )
    broken_km = np.hypot(along_km, down_km) if parameters.front == "radial" else np.abs(along_km)
    delay_s = (
        broken_km / parameters.rupture_speed + distance_km - np.linalg.norm(step.to_site_km)
    ) / parameters.vs_km_s
    # Toward the site the delays bunch up, and this keeps them apart at the small event's own periods.
    delay_s += (
        random.random(cells**2)
        * length_km
        / cells
        / (parameters.rupture_speed * parameters.vs_km_s)
        * (cells > 1)
    )
    samples = np.round(delay_s * rate_hz * _FINER).astype(int) % (_FINER * size)
    over_fault = fft.rfft(np.bincount(samples, step.small_km / distance_km, _FINER * size))[: size // 2 + 1]
    rise_s = 16 * length_km / math.sqrt(math.pi) / (7 * math.pi * parameters.vs_km_s)
    cycles, spike = fft.rfftfreq(size, 1 / rate_hz) * rise_s, stress_ratio * scale / cells
    return over_fault * (spike + (ratio / cells**2 - spike) * np.sinc(cycles) * np.exp(-1j * np.pi * cycles))


def summed(small: Floats, rate_hz: float, step: Step, parameters: OfSimulation) -> Floats:
    """It starts when the small record does, and lasts longer."""
    count = len(small) + round(
        rate_hz * 2.5 * side_km(step.large_mw) / (parameters.rupture_speed * parameters.vs_km_s)
    )
    size, random = fft.next_fast_len(count, real=True), np.random.default_rng(parameters.seed)
    spectrum = fft.rfft(small, size)
    for number, each in enumerate(steps_of(step, parameters.stages)):
        spectrum = spectrum * transfer(
            each, parameters, 1.0 if number else parameters.stress_ratio, size, rate_hz, random
        )
    return fft.irfft(spectrum, size)[:count]
