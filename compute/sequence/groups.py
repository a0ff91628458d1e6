"""Groups of events by distance, for locations that no relocation has put in clusters."""

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from compute.arrays import Integers, floats
from compute.earth.geodesy import surface_point_km

_NEIGHBOURS = 8
_REACH_PER_SPACING = 2.0


def numbered_by_size(labels: Integers, least: int) -> Integers:
    """Renumber groups from 1 for the largest; those of fewer than `least` members become 0."""
    sizes = np.bincount(labels)
    numbers = np.empty(len(sizes), np.int64)
    numbers[np.argsort(-sizes, kind="stable")] = np.arange(1, len(sizes) + 1)
    return np.where(sizes >= least, numbers, 0)[labels]


def nearby_groups(events: pd.DataFrame) -> Integers:
    """Dense groups of epicentres, after DBSCAN (Ester et al. 1996); 0 for scattered events.

    The reach is twice the median distance to the eighth neighbour, so it suits any scale.
    """
    count = len(events)
    if count <= _NEIGHBOURS:
        return np.zeros(count, np.int64)
    points = surface_point_km(latitude=floats(events, "latitude"), longitude=floats(events, "longitude"))
    # Rounded catalogues repeat epicentres, which would be each other's only neighbours.
    points, point_of_event = np.unique(points, axis=0, return_inverse=True)
    if len(points) <= _NEIGHBOURS:
        return np.zeros(count, np.int64)
    distance_km, nearest = KDTree(points).query(points, _NEIGHBOURS + 1)
    reach_km = _REACH_PER_SPACING * np.median(distance_km[:, -1])
    dense = distance_km[:, -1] <= reach_km
    joins = dense[nearest] & (distance_km <= reach_km)
    # An event at the edge joins only its nearest dense neighbour, so that it bridges no gap.
    joins[~dense] &= np.cumsum(joins[~dense], axis=1) == 1
    graph = coo_array(
        (np.ones(joins.sum()), (np.nonzero(joins)[0], nearest[joins])), shape=(len(points),) * 2
    )
    return numbered_by_size(
        connected_components(graph, directed=False)[1][point_of_event], least=_NEIGHBOURS + 2
    )
