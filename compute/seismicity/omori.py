"""The decay of aftershocks, K / (t + c)^p a day, by maximum likelihood (Ogata 1983)."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from compute.arrays import Floats

FEWEST_FOR_OMORI = 15
_LOG_C, _P = (math.log(1e-5), math.log(30)), (0.1, 3.0)


class Omori(NamedTuple):
    """`is_held` if c or p ran to a limit. `misfit` is Kolmogorov's p-value of the transformed times."""

    k: float
    c_days: float
    p: float
    p_error: float
    is_held: bool
    misfit: float

    def expected(self, days: Any) -> Any:
        return self.k * integral(0, days, self.c_days, self.p)


def integral(start_days: Any, end_days: Any, c_days: float, p: float) -> Any:
    """Of (t + c)^−p, in a form that holds at p = 1 too."""
    span = np.log((end_days + c_days) / (start_days + c_days))
    return (start_days + c_days) ** (1 - p) * span * special.exprel((1 - p) * span)


def omori(days: Floats, end_days: float) -> Omori | None:
    """None if the events are too few."""
    from scipy import optimize  # slow to import

    if len(days) < FEWEST_FOR_OMORI or np.ptp(days) == 0:
        return None

    def cost(point: Floats) -> float:
        """Minus the log-likelihood, with the best K for this c and p."""
        c_days, p = math.exp(point[0]), point[1]
        return float(len(days) * np.log(integral(0, end_days, c_days, p)) + p * np.log(days + c_days).sum())

    tries = (
        optimize.minimize(cost, [log_c, 1.05], method="Nelder-Mead", bounds=[_LOG_C, _P])
        for log_c in (-5.0, -1.0)
    )
    best = min(tries, key=lambda found: found.fun).x
    steps = 0.01 * np.eye(2)
    curvature = [
        [cost(best + a + b) - cost(best + a - b) - cost(best - a + b) + cost(best - a - b) for a in steps]
        for b in steps
    ]
    c_days, p = math.exp(best[0]), float(best[1])
    whole = float(integral(0, end_days, c_days, p))
    shares = integral(0, np.sort(days), c_days, p) / whole
    gap = np.abs(shares - (np.arange(len(days)) + 0.5) / len(days)).max() + 0.5 / len(days)
    return Omori(
        len(days) / whole,
        c_days,
        p,
        float(np.sqrt(abs(np.linalg.pinv(np.array(curvature) / 4e-4)[1, 1]))),
        bool(best[0] > _LOG_C[1] - 0.01 or not _P[0] + 0.01 < p < _P[1] - 0.01),
        float(special.kolmogorov(gap * math.sqrt(len(days)))),
    )
