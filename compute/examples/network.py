"""What a network makes of the synthetic events: picks, routine locations and correlation delays."""

import numpy as np
import pandas as pd
from scipy.interpolate import RegularGridInterpolator
from scipy.spatial import KDTree

from compute.arrays import Floats
from compute.earth.model import VelocityModel
from compute.examples.true_earth import travel_times_s

# An invented routine model, whose boundary at 5 km leaves a break in the network's depths.
ROUTINE_MODEL = VelocityModel.from_rows([(0, 5.6, 1.73), (5, 6.9, 1.73), (10, 7.3, 1.73), (18, 7.9, 1.73)])
P_ERROR_BY_WEIGHT_S = {1.0: 0.04, 0.5: 0.07, 0.25: 0.12}
S_ERROR_FACTOR = 1.6
OUTLIER_SHARE = 0.02
SKIPPED_CYCLE_SHARE = 0.01
CORRELATED_NEIGHBOURS, CORRELATED_KM, FEWEST_CORRELATIONS = 10, 2.5, 5


def pick(
    times_s: Floats, magnitude: Floats, distance_km: Floats, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """Picked travel times and weights by event, station and phase. A weight of 0 is a pick not made."""
    clarity = (
        magnitude[:, None]
        - 0.75
        - 2.2 * np.log10(distance_km / 50)
        + random.normal(0, 0.3, distance_km.shape)
    )
    # An event is in the catalogue only because three stations saw it.
    clarity += np.maximum(0.2 - np.sort(clarity, axis=1)[:, -3:-2], 0)
    clarity = np.stack([clarity, clarity - random.uniform(0, 0.19, clarity.shape)], axis=-1)
    weight = np.select([clarity > 1.0, clarity > 0.45, clarity > 0], list(P_ERROR_BY_WEIGHT_S), 0.0)
    spread_s = np.select(
        [weight == value for value in P_ERROR_BY_WEIGHT_S], list(P_ERROR_BY_WEIGHT_S.values())
    )
    error_s = random.normal(size=weight.shape) * spread_s * [1, S_ERROR_FACTOR]
    blunder_s = random.uniform(0.3, 1.0, weight.shape) * random.choice([-1, 1], weight.shape)
    return times_s + error_s + blunder_s * (random.random(weight.shape) < OUTLIER_SHARE), weight


def locate(picked_s: Floats, weight: Floats, stations_km: Floats) -> pd.DataFrame:
    """Geiger's method from a trial depth, with station heights ignored, as routine processing does."""
    distances, depths = np.arange(0, 200.1, 2), np.arange(0.05, 31, 0.25)
    grid = [
        travel_times_s(ROUTINE_MODEL.tops_km, wave, distances[:, None], depths, np.zeros(1))
        for wave in ROUTINE_MODEL.speeds_km_s
    ]
    times = np.stack(grid, axis=-1)
    lookup = RegularGridInterpolator(
        (distances, depths), np.stack([times, *np.gradient(times, distances, depths, axis=(0, 1))], axis=-1)
    )
    weight = weight * [1, 0.6]
    solution = np.tile([0.0, 0.0, 7.0, 0.0], (len(weight), 1))
    for damping in [1e-2] * 2 + [1e-4] * 6:
        offset = solution[:, None, :2] - stations_km
        distance = np.linalg.norm(offset, axis=-1)
        time, by_distance, by_depth = np.moveaxis(
            lookup((distance, np.broadcast_to(solution[:, 2:3], distance.shape))), -1, 0
        )
        residual = picked_s - time - solution[:, None, 3:]
        by_place = by_distance[..., None] * (offset / distance[..., None])[:, :, None]
        design = (
            np.concatenate([by_place, by_depth[..., None], np.ones_like(time)[..., None]], axis=-1)
            * weight[..., None]
        ).reshape(len(weight), -1, 4)
        inverse = np.linalg.inv(design.mT @ design + damping * np.eye(4))
        step = inverse @ design.mT @ (weight * residual).reshape(len(weight), -1, 1)
        solution += np.clip(step[..., 0], -3, 3)
        solution[:, 2] = np.clip(solution[:, 2], 0.5, 25)
    square_sum = ((weight * residual) ** 2).sum(axis=(1, 2))
    variance = (
        np.diagonal(inverse, axis1=1, axis2=2) * (square_sum / ((weight > 0).sum(axis=(1, 2)) - 4))[:, None]
    )
    return pd.DataFrame(solution, columns=["east_km", "north_km", "depth_km", "late_s"]).assign(
        horizontal_error_km=np.sqrt(variance[:, 0] + variance[:, 1]).round(2),
        depth_error_km=np.sqrt(variance[:, 2]).round(2),
        rms_s=np.sqrt(square_sum / (weight**2).sum(axis=(1, 2))).round(2),
    )


def correlate(
    times_s: Floats, weight: Floats, places_km: Floats, random: np.random.Generator
) -> pd.DataFrame:
    """Delays between true neighbours. Waveforms grow less alike with separation, and some skip a cycle."""
    separation_km, nearest = KDTree(places_km).query(places_km, 4 * CORRELATED_NEIGHBOURS + 1)
    tried = (random.random(nearest.shape) < 1 / 4) & (separation_km > 0) & (separation_km < CORRELATED_KM)
    first, second = np.unique(np.sort([np.nonzero(tried)[0], nearest[tried]], axis=0), axis=1)
    apart_km = np.linalg.norm(places_km[first] - places_km[second], axis=1)[:, None, None]
    shared = np.minimum(weight[first], weight[second])
    coefficient = np.minimum(
        0.86 + 0.1 * shared - 0.07 * apart_km + random.normal(0, 0.05, shared.shape), 0.99
    )
    good = (shared > 0) & (coefficient >= 0.7)
    good &= good.sum(axis=(1, 2), keepdims=True) >= FEWEST_CORRELATIONS

    arrival_s = times_s + random.normal(0, 0.003, times_s.shape) * [1, S_ERROR_FACTOR]
    error_s = random.normal(size=good.shape) * (0.002 + 0.02 * (1 - coefficient)) * [1, S_ERROR_FACTOR]
    error_s += random.choice([-0.12, 0.12], good.shape) * (random.random(good.shape) < SKIPPED_CYCLE_SHARE)
    pair, station, phase = np.nonzero(good)
    delay_s = arrival_s[first] - arrival_s[second] + error_s
    columns = {"first": first[pair], "second": second[pair], "station": station, "phase": phase}
    return pd.DataFrame(columns | {"delay_s": delay_s[good], "weight": (coefficient[good] ** 2).round(3)})
