"""One mechanism from its readings: the preferred solution, its alternatives, and how far to trust it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from compute.arrays import Floats
from compute.earth.rays import Medium
from compute.mechanism import search
from compute.mechanism.parameters import MechanismParameters
from compute.mechanism.planes import (
    angles,
    frame_of_tensor,
    kagan_deg,
    mean_frame,
    normals_of,
    tensors_of,
    trend_and_plunge,
)
from compute.mechanism.radiation import p_radiation, ray_directions
from compute.mechanism.styles import styles_of
from compute.mechanism.trials import Trials, trials_of
from compute.messages import N_, Message

REFUSALS = {
    "few": N_("it has too few polarities"),
    "one-sign": N_("its polarities are all of one sign"),
    "gap": N_("its stations leave too wide a gap"),
}
# HASH's: the least probability, the most uncertainty and misfit, and the least distribution ratio.
_LIMITS = {"A": (0.8, 25, 0.15, 0.5), "B": (0.6, 35, 0.2, 0.4), "C": (0.5, 45, 0.3, 0.3)}
_SAME_DEG, _LEAST_ALTERNATIVE = 45.0, 0.25
_MOST_IN_CLOUD, _MOST_SHIFTS = 1000, 40
# HASH gives no solution with fewer polarities, or a wider gap on the net. Here they cost the grade.
_FEWEST_FOR_GRADE, _WIDEST_FOR_GRADE_DEG = 8, 90
_CRITICAL_DEG, _DOUBTFUL_WEIGHT = 15.0, 0.25


@dataclass(frozen=True)
class Solution:
    """`found` has the preferred mechanism's figures and then its alternatives'; it is empty if there is a
    `refusal`. `rays` and `is_used` are of all the readings that were given.
    """

    rays: Trials
    is_used: Any
    found: list[dict[str, Any]]
    cloud: Floats
    refusal: str = ""

    @property
    def why_not(self) -> Message:
        return Message(REFUSALS[self.refusal])


def solve(
    rows: Mapping[str, Any], media: tuple[Medium, ...], parameters: MechanismParameters, trials: int
) -> Solution:
    """`rows` are columns of readings."""
    rays = trials_of(rows, media, parameters, trials)
    is_used = rows["is_used"] & (parameters.head_waves | ~rays.is_head_wave)
    motions, ratios = (np.flatnonzero(is_used & ~np.isnan(rows[name])) for name in ("polarity", "log_ratio"))
    signed_weight, azimuth_deg = signed_weights(rows, motions), rays.azimuth_deg[0, motions]
    if refusal := _refusal(signed_weight, azimuth_deg, parameters):
        return Solution(rays, is_used, [], np.empty((0, 3, 3)), refusal)
    order, grid = np.append(motions, ratios), search.grid_of(parameters.grid_deg)
    directions = ray_directions(rays.azimuth_deg[:, order], rays.takeoff_deg[:, order])
    votes = search.acceptable(
        grid,
        directions,
        signed_weight,
        rows["log_ratio"][ratios],
        bad_share=parameters.bad_share,
        ratio_scatter=parameters.ratio_scatter,
    )
    cloud, nominal = grid.frames[_sample(np.flatnonzero(votes))], directions[0, : len(motions)]
    on_net_deg = gap_deg(azimuth_deg + 180 * (nominal[:, 2] < 0))
    shared = {"polarities": len(motions), "ratios": len(ratios), "gap_deg": gap_deg(azimuth_deg)}
    found = [
        described(frame, cloud, nominal, signed_weight) | shared | {"probability": share}
        for frame, share in _clusters(cloud)
    ]
    critical = _critical(grid, nominal, signed_weight, parameters.bad_share)
    for each in found:
        is_sparse = len(motions) < _FEWEST_FOR_GRADE or on_net_deg > _WIDEST_FOR_GRADE_DEG
        each["grade"] = max(_grade(each), "C" if is_sparse else "A")
        each["critical_stations"] = " ".join(dict.fromkeys(rows["station"][motions][critical]))
    return Solution(rays, is_used, found, cloud)


def signed_weights(rows: Mapping[str, Any], motions: Any) -> Floats:
    """Doubtful polarities count little where the sure ones are enough by themselves."""
    is_sure = rows["is_sure"][motions].astype(bool)
    doubtful = _DOUBTFUL_WEIGHT if is_sure.sum() >= _FEWEST_FOR_GRADE else 1.0
    return rows["polarity"][motions] * np.where(is_sure, 1.0, doubtful)


def gap_deg(azimuth_deg: Floats) -> float:
    ordered = np.sort(azimuth_deg % 360)
    return float(np.diff(ordered, append=ordered[0] + 360).max())


def fit_of(frame: Floats, rays: Floats, signed_weight: Floats) -> dict[str, Any]:
    """FPFIT's measures (Reasenberg & Oppenheimer 1985), in which a reading near a nodal plane counts
    little.
    """
    radiated = p_radiation(frame, rays)
    weight, is_wrong = np.abs(signed_weight) * np.sqrt(np.abs(radiated)), radiated * signed_weight < 0
    return {
        "wrong": int(is_wrong.sum()),
        "misfit": float(weight[is_wrong].sum() / max(weight.sum(), 1e-12)),
        "distribution_ratio": float(weight.sum() / max(np.abs(signed_weight).sum(), 1e-12)),
    }


def geometry(frame: Floats) -> dict[str, Any]:
    """Both planes, the steeper first; the axes; and the style."""
    steeper, other = _normals(frame)
    trends, plunges = trend_and_plunge(frame)
    return {
        **angles(steeper, other),
        **{f"{name}_2": value for name, value in angles(other, steeper).items()},
        **{
            f"{axis}_{name}": float(values[at])
            for axis, at in (("p", 2), ("t", 0))
            for name, values in (("trend", trends), ("plunge", plunges))
        },
        "style": str(styles_of(frame)),
    }


def described(frame: Floats, cloud: Floats, rays: Floats, signed_weight: Floats) -> dict[str, Any]:
    """A plane's uncertainty is the RMS angle from it to its match in each acceptable mechanism."""
    cosines = np.minimum(np.abs(normals_of(cloud) @ _normals(frame).T), 1)
    straight, crossed = np.arccos(cosines[:, [0, 1], [0, 1]]), np.arccos(cosines[:, [1, 0], [0, 1]])
    nearer = np.where((straight.sum(axis=1) < crossed.sum(axis=1))[:, None], straight, crossed)
    first_deg, second_deg = np.degrees(np.sqrt((nearer**2).mean(axis=0))).tolist()
    errors = {
        "uncertainty_deg": (first_deg + second_deg) / 2,
        "plane_1_error_deg": first_deg,
        "plane_2_error_deg": second_deg,
    }
    return geometry(frame) | errors | fit_of(frame, rays, signed_weight)


