"""Start a cluster again when it has moved far in depth as a whole.

Damping slows that movement most of all, and a cluster that stops short, among the wrong layers, comes out
distorted. Starting the catalogue's shape from the new depth gets there in a pass or two.
"""

from collections.abc import Callable

import numpy as np

from compute.earth.hypocentres import Hypocentres
from compute.relocation.clusters import Cluster
from compute.relocation.iteration import Iteration, Method, Outcome, iterate

FAR_DRIFT_KM = 0.5
# It has not arrived, so the new start lies half as far again.
_OVERSHOOT = 0.5


def iterate_with_restarts(
    cluster: Cluster, start: Hypocentres, method: Method, restarts: int, report: Callable[[Iteration], None]
) -> Outcome:
    """A new pass is kept only if it fits the delays better."""
    outcome = iterate(cluster, start, method, report)
    for _ in range(restarts):
        moves_km = (outcome.hypocentres.depth_km - start.depth_km)[outcome.solved]
        if not len(moves_km) or abs(moves_km.mean()) <= FAR_DRIFT_KM:
            break
        start = start._replace(depth_km=start.depth_km + (1 + _OVERSHOOT) * moves_km.mean())
        again = iterate(cluster, start, method, report)
        if not _fits_better(again, outcome):
            break
        outcome = again
    return outcome


def _fits_better(one: Outcome, other: Outcome) -> bool:
    """Over the same delays, with the other's weights; and not at the price of its events."""
    if one.solved.sum() < 0.99 * other.solved.sum():
        return False
    weight = other.weights.values * one.weights.kept
    return bool(np.sum((weight * one.residual_s) ** 2) < np.sum((weight * other.residual_s) ** 2))
