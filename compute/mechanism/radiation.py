"""Double couples as tensors, and what they radiate. Axes are north, east and down (Aki & Richards 2002)."""

from typing import Any

import numpy as np

from compute.arrays import Floats
from compute.mechanism.planes import vectors


def double_couple(strike: Any, dip: Any, rake: Any) -> Floats:
    """Of unit moment."""
    normal, slip = vectors(strike=strike, dip=dip, rake=rake)
    return normal[..., :, None] * slip[..., None, :] + slip[..., :, None] * normal[..., None, :]


def ray_directions(azimuth_deg: Any, takeoff_deg: Any) -> Floats:
    azimuth, takeoff = np.radians(np.broadcast_arrays(azimuth_deg, takeoff_deg))
    return np.stack(
        [np.sin(takeoff) * np.cos(azimuth), np.sin(takeoff) * np.sin(azimuth), np.cos(takeoff)], axis=-1
    )


def p_radiation(frames: Floats, rays: Floats) -> Floats:
    """By mechanism and ray: from −1, on the P axis, to 1."""
    return (frames[..., 0, :] @ rays.T) ** 2 - (frames[..., 2, :] @ rays.T) ** 2


def radiation(tensor: Floats, azimuth_deg: Any, takeoff_deg: Any) -> tuple[Floats, Floats, Floats]:
    """P, away from the source; SV, toward a larger take-off angle; and SH, clockwise."""
    ray = ray_directions(azimuth_deg, takeoff_deg)
    traction = np.einsum("...ij,...j->...i", tensor, ray)
    axes = (
        ray,
        ray_directions(azimuth_deg, np.add(takeoff_deg, 90)),
        ray_directions(np.add(azimuth_deg, 90), 90),
    )
    of_p, of_sv, of_sh = ((traction * axis).sum(axis=-1) for axis in axes)
    return of_p, of_sv, of_sh