def _normals(frame: Floats) -> Floats:
    normals = normals_of(frame)
    return normals[np.argsort(np.abs(normals[:, 2]))]


def _refusal(signed_weight: Floats, azimuth_deg: Floats, parameters: MechanismParameters) -> str:
    if len(signed_weight) < parameters.fewest_polarities:
        return "few"
    if abs(np.sign(signed_weight).sum()) == len(signed_weight):
        return "one-sign"
    return "gap" * (gap_deg(azimuth_deg) > parameters.max_gap_deg)


def _sample(indices: Any) -> Any:
    return np.random.default_rng(0).choice(indices, min(len(indices), _MOST_IN_CLOUD), replace=False)


def _clusters(cloud: Floats) -> list[tuple[Floats, float]]:
    """Means, each with its share of the cloud. Outliers are shed a few at a time, so that a mean settles in
    one cluster and not between two.
    """
    found, left = list[tuple[Floats, float]](), cloud
    while len(left) and (not found or len(left) >= _LEAST_ALTERNATIVE * len(cloud)) and len(found) < 4:
        centre, is_near = mean_frame(left), np.ones(len(left), bool)
        for reach_deg in (90, 80, 70, 60, 50, *[_SAME_DEG] * _MOST_SHIFTS):
            away_deg, was_near = kagan_deg(left, centre), is_near
            is_near = away_deg <= max(reach_deg, away_deg.min())
            if reach_deg == _SAME_DEG and (is_near == was_near).all():
                break
            centre = mean_frame(left[is_near])
        found.append((centre, float(is_near.sum() / len(cloud))))
        left = left[~is_near]
    first, *others = sorted(found, key=lambda each: -each[1])
    return [first, *(each for each in others if each[1] >= _LEAST_ALTERNATIVE)]


def _critical(grid: search.Grid, rays: Floats, signed_weight: Floats, bad_share: float) -> Any:
    """The readings without any one of which the mean of the acceptable mechanisms turns far."""
    weight = np.abs(signed_weight).astype(np.float32)
    expected, beyond_best = search.tolerances(len(weight), bad_share)
    wrong = search.misfits(grid, rays, signed_weight)
    near = np.flatnonzero(wrong <= max(expected, wrong.min() + beyond_best) + 1)
    frames = grid.frames[near]
    without = wrong[near, None] - (p_radiation(frames, rays) * signed_weight < 0) * weight
    every = np.column_stack([wrong[near], without])
    is_fitting = (every <= np.maximum(expected, every.min(axis=0) + beyond_best)).astype(float)
    means = frame_of_tensor((is_fitting.T @ tensors_of(frames).reshape(-1, 9)).reshape(-1, 3, 3))
    return kagan_deg(means[1:], means[0]) > _CRITICAL_DEG


def _grade(found: Mapping[str, Any]) -> str:
    for grade, (probability, uncertainty_deg, misfit, ratio) in _LIMITS.items():
        is_sure = found["probability"] > probability and found["uncertainty_deg"] <= uncertainty_deg
        if is_sure and found["misfit"] <= misfit and found["distribution_ratio"] >= ratio:
            return grade
    return "D"
