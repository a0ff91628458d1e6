"""Tectonic regimes, with their generic aftershocks: Page et al. (2016), and the USGS's for California."""

import math
from typing import NamedTuple

import numpy as np

from compute.earth.tectonics import setting_at, to_trench_km
from compute.sequence.selection import encloses

B = 1.0


class Regime(NamedTuple):
    a_mean: float
    sigma0: float
    sigma1: float
    p: float
    c_days: float

    def a_sigma(self, main_mw: float) -> float:
        return math.sqrt(self.sigma0**2 + self.sigma1**2 / 10 ** max(main_mw, 6))


class Completeness(NamedTuple):
    """After an event of magnitude M, it is max(mc, f M − g − h log t), with t in days."""

    mc: float
    f: float
    g: float
    h: float


REGIMES = {
    "ANSR-ABSLDEC": Regime(-2.29, 0.49, 560, 1.01, 0.018),
    "ANSR-ABSLOCB": Regime(-2.82, 0.49, 890, 0.64, 0.018),
    "ANSR-ABSLSHC": Regime(-2.85, 0.49, 800, 1.06, 0.018),
    "ANSR-DEEPCON": Regime(-2.13, 0.49, 250, 0.98, 0.018),
    "ANSR-HOTSPOT": Regime(-3.0, 0.49, 680, 1.12, 0.018),
    "ANSR-OCEANBD": Regime(-3.19, 0.49, 500, 1.08, 0.018),
    "ANSR-SHALCON": Regime(-2.42, 0.49, 570, 0.98, 0.018),
    "SCR-GENERIC": Regime(-2.85, 0.49, 870, 0.73, 0.018),
    "SOR-GENERIC": Regime(-3.04, 0.49, 650, 0.97, 0.018),
    "SZ-GENERIC": Regime(-2.47, 0.49, 570, 0.88, 0.018),
    "SZ-INLBACK": Regime(-2.43, 0.49, 640, 0.86, 0.018),
    "SZ-ONSHORE": Regime(-2.34, 0.49, 500, 0.81, 0.018),
    "SZ-OUTERTR": Regime(-2.42, 0.49, 540, 0.92, 0.018),
    "SCR-ABVSLAB": Regime(-2.85, 0.49, 870, 0.73, 0.018),
    "SOR-ABVSLAB": Regime(-3.04, 0.49, 650, 0.97, 0.018),
    "CAL-SCSN": Regime(-2.3, 0.5, 0, 0.83, 0.0033),
    "CAL-NCSS": Regime(-2.64, 0.48, 0, 0.96, 0.012),
    "CAL-MENDOCINO": Regime(-3.18, 0.47, 0, 1.15, 0.05),
    "CAL-HYDROTHERMAL": Regime(-1.79, 0.29, 0, 0.94, 0.026),
}
# Longitudes and latitudes, in turn. The small zones come first.
_CALIFORNIA = (
    ("CAL-HYDROTHERMAL", "-119.25 37.25 -118.25 37.25 -118.25 37.83 -119.25 37.83"),
    ("CAL-HYDROTHERMAL", "-115.3 32.9 -115.3 33.3 -116 33.3 -116 32.9"),
    ("CAL-HYDROTHERMAL", "-117.5 35.55 -117.5 36.3 -118.2 36.3 -118.2 35.55"),
    ("CAL-MENDOCINO", "-125.3 39.75 -123 39.75 -123 42.1 -125 43 -125.5 40"),
    (
        "CAL-NCSS",
        "-121.25 34.5 -118.02 37.22 -118.25 37.75 -119.5 37.75 -120.75 39.5 -121.42 42 "
        "-122.7 42 -123 42.1 -123 39.75 -125.3 39.75",
    ),
    ("CAL-SCSN", "-116.4 35.8 -114.47 34.08 -114.33 32 -120.5 32 -121.25 34.5 -118.02 37.22 -117.79 36.68"),
)
_SUBDUCTION_KM, _BACK_ARC_KM = 200.0, 600.0


def completeness_of(regime: str) -> Completeness:
    return (
        Completeness(3.0, 1.0, 4.5, 0.75) if regime.startswith("CAL") else Completeness(4.6, 0.5, 0.25, 1.0)
    )


def regime_at(latitude: float, longitude: float, depth_km: float) -> str:
    """A first guess: it knows neither stable continents nor ocean ridges."""
    for name, corners in _CALIFORNIA:
        x, y = np.array(corners.split(), float).reshape(-1, 2).T
        if encloses(x, y, np.array([longitude]), np.array([latitude]))[0]:
            return name
    away_km = to_trench_km(latitude, longitude)
    if away_km < _SUBDUCTION_KM:
        return "SZ-GENERIC"
    if setting_at(latitude, longitude, depth_km) == "inslab":
        return "SZ-INLBACK" if away_km < _BACK_ARC_KM else "ANSR-DEEPCON"
    return "ANSR-SHALCON"
