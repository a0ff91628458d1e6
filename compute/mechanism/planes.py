"""Nodal planes, axes and moment tensors, in the conventions of Aki & Richards (2002), box 4.4.

Vectors are north, east and down. A `frame` has a double couple's T, B and P axes as its rows, right-handed.
"""

from typing import Any

import numpy as np

from compute.arrays import Floats

ANGLES = ["strike", "dip", "rake"]
# The half turns that leave a double couple as it is.
_SYMMETRIES = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]], float)


def vectors(*, strike: Any, dip: Any, rake: Any) -> tuple[Floats, Floats]:
    """The plane's upward normal and the hanging wall's slip, along the last axis."""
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
        "dip": float(np.degrees(np.arctan2(np.hypot(normal[0], normal[1]), -normal[2]))),
        "rake": float(np.degrees(np.arctan2(slip @ np.cross(normal, along), slip @ along))),
    }


def auxiliary_plane(*, strike: float, dip: float, rake: float) -> dict[str, float]:
    normal, slip = vectors(strike=strike, dip=dip, rake=rake)
    return angles(slip, normal)


def frames_of(planes: Any) -> Floats:
    """Of anything that has a `strike`, a `dip` and a `rake`, such as a table."""
    normal, slip = vectors(**{name: np.asarray(planes[name], float) for name in ANGLES})
    tension, pressure = (normal + slip) / np.sqrt(2), (normal - slip) / np.sqrt(2)
    return np.stack([tension, np.cross(pressure, tension), pressure], axis=-2)


def normals_of(frames: Floats) -> Floats:
    """Of the two nodal planes, as rows. Each is the other plane's slip."""
    tension, pressure = frames[..., 0, :], frames[..., 2, :]
    return np.stack([tension + pressure, tension - pressure], axis=-2) / np.sqrt(2)


def planes_of(frame: Floats) -> list[dict[str, float]]:
    """The steeper first."""
    one, other = normals_of(frame)
    return sorted([angles(one, other), angles(other, one)], key=lambda plane: -plane["dip"])


def tensors_of(frames: Floats) -> Floats:
    """Of unit moment."""
    tension, pressure = frames[..., 0, :], frames[..., 2, :]
    return tension[..., :, None] * tension[..., None, :] - pressure[..., :, None] * pressure[..., None, :]


def frame_of_tensor(tensor: Floats) -> Floats:
    """Of its best double couple."""
    axes = np.linalg.eigh(tensor)[1]
    tension, pressure = axes[..., :, 2], axes[..., :, 0]
    return np.stack([tension, np.cross(pressure, tension), pressure], axis=-2)


def mean_frame(frames: Floats) -> Floats:
    """By the sum of their tensors, which does not care which plane is which."""
    tension, pressure = frames[:, 0], frames[:, 2]
    return frame_of_tensor(tension.T @ tension - pressure.T @ pressure)


def kagan_deg(one: Floats, other: Floats) -> Floats:
    """The least turn that takes one frame to the other: at most 120° (Kagan 1991)."""
    trace = (np.einsum("...ij,...ij->...i", one, other) @ _SYMMETRIES.T).max(axis=-1)
    return np.degrees(np.arccos(np.clip((trace - 1) / 2, -1, 1)))


def between_axes_deg(one: Floats, other: Floats) -> Floats:
    return np.degrees(np.arccos(np.minimum(np.abs(np.einsum("...i,...i->...", one, other)), 1)))


def trend_and_plunge(axis: Floats) -> tuple[Floats, Floats]:
    """Of its downward end."""
    north, east, down = np.moveaxis(np.where(axis[..., 2:] < 0, -axis, axis), -1, 0)
    return np.degrees(np.arctan2(east, north)) % 360, np.degrees(np.arcsin(np.minimum(down, 1)))


def from_spherical(components: Any) -> Floats:
    """A tensor from Mrr, Mtt, Mpp, Mrt, Mrp and Mtp (up, south, east), along the last axis."""
    rr, tt, pp, rt, rp, tp = np.moveaxis(np.asarray(components, float), -1, 0)
    return np.moveaxis(np.array([[tt, -tp, rt], [-tp, pp, -rp], [rt, -rp, rr]]), (0, 1), (-2, -1))


def plane_of_tensor(components: list[float]) -> dict[str, float]:
    """A nodal plane of the best double couple of these spherical components."""
    return angles(*normals_of(frame_of_tensor(from_spherical(components))))
