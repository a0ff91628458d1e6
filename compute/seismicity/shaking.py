"""The forecast as shaking: the chance of each intensity in the coming week, beside an ordinary week's."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from compute.arrays import Floats, floats
from compute.earth.geodesy import LocalFrame, paths_between
from compute.earth.tectonics import setting_at
from compute.earth.towns import towns_near
from compute.hazard.intensity import Shaker
from compute.hazard.models import Ground
from compute.hazard.parameters import ROCK_M_S
from compute.hazard.scenario import USUAL_DEPTH_KM
from compute.hazard.sites import box_around, grid_in
from compute.messages import InputError, Message
from compute.result import Progress, Result, silent
from compute.seismicity import decluster
from compute.seismicity.aftershocks import NEAR_DAYS, Aftershocks, aftershocks_of
from compute.seismicity.catalogue import DAYS_A_YEAR, gap_caution
from compute.seismicity.forecast import WEEK_DAYS
from compute.seismicity.outlook import outlook_of
from compute.seismicity.parameters import ShakingParameters
from compute.seismicity.reasenberg_jones import chance_of_any
from compute.seismicity.recurrence import recurrence
from compute.seismicity.regimes import B
from compute.sequence.tables import Sequence

DEGREES = (5, 6, 7)
LEAST_MW = 4.0
_LARGEST_MW, _STEP = {"crustal": 8.0, "interface": 9.0, "inslab": 8.3}, 0.2
_NODES_KM = np.linspace(0, 40, 121) ** 2
_MOST_POINTS, _DISC_POINTS, _DISC_WORTH = 300, 60, 10
_BEYOND_KM, _ORDINARY_KM, _MOST_TOWNS = 150.0, 300.0, 300
_LEAST_HISTORY_DAYS, _FEWEST_ORDINARY = 90, 10
warm_up = decluster.warm_up


def shaking(sequence: Sequence, parameters: ShakingParameters, _progress: Progress = silent) -> Result:
    found = aftershocks_of(sequence, parameters)
    outlook, main = outlook_of(found, parameters), found.main
    box = parameters.box or box_around(pd.DataFrame([found.centre]), max(1.3 * found.radius_km, 70))
    towns = towns_near(sequence.places, main["latitude"], main["longitude"], found.radius_km + _BEYOND_KM)
    towns = towns[
        towns["is_own"]
        | (towns["distance_km"].rank() <= _MOST_TOWNS / 2)
        | (towns["population"].rank(ascending=False) <= _MOST_TOWNS / 2)
    ]
    sites = pd.concat([towns, grid_in(box, parameters.cells)], ignore_index=True)
    sites["vs30_m_s"] = sites["vs30_m_s"].fillna(parameters.vs30 or ROCK_M_S)
    shares, cautions = _shares(_epicentres(found), sites, B, parameters)
    means = outlook.means(WEEK_DAYS, LEAST_MW)
    sites[[f"chance_{degree}" for degree in DEGREES]] = chance_of_any(
        shares[..., None] * means, outlook.weights
    )
    usual, years = np.full_like(shares, np.nan), None
    if ordinary := _ordinary(found):
        points, b, annual_rate, years = ordinary
        usual = -np.expm1(-annual_rate * WEEK_DAYS / DAYS_A_YEAR * _shares(points, sites, b, parameters)[0])
    else:
        cautions.append(
            Message(
                "An ordinary week is unknown: it takes three months of unbroken catalogue that end a month "
                "before the main shock."
            )
        )
    sites[[f"ordinary_{degree}" for degree in DEGREES]] = usual
    chances = [name for name in sites if name.startswith(("chance_", "ordinary_"))]
    listed = sites.head(len(towns))[["name", "latitude", "longitude", "population", "distance_km", *chances]]
    listed = listed.sort_values("chance_5", ascending=False, kind="stable").reset_index(drop=True)
    first: Any = listed.head(1).astype(object).where(listed.notna(), None).to_dict("records")
    summary = (
        found.summary
        | outlook.summary
        | {"box": list(box), "ordinary_years": years, "town": first[0] if first else None}
    )
    grid = sites.iloc[len(towns) :][["longitude", "latitude", *chances]].reset_index(drop=True)
    return Result({"towns": listed, "map": grid}, summary, (*outlook.warnings, *cautions, *found.warnings))


def _thinned(events: pd.DataFrame) -> pd.DataFrame:
    return events.iloc[np.unique(np.linspace(0, len(events) - 1, _MOST_POINTS).astype(int))]


def _epicentres(found: Aftershocks) -> pd.DataFrame:
    """Those so far, with a disc around the main shock that counts as ten of them. All are at its depth."""
    seen = pd.concat(
        [pd.DataFrame([found.main])[["latitude", "longitude"]], found.later[["latitude", "longitude"]]]
    )
    turn = np.arange(_DISC_POINTS) + 0.5
    spiral = found.radius_km / 2 * np.sqrt(turn / _DISC_POINTS) * np.exp(2.39996j * turn)
    latitude, longitude = LocalFrame(**found.centre).to_degrees(east_km=spiral.real, north_km=spiral.imag)
    disc = pd.DataFrame({"latitude": latitude, "longitude": longitude, "weight": _DISC_WORTH / _DISC_POINTS})
    some = _thinned(seen)
    depth_km = np.nan_to_num(found.main["depth_km"], nan=USUAL_DEPTH_KM)
    setting = str(setting_at(found.main["latitude"], found.main["longitude"], depth_km))
    return pd.concat([some.assign(weight=len(seen) / len(some)), disc]).assign(
        depth_km=depth_km, setting=setting
    )


def _ordinary(found: Aftershocks) -> tuple[pd.DataFrame, float, float, float] | None:
    """The earlier main shocks around, their b, their annual rate from `LEAST_MW`, and the years that they
    span.
    """
    end_days, first_days = found.main["days"] - NEAR_DAYS, found.catalogue["days"].min()
    earlier = found.catalogue[found.catalogue["days"] < end_days]
    earlier = earlier[paths_between(found.centre, earlier)[0] < found.radius_km + _ORDINARY_KM]
    if end_days - first_days < _LEAST_HISTORY_DAYS or len(earlier) < _FEWEST_ORDINARY:
        return None
    if gap_caution(np.concatenate([[first_days], floats(earlier, "days"), [end_days]])):
        return None
    mains = earlier[decluster.main_shocks(earlier) == np.arange(len(earlier))]
    with suppress(InputError):
        rates = recurrence(mains, (first_days, end_days), ())
        if rates.counted.sum() >= _FEWEST_ORDINARY:
            points = _thinned(mains[rates.counted]).fillna({"depth_km": USUAL_DEPTH_KM})
            settings = setting_at(*(floats(points, name) for name in ("latitude", "longitude", "depth_km")))
            return (
                points.assign(weight=1.0, setting=settings),
                rates.b,
                rates.rate_between(LEAST_MW, 10),
                float(end_days - first_days) / DAYS_A_YEAR,
            )
    return None


def _shares(
    points: pd.DataFrame, sites: pd.DataFrame, b: float, parameters: ShakingParameters
) -> tuple[Floats, list[Message]]:
    """By site and degree: the share of the events from `LEAST_MW` that reach it there."""
    shares, cautions = np.zeros((len(sites), len(DEGREES))), dict[str, Message]()
    for setting, own in points.groupby("setting"):
        shaker = Shaker.of(parameters, setting, float(np.clip(own["depth_km"].median(), 3, 690)))
        edges = np.arange(LEAST_MW, _LARGEST_MW[setting], _STEP)
        sizes = -np.diff(np.append(10 ** (-b * (edges - LEAST_MW)), 0))
        at = shaker.ruptures(np.repeat(edges + _STEP / 2, len(_NODES_KM)), np.tile(_NODES_KM, len(edges)))
        frame = LocalFrame.around(latitude=own["latitude"], longitude=own["longitude"])
        here, there = (
            np.dot([1, 1j], frame.to_km(latitude=rows["latitude"], longitude=rows["longitude"]))
            for rows in (sites, own)
        )
        for vs30, rows in sites.groupby("vs30_m_s").indices.items():
            mean, sigma = (
                each.reshape(len(edges), -1) for each in shaker.intensity(at, Ground(vs30, parameters.medium))
            )
            away_km = np.abs(here[rows, None] - there)
            for column, degree in enumerate(DEGREES):
                # Intensities are rounded, so a degree starts half below its number.
                reached = sizes @ special.ndtr((mean - degree + 0.5) / sigma)
                shares[rows, column] += np.interp(away_km, _NODES_KM, reached) @ floats(own, "weight")
            cautions |= {
                str(each): each for each in shaker.cautions(shaker.ruptures(np.empty(0), np.empty(0)), vs30)
            }
    return shares / points["weight"].sum(), list(cautions.values())
