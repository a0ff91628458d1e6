"""The Earth that the synthetic picks come from, which is not quite the model that relocates them.

Its rays are traced here, in NumPy, and not by `compute.earth.rays`: the example then opens before any
kernel is compiled, and a fault in that ray tracer cannot cancel itself out in the tests.
"""

import numpy as np

from compute.arrays import Floats
from compute.earth.model import VelocityModel

SPEED_FACTOR = 1.01
STATION_DELAY_S = 0.08
PATH_DELAY_S = 0.006
PATH_WAVELENGTH_KM = 25


def travel_times_s(
    tops_km: Floats, speeds_km_s: Floats, distance_km: Floats, depth_km: Floats, height_km: Floats
) -> Floats:
    """First arrivals where speed rises with depth, for arrays that broadcast together."""
    distance, depth, height = (
        values[..., None] for values in np.broadcast_arrays(distance_km, depth_km, height_km)
    )
    bottoms = np.append(tops_km[1:], np.inf)
    above_stations = np.append(-np.inf, tops_km[1:])
    upward = np.maximum(np.minimum(bottoms, depth) - np.maximum(above_stations, -height), 0)

    # The direct wave's time is the greatest of p X + Σ h √(1/v² − p²) over p.
    slowness = 1 / speeds_km_s
    low, high = np.zeros_like(distance), np.where(upward > 0, slowness, np.inf).min(axis=-1, keepdims=True)
    for _ in range(24):
        ray_parameter = (low + high) / 2
        vertical = np.sqrt(np.maximum(slowness**2 - ray_parameter**2, 1e-30))
        short = (upward * ray_parameter / vertical).sum(axis=-1, keepdims=True) < distance
        low, high = np.where(short, ray_parameter, low), np.where(short, high, ray_parameter)
    first = (ray_parameter * distance)[..., 0] + (upward * vertical).sum(axis=-1)

    for refractor in range(1, len(tops_km)):
        down_and_up = 2 * np.maximum(bottoms[:refractor] - np.maximum(above_stations[:refractor], depth), 0)
        crossed = upward[..., :refractor] + down_and_up
        vertical = np.sqrt(slowness[:refractor] ** 2 - slowness[refractor] ** 2)
        exists = (depth[..., 0] <= tops_km[refractor]) & (
            crossed @ (slowness[refractor] / vertical) <= distance[..., 0]
        )
        first = np.where(
            exists, np.minimum(first, slowness[refractor] * distance[..., 0] + crossed @ vertical), first
        )
    return first


def takeoff_deg(model: VelocityModel, distance_km: Floats, depth_km: Floats, height_km: Floats) -> Floats:
    """Of P, from how its time changes as the source moves."""
    here, farther, deeper = (
        travel_times_s(model.tops_km, model.speeds_km_s[0], distance_km + away, depth_km + down, height_km)
        for away, down in ((0, 0), (0.01, 0), (0, 0.01))
    )
    return np.degrees(np.arctan2(farther - here, here - deeper))


def true_times_s(
    model: VelocityModel,
    places_km: Floats,
    distance_km: Floats,
    height_km: Floats,
    random: np.random.Generator,
) -> Floats:
    """By event, station and phase: other speeds, a delay at each station, and one that varies by path."""
    speeds = model.speeds_km_s * SPEED_FACTOR
    times = np.stack(
        [travel_times_s(model.tops_km, wave, distance_km, places_km[:, 2:], height_km) for wave in speeds],
        axis=-1,
    )
    stations, waves = len(height_km), 4
    directions = random.normal(size=(stations, waves, 3)) * 2 * np.pi / PATH_WAVELENGTH_KM / np.sqrt(3)
    ripples = np.cos(
        np.einsum("ei,swi->esw", places_km, directions) + random.uniform(0, 2 * np.pi, (stations, waves))
    )
    delay_s = random.normal(0, STATION_DELAY_S, stations) + PATH_DELAY_S * ripples.sum(axis=-1) / np.sqrt(
        waves / 2
    )
    return times + delay_s[..., None] * [1, 1.73]
