"""A catalogue as sources: its main shocks, spread by a Gaussian (Frankel 1995)."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import ndimage

from compute.arrays import floats
from compute.earth.geodesy import km_per_degree, mean_longitude, wrap_longitude
from compute.earth.tectonics import SETTINGS, setting_at
from compute.hazard.headline import CATALOGUE_NAMES
from compute.hazard.intensity import TYPICAL_PLANE
from compute.hazard.parameters import OfHazard, periods
from compute.hazard.rates import Group
from compute.hazard.sources import Source
from compute.messages import InputError, Message
from compute.seismicity.catalogue import DAYS_A_YEAR, earthquakes, gap_caution
from compute.seismicity.decluster import main_shocks
from compute.seismicity.recurrence import recurrence
from compute.sequence.selection import chosen_events
from compute.sequence.tables import Sequence

_LONG_ENOUGH_YEARS, _FEWEST_EVENTS, _SHORTEST_DAYS = 30, 10, 30
_LEAST_M_MAX = {"crustal": 7.0, "interface": 8.2, "inslab": 7.6}
_DEPTHS_KM = {"crustal": (0, 15), "interface": (10, 40), "inslab": (45, 75)}
_MOST_CELLS_A_SIDE = 600


@dataclass(frozen=True)
class Smoothed:
    groups: list[Group]
    summary: dict[str, Any]
    warnings: list[Message]
    # Those of them that go into every export.
    lasting: list[Message]


def too_short(years: float) -> Message:
    return Message(
        "The catalogue spans only {years:.2g} years, too few for a long-term rate: this hazard may be far "
        "too high or too low.",
        years=years,
    )


def span_caution(years: float) -> list[Message]:
    return [too_short(years)] * bool(years < _LONG_ENOUGH_YEARS)


@lru_cache(maxsize=4)
def _declustered(sequence: Sequence, event_ids: tuple[str, ...] | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    events = chosen_events(earthquakes(sequence)[0], event_ids)[0]
    return events, events[main_shocks(events) == np.arange(len(events))]


def smoothed(sequence: Sequence, parameters: OfHazard) -> Smoothed:
    events, mains = _declustered(sequence, parameters.event_ids)
    if events.empty:
        raise InputError(Message("The catalogue has no located earthquakes with magnitudes."))
    span_days, given = (events["days"].min(), events["days"].max()), periods(parameters.completeness)
    if span_days[1] - span_days[0] < _SHORTEST_DAYS and not given:
        raise InputError(Message("The catalogue spans less than a month, which gives no rate."))
    found = recurrence(mains, span_days, given, parameters.b)
    counted = mains[found.counted]
    settings = setting_at(*(floats(counted, name) for name in ("latitude", "longitude", "depth_km")))
    groups = []
    for setting in SETTINGS:
        own = counted[
            settings == setting
            if parameters.setting == "auto"
            else np.full(len(counted), parameters.setting == setting)
        ]
        if own.empty:
            continue
        m_max = parameters.m_max or min(
            max(round(own["magnitude"].max() + 0.3, 1), _LEAST_M_MAX[setting]), 9.6
        )
        if parameters.m_min >= m_max:
            raise InputError(
                Message(
                    "The least magnitude, {low:g}, must be below the largest, {high:g}.",
                    low=parameters.m_min,
                    high=m_max,
                )
            )
        (dip, rake), (top_km, bottom_km) = TYPICAL_PLANE[setting], _DEPTHS_KM[setting]
        if setting == "inslab" and own["depth_km"].max() > top_km:
            middle_km = float(own["depth_km"].median())
            top_km, bottom_km = round(max(middle_km - 15, 30)), round(min(max(middle_km + 15, 60), 700))
        rate = found.rate_between(parameters.m_min, m_max) * len(own) / len(counted)
        source = Source.checked(
            {
                "kind": "point",
                "outline": [(0, 0)],
                "setting": setting,
                "m_min": parameters.m_min,
                "m_max": m_max,
                "b": found.b,
            }
            | {
                "annual_rate": min(rate, 1e6),
                "dip": dip,
                "rake": rake,
                "top_km": top_km,
                "bottom_km": bottom_km,
                "ruptures": "finite",
            }
            | {"rate_error": round(min(found.error_at(parameters.m_min + 0.5), 5), 3)}
        )
        groups.append(Group(CATALOGUE_NAMES[setting], source, _cells(own, parameters.smoothing_km, rate)))
    years = (span_days[1] - span_days[0]) / DAYS_A_YEAR
    summary = {
        "events": len(events),
        "main_shocks": len(mains),
        "counted": len(counted),
        "years": float(years),
        "mc": found.mc,
        "b": found.b,
        "b_error": found.b_error,
        "m_min": parameters.m_min,
        "m_max": max(group.source.m_max for group in groups),
        "annual_rate": sum(group.rate for group in groups),
    }
    few = Message("The catalogue's rate rests on only {count} main shocks.", count=len(counted))
    # Periods of completeness already say when the catalogue is thin.
    lasting = [*([] if given else gap_caution(floats(events, "days"))), *span_caution(years)]
    return Smoothed(
        groups,
        summary,
        [*lasting, *[few] * (len(counted) < _FEWEST_EVENTS), *earthquakes(sequence)[1]],
        lasting,
    )


def _cells(events: pd.DataFrame, smoothing_km: float, annual_rate: float) -> pd.DataFrame:
    places = np.array(
        [
            wrap_longitude(floats(events, "longitude"), mean_longitude(events["longitude"])),
            floats(events, "latitude"),
        ]
    )
    sigma_deg = smoothing_km / np.array(km_per_degree(np.clip(places[1].mean(), -80, 80)))
    step_deg = np.maximum(
        np.minimum(sigma_deg / 3, sigma_deg * 5 / smoothing_km), np.ptp(places, axis=1) / _MOST_CELLS_A_SIDE
    )
    edges = [
        np.arange(own.min() - 4 * sigma - step / 2, own.max() + 4 * sigma + step, step)
        for own, sigma, step in zip(places, sigma_deg, step_deg, strict=True)
    ]
    density = ndimage.gaussian_filter(
        np.histogram2d(places[0], places[1], edges)[0], sigma_deg / step_deg, mode="constant", truncate=3.5
    )
    column, row = np.nonzero(density > 0.002 / (2 * np.pi * np.prod(sigma_deg / step_deg)))
    return pd.DataFrame(
        {
            "longitude": wrap_longitude(edges[0][column] + step_deg[0] / 2),
            "latitude": np.clip(edges[1][row] + step_deg[1] / 2, -90, 90),
            "annual_rate": annual_rate * density[column, row] / density[column, row].sum(),
        }
    )
