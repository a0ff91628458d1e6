"""The rays of each trial: the location, the model and the angles are varied within their errors."""

import zlib
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from compute.arrays import Booleans, Floats
from compute.earth.model import VelocityModel
from compute.earth.rays import Medium, first_arrivals, medium_of
from compute.mechanism.parameters import MechanismParameters

_AZIMUTH_SD_DEG = 2.0
# Stretches of depth, and powers of contrast, in units of the model's error.
_VARIANTS = ((1, 1), (-1, -1), (1, -1), (-1, 1))
_SHALLOWEST_KM = 0.01
# A ray is a head wave if it runs along a step of at least this share.
_STEP = 0.02


class Trials(NamedTuple):
    """By trial and reading. The first trial is the unvaried one."""

    azimuth_deg: Floats
    takeoff_deg: Floats
    is_head_wave: Booleans


@lru_cache(maxsize=4)
def media_of(model: VelocityModel, others: tuple[VelocityModel, ...], spread: float) -> tuple[Medium, ...]:
    """The model's own first; then the others', or else those of its variants."""
    stepped = model.in_steps()
    speeds, tops_km = stepped.speeds_km_s[0], stepped.tops_km
    variants = (
        VelocityModel.from_rows(
            zip(
                tops_km * (1 + spread * deeper),
                np.clip(speeds[0] * (speeds / speeds[0]) ** (1 + spread * stronger), 0.1, 15),
                strict=True,
            )
        )
        for deeper, stronger in _VARIANTS
    )
    return tuple(map(medium_of, (stepped, *(others or variants))))


def trials_of(
    rows: Mapping[str, Any], media: tuple[Medium, ...], parameters: MechanismParameters, count: int
) -> Trials:
    """`rows` are columns of readings. The draws depend on the event alone, not on which others are solved."""
    random = np.random.default_rng(zlib.crc32(str(rows["event_id"][0]).encode()))
    is_traced, event = rows["is_traced"], np.unique(rows["event"], return_inverse=True)[1]
    of_angles, of_places = (
        random.normal(size=(2, count, len(event))),
        random.normal(size=(3, count, event.max() + 1))[..., event],
    )
    of_angles[:, 0] = of_places[:, 0] = 0
    azimuth_deg, takeoff_deg = (np.tile(rows[name], (count, 1)) for name in ("azimuth_deg", "takeoff_deg"))
    is_head_wave = np.zeros(len(event), bool)
    if is_traced.any():
        own = {name: values[is_traced] for name, values in rows.items()}
        azimuth_deg[:, is_traced], takeoff_deg[:, is_traced], is_head_wave[is_traced] = _traced(
            own, media, of_places[..., is_traced]
        )
    for angles, draws, name, usual_deg in (
        (azimuth_deg, of_angles[0], "azimuth_sd_deg", _AZIMUTH_SD_DEG),
        (takeoff_deg, of_angles[1], "takeoff_sd_deg", parameters.takeoff_sd_deg),
    ):
        angles += draws * np.where(is_traced, usual_deg / 2, np.nan_to_num(rows[name], nan=usual_deg))
    return Trials(azimuth_deg, takeoff_deg, is_head_wave)


def _traced(rows: Mapping[str, Any], media: tuple[Medium, ...], draws: Floats) -> Trials:
    azimuth = np.radians(rows["azimuth_deg"])
    moved_km = draws[:2] * rows["horizontal_error_km"] / np.sqrt(2)
    east_km, north_km = rows["distance_km"] * np.array([np.sin(azimuth), np.cos(azimuth)])[:, None] - moved_km
    distance_km = np.hypot(east_km, north_km)
    highest_km = np.minimum(rows["depth_km"], _SHALLOWEST_KM)
    depth_km = highest_km + np.abs(rows["depth_km"] + draws[2] * rows["depth_error_km"] - highest_km)
    takeoff_deg, slowness = np.empty_like(depth_km), np.empty_like(depth_km)
    for number, medium in enumerate(media):
        own = np.s_[number :: len(media)]
        arrivals = first_arrivals(
            medium,
            phase=np.zeros(depth_km[own].size, np.int32),
            distance_km=distance_km[own].flatten(),
            source_km=depth_km[own].flatten(),
            receiver_km=np.tile(-rows["height_km"], len(depth_km[own])),
        )
        slowness[own] = arrivals.by_distance_s_km.reshape(depth_km[own].shape)
        takeoff_deg[own] = np.degrees(
            np.arctan2(slowness[own], -arrivals.by_depth_s_km.reshape(depth_km[own].shape))
        )
    # The thin layers of a gradient carry diving waves, whose angles are sound.
    speeds = media[0].speed_km_s[0]
    refractors = speeds[1:][speeds[1:] > (1 + _STEP) * speeds[:-1]]
    is_head_wave = (takeoff_deg[0] < 90) & (np.abs(slowness[0][:, None] * refractors - 1) < 1e-9).any(axis=1)
    return Trials(np.degrees(np.arctan2(east_km, north_km)) % 360, takeoff_deg, is_head_wave)
