"""Nodal planes and moment tensors, in the conventions of Aki & Richards (2002), box 4.4."""

from typing import Any

import numpy as np

from compute.arrays import Floats


def vectors(*, strike: Any, dip: Any, rake: Any) -> tuple[Floats, Floats]:
    """The plane's upward normal and the hanging wall's slip: north, east and down, along the last axis."""
    phi, delta, lam = np.radians(np.broadcast_arrays(strike, dip, rake))
    along = np.stack([np.cos(phi), np.sin(phi), 0 * phi], axis=-1)
    normal = np.stack([-np.sin(delta) * np.sin(phi), np.sin(delta) * np.cos(phi), -np.cos(delta)], axis=-1)
    return normal, np.cos(lam)[..., None] * along + np.sin(lam)[..., None] * np.cross(normal, along)


def angles(normal: Floats, slip: Floats) -> dict[str, float]:
    """Strike, dip and rake."""
    if normal[2] > 0:
        normal, slip = -normal, -slip
    phi = np.arctan2(-normal[0], normal[1])
    along = np.array([np.cos(phi), np.sin(phi), 0])
    return {
        "strike": float(np.degrees(phi) % 360),
        "dip": float(np.degrees(np.arccos(min(-normal[2], 1)))),
        "rake": float(np.degrees(np.arctan2(slip @ np.cross(normal, along), slip @ along))),
    }


def auxiliary_plane(*, strike: float, dip: float, rake: float) -> dict[str, float]:
    normal, slip = vectors(strike=strike, dip=dip, rake=rake)
    return angles(slip, normal)


def plane_of_tensor(components: list[float]) -> dict[str, float]:
    """A nodal plane of the best double couple, from Mrr, Mtt, Mpp, Mrt, Mrp and Mtp (up, south, east)."""
    rr, tt, pp, rt, rp, tp = components
    north_east_down = np.array([[tt, -tp, rt], [-tp, pp, -rp], [rt, -rp, rr]])
    pressure, _null, tension = np.linalg.eigh(north_east_down)[1].T
    return angles((tension + pressure) / np.sqrt(2), (tension - pressure) / np.sqrt(2))
