"""Probabilistic hazard at one site: its curve and fractiles, its spectrum, and what causes it."""

import time
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.hazard.intensity import from_motion
from compute.hazard.models import G_CM_S2, PERIODS, Ground, Ruptures, ground_cautions, outside_range
from compute.hazard.parameters import MODEL_TITLES, HazardParameters
from compute.hazard.rates import FINEST, FOR_A_SITE, Branch, branches_of, level_at
from compute.hazard.sites import site_of
from compute.hazard.source_model import drawn_source, source_model, with_source
from compute.messages import InputError, Message
from compute.result import Progress, Result, silent
from compute.seismicity import decluster
from compute.sequence.tables import Sequence

LEVELS_G = np.geomspace(1e-4, 10, 61)
RETURN_PERIODS = (50, 100, 250, 475, 975, 2475)
FRACTILES = (0.16, 0.5, 0.84)
DISTANCE_EDGES_KM = np.array([0, 5, 10, 20, 30, 50, 75, 100, 150, 200, 300, 500, 5000])
MAGNITUDE_BIN = 0.5
_DRAWS = 1000
# The share of the hazard from beyond a model's range that earns a warning.
_WORTH_SAYING = 0.05


class Seen(NamedTuple):
    branch: Branch
    ruptures: Ruptures
    annual_rates: Floats

    def curve(self, measure: str, ground: Ground, levels: Floats) -> Floats:
        return self.annual_rates @ self.branch.chances(self.ruptures, measure, ground, levels)


def seen_at(site: dict[str, Any], branches: Iterable[Branch]) -> list[Seen]:
    place = pd.DataFrame([site])
    return [seen for branch in branches if len((seen := Seen(branch, *branch.cells(place))).annual_rates)]


def hazard(sequence: Sequence, parameters: HazardParameters, _progress: Progress = silent) -> Result:
    began, sources = time.perf_counter(), source_model(sequence, parameters)
    site = site_of(parameters, parameters.vs30, sequence.places, sources.places)
    ground, wanted = Ground(site["vs30_m_s"], parameters.medium), 1 / parameters.return_period
    seen = coarse = seen_at(site, branches_of(sources.groups, parameters, FOR_A_SITE))
    if not seen:
        raise InputError(
            Message(
                "No source lies within {km:g} km of the site, at longitude {longitude:.2f} and latitude "
                "{latitude:.2f}. That is a gap in the sources, not a safe place.",
                km=parameters.max_distance_km,
                longitude=site["longitude"],
                latitude=site["latitude"],
            )
        )
    if parameters.truncation is not None and parameters.truncation < 1:
        seen = seen_at(site, branches_of(sources.groups, parameters, FINEST))
    levels = np.union1d(LEVELS_G, parameters.levels or ())
    curves, weights = (
        np.array([each.curve("pga", ground, levels) for each in seen]),
        np.array([each.branch.weight for each in seen]),
    )
    mean, draws = weights @ curves, _draws(seen) @ curves
    by_source = (
        pd.DataFrame(weights[:, None] * curves)
        .groupby([each.branch.group.name for each in seen], sort=False)
        .sum()
    )
    low, median, high = np.quantile(draws, FRACTILES, axis=0)
    curve = pd.DataFrame(
        {"level_g": levels, "annual_rate": mean, "rate_16": low, "rate_50": median, "rate_84": high}
    )
    periods = pd.DataFrame(
        [
            (years, level_at(levels, mean, 1 / years)[0], *level_at(levels, np.array([low, high]), 1 / years))
            for years in sorted({*RETURN_PERIODS, parameters.return_period})
        ],
        columns=["return_period", "pga_g", "pga_16_g", "pga_84_g"],
    )
    design = periods.set_index("return_period").loc[parameters.return_period].to_dict()
    causes, cautions = causes_of(coarse, ground, max(design["pga_g"], LEVELS_G[0]))
    shares = (
        causes.groupby("source", as_index=False)["share"]
        .sum()
        .sort_values("share", ascending=False, kind="stable")
    )
    shares["pga_without_g"] = level_at(
        levels, np.maximum(mean - by_source.loc[shares["source"]].to_numpy(), 0), wanted
    )
    summary = {
        **site,
        "return_period": parameters.return_period,
        **design,
        "intensity": float(from_motion("pga", G_CM_S2 * design["pga_g"])),
        "mean_mw": float(causes["share"] @ causes["mw"]),
        "mean_distance_km": float(causes["share"] @ causes["distance_km"]),
        "sources": shares.head(20).to_dict("records"),
        "catalogue": sources.catalogue,
        "cautions": [str(each) for each in sources.lasting],
    }
    tables = {
        "curve": curve.iloc[np.searchsorted(levels, parameters.levels or levels)].reset_index(drop=True),
        "periods": periods,
        "spectrum": _spectrum(coarse, ground, wanted, design["pga_g"]),
        "causes": _binned(causes),
        "sources": shares,
        "by_source": by_source.set_axis(levels, axis=1)
        .rename_axis(index="source", columns="level_g")
        .stack()
        .reset_index(name="annual_rate"),
    }
    return Result(
        {name: sources.with_caution(table) for name, table in tables.items()},
        summary | {"seconds": time.perf_counter() - began},
        (*sources.warnings, *cautions),
    )


