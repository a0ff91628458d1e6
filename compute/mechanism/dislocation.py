"""The stress that uniform slip on a rectangle puts on an elastic half-space, by cutde (Nikkhoo & Walter
2015).

Points are km north, east and down; stresses are in MPa, positive in tension.
"""

import os
from typing import Any, NamedTuple

import numpy as np

from compute.arrays import Floats
from compute.mechanism.planes import vectors

RIGIDITY_MPA, POISSON_RATIO = 30_000.0, 0.25
_TO_EAST_NORTH_UP = np.array([[0, 1, 0], [1, 0, 0], [0, 0, -1.0]])
# The solution is singular on the lines that carry a triangle's edges, and a regular grid may fall on them.
_NUDGE_KM = np.array([1.3e-5, 0.7e-5, 1.1e-5])


class Rupture(NamedTuple):
    centre_km: Floats
    strike: float
    dip: float
    rake: float
    length_km: float
    width_km: float
    m0_nm: float

    @property
    def slip_m(self) -> float:
        return self.m0_nm / (RIGIDITY_MPA * 1e12 * self.length_km * self.width_km)

    @property
    def corners_km(self) -> Floats:
        """It is pushed down its dip if it would stand above the ground."""
        normal, along = vectors(strike=self.strike, dip=self.dip, rake=0)
        upward = np.cross(normal, along)
        centre_km = self.centre_km - upward * max(self.width_km / 2 + self.centre_km[2] / upward[2], 0)
        return centre_km + np.array([[-1, 1], [1, 1], [1, -1], [-1, -1]]) @ [
            along * self.length_km / 2,
            upward * self.width_km / 2,
        ]

    def stress_at(self, points_km: Floats) -> Floats:
        os.environ.setdefault("CUTDE_USE_BACKEND", "cpp")
        # OpenMP's threads do not survive a fork.
        os.environ.setdefault("OMP_NUM_THREADS", "1")
        from cutde import geometry, halfspace

        normal, slip = (
            _TO_EAST_NORTH_UP @ each for each in vectors(strike=self.strike, dip=self.dip, rake=self.rake)
        )
        corners = self.corners_km @ _TO_EAST_NORTH_UP
        corners[:, 2] = np.minimum(corners[:, 2], 0)
        triangles = corners[[[0, 1, 2], [0, 2, 3]]]
        turns = geometry.compute_efcs_to_tdcs_rotations(triangles)
        # cutde's slip is that of the side to which a triangle's normal points.
        slips_km = turns @ slip * np.sign(turns[:, 2:] @ normal) * self.slip_m / 1000
        points = np.ascontiguousarray((points_km + _NUDGE_KM) @ _TO_EAST_NORTH_UP)
        strain = halfspace.strain_free(points, triangles, slips_km, POISSON_RATIO)
        stress = geometry.strain_to_stress(strain, RIGIDITY_MPA, POISSON_RATIO)
        return _TO_EAST_NORTH_UP @ stress[:, [[0, 3, 4], [3, 1, 5], [4, 5, 2]]] @ _TO_EAST_NORTH_UP


def resolved(stress_mpa: Floats, plane: Any) -> tuple[Floats, Floats]:
    """The shear toward this plane's rake, and the stress that unclamps it."""
    normal, slip = vectors(strike=plane["strike"], dip=plane["dip"], rake=plane["rake"])
    traction = stress_mpa @ normal
    return traction @ slip, traction @ normal
