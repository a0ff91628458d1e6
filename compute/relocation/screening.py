"""Which delays may enter a relocation at all: by phase, by separation, and by the stations' geometry."""

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats, floats
from compute.earth.geodesy import arc_km, east_and_north, surface_point_km
from compute.relocation.links import CORRELATION, Links
from compute.relocation.parameters import RelocationParameters
from compute.relocation.schedule import IterationSet
from compute.sequence.tables import PHASES


def points_km(table: pd.DataFrame) -> Floats:
    return surface_point_km(latitude=floats(table, "latitude"), longitude=floats(table, "longitude"))


def screen(
    links: Links,
    events: pd.DataFrame,
    stations: pd.DataFrame,
    parameters: RelocationParameters,
    opening: IterationSet,
) -> Links:
    """Pairs beyond the reach of the schedule's `opening` row go now, so that they do not join clusters."""
    kept = np.ones(len(links.channel), bool)
    if parameters.phases != "both":
        kept &= links.channel % 2 == PHASES.index(parameters.phases)
    if opening.correlation_km or opening.catalogue_km:
        hypocentres = np.column_stack([points_km(events), floats(events, "depth_km")])
        separation_km = np.linalg.norm(hypocentres[links.first] - hypocentres[links.second], axis=1)
        reach_km = np.where(
            links.kind == CORRELATION, opening.correlation_km or np.inf, opening.catalogue_km or np.inf
        )
        kept &= links.for_each_delay(separation_km <= reach_km)
    links = links.keep_delays(kept)

    if parameters.min_pair_station_km is not None or parameters.max_pair_station_km is not None:
        distance_km = arc_km(np.linalg.norm(_to_stations(links, events, stations), axis=1))
        nearest, farthest = parameters.min_pair_station_km or 0, parameters.max_pair_station_km or np.inf
        links = links.keep_delays((distance_km >= nearest) & (distance_km <= farthest))
    if parameters.max_gap_deg is not None and len(links.first):
        links = links.keep_delays(_surrounded(links, events, stations, parameters.max_gap_deg))
    return links


def _to_stations(links: Links, events: pd.DataFrame, stations: pd.DataFrame) -> Floats:
    return points_km(stations)[links.channel // 2] - points_km(events)[links.for_each_delay(links.first)]


def _surrounded(links: Links, events: pd.DataFrame, stations: pd.DataFrame, max_gap_deg: float) -> Booleans:
    """Whether each delay's pair, with its delays of both kinds, has no wider azimuthal gap."""
    chords, event = _to_stations(links, events, stations), links.for_each_delay(links.first)
    east, north = east_and_north(latitude=floats(events, "latitude"), longitude=floats(events, "longitude"))
    azimuth = np.degrees(np.arctan2((chords * east[event]).sum(axis=1), (chords * north[event]).sum(axis=1)))
    keys = links.first.astype(np.int64) * len(events) + links.second
    pair = links.for_each_delay(np.unique(keys, return_inverse=True)[1])
    order = np.lexsort((azimuth, pair))
    opening = np.flatnonzero(np.diff(pair[order], prepend=-1))
    following = np.roll(azimuth[order], -1)
    following[np.append(opening[1:], len(order)) - 1] = azimuth[order][opening] + 360
    return (np.maximum.reduceat(following - azimuth[order], opening) <= max_gap_deg)[pair]