def _draws(seen: list[Seen]) -> Floats:
    """By draw and branch, the multiplier of its curve: one model for each setting, and a rate for each
    source.
    """
    random, chosen, scales = np.random.default_rng(0), dict[str, Floats](), dict[int, Floats]()
    below, columns = dict[int, float](), []
    for branch, _ruptures, _rates in seen:
        source, group = branch.group.source, id(branch.group)
        lot = chosen.setdefault(source.setting, (random.permutation(_DRAWS) + 0.5) / _DRAWS)
        scale = scales.setdefault(
            group, random.lognormal(-(source.rate_error**2) / 2, source.rate_error, _DRAWS)
        )
        first = below.get(group, 0.0)
        below[group] = first + branch.weight
        columns.append(scale * ((lot >= first) & (lot < below[group])))
    return np.column_stack(columns)


def causes_of(seen: list[Seen], ground: Ground, level_g: float) -> tuple[pd.DataFrame, list[Message]]:
    """Each magnitude and distance's share of exceeding the level; and where the models are stretched to
    give it.
    """
    parts = [
        pd.DataFrame(
            {
                "source": branch.group.name,
                "model": branch.name,
                "mw": ruptures.mw[:, 0],
                "distance_km": ruptures.rrup_km.mean(axis=1),
                "share": branch.weight
                * rates
                * branch.chances(ruptures, "pga", ground, np.array([level_g]))[:, 0],
                "outside": branch.model.is_outside(ruptures).mean(axis=1),
            }
        )
        for branch, ruptures, rates in seen
    ]
    causes = pd.concat(parts, ignore_index=True)
    causes["share"] /= max(causes["share"].sum(), 1e-300)
    outside, cautions = (causes["share"] * causes["outside"]).groupby(causes["model"]).sum(), list[Message]()
    for name, model in {each.branch.name: each.branch.model for each in seen}.items():
        cautions += ground_cautions(name, ground.vs30_m_s) + [
            outside_range(MODEL_TITLES[name], model)
        ] * bool(outside[name] > _WORTH_SAYING)
    return causes, cautions


def _binned(causes: pd.DataFrame) -> pd.DataFrame:
    ring = np.searchsorted(DISTANCE_EDGES_KM, causes["distance_km"], "right")
    bins = {
        "mw_from": np.floor(causes["mw"] / MAGNITUDE_BIN) * MAGNITUDE_BIN,
        "from_km": DISTANCE_EDGES_KM[ring - 1],
        "to_km": DISTANCE_EDGES_KM[ring],
    }
    return causes.assign(**bins).groupby(["source", *bins], as_index=False)["share"].sum()


def _spectrum(seen: list[Seen], ground: Ground, annual_rate: float, pga_g: float) -> pd.DataFrame:
    """Of uniform hazard, with 5% damping. Each period's level is sought near that of the one before."""
    found = [pga_g]
    for period in PERIODS:
        levels = max(found[-1], LEVELS_G[0]) * np.geomspace(0.15, 6, 20)
        found.append(
            level_at(
                levels,
                np.sum([each.branch.weight * each.curve(period, ground, levels) for each in seen], axis=0),
                annual_rate,
            )[0]
        )
    return pd.DataFrame({"period_s": [0.0, *map(float, PERIODS)], "acceleration_g": found})


def sources_as_geojson(sequence: Sequence, parameters: HazardParameters) -> str:
    return source_model(sequence, parameters).as_geojson(synthetic=sequence.synthetic)


def warm_up() -> None:
    decluster.warm_up()
    sequence = Sequence()
    for kind in ("fault", "area"):
        sequence = with_source(sequence, drawn_source(kind, kind, [(0, 0), (0, 0.1), (0.1, 0.1)]))
    hazard(sequence, HazardParameters(site=(0, 0), max_distance_km=10))
