"""Planes through hypocentres. Points are km north, east and down."""

from typing import NamedTuple

import numpy as np

from compute.arrays import Floats, Integers
from compute.mechanism.planes import angles, between_axes_deg, vectors

_CORE_SHARE, _REACH = 0.75, 3.0
_RESAMPLES, _MOST_RESAMPLED = 200, 3000
# Two planes replace one if they meet at this angle, and are this much thinner.
_DISTINCT_DEG, _THINNER = 25.0, 0.55
_STRAY_SHARE, _THIN = 0.025, 0.35


class Fit(NamedTuple):
    """`members` are the points that are not strays. `spreads_km` are standard deviations along the rows of
    `axes`, of which the first is the normal and the last the longest.
    """

    members: Integers
    centre_km: Floats
    axes: Floats
    spreads_km: Floats


def fit(points_km: Floats, among: Integers) -> Fit:
    """Rousseeuw's concentration steps find the core; what lies near it is then taken back."""
    own = points_km[among]
    distance = np.linalg.norm(own - np.median(own, axis=0), axis=1)
    for _step in range(10):
        core = np.argsort(distance)[: max(round(_CORE_SHARE * len(own)), min(len(own), 10))]
        found = _principal(points_km, among[core])
        distance = np.linalg.norm((own - found.centre_km) @ found.axes.T / found.spreads_km, axis=1)
    return _principal(points_km, among[distance <= max(_REACH * np.median(distance), distance[core].max())])


def grown(points_km: Floats, found: Fit) -> Fit:
    """With the other points that carry the plane on: grouping by distance may have cut a thin one in
    pieces.
    """
    for _step in range(20 * bool(found.spreads_km[0] < _THIN * found.spreads_km[1])):
        scaled = (points_km - found.centre_km) @ found.axes.T / found.spreads_km
        members = np.union1d(found.members, np.flatnonzero((np.abs(scaled) < _REACH).all(axis=1)))
        if len(members) == len(found.members):
            break
        found = _principal(points_km, members)
    return found


def _principal(points_km: Floats, members: Integers) -> Fit:
    variances, axes = np.linalg.eigh(np.cov(points_km[members].T))
    return Fit(members, points_km[members].mean(axis=0), axes.T, np.sqrt(np.maximum(variances, 0) + 1e-8))


def planes_among(points_km: Floats, among: Integers, fewest: int, splits: int = 2) -> list[Fit]:
    """One, or several where faults cross."""
    whole = fit(points_km, among)
    halves = _two_planes(points_km, among, fewest) if splits and len(among) >= 4 * fewest else None
    if halves is None:
        return [whole]
    parts = [fit(points_km, half) for half in halves]
    # Of all the points, since a crossing fault is just what the robust fit leaves out.
    off_one, off_two = (
        np.quantile(
            np.min([np.abs((points_km[among] - each.centre_km) @ each.axes[0]) for each in planes], axis=0),
            0.9,
        )
        for planes in ([whole], parts)
    )
    are_flat = all(each.spreads_km[0] < _THIN * each.spreads_km[1] for each in parts)
    if (
        not are_flat
        or off_two > _THINNER * off_one
        or between_axes_deg(parts[0].axes[0], parts[1].axes[0]) < _DISTINCT_DEG
    ):
        return [whole]
    return [each for half in halves for each in planes_among(points_km, half, fewest, splits - 1)]


def _two_planes(points_km: Floats, among: Integers, fewest: int) -> list[Integers] | None:
    """Each point goes to the nearer plane, and the planes are fitted again; the best of several starts."""
    random = np.random.default_rng(0)
    sample = random.permutation(among)[:600]
    own, best, least = points_km[sample], None, np.inf
    for _start in range(8):
        side = (own - own[random.integers(len(own))]) @ random.normal(size=3) > 0
        for _step in range(12):
            if min(side.sum(), (~side).sum()) < 6:
                break
            planes = [_principal(points_km, sample[side == which]) for which in (False, True)]
            off = np.array([np.abs((own - each.centre_km) @ each.axes[0]) for each in planes])
            side = off[1] < off[0]
        else:
            if (total := off.min(axis=0).sum()) < least:
                best, least = planes, total
    if best is None:
        return None
    nearer = np.argmin([np.abs((points_km[among] - each.centre_km) @ each.axes[0]) for each in best], axis=0)
    halves = [among[nearer == which] for which in (0, 1)]
    return halves if min(map(len, halves)) >= fewest else None


def measured(points_km: Floats, found: Fit) -> dict[str, float]:
    """Strike, dip, length and width, with the half-widths of their 95% intervals from resampling the events.

    The length and the width hold 95% of the events.
    """
    own, random = points_km[found.members] - found.centre_km, np.random.default_rng(0)
    plane = angles(found.axes[0], found.axes[2])
    normal, along = vectors(strike=plane["strike"], dip=plane["dip"], rake=0)
    upward = np.cross(normal, along)
    count = min(len(own), _MOST_RESAMPLED)
    drawn = own[random.integers(len(own), size=(_RESAMPLES, count))]
    drawn -= drawn.mean(axis=1, keepdims=True)
    axes = np.linalg.eigh(drawn.mT @ drawn)[1]
    normals = axes[..., 0]
    normals *= np.sign(normals @ normal)[:, None]
    level = np.cross([0, 0, 1], along)

    def extent(values: Floats) -> Floats:
        return np.diff(np.quantile(values, [_STRAY_SHARE, 1 - _STRAY_SHARE], axis=-1), axis=0)[0]

    sizes = {"length": float(extent(own @ along)), "width": float(extent(own @ upward))}
    departures = {
        "strike_error_deg": np.degrees(np.arctan2(np.abs(normals @ along), np.abs(normals @ level))),
        "dip_error_deg": np.degrees(np.arcsin(np.clip(normals @ upward, -1, 1))),
        "trend_error_deg": between_axes_deg(axes[..., 2], found.axes[2]),
        "length_error_km": extent(drawn @ along) - sizes["length"],
        "width_error_km": extent(drawn @ upward) - sizes["width"],
    }
    return {
        "strike": plane["strike"],
        "dip": plane["dip"],
        **{f"{name}_km": size for name, size in sizes.items()},
        "thickness_km": float(extent(own @ normal)),
        **{name: float(np.quantile(np.abs(values), 0.95)) for name, values in departures.items()},
    }
