"""The numbers that a result is judged by, and how much change in each would matter."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from compute.messages import N_
from compute.result import Result
from compute.wording import figures

KAGAN = "kagan_deg"
_LEFT_OUT = ("seconds", "model", "schedule", "box", "corrections", "scale", "for_seisan")
_MOST_OF_A_LIST = 6


class Outcome(NamedTuple):
    """The `tolerance` is in its unit, or if it `is_ratio` in percent. A strike repeats every `period`."""

    label: str
    unit: str
    tolerance: float
    is_ratio: bool = False
    period: float = 0

    def written(self, value: float, digits: int = 3) -> str:
        number = (
            f"{value:,.0f}"
            if digits == 3 and abs(value) >= (10 if self.unit == "°" else 100)
            else figures(value, digits)
        )
        return (number + " " * (self.unit not in ("", "°", "%")) + self.unit).replace("-", "−")


_DEPTH, _SHIFT = Outcome(N_("Median depth"), "km", 1), Outcome(N_("Median shift"), "km", 0.5)
_TURN, _MW = Outcome(N_("Turn of the mechanism"), "°", 25), Outcome("Mw", "", 0.2)
_PGA = Outcome("PGA", "cm/s²", 30, True)
OUTCOMES = {
    "locate": {"median_depth_km": _DEPTH, "median_rms_s": Outcome(N_("Median RMS"), "s", 10, True)},
    "relocate": {
        "median_depth_km": _DEPTH,
        "rms_ms": Outcome("RMS", "ms", 10, True),
        "median_shift_km": _SHIFT,
        "condition_number": Outcome(N_("Condition number"), "", 100, True),
        "relocated": Outcome(N_("Events"), "", 10, True),
    },
    "wadati": {"vp_vs": Outcome("Vp/Vs", "", 0.03)},
    "magnitudes": {"ml.largest": Outcome(N_("Largest ML"), "", 0.2)},
    "regress": {"segments.0.slope": Outcome(N_("Slope"), "", 10, True)},
    "homogenise": {
        "largest_mw": Outcome(N_("Largest Mw"), "", 0.2),
        "median_mw": Outcome(N_("Median Mw"), "", 0.2),
    },
    "spectra": {"largest.mw": _MW, "median_stress_drop_mpa": Outcome(N_("Stress drop"), "MPa", 100, True)},
    "coda": {"q0": Outcome("Q0", "", 25, True), "alpha": Outcome("α", "", 0.1)},
    "mechanisms": {KAGAN: _TURN},
    "stress": {"shmax_deg": Outcome("SHmax", "°", 15, period=180)},
    "fault": {
        "strike": Outcome(N_("Strike"), "°", 10, period=180),
        "dip": Outcome(N_("Dip"), "°", 10),
        "length_km": Outcome(N_("Length"), "km", 30, True),
    },
    "coulomb": {"coulomb_mpa": Outcome("Coulomb", "MPa", 0.01)},
    "tensor": {KAGAN: _TURN, "mw": _MW, "depth_km": Outcome(N_("Depth"), "km", 4)},
    "hazard": {"pga_g": Outcome("PGA", "g", 30, True)},
    "hazard-map": {"pga_g": Outcome("PGA", "g", 30, True)},
    "site-hazard": {"pga_cm_s2": _PGA},
    "simulate": {"pga_cm_s2": _PGA, "pgv_cm_s": Outcome("PGV", "cm/s", 30, True)},
    "scenario": {"intensity": Outcome(N_("Intensity"), "", 0.5)},
    "statistics": {
        "b": Outcome("b", "", 0.1),
        "b_positive": Outcome(N_("b-positive"), "", 0.1),
        "omori.p": Outcome("p", "", 0.1),
    },
    "forecast": {
        "larger_percent": Outcome(N_("The week's chance of a larger one"), "%", 100, True),
        "from_5_percent": Outcome(N_("The week's chance of magnitude 5 or more"), "%", 100, True),
    },
    "shaking": {
        "intensity_5_percent": Outcome(N_("The week's chance of intensity V or more"), "%", 100, True)
    },
}


def outcome_of(analysis: str, name: str) -> Outcome:
    """Any other number of the summary goes by its own name."""
    return OUTCOMES.get(analysis, {}).get(name) or Outcome(name, "", 10, True)


def measures(analysis: str, result: Result) -> dict[str, float | None]:
    """Every number of its summary, by its path there; and those that its `OUTCOMES` add."""
    summary, found = result.summary, dict[str, Any]()
    if analysis in ("locate", "relocate"):
        found["median_depth_km"] = result.tables["events"]["depth_km"].median()
    if analysis == "relocate":
        found["rms_ms"] = 1000 * (
            summary["rms_correlation_after_s"] or summary["rms_catalogue_after_s"] or math.nan
        )
    elif analysis == "homogenise":
        found = {
            f"{name}_mw": result.tables["events"]["magnitude"].agg(how)
            for name, how in (("largest", "max"), ("median", "median"))
        }
    elif analysis == "fault":
        plane = summary["planes"][0]
        told = {"plane": ("strike", "dip", "length_km"), "line": ("strike", "length_km")}.get(
            plane["shape"], ()
        )
        found = {name: plane[name] if name in told else None for name in OUTCOMES["fault"]}
    elif analysis == "forecast":
        week = {row["magnitude"]: row["probability"] for row in summary["week"]}
        found = {
            "larger_percent": 100 * summary["scenarios"]["larger"],
            "from_5_percent": 100 * week.get(5, math.nan),
        }
    elif analysis == "shaking" and summary["town"]:
        found["intensity_5_percent"] = 100 * summary["town"]["chance_5"]
    return {name: None if pd.isna(value) else float(value) for name, value in found.items()} | dict(
        _numbers(summary, "")
    )


def _numbers(value: Any, path: str) -> Iterator[tuple[str, float | None]]:
    if isinstance(value, dict | list | tuple):
        for name, inner in value.items() if isinstance(value, dict) else enumerate(value[:_MOST_OF_A_LIST]):
            if name not in _LEFT_OUT:
                yield from _numbers(inner, f"{path}{name}.")
    elif value is None or (isinstance(value, int | float) and not isinstance(value, bool)):
        yield path[:-1], value
