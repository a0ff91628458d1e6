"""Probabilistic hazard at many sites."""

import time

import numpy as np
import pandas as pd

from compute.hazard.hazard import causes_of, seen_at, warm_up
from compute.hazard.intensity import from_motion
from compute.hazard.models import G_CM_S2, Ground, ground_cautions
from compute.hazard.parameters import ROCK_M_S, MapParameters
from compute.hazard.rates import FOR_MAPS, branches_of, level_at
from compute.hazard.sites import Box, box_around, grid_in
from compute.hazard.source_model import SourceModel, source_model
from compute.messages import InputError, Message
from compute.result import Progress, Result, Update, silent
from compute.sequence.tables import Sequence

__all__ = ["hazard_map", "usual_box", "warm_up"]
_LEVELS_G = np.geomspace(0.001, 6, 30)
_MARGIN_KM = 25.0


def hazard_map(sequence: Sequence, parameters: MapParameters, progress: Progress = silent) -> Result:
    began, sources = time.perf_counter(), source_model(sequence, parameters)
    box = parameters.box or usual_box(sources)
    sites = _sites(sequence, parameters, box)
    levels = np.unique(parameters.levels or ()) if len(set(parameters.levels or ())) > 1 else _LEVELS_G
    branches, rates = (
        list(branches_of(sources.groups, parameters, FOR_MAPS)),
        np.zeros((len(sites), len(levels))),
    )
    for number, branch in enumerate(branches):
        progress(
            Update(
                number / len(branches),
                Message("Source {number} of {count}", number=number + 1, count=len(branches)),
            )
        )
        for vs30, rows in sites.groupby("vs30_m_s").indices.items():
            rates[rows] += branch.weight * branch.rates(
                sites.iloc[rows], Ground(vs30, parameters.medium), levels
            )
    if not rates.any():
        raise InputError(
            Message("No source lies within {km:g} km of these sites.", km=parameters.max_distance_km)
        )
    pga_g = level_at(levels, rates, 1 / parameters.return_period)
    sites = sites.assign(pga_g=pga_g, intensity=from_motion("pga", G_CM_S2 * pga_g).round(2))
    worst = sites.iloc[int(np.lexsort((rates[:, 0], pga_g))[-1])].to_dict()
    cautions = causes_of(
        seen_at(worst, branches), Ground(worst["vs30_m_s"], parameters.medium), max(pga_g.max(), levels[0])
    )[1]
    cautions += [
        each
        for name in sorted({branch.name for branch in branches})
        for each in ground_cautions(name, sites["vs30_m_s"].min())
    ]
    cautions += [
        Message("Some sites exceed the highest level, {level:g} g, and are shown at it.", level=levels[-1])
    ] * bool(pga_g.max() >= 0.9999 * levels[-1])
    summary = {
        "sites": len(sites),
        "box": list(box),
        "return_period": parameters.return_period,
        "vs30_m_s": parameters.vs30 or ROCK_M_S,
        "least_pga_g": float(pga_g.min()),
        "pga_g": float(pga_g.max()),
        "intensity": float(worst["intensity"]),
        "catalogue": sources.catalogue,
        "cautions": [str(each) for each in sources.lasting],
        "seconds": time.perf_counter() - began,
    }
    return Result(
        {"map": sources.with_caution(sites)},
        summary,
        tuple({str(each): each for each in (*sources.warnings, *cautions)}.values()),
    )


def usual_box(sources: SourceModel) -> Box:
    """Around the sources, less the faint rim of a smoothed catalogue."""
    places = [
        SourceModel([group], None, [], []).places
        if group.points is None
        else group.points[_holding_most(group.points["annual_rate"])]
        for group in sources.groups
    ]
    return box_around(pd.concat(places), _MARGIN_KM)


def _holding_most(rates: pd.Series) -> pd.Series:
    ordered = rates.sort_values()
    return rates >= ordered[ordered.cumsum() >= 0.02 * ordered.sum()].iloc[0]


def _sites(sequence: Sequence, parameters: MapParameters, box: Box) -> pd.DataFrame:
    if parameters.at == "grid":
        return grid_in(box, parameters.cells).assign(vs30_m_s=parameters.vs30 or ROCK_M_S)
    listed = (
        getattr(sequence, parameters.at)
        .rename(columns={"code": "name"})
        .reindex(columns=["name", "longitude", "latitude", "vs30_m_s"])
    )
    if listed.empty:
        raise InputError(Message("There are no such sites. Add places as GeoJSON, or a list of stations."))
    return listed.assign(vs30_m_s=listed["vs30_m_s"].fillna(parameters.vs30 or ROCK_M_S)).reset_index(
        drop=True
    )
