"""From a sequence and parameters to the links, clusters and method of a relocation, or a clear refusal."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from compute.arrays import Integers, positions
from compute.earth.model import VelocityModel
from compute.earth.rays import medium_of
from compute.messages import InputError, Message
from compute.relocation.clusters import cluster_numbers
from compute.relocation.iteration import Method
from compute.relocation.links import CATALOGUE, CORRELATION, Links, links_from_table
from compute.relocation.pairing import pair_picks, paired_delays
from compute.relocation.parameters import RelocationParameters
from compute.relocation.schedule import Schedule, automatic_schedule
from compute.relocation.screening import screen
from compute.sequence.checks import missing_for_relocation, model_for, unknown_stations
from compute.sequence.selection import chosen_events
from compute.sequence.tables import Sequence, located


@dataclass(frozen=True)
class Plan:
    """`chosen` are the events asked for; `events` are those of them that have a hypocentre."""

    chosen: pd.DataFrame
    events: pd.DataFrame
    pairs_from_picks: int
    links: Links
    numbers: Integers
    model: VelocityModel
    method: Method
    warnings: tuple[Message, ...]


def make_plan(sequence: Sequence, parameters: RelocationParameters) -> Plan:
    if missing := missing_for_relocation(sequence):
        raise InputError(missing)
    chosen, events = _chosen_events(sequence, parameters)
    if len(events) < 2:
        raise InputError(
            Message(
                "Relocation needs at least two located events, and was given {count}. Select or add more.",
                count=len(events),
            )
        )
    links = _links(sequence, events, parameters)
    pairs_from_picks = int(np.count_nonzero(links.kind == CATALOGUE))
    schedule = parameters.schedule or automatic_schedule(
        has_correlation=bool((links.kind == CORRELATION).any()), has_catalogue=pairs_from_picks > 0
    )
    if parameters.damping is not None:
        schedule = tuple(row.model_copy(update={"damping": parameters.damping}) for row in schedule)
    links = screen(links, events, sequence.stations, parameters, schedule[0])
    numbers = cluster_numbers(links, len(events), parameters.min_cluster_links)
    _check_clusters(numbers, parameters)

    model, no_model = model_for(sequence, parameters.model)
    warnings = [*unknown_stations(sequence), *chosen_events(chosen, parameters.event_ids)[1], *no_model]
    method = _method(model, schedule, events, sequence.stations, parameters)
    return Plan(chosen, events, pairs_from_picks, links, numbers, model, method, tuple(warnings))


def catalogue_delays(sequence: Sequence, parameters: RelocationParameters) -> pd.DataFrame:
    """The differential times from picks that a relocation with these parameters starts from."""
    events = _chosen_events(sequence, parameters)[1]
    if _pairs_picks(sequence, parameters):
        return paired_delays(sequence, events, parameters)
    given = sequence.delays[sequence.delays["kind"] == "catalogue"]
    return given[
        (positions(events["id"], given["first_id"]) >= 0) & (positions(events["id"], given["second_id"]) >= 0)
    ]


def _chosen_events(sequence: Sequence, parameters: RelocationParameters) -> tuple[pd.DataFrame, pd.DataFrame]:
    chosen = chosen_events(sequence.events, parameters.event_ids)[0]
    return chosen, chosen[located(chosen) & chosen["depth_km"].notna()].reset_index(drop=True)


def _pairs_picks(sequence: Sequence, parameters: RelocationParameters) -> bool:
    return not sequence.picks.empty and (
        parameters.pair_again or not (sequence.delays["kind"] == "catalogue").any()
    )


def _links(sequence: Sequence, events: pd.DataFrame, parameters: RelocationParameters) -> Links:
    pairs_picks = parameters.data != "correlation" and _pairs_picks(sequence, parameters)
    kinds = {"correlation", "catalogue"} if parameters.data == "both" else {parameters.data}
    wanted = sequence.delays["kind"].isin(kinds - {"catalogue"} if pairs_picks else kinds)
    if not pairs_picks and not wanted.any():
        raise InputError(
            Message(
                "There are no delays of the kind chosen. Choose other delays, or add a dt.cc or a phase file."
            )
        )
    given = links_from_table(
        sequence.delays if wanted.all() else sequence.delays[wanted], events, sequence.stations
    )
    links = given.followed_by(pair_picks(sequence, events, parameters)) if pairs_picks else given
    if parameters.picked_stations_only and not sequence.picks.empty:
        picked = np.isin(
            np.arange(len(sequence.stations)), positions(sequence.stations["code"], sequence.picks["station"])
        )
        links = links.keep_delays(np.repeat(picked, 2)[links.channel])
    return links


def _check_clusters(numbers: Integers, parameters: RelocationParameters) -> None:
    if not numbers.any():
        raise InputError(
            Message(
                "No two of these {count:,} events are linked: a pair must lie within "
                "{separation:g} km and share "
                "{links} picks or delays. Select more events, or loosen these limits.",
                count=len(numbers),
                separation=parameters.max_separation_km,
                links=max(parameters.min_cluster_links, parameters.min_pair_delays),
            )
        )
    if parameters.cluster and parameters.cluster > numbers.max():
        raise InputError(
            Message(
                "There is no cluster {cluster}; the last is {last}.",
                cluster=parameters.cluster,
                last=int(numbers.max()),
            )
        )


def _method(
    model: VelocityModel,
    schedule: Schedule,
    events: pd.DataFrame,
    stations: pd.DataFrame,
    parameters: RelocationParameters,
) -> Method:
    ground_km = parameters.ground_km
    if ground_km is None:
        highest_km = -max(stations["elevation_m"].fillna(0).max(), 0) / 1000
        ground_km = highest_km if (events["depth_km"] < 0).any() else 0.0
    return Method(
        medium=medium_of(model),
        schedule=schedule,
        ground_km=ground_km,
        remove_above_ground=parameters.above_ground == "remove",
        undamped=parameters.solver == "undamped",
        guarded=parameters.guard_steps,
        from_centroid=parameters.start == "centroid",
    )
