"""How much of a source lies at each distance from each site.

Distances fall between nodes that are evenly spaced in √km, and are shared between the two nearest.
"""

import math

import numpy as np

from compute.arrays import Floats
from compute.kernels import inlined, kernel

_MOST_POSITIONS = 400


@inlined
def _add(shares: Floats, squared_km2: float, node_step: float, weight: float) -> None:
    position = math.sqrt(math.sqrt(squared_km2)) / node_step
    if position < len(shares) - 1:
        node = int(position)
        shares[node] += weight * (node + 1 - position)
        shares[node + 1] += weight * (position - node)


@kernel
def of_points(sites_km: Floats, points_km: Floats, weights: Floats, node_step: float, nodes: int) -> Floats:
    """By site and node. Both are Earth-centred."""
    shares = np.zeros((len(sites_km), nodes))
    for site in range(len(sites_km)):
        x, y, z = sites_km[site]
        own = shares[site]
        for point in range(len(points_km)):
            squared = (
                (points_km[point, 0] - x) ** 2
                + (points_km[point, 1] - y) ** 2
                + (points_km[point, 2] - z) ** 2
            )
            _add(own, squared, node_step, weights[point])
    return shares


@inlined
def _to_patch(
    seen: Floats, dip_squared: float, first: float, last: float, top: float, bottom: float
) -> float:
    """The least squared distance to the points from `first` to `last` along a segment and `top` to
    `bottom` down it.

    `seen` has the products of the way to the site with itself, the strike and the dip, and of those two.
    """
    apart_squared, on_strike, on_dip, skew = seen[0], seen[1], seen[2], seen[3]
    slant = dip_squared - skew * skew
    along = (
        min(max((on_strike * dip_squared - on_dip * skew) / slant, first), last) if slant > 1e-12 else first
    )
    down = min(max((on_dip - along * skew) / dip_squared, top), bottom) if dip_squared > 1e-12 else top
    along = min(max(on_strike - down * skew, first), last)
    return max(
        apart_squared
        + along * (along - 2 * on_strike)
        + down * (down * dip_squared - 2 * on_dip + 2 * along * skew),
        0.0,
    )


@kernel
def of_fault(
    sites_km: Floats,
    edge_km: Floats,
    down_dip: Floats,
    width_km: float,
    lengths_km: Floats,
    widths_km: Floats,
    finest_km: float,
    node_step: float,
    nodes: int,
) -> Floats:
    """By site, size of rupture and node, for ruptures that are equally likely wherever they fit.

    Vectors are east, north and down. With no depth in `edge_km` and `down_dip`, distances are Rjb.
    """
    shares, count = np.zeros((len(sites_km), len(lengths_km), nodes)), len(edge_km) - 1
    strikes, starts_km, seen = edge_km[1:] - edge_km[:-1], np.zeros(count + 1), np.empty((count, 4))
    dip_squared = (down_dip**2).sum()
    for segment in range(count):
        segment_km = math.sqrt((strikes[segment] ** 2).sum())
        strikes[segment] /= segment_km
        starts_km[segment + 1] = starts_km[segment] + segment_km
        seen[segment, 3] = (strikes[segment] * down_dip).sum()
    for site in range(len(sites_km)):
        nearest = np.inf
        for segment in range(count):
            east, north, down = (
                sites_km[site, 0] - edge_km[segment, 0],
                sites_km[site, 1] - edge_km[segment, 1],
                -edge_km[segment, 2],
            )
            seen[segment, 0] = east * east + north * north + down * down
            seen[segment, 1] = east * strikes[segment, 0] + north * strikes[segment, 1]
            seen[segment, 2] = east * down_dip[0] + north * down_dip[1] + down * down_dip[2]
            nearest = min(
                nearest,
                _to_patch(
                    seen[segment],
                    dip_squared,
                    0.0,
                    starts_km[segment + 1] - starts_km[segment],
                    0.0,
                    width_km,
                ),
            )
        step_km = finest_km * (1 + math.sqrt(nearest) / 10)
        for size in range(len(lengths_km)):
            free_along_km, free_down_km = (
                max(starts_km[-1] - lengths_km[size], 0.0),
                width_km - widths_km[size],
            )
            columns = min(int(free_along_km / step_km) + 1, _MOST_POSITIONS)
            rows = min(int(free_down_km * math.sqrt(dip_squared) / step_km) + 1, _MOST_POSITIONS)
            own, first_segment = shares[site, size], 0
            for column in range(columns):
                from_km = free_along_km * (column + 0.5) / columns
                to_km = from_km + lengths_km[size]
                while starts_km[first_segment + 1] < from_km:
                    first_segment += 1
                for row in range(rows):
                    top_km, least = free_down_km * (row + 0.5) / rows, np.inf
                    for segment in range(first_segment, count):
                        start_km = starts_km[segment]
                        if start_km >= to_km:
                            break
                        first, last = (
                            max(from_km - start_km, 0.0),
                            min(to_km, starts_km[segment + 1]) - start_km,
                        )
                        least = min(
                            least,
                            _to_patch(
                                seen[segment], dip_squared, first, last, top_km, top_km + widths_km[size]
                            ),
                        )
                    _add(own, least, node_step, 1 / (columns * rows))
    return shares


@kernel
def exceedance(log_median: Floats, sigma: Floats, log_levels: Floats, truncation: float) -> Floats:
    """By row and level: the chance of exceeding it, as a mean over the columns. Levels increase."""
    rows, columns = log_median.shape
    chance, tail = np.zeros((rows, len(log_levels))), math.erfc(truncation / math.sqrt(2)) / 2
    for row in range(rows):
        for column in range(columns):
            for level in range(len(log_levels)):
                epsilon = (log_levels[level] - log_median[row, column]) / sigma[row, column]
                if epsilon >= truncation:
                    break
                certain = epsilon <= -min(truncation, 5.0)
                chance[row, level] += (
                    1.0 if certain else (math.erfc(epsilon / math.sqrt(2)) / 2 - tail) / (1 - 2 * tail)
                )
    return chance / columns
