"""Damped least squares by conjugate gradients.

Scaled by the diagonal, conjugate gradients on the normal equations take the same steps as LSQR
(Paige & Saunders 1982). So its stopping rule and its estimate of the condition number carry over, and
the advice to keep that number between 40 and 80 means here what it means in hypoDD.
"""

import math
from typing import NamedTuple

import numpy as np

from compute.arrays import Floats
from compute.relocation.guards import firm_diagonal
from compute.relocation.normal_equations import NormalEquations

TOLERANCE = 1e-6
MOST_STEPS = 2000


class Solution(NamedTuple):
    step: Floats
    condition_number: float


def solve(
    equations: NormalEquations, relative_damping: float, *, guarded: bool = False, hold_centroid: bool = False
) -> Solution:
    """Solve (GᵀG + λ diag(GᵀG)) x = Gᵀd. hypoDD's DAMP is √(λ n), for n delays.

    Holding the centroid adds an equation of weight 1 for each of the four sums of the steps.
    """
    diagonal = np.diagonal(equations.own, axis1=1, axis2=2)
    diagonal = firm_diagonal(diagonal) if guarded else diagonal
    damping = relative_damping * diagonal
    free = diagonal > 0
    scale = np.divide(1, diagonal + hold_centroid, out=np.zeros_like(damping), where=free)

    step = np.zeros_like(damping)
    residual = equations.right_side.copy()
    direction = scale * residual
    residual_norm2 = float(np.vdot(residual, direction))
    misfit2 = equations.data_norm2
    # The Frobenius norms of the system and of its inverse, squared, as far as the steps have explored them.
    norm2, inverse_norm2, carried, direction_norm2 = 0.0, 0.0, 0.0, 1.0
    for _ in range(MOST_STEPS):
        if residual_norm2 <= TOLERANCE**2 * norm2 * max(misfit2, TOLERANCE**2 * equations.data_norm2):
            break
        image = equations.times(direction)
        image += damping * direction
        if hold_centroid:
            image += direction.sum(axis=0)
        curvature = float(np.vdot(direction, image))
        if not curvature > 0:
            break
        length = residual_norm2 / curvature
        step += length * direction
        residual -= length * image
        scaled = scale * residual
        turn = float(np.vdot(residual, scaled)) / residual_norm2
        direction *= turn
        direction += scaled

        misfit2 -= length * residual_norm2
        residual_norm2 *= turn
        norm2 += 1 / length + carried
        inverse_norm2 += length * direction_norm2
        carried, direction_norm2 = turn / length, 1 + turn * direction_norm2
    return Solution(step, math.sqrt(norm2 * inverse_norm2))
