"""Pair each event with its nearest well-linked neighbours, and difference their picks, as ph2dt does."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from compute.arrays import Booleans, Floats, Integers, floats, positions, starts_of
from compute.earth.geodesy import MEAN_RADIUS_KM, arc_km, surface_point_km, vertical
from compute.kernels import in_parallel, inlined, kernel, slices
from compute.relocation.links import CATALOGUE, Links, channels
from compute.relocation.parameters import RelocationParameters
from compute.sequence.tables import PHASES, Sequence, seconds_between, table

# A delay is an outlier if it exceeds separation / speed + tolerance (Waldhauser 2001).
SLOWEST_KM_S = (4.0, 2.3)
TOLERANCE_S = 0.5
_CANDIDATES_AT_ONCE = 2_000_000


class _Picks(NamedTuple):
    """Usable picks, event by event, and where the events are."""

    start: Integers
    channel: Integers
    travel_time_s: Floats
    weight: Floats
    always_keep: Booleans
    distance_km: Floats
    hypocentre_km: Floats
    channel_count: int
    max_station_km: float


def pair_picks(sequence: Sequence, events: pd.DataFrame, parameters: RelocationParameters) -> Links:
    """Links between rows of `events`."""
    picks, eligible = _usable_picks(sequence, events, parameters)
    first, second, shared = _find_pairs(picks, eligible, parameters)

    def difference(part: slice) -> tuple[Integers, Integers, Floats, Floats]:
        return _difference(
            picks, first[part], second[part], int(shared[part].sum()), parameters.max_pair_delays
        )

    parts = in_parallel(difference, slices(len(first), 1000))
    sizes, channel, delay_s, weight = (np.concatenate(pieces) for pieces in zip(*parts, strict=True))
    return Links.of(first, second, np.full(len(first), CATALOGUE), sizes, channel, delay_s, weight)


def paired_delays(sequence: Sequence, events: pd.DataFrame, parameters: RelocationParameters) -> pd.DataFrame:
    """The pairing as a table of delays, for `dt.ct`."""
    links = pair_picks(sequence, events, parameters)
    picks, _ = _usable_picks(sequence, events, parameters)
    first, second = links.for_each_delay(links.first), links.for_each_delay(links.second)
    pick_keys = np.repeat(np.arange(len(events)), np.diff(picks.start)) * picks.channel_count + picks.channel
    first_picks = np.searchsorted(pick_keys, first.astype(np.int64) * picks.channel_count + links.channel)
    delays = {
        "first_id": pd.Categorical.from_codes(first, events["id"]),
        "second_id": pd.Categorical.from_codes(second, events["id"]),
        "station": pd.Categorical.from_codes(links.channel // 2, sequence.stations["code"]),
        "phase": pd.Categorical.from_codes(links.channel % 2, PHASES),
        "kind": "catalogue",
        "delay_s": links.delay_s,
        "weight": links.weight,
        "first_travel_time_s": picks.travel_time_s[first_picks],
    }
    return table("delays", delays)


def _usable_picks(
    sequence: Sequence, events: pd.DataFrame, parameters: RelocationParameters
) -> tuple[_Picks, Integers]:
    """The picks, and the events that have enough of them to be paired."""
    picks, stations = sequence.picks, sequence.stations
    event, channel = positions(events["id"], picks["event_id"]), channels(picks, stations)
    weight, always_keep = picks["weight"].to_numpy(), picks["always_keep"].to_numpy()
    heavy = (event >= 0) & (always_keep | (weight >= parameters.min_pick_weight))
    if "use" in picks:
        heavy &= picks["use"].isna().to_numpy()
    channel_count = 2 * len(stations)
    rows = np.flatnonzero(heavy & (channel >= 0))
    # Of two picks of one phase at one station, the first listed is used.
    rows = rows[np.unique(event[rows].astype(np.int64) * channel_count + channel[rows], return_index=True)[1]]

    where = {"latitude": floats(events, "latitude"), "longitude": floats(events, "longitude")}
    station_points = surface_point_km(
        latitude=floats(stations, "latitude"), longitude=floats(stations, "longitude")
    )
    chords = surface_point_km(**where)[event[rows]] - station_points[channel[rows] // 2]
    # ph2dt ranks neighbours in single precision. Under a metre either way, but it settles near ties alike,
    # and one pair more or less between two knots of events can shift them by ten metres.
    ranked = {name: degrees.astype(np.float32).astype(float) for name, degrees in where.items()}
    counts = np.bincount(event[rows], minlength=len(events))
    usable = _Picks(
        start=starts_of(counts),
        channel=channel[rows],
        travel_time_s=seconds_between(picks["time"].iloc[rows], events["time"].iloc[event[rows]]),
        weight=weight[rows],
        always_keep=always_keep[rows],
        distance_km=arc_km(np.linalg.norm(chords, axis=1)),
        # Depth is a fourth axis, so that distance here is the hypotenuse of epicentral distance and depth.
        hypocentre_km=np.column_stack([MEAN_RADIUS_KM * vertical(**ranked), floats(events, "depth_km")]),
        channel_count=channel_count,
        max_station_km=parameters.max_station_km,
    )
    recorded = np.bincount(event[heavy], minlength=len(events)) >= parameters.min_pair_delays
    linkable = counts >= min(parameters.min_neighbour_links, parameters.min_pair_delays)
    return usable, np.flatnonzero(recorded & linkable)


def _find_pairs(
    picks: _Picks, eligible: Integers, parameters: RelocationParameters
) -> tuple[Integers, Integers, Integers]:
    """Each pair once, with its number of shared picks. The search widens only for events that need it."""
    tree = KDTree(picks.hypocentre_km[eligible])
    event_of = np.append(eligible, -1)  # the tree answers len(eligible) for "no more within reach"
    count = max(min(2 * parameters.max_neighbours + 2, len(eligible)), 2)

    def search(events: Integers) -> tuple[Integers, Booleans]:
        distance_km, nearest = tree.query(
            picks.hypocentre_km[events], count, distance_upper_bound=parameters.max_separation_km
        )
        # Rounded catalogues have many ties. File order settles them, whatever the shape of the tree.
        nearest = np.take_along_axis(nearest, np.lexsort((nearest, distance_km.round(9))), axis=1)
        limits = parameters.max_neighbours, parameters.min_neighbour_links, parameters.min_pair_delays
        found, finished = _walk_neighbours(picks, events, event_of[nearest], *limits)
        finished |= count >= len(eligible)
        return found[finished[found[:, 0]]][:, 1:], finished

    found: list[Integers] = [np.empty((0, 3), np.int64)]
    searching = eligible
    while len(searching):
        batches = 2 * (1 + len(searching) * count // _CANDIDATES_AT_ONCE)
        results = in_parallel(search, [batch for batch in np.array_split(searching, batches) if len(batch)])
        found += [pairs for pairs, _ in results]
        searching = searching[~np.concatenate([finished for _, finished in results])]
        count = min(4 * count, len(eligible))
    first, second, shared = np.concatenate(found).T
    once = np.unique(first * len(picks.hypocentre_km) + second, return_index=True)[1]
    return first[once], second[once], shared[once]


@kernel
def _walk_neighbours(
    picks: _Picks,
    events: Integers,
    candidates: Integers,
    max_neighbours: int,
    min_links: int,
    min_delays: int,
) -> tuple[Integers, Booleans]:
    """Rows of (row of `events`, lower event, higher event, shared picks), and whose search is finished."""
    found = np.empty((candidates.size, 4), np.int64)
    finished = np.zeros(len(events), np.bool_)
    shared_picks, distance_km = _workspace(picks)
    total = 0
    for row, event in enumerate(events):
        neighbours = 0
        for other in candidates[row]:
            if other < 0 or neighbours >= max_neighbours:
                finished[row] = True
                break
            if other == event:
                continue
            shared = _share(picks, event, other, shared_picks, distance_km)
            neighbours += shared >= min_links
            if shared >= min_delays:
                found[total] = row, min(event, other), max(event, other), shared
                total += 1
    return found[:total], finished


@kernel
def _difference(
    picks: _Picks, first: Integers, second: Integers, capacity: int, max_delays: int
) -> tuple[Integers, Integers, Floats, Floats]:
    """The delays of each pair: those marked to be kept, and up to `max_delays` of the nearest others."""
    sizes = np.empty(len(first), np.int64)
    channel = np.empty(capacity, np.int32)
    delay_s, weight = np.empty(capacity, np.float32), np.empty(capacity, np.float32)
    shared_picks, distance_km = _workspace(picks)
    total = 0
    for pair in range(len(first)):
        shared = size = _share(picks, first[pair], second[pair], shared_picks, distance_km)
        if shared > max_delays:
            marked = 0
            for index in range(shared):
                if picks.always_keep[shared_picks[index, 0]] or picks.always_keep[shared_picks[index, 1]]:
                    distance_km[index] = -1
                    marked += 1
            size = min(shared, max_delays + marked)
            for _ in range(shared - size):
                distance_km[np.argmax(distance_km[:shared])] = -np.inf
        for index in range(shared):
            if distance_km[index] > -np.inf:
                one, two = shared_picks[index, 0], shared_picks[index, 1]
                channel[total] = picks.channel[one]
                delay_s[total] = picks.travel_time_s[one] - picks.travel_time_s[two]
                weight[total] = (picks.weight[one] + picks.weight[two]) / 2
                total += 1
        sizes[pair] = size
    return sizes, channel[:total], delay_s[:total], weight[:total]


@inlined
def _workspace(picks: _Picks) -> tuple[Integers, Floats]:
    return np.empty((picks.channel_count, 2), np.int64), np.empty(picks.channel_count)


@kernel
def _share(picks: _Picks, event: int, other: int, shared_picks: Integers, distance_km: Floats) -> int:
    """List the picks that two events share, less far stations and outliers, and return how many."""
    epicentral_km2 = 0.0
    for axis in range(3):
        epicentral_km2 += (picks.hypocentre_km[event, axis] - picks.hypocentre_km[other, axis]) ** 2
    separation_km = np.sqrt(
        epicentral_km2 + (picks.hypocentre_km[event, 3] - picks.hypocentre_km[other, 3]) ** 2
    )
    longest_p = separation_km / SLOWEST_KM_S[0] + TOLERANCE_S
    longest_s = separation_km / SLOWEST_KM_S[1] + TOLERANCE_S

    shared, one, two = 0, picks.start[event], picks.start[other]
    while one < picks.start[event + 1] and two < picks.start[other + 1]:
        order = picks.channel[one] - picks.channel[two]
        if order == 0:
            # Apollonius's theorem gives the distance from the middle of the pair.
            middle_km2 = (picks.distance_km[one] ** 2 + picks.distance_km[two] ** 2) / 2 - epicentral_km2 / 4
            delay = abs(picks.travel_time_s[one] - picks.travel_time_s[two])
            if middle_km2 <= picks.max_station_km**2 and delay <= (
                longest_s if picks.channel[one] % 2 else longest_p
            ):
                shared_picks[shared, 0], shared_picks[shared, 1] = one, two
                distance_km[shared] = np.sqrt(max(middle_km2, 0.0))
                shared += 1
        one += order <= 0
        two += order >= 0
    return shared
