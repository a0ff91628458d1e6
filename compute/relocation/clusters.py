"""Clusters of linked events, each set out as a problem to be solved by itself."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from compute.arrays import Floats, Integers, floats, starts_of
from compute.earth.geodesy import LocalFrame, arc_km, surface_point_km
from compute.kernels import kernel
from compute.relocation.links import Links
from compute.relocation.parameters import RelocationParameters
from compute.relocation.screening import points_km
from compute.sequence.groups import numbered_by_size


class Rays(NamedTuple):
    """Each event, station and phase once, and for each delay its two rays."""

    event: Integers
    station: Integers
    phase: Integers
    first_of_delay: Integers
    second_of_delay: Integers


class Cluster(NamedTuple):
    """`members` are rows of the event table; `links` and `rays` number the events within the cluster."""

    number: int
    members: Integers
    links: Links
    rays: Rays
    station_points_km: Floats
    station_depth_km: Floats


def cluster_numbers(links: Links, event_count: int, min_links: int) -> Integers:
    """1 for the largest cluster, and so on; 0 for an event in none."""
    if min_links == 0:
        return np.isin(np.arange(event_count), np.concatenate([links.first, links.second])).astype(np.int64)
    delays = coo_array((links.sizes, (links.first, links.second)), shape=(event_count, event_count)).tocsr()
    _, component = connected_components(delays >= min_links, directed=False)
    return numbered_by_size(component, least=2)


def split_clusters(
    links: Links,
    numbers: Integers,
    events: pd.DataFrame,
    stations: pd.DataFrame,
    parameters: RelocationParameters,
) -> Iterator[Cluster]:
    link_numbers = np.where(numbers[links.first] == numbers[links.second], numbers[links.first], 0)
    links_of, members_of = (_rows_by_number(values, numbers.max()) for values in (link_numbers, numbers))
    latitude, longitude = floats(events, "latitude"), floats(events, "longitude")
    station_points = points_km(stations)
    station_depth_km = -np.nan_to_num(floats(stations, "elevation_m")) / 1000
    if not parameters.buried_stations:
        station_depth_km = np.minimum(station_depth_km, 0)

    for number in [parameters.cluster] if parameters.cluster else range(1, numbers.max() + 1):
        members = members_of[number]
        own = links if len(links_of[number]) == len(links.first) else links.take(links_of[number])
        if parameters.max_cluster_station_km is not None:
            centre = LocalFrame.around(latitude=latitude[members], longitude=longitude[members])
            chords = station_points - surface_point_km(latitude=centre.latitude, longitude=centre.longitude)
            near = arc_km(np.linalg.norm(chords, axis=1)) <= parameters.max_cluster_station_km
            own = own.keep_delays(np.repeat(near, 2)[own.channel])
        first, second = (np.searchsorted(members, ends).astype(np.int32) for ends in (own.first, own.second))
        own = own._replace(first=first, second=second)
        yield Cluster(
            number, members, own, _rays(own, len(members), len(stations)), station_points, station_depth_km
        )


def _rows_by_number(numbers: Integers, highest: int) -> list[Integers]:
    return np.split(
        np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers, minlength=highest + 1))
    )


def _rays(links: Links, event_count: int, station_count: int) -> Rays:
    ends = np.concatenate([links.first, links.second])
    ends_start = starts_of(np.bincount(ends, minlength=event_count))
    ray_of, event, channel = _number_rays(
        links, np.argsort(ends, kind="stable"), ends_start, 2 * station_count
    )
    return Rays(event, channel // 2, channel % 2, ray_of[0], ray_of[1])


@kernel
def _number_rays(
    links: Links, ends_by_event: Integers, ends_start: Integers, channel_count: int
) -> tuple[Integers, Integers, Integers]:
    """Number the rays event by event, so that the rays of one event lie together in memory."""
    ray_of = np.empty((2, len(links.channel)), np.uint32)
    ray_event, ray_channel = np.empty(ray_of.size, np.int32), np.empty(ray_of.size, np.int32)
    latest_ray = np.full(channel_count, -1)
    count = 0
    for event in range(len(ends_start) - 1):
        own_rays_from = count
        for end in ends_by_event[ends_start[event] : ends_start[event + 1]]:
            side, link = divmod(end, len(links.first))
            for delay in range(links.start[link], links.start[link + 1]):
                channel = links.channel[delay]
                if latest_ray[channel] < own_rays_from:
                    latest_ray[channel], ray_event[count], ray_channel[count] = count, event, channel
                    count += 1
                ray_of[side, delay] = latest_ray[channel]
    return ray_of, ray_event[:count].copy(), ray_channel[:count].copy()
