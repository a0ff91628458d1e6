"""Ground-motion models. Each gives the logarithm of the median, in g or cm/s, and its standard deviation."""

import math
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from compute.hazard import stochastic
from compute.hazard.parameters import MODEL_TITLES, ROCK_M_S, OfMedium
from compute.messages import Message

PERIODS = ("0.1", "0.2", "0.3", "0.4", "0.5", "0.75", "1", "1.5", "2", "3", "4")
G_CM_S2 = 100 * stochastic.G_M_S2
_SOFT_BELOW_M_S = 600
_STOCHASTIC_SIGMA = 0.65
Motion = tuple[Any, Any]


class Ruptures(NamedTuple):
    """Arrays that broadcast. Distances are to the surface projection, the rupture and the hypocentre."""

    mw: Any
    rjb_km: Any
    rrup_km: Any
    rhypo_km: Any
    depth_km: Any
    rake: float


class Ground(NamedTuple):
    vs30_m_s: float = ROCK_M_S
    medium: OfMedium = OfMedium()


@cache
def _coefficients(model: str, measure: str) -> Any:
    rows = pd.read_csv(Path(__file__).with_name("coefficients") / f"{model}.csv", dtype={"measure": "str"})
    return next(rows[rows["measure"] == measure].itertuples())


def _boore_on_rock(c: Any, at: Ruptures) -> Any:
    sine = math.sin(math.radians(at.rake))
    style = c.e0 if math.isnan(sine) else c.e1 if abs(sine) < 0.5 + 1e-9 else c.e3 if sine > 0 else c.e2
    past_hinge, r_km = at.mw - c.m_h, np.hypot(at.rjb_km, c.h)
    source = style + np.where(past_hinge <= 0, c.e4 * past_hinge + c.e5 * past_hinge**2, c.e6 * past_hinge)
    return source + (c.c1 + c.c2 * (at.mw - 4.5)) * np.log(r_km) + c.c3 * (r_km - 1)


def boore2014(measure: str, at: Ruptures, ground: Ground) -> Motion:
    c, vs30 = _coefficients("boore2014", measure), ground.vs30_m_s
    site = c.c * math.log(min(vs30, c.v_c) / ROCK_M_S)
    if vs30 < ROCK_M_S:
        softening = c.f4 * (math.exp(c.f5 * (vs30 - 360)) - math.exp(400 * c.f5))
        site = site + softening * np.log1p(
            np.exp(_boore_on_rock(_coefficients("boore2014", "pga"), at)) / 0.1
        )
    large = np.clip(at.mw - 4.5, 0, 1)
    far = np.log(np.clip(at.rjb_km, c.r1, c.r2) / c.r1) / math.log(c.r2 / c.r1)
    soft = np.clip(math.log(300 / vs30) / math.log(300 / 225), 0, 1)
    within = c.phi_1 + large * (c.phi_2 - c.phi_1) + c.dphi_r * far - c.dphi_v * soft
    return _boore_on_rock(c, at) + site, np.hypot(within, c.tau_1 + large * (c.tau_2 - c.tau_1))


def sadigh1997(measure: str, at: Ruptures, _ground: Ground) -> Motion:
    c, is_large = _coefficients("sadigh1997", measure), at.mw > 6.5
    source = (
        np.where(is_large, c.c1_large + c.c2_large * at.mw, c.c1 + c.c2 * at.mw)
        + c.c3 * np.maximum(8.5 - at.mw, 0) ** 2.5
    )
    near_km = np.exp(np.where(is_large, c.c5_large + c.c6_large * at.mw, c.c5 + c.c6 * at.mw))
    path = c.c4 * np.log(at.rrup_km + near_km) + c.c7 * np.log(at.rrup_km + 2)
    reverse = math.log(1.2) * (45 <= at.rake % 360 <= 135)
    return source + path + reverse, np.where(at.mw > c.maxmag, c.maxsigma, c.sigma0 + c.magfactor * at.mw)


