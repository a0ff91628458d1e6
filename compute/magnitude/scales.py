"""Scales of local and of duration magnitude, and the published ones."""

import math
from typing import Any

import numpy as np

from compute.messages import N_
from compute.parameters import Parameters, parameter

# Of the Wood–Anderson seismograph as measured (Uhrhammer & Collins 1990); its makers said 2800.
GAIN = 2080.0
MM_PER_NM = GAIN * 1e-6
REFERENCE_KM = 100.0


class Correction(Parameters):
    station: str = parameter(..., "Station")
    value: float = parameter(..., "Correction", low=-5, high=5)


class Scale(Parameters):
    """It holds from `low` to `high`: in km for ML, and in magnitude for MD."""

    name: str = parameter("", "Name")
    low: float | None = parameter(None, "From")
    high: float | None = parameter(None, "To")
    corrections: tuple[Correction, ...] = parameter((), "Station corrections")

    def holds(self, values: Any) -> Any:
        low, high = (-np.inf if self.low is None else self.low), (np.inf if self.high is None else self.high)
        return (values >= low) & (values <= high)


class LocalScale(Scale):
    """ML = log A + n log(r/100) + k (r − 100) + constant + S, with A in mm and r hypocentral, in km."""

    n: float = parameter(..., "n", low=-10, high=10)
    k: float = parameter(..., "k", low=-1, high=1)
    constant: float = parameter(3.0, "Constant", low=-50, high=50)

    def minus_log_a0(self, distance_km: Any) -> Any:
        spreading = self.n * np.log10(distance_km / REFERENCE_KM)
        return spreading + self.k * (distance_km - REFERENCE_KM) + self.constant

    @property
    def constant_for_nm(self) -> float:
        """d in ML = log A + n log r + k r + d, with A the ground's displacement in nm, as SEISAN has it."""
        return self.constant + math.log10(MM_PER_NM) - 2 * self.n - REFERENCE_KM * self.k

    @classmethod
    def for_nm(cls, *, n: float, k: float, constant: float, **more: Any) -> "LocalScale":
        unanchored = cls.checked({"n": n, "k": k, "constant": 0.0})
        return cls.checked({"n": n, "k": k, "constant": constant - unanchored.constant_for_nm, **more})


class DurationScale(Scale):
    """MD = c1 + c2 log τ + c3 τ + by_km Δ + S. τ runs to the coda's end, from the origin or else from P."""

    c1: float = parameter(..., "C1", low=-50, high=50)
    c2: float = parameter(..., "C2", low=-50, high=50)
    c3: float = parameter(0.0, "C3", low=-1, high=1)
    by_km: float = parameter(0.0, "Distance term", low=-1, high=1)
    from_origin: bool = parameter(True, "Lapse time")

    def magnitude(self, *, duration_s: Any, lapse_s: Any, epicentral_km: Any) -> Any:
        time_s = lapse_s if self.from_origin else duration_s
        of_distance = self.by_km * epicentral_km if self.by_km else 0
        return self.c1 + self.c2 * np.log10(time_s) + self.c3 * time_s + of_distance


def q_per_hz(k: float, vs_km_s: float) -> float:
    """Q = π f / (k Vs ln 10)."""
    return math.pi / (k * vs_km_s * math.log(10))


# Vidal Villegas (2000), table II: each station's correction to ML, and to MD.
_RESNOM = {
    "EMX": (0.26, -0.02), "LMX": (-0.08, -0.56), "CHX": (0.15, -0.08), "SFX": (0.01, 0.21),
    "CPX": (-0.42, -0.12), "ENX": (-0.10, 0.07), "PBX": (-0.04, 0.05), "ECX": (-0.09, 0.01),
    "CBX": (-0.17, -0.26), "RDX": (0.18, 0.16), "SPX": (0.22, -0.02),
}  # fmt: skip
_OF_ML, _OF_MD = (
    tuple(Correction(station=code, value=values[scale]) for code, values in _RESNOM.items())
    for scale in (0, 1)
)
_RANGES, _VALLEY = N_("Peninsular Ranges (Vidal 2000)"), N_("Mexicali–Imperial Valley (Vidal 2000)")

LOCAL_SCALES = {
    "ranges": LocalScale(name=_RANGES, n=1.1319, k=0.0017, low=10, high=450, corrections=_OF_ML),
    "valley": LocalScale(name=_VALLEY, n=1.0134, k=0.0025, low=10, high=450, corrections=_OF_ML),
    "baja": LocalScale(
        name=N_("Ranges and Valley together (Vidal 2000)"),
        n=0.9667,
        k=0.0018,
        low=10,
        high=450,
        corrections=_OF_ML,
    ),
    "hutton-boore": LocalScale(name="Hutton & Boore (1987)", n=1.110, k=0.00189, low=10, high=700),
}
DURATION_SCALES = {
    "ranges": DurationScale(
        name=_RANGES, c1=-1.56, c2=2.44, c3=0.0023, low=1.8, high=5.8, corrections=_OF_MD
    ),
    "valley": DurationScale(
        name=_VALLEY, c1=-1.27, c2=2.31, c3=0.0012, low=1.8, high=5.8, corrections=_OF_MD
    ),
    "resnom-mc": DurationScale(name=N_("RESNOM's routine Mc"), c1=-0.85, c2=2.24, from_origin=False),
    "lee": DurationScale(
        name="Lee, Bennett & Meagher (1972)",
        c1=-0.87,
        c2=2.0,
        by_km=0.0035,
        from_origin=False,
        low=0.5,
        high=5,
    ),
}
