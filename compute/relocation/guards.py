"""Guards on the step, for networks that constrain depth poorly. hypoDD has none of them.

Just under a layer boundary, rays to far stations leave level, and depth hardly changes their times.
Damping in proportion to the diagonal then lets such an event leap by kilometres, and the iteration rings.
"""

import numpy as np

from compute.arrays import Floats
from compute.earth.hypocentres import DOWN, EAST, NORTH, TIME

LEAST_DEPTH_SHARE = 0.25
LONGEST_STEP_KM = 2.0
_OTHERS = [EAST, NORTH, TIME]


def firm_diagonal(diagonal: Floats) -> Floats:
    """Damp no direction by much less than the event's others."""
    firm = diagonal.copy()
    firm[:, :TIME] = np.maximum(
        diagonal[:, :TIME], LEAST_DEPTH_SHARE * diagonal[:, [EAST, NORTH]].mean(axis=1, keepdims=True)
    )
    return firm


def shortened(step: Floats, own: Floats, depth_below_ground_km: Floats) -> Floats:
    """Limit each depth step, to half the way up at most, and refit the event's other unknowns to it."""
    allowed = np.clip(step[:, DOWN], -np.minimum(LONGEST_STEP_KM, depth_below_ground_km / 2), LONGEST_STEP_KM)
    cut = np.flatnonzero(allowed != step[:, DOWN])
    blocks = own[cut][:, _OTHERS]
    others = blocks[:, :, _OTHERS] * (1 + 1e-3 * np.eye(3)) + 1e-30 * np.eye(3)
    follows = np.linalg.solve(others, blocks[:, :, [DOWN]])[..., 0]
    step = step.copy()
    step[cut[:, None], _OTHERS] -= follows * (allowed - step[:, DOWN])[cut, None]
    step[:, DOWN] = allowed
    return step
