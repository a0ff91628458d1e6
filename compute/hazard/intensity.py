"""Modified Mercalli intensity: from ground motion, and from an earthquake's size and distance."""

import math
from typing import Any, NamedTuple

import numpy as np

from compute.arrays import Floats
from compute.hazard.models import (
    G_CM_S2,
    MODELS,
    USUAL,
    Ground,
    Model,
    Ruptures,
    ground_cautions,
    outside_range,
)
from compute.hazard.parameters import MODEL_TITLES, OfShaking
from compute.hazard.ruptures import of_any_strike, to_rectangle
from compute.hazard.sources import Source
from compute.messages import Message

# Worden et al. (2012): the intercept and slope below and above a hinge in log10 of cm/s² or cm/s.
_WORDEN = {"pga": (1.78, 1.55, -1.60, 3.70, 1.57), "pgv": (3.78, 1.47, 2.89, 3.16, 0.53)}
_WORDEN_SIGMA = 0.66
ALLEN = "allen2012"
TITLES = {ALLEN: "Allen et al. (2012)", **MODEL_TITLES}
# The dip and rake that a rupture is given if its own are unknown.
TYPICAL_PLANE = {"crustal": (90, 0), "interface": (20, 90), "inslab": (60, -90)}


def from_motion(measure: str, value: Any) -> Any:
    weak, weak_slope, strong, strong_slope, hinge = _WORDEN[measure]
    log10 = np.log10(np.maximum(value, 1e-9))
    return np.clip(np.where(log10 < hinge, weak + weak_slope * log10, strong + strong_slope * log10), 1, 10)


def allen_from_rupture(mw: Any, rrup_km: Any) -> tuple[Any, Any]:
    """The intensity and its standard deviation (Allen, Wald & Worden 2012)."""
    mean = 3.95 + 0.913 * mw - 1.107 * np.log(np.hypot(rrup_km, 1 + 0.813 * np.exp(mw - 5)))
    return mean, 0.72 + 0.23 / (1 + (rrup_km / 44.7) ** 2)


def allen_from_hypocentre(mw: Any, rhypo_km: Any) -> tuple[Any, Any]:
    mean = 2.085 + 1.428 * mw - 1.402 * np.log(np.hypot(rhypo_km, -0.209 + 2.042 * np.exp(mw - 5)))
    return mean + 0.078 * np.log(np.maximum(rhypo_km / 50, 1)), 0.82 + 0.37 / (1 + (rhypo_km / 22.9) ** 2)


_ALLEN_RANGE = Model(MODELS["boore2014"].motion, (5, 7.9), (0, 300), (0, 35))


class Shaker(NamedTuple):
    """Earthquakes of one setting and depth, under one model. The `source` gives their ruptures' shape."""

    model: str
    source: Source
    depth_km: float

    @classmethod
    def of(
        cls,
        parameters: OfShaking,
        setting: str,
        depth_km: float,
        dip: float | None = None,
        rake: float | None = None,
    ) -> "Shaker":
        """Allen's model knows nothing of the ground, so with a Vs30 it gives way to Boore's."""
        usual = ALLEN if setting == "crustal" and parameters.vs30 is None else USUAL[setting]
        usual_dip, usual_rake = TYPICAL_PLANE[setting]
        reach_km = {"crustal": max(20, depth_km + 3), "interface": 55, "inslab": depth_km + 30}[setting]
        shape = {
            "kind": "point",
            "outline": [(0, 0)],
            "setting": setting,
            "m_min": 0,
            "m_max": 10,
            "annual_rate": 0,
        }
        shape |= {"dip": dip or usual_dip, "rake": usual_rake if rake is None else rake}
        shape |= {
            "top_km": max(depth_km - 30, 0) if setting == "inslab" else 0,
            "bottom_km": min(max(reach_km, depth_km), 700),
        }
        return cls(
            usual if parameters.intensity_model == "auto" else parameters.intensity_model,
            Source.checked(shape),
            depth_km,
        )

    def ruptures(self, mw: Floats, epicentral_km: Floats, off_strike_deg: Floats | None = None) -> Ruptures:
        """With no angle from the strike to each site, all strikes are equally likely."""
        if off_strike_deg is None:
            return of_any_strike(self.source, mw, epicentral_km, np.array([self.depth_km]))
        angle, away_km = np.radians(off_strike_deg)[:, None], epicentral_km[:, None]
        return to_rectangle(
            self.source, mw[:, None], self.depth_km, away_km * np.cos(angle), away_km * np.sin(angle)
        )

    def intensity(self, at: Ruptures, ground: Ground) -> tuple[Floats, Floats]:
        """The mean of each row, and its standard deviation."""
        if self.model == ALLEN:
            has_strike = at.rrup_km.shape[1] == 1
            mean, sigma = (
                allen_from_rupture(at.mw, at.rrup_km)
                if has_strike
                else allen_from_hypocentre(at.mw, at.rhypo_km)
            )
        else:
            log_median, log_sigma = MODELS[self.model].motion("pga", at, ground)
            weaker, mean, stronger = (
                from_motion("pga", G_CM_S2 * np.exp(log_median + side * log_sigma)) for side in (-1, 0, 1)
            )
            sigma = np.hypot((stronger - weaker) / 2, _WORDEN_SIGMA)
        return np.clip(mean.mean(axis=1), 1, 10), np.sqrt((sigma**2).mean(axis=1) + mean.var(axis=1))

    def cautions(self, at: Ruptures, vs30_m_s: float) -> list[Message]:
        """For the ruptures that matter."""
        limits = _ALLEN_RANGE if self.model == ALLEN else MODELS[self.model]
        outside = [outside_range(TITLES[self.model], limits)] * bool(
            np.size(at.rrup_km) and limits.is_outside(at).mean() > 0.2
        )
        if self.model != ALLEN:
            return outside + ground_cautions(self.model, vs30_m_s)
        return outside + [Message("Allen et al. (2012) is for average ground, whatever the Vs30.")] * (
            not math.isclose(vs30_m_s, Ground().vs30_m_s)
        )
