"""The uncertainty of a location: linear, and then widened to reach whatever else fits about as well."""

from typing import NamedTuple

import numpy as np
from scipy import special

from compute.arrays import Booleans, Floats
from compute.earth.hypocentres import DOWN, TIME
from compute.location.geiger import BLUNDERS, JEFFREYS, Equations, Misfit
from compute.location.search import Trials

# The usual error of a pick counts as this many residuals beside an event's own (Jordan & Sverdrup 1981).
PRIOR_READINGS = 8
# What is known of a depth, and of an epicentre, before the picks.
UNKNOWN_DEPTH_KM, _UNKNOWN_EPICENTRE_KM = 15.0, 1000.0
_ANOTHER_KM = 3.0


class Errors(NamedTuple):
    """A 95% ellipse is `to_ellipse` standard deviations across, and a 95% interval `to_interval`."""

    variance_s2: Floats
    covariance: Floats
    to_ellipse: Floats
    to_interval: Floats
    depth_unresolved: Booleans
    two_places: Booleans
    two_depths: Booleans


def errors_of(
    best: Trials,
    others: Trials,
    equations: Equations,
    misfit: Misfit,
    spare: Floats,
    usual_s: float,
    fixed: Booleans,
) -> Errors:
    """`spare` is how many readings each event has beyond its unknowns."""
    freedom = PRIOR_READINGS + spare
    own_s2 = equations.squares * (_CLIPPED_SQUARES if misfit.loss == JEFFREYS else 1)
    variance_s2 = (PRIOR_READINGS * usual_s**2 + own_s2) / freedom
    to_interval, to_ellipse = special.stdtrit(freedom, 0.975), np.sqrt(2 * special.fdtri(2, freedom, 0.95))
    # Deep events are known less closely beforehand.
    unknown_km = np.maximum(UNKNOWN_DEPTH_KM, best.at.depth_km / 2)
    prior = np.tile([_UNKNOWN_EPICENTRE_KM**-2, _UNKNOWN_EPICENTRE_KM**-2, 0, 1e-6], (len(fixed), 1))
    prior[:, DOWN] = np.where(fixed, 1e12, unknown_km**-2.0)
    covariance = np.linalg.inv(equations.matrix / variance_s2[:, None, None] + prior[..., None] * np.eye(4))

    own = np.searchsorted(best.event, others.event)
    worse = (others.cost - best.cost[own]) * misfit.spread_s[others.event] ** 2 / variance_s2[own]
    step = others.from_own(best)
    plausible = worse < to_interval[own] ** 2
    # Where the times are flat in depth the linear error is endless, though depths a little farther fit badly.
    _narrow(covariance, own, step[:, DOWN], plausible, to_interval)
    depth_unresolved = covariance[:, DOWN, DOWN] > (0.7 * unknown_km) ** 2
    on_map = np.einsum(
        "ri,rij,rj->r", step[:, :DOWN], np.linalg.inv(covariance[:, :DOWN, :DOWN])[own], step[:, :DOWN]
    )
    off_map = np.sqrt(on_map) / to_ellipse[own]
    off_depth = np.abs(step[:, DOWN]) / np.sqrt(covariance[own, DOWN, DOWN]) / to_interval[own]
    found = []
    for outside, factor, axes in (
        (off_map, to_ellipse, slice(DOWN)),
        (off_depth, to_interval, slice(DOWN, TIME)),
    ):
        rows = np.flatnonzero(plausible & (outside > 1))
        rows = rows[np.lexsort((-outside[rows], own[rows]))]
        rows = rows[np.diff(own[rows], prepend=-1) != 0]
        reach = step[rows] * (np.sqrt(1 - outside[rows] ** -2.0) / factor[own[rows]])[:, None]
        covariance[own[rows]] += reach[:, :, None] * reach[:, None, :]
        apart_km = np.linalg.norm(step[rows, axes], axis=1)
        found.append(
            np.isin(np.arange(len(fixed)), own[rows[(outside[rows] > 1.5) & (apart_km > _ANOTHER_KM)]])
        )
    return Errors(variance_s2, covariance, to_ellipse, to_interval, depth_unresolved, *found)


def _narrow(
    covariance: Floats, own: np.ndarray, down_km: Floats, plausible: Booleans, to_interval: Floats
) -> None:
    """Bound the depth's error by the nearest depths that were ruled out beyond all those that were not."""
    bounds_km = []
    for side_km in (down_km, -down_km):
        reached_km, ruled_out_km = np.zeros(len(covariance)), np.full(len(covariance), np.inf)
        np.maximum.at(reached_km, own[plausible], side_km[plausible])
        beyond = ~plausible & (side_km > reached_km[own] + 0.5)
        np.minimum.at(ruled_out_km, own[beyond], side_km[beyond])
        bounds_km.append(ruled_out_km)
    # Upward, the ground is a bound if nothing else is.
    widest_km = np.maximum(bounds_km[0], np.where(np.isfinite(bounds_km[1]), bounds_km[1], reached_km + 1))
    with_depth = covariance[:, :, DOWN].copy()
    excess = np.maximum(1 - (widest_km / to_interval) ** 2 / with_depth[:, DOWN], 0) / with_depth[:, DOWN]
    covariance -= excess[:, None, None] * with_depth[:, :, None] * with_depth[:, None, :]


def _clipped_squares() -> float:
    """How much smaller Jeffreys' weights make the mean square of normal errors."""
    z = np.linspace(0, 8, 801)
    normal = np.exp(-(z**2) / 2)
    return float(np.sum(normal**2 / (normal + BLUNDERS)) / np.sum(z**2 * normal**2 / (normal + BLUNDERS)))


_CLIPPED_SQUARES = _clipped_squares()
