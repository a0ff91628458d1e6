"""The annual rate at which shaking is exceeded (Cornell 1968): rates by distance, times chances by
distance.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Floats, floats
from compute.earth.geodesy import MEAN_RADIUS_KM, vertical
from compute.hazard import distances
from compute.hazard.models import MODELS, Ground, Ruptures
from compute.hazard.parameters import OfHazard
from compute.hazard.ruptures import seen_from
from compute.hazard.sources import Source, enclosed_km2
from compute.kernels import in_parallel
from compute.sequence.selection import encloses

_SITES_AT_ONCE = 128
_NO_TRUNCATION = 8.0


class Detail(NamedTuple):
    """Steps in magnitude, in a rupture's position near the site, and in √km; and the points of an area."""

    magnitude_step: float
    position_km: float
    fault_node_step: float
    node_step: float
    area_points: int


FOR_MAPS, FOR_A_SITE = Detail(0.1, 1.0, 0.1, 0.1, 3000), Detail(0.1, 0.25, 0.1, 0.1, 100_000)
# With little scatter, the curve has steps.
FINEST = Detail(0.01, 0.02, 0.002, 0.02, 100_000)


@dataclass(frozen=True, eq=False)
class Group:
    """A source; or many points that differ only in their place and `annual_rate`, with one to stand for
    all.
    """

    name: str
    source: Source
    points: pd.DataFrame | None = None

    @cached_property
    def rate(self) -> float:
        return self.source.rate if self.points is None else float(self.points["annual_rate"].sum())

    def spread(self, detail: Detail) -> tuple[Floats, Floats]:
        """Earth-centred epicentres, and their rates."""
        if self.points is not None:
            return _in_space(self.points), floats(self.points, "annual_rate")
        corners = self.source.corners_km
        area_km2, (low, high) = enclosed_km2(corners), (corners.min(axis=0), corners.max(axis=0))
        step_km = min(max(math.sqrt(area_km2 / detail.area_points), min(0.5, math.sqrt(area_km2) / 30)), 4.0)
        east, north = (
            each.ravel()
            for each in np.meshgrid(
                *(np.arange(low[axis] + step_km / 2, high[axis], step_km) for axis in (0, 1))
            )
        )
        inside = np.column_stack([east, north])[encloses(corners[:, 0], corners[:, 1], east, north)]
        longitude, latitude = self.source.sphere.to_degrees(inside if len(inside) else corners)
        return MEAN_RADIUS_KM * vertical(latitude=latitude, longitude=longitude), np.full(
            len(latitude), self.rate / len(latitude)
        )


def _in_space(places: pd.DataFrame) -> Floats:
    return MEAN_RADIUS_KM * vertical(
        latitude=floats(places, "latitude"), longitude=floats(places, "longitude")
    )


class Branch:
    """A group under one ground-motion model."""

    def __init__(self, group: Group, model: str, weight: float, parameters: OfHazard, detail: Detail) -> None:
        self.group, self.name, self.model, self.weight = group, model, MODELS[model], weight
        self._detail, self._is_fault = detail, group.source.kind == "fault"
        self._truncation = min(
            _NO_TRUNCATION if parameters.truncation is None else parameters.truncation, _NO_TRUNCATION
        )
        self._step = detail.fault_node_step if self._is_fault else detail.node_step
        self._nodes_km = (
            self._step * np.arange(math.ceil(math.sqrt(parameters.max_distance_km) / self._step) + 1)
        ) ** 2
        self._mw, self._shares = group.source.bins(detail.magnitude_step)

    def _by_distance(self, sites: pd.DataFrame, reduce: Floats | None = None) -> Floats:
        """Annual rates by site and node, and for a fault by magnitude too; or their product with `reduce`."""
        source, nodes = self.group.source, len(self._nodes_km)
        if self._is_fault:
            corners, dip, upright = source.corners_km, math.radians(source.dip), not self.model.uses_rjb
            east, north = (corners[-1] - corners[0]) / np.linalg.norm(corners[-1] - corners[0])
            down_dip = np.array([north * math.cos(dip), -east * math.cos(dip), math.sin(dip) * upright])
            edge_km = np.column_stack([corners, np.full(len(corners), source.top_km * upright)])
            places = source.sphere.to_km(sites["longitude"], sites["latitude"])
            shape = (
                edge_km,
                down_dip,
                source.width_km,
                *source.rupture_km(self._mw),
                self._detail.position_km,
            )
        else:
            places, spread = _in_space(sites), self.group.spread(self._detail)

        def of_some(first: int) -> Floats:
            some = places[first : first + _SITES_AT_ONCE]
            found = (
                distances.of_fault(some, *shape, self._step, nodes).reshape(len(some), -1)
                if self._is_fault
                else distances.of_points(some, *spread, self._step, nodes)
            )
            return found if reduce is None else found @ reduce

        return np.concatenate(in_parallel(of_some, range(0, len(places), _SITES_AT_ONCE))) * (
            self.group.rate if self._is_fault else 1
        )

    def cells(self, site: pd.DataFrame) -> tuple[Ruptures, Floats]:
        """What one site sees: a row for each magnitude and distance that occur, and its annual rate."""
        rates = self._by_distance(site).reshape(-1, len(self._nodes_km)) * self._shares[:, None]
        size, node = np.nonzero(rates)
        return seen_from(
            self.group.source, self._mw[size], self._nodes_km[node], uses_rjb=self.model.uses_rjb
        ), rates[size, node]

    def chances(self, ruptures: Ruptures, measure: str, ground: Ground, levels: Floats) -> Floats:
        """By row and level."""
        log_median, sigma = (
            np.array(each, float, order="C")
            for each in np.broadcast_arrays(*self.model.motion(measure, ruptures, ground))
        )
        return distances.exceedance(log_median, sigma, np.log(levels), float(self._truncation))

    def rates(self, sites: pd.DataFrame, ground: Ground, levels: Floats) -> Floats:
        """Of PGA, by site and level."""
        mw, distance_km = np.repeat(self._mw, len(self._nodes_km)), np.tile(self._nodes_km, len(self._mw))
        chances = self.chances(
            seen_from(self.group.source, mw, distance_km, uses_rjb=self.model.uses_rjb), "pga", ground, levels
        )
        table = chances.reshape(len(self._mw), -1, len(levels)) * self._shares[:, None, None]
        return self._by_distance(
            sites, table.reshape(-1, len(levels)) if self._is_fault else table.sum(axis=0)
        )


def branches_of(groups: list[Group], parameters: OfHazard, detail: Detail) -> Iterator[Branch]:
    for group in groups:
        for model, weight in parameters.models_for(group.source.setting).items():
            yield Branch(group, model, weight, parameters, detail)


def level_at(levels: Floats, rates: Floats, annual_rate: float) -> Floats:
    """For each row of rates, by interpolating logarithms. It is 0 if even the lowest level is rarer, and
    the highest level at most.
    """
    rates = np.atleast_2d(rates)
    reached = (rates >= annual_rate).sum(axis=1)
    below, rows = np.clip(reached - 1, 0, len(levels) - 2), np.arange(len(rates))
    above_rate, below_rate = (np.log(np.maximum(rates[rows, at], 1e-30)) for at in (below + 1, below))
    share = np.clip((below_rate - math.log(annual_rate)) / np.maximum(below_rate - above_rate, 1e-12), 0, 1)
    return np.where(reached > 0, levels[below] * (levels[below + 1] / levels[below]) ** share, 0.0)
