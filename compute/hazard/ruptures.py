"""The ruptures of a source, as a site at some distance sees them."""

import math
from typing import Any

import numpy as np

from compute.arrays import Floats
from compute.hazard.models import Ruptures
from compute.hazard.sources import Source

_STRIKES = 6
_MOST_POINT_DEPTHS = 12


def to_rectangle(source: Source, mw: Any, depth_km: Any, along_km: Any, across_km: Any) -> Ruptures:
    """Centred on its hypocentre, but kept within the source's depths. `across_km` is toward the dip."""
    length_km, width_km = source.rupture_km(mw)
    sine, cosine = math.sin(math.radians(source.dip)), math.cos(math.radians(source.dip))
    centre_km = np.clip(depth_km, source.top_km + width_km * sine / 2, source.bottom_km - width_km * sine / 2)
    past_end_km = np.maximum(np.abs(along_km) - length_km / 2, 0)
    past_edge_km = np.maximum(np.abs(across_km * cosine - centre_km * sine) - width_km / 2, 0)
    return Ruptures(
        mw,
        np.hypot(past_end_km, np.maximum(np.abs(across_km) - width_km * cosine / 2, 0)),
        np.sqrt(past_end_km**2 + past_edge_km**2 + (across_km * sine + centre_km * cosine) ** 2),
        np.sqrt(along_km**2 + across_km**2 + depth_km**2),
        depth_km,
        source.rake,
    )


def of_any_strike(source: Source, mw: Floats, epicentral_km: Floats, depths_km: Floats) -> Ruptures:
    """A row for each pair of magnitude and distance, and a column for each depth and strike."""
    count = _STRIKES * (1 if source.dip == 90 else 2)
    angles = np.tile(np.pi / 2 * (1 - (np.arange(count) + 0.5) / _STRIKES), len(depths_km))
    away_km = epicentral_km[:, None]
    return to_rectangle(
        source, mw[:, None], np.repeat(depths_km, count), away_km * np.cos(angles), away_km * np.sin(angles)
    )


def seen_from(source: Source, mw: Floats, distance_km: Floats, *, uses_rjb: bool) -> Ruptures:
    """The columns are equally likely. The distance is to an epicentre; or, for a fault, the one that the
    model uses.
    """
    top_km, thickness_km, away_km = source.top_km, source.bottom_km - source.top_km, distance_km[:, None]
    if source.kind == "fault":
        closest_km = np.hypot(away_km, top_km) if uses_rjb else away_km
        return Ruptures(mw[:, None], away_km, closest_km, closest_km, top_km + thickness_km / 2, source.rake)
    if source.has_finite_ruptures:
        return of_any_strike(
            source,
            mw,
            distance_km,
            top_km + thickness_km * (np.array([0.5]) if uses_rjb else np.array([1, 3, 5]) / 6),
        )
    depths_km = np.linspace(top_km, source.bottom_km, min(math.ceil(thickness_km) + 1, _MOST_POINT_DEPTHS))
    slant_km = np.hypot(away_km, depths_km)
    return Ruptures(mw[:, None], away_km, slant_km, slant_km, depths_km, source.rake)