def arroyo2010(measure: str, at: Ruptures, _ground: Ground) -> Motion:
    c, radius_squared = _coefficients("arroyo2010", measure), 1.4447e-5 * np.exp(2.3026 * at.mw)
    r_km = np.maximum(at.rrup_km, 10.0)  # it has no limit at 0, and no data within 20 km
    spread = (
        special.exp1(c.c4 * r_km) - special.exp1(c.c4 * np.sqrt(r_km**2 + radius_squared))
    ) / radius_squared
    return c.c1 + c.c2 * at.mw + c.c3 * np.log(np.maximum(spread, 1e-300)) - math.log(G_CM_S2), c.sigma


def garcia2005(measure: str, at: Ruptures, _ground: Ground) -> Motion:
    c = _coefficients("garcia2005", measure)
    r_km = np.hypot(np.where(at.mw < 6.5, at.rhypo_km, at.rrup_km), 0.0075 * 10 ** (0.507 * at.mw))
    log10 = c.c1 + c.c2 * at.mw + c.c3 * r_km - c.c4 * np.log10(r_km) + c.c5 * at.depth_km
    return math.log(10) * log10 - math.log(G_CM_S2) * (measure != "pgv"), math.log(10) * c.sigma_log10


def _stochastic(measure: str, at: Ruptures, ground: Ground) -> Motion:
    """A point source, held off as Yenier & Atkinson (2015) do. Its scatter is assumed."""
    r_km = np.clip(np.hypot(at.rrup_km, 10 ** (-0.405 + 0.235 * at.mw)), 0.3, 2000)
    return stochastic.log_peaks(measure, ground.medium).ev(
        *np.broadcast_arrays(at.mw, np.log(r_km))
    ), _STOCHASTIC_SIGMA


class Model(NamedTuple):
    """With the ranges of its data. One with no `vs30_m_s` is for rock alone."""

    motion: Callable[[str, Ruptures, Ground], Motion]
    mw: tuple[float, float]
    distance_km: tuple[float, float]
    depth_km: tuple[float, float]
    vs30_m_s: tuple[float, float] | None = None
    uses_rjb: bool = False

    def is_outside(self, at: Ruptures) -> Any:
        distance_km = at.rjb_km if self.uses_rjb else at.rrup_km
        limits = ((at.mw, self.mw), (distance_km, self.distance_km), (at.depth_km, self.depth_km))
        return np.logical_or.reduce(
            np.broadcast_arrays(*((value < low) | (value > high) for value, (low, high) in limits))
        )


MODELS = {
    "boore2014": Model(boore2014, (3, 8.5), (0, 400), (0, 35), (150, 1500), uses_rjb=True),
    "sadigh1997": Model(sadigh1997, (4, 8), (0, 100), (0, 35)),
    "arroyo2010": Model(arroyo2010, (5, 8), (20, 400), (0, 50)),
    "garcia2005": Model(garcia2005, (5.2, 7.4), (0, 400), (35, 138)),
    "stochastic": Model(_stochastic, (0, 7.5), (0, 300), (0, 700)),
}
USUAL = {"crustal": "boore2014", "interface": "arroyo2010", "inslab": "garcia2005"}


def outside_range(title: str, model: Model) -> Message:
    return Message(
        "{model} is used outside its range: Mw {low:g}–{high:g}, {near:g}–{far:g} km away, "
        "{top:g}–{bottom:g} km deep.",
        model=Message(title),
        **dict(
            zip(
                ("low", "high", "near", "far", "top", "bottom"),
                (*model.mw, *model.distance_km, *model.depth_km),
                strict=True,
            )
        ),
    )


def ground_cautions(name: str, vs30_m_s: float) -> list[Message]:
    limits, title = MODELS[name].vs30_m_s, Message(MODEL_TITLES[name])
    if limits is None:
        soft = Message(
            "{model} is for rock only. On ground of Vs30 {vs30:g} m/s the shaking can be several times "
            "stronger.",
            model=title,
            vs30=vs30_m_s,
        )
        return [soft] * bool(vs30_m_s < _SOFT_BELOW_M_S)
    beyond = Message(
        "{model} holds only for a Vs30 of {low:g} to {high:g} m/s.",
        model=title,
        low=limits[0],
        high=limits[1],
    )
    return [beyond] * (not limits[0] <= vs30_m_s <= limits[1])
