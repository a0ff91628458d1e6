"""What a sequence lacks, and where its tables disagree."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from compute.arrays import positions
from compute.earth.model import FALLBACK_MODEL, MODELS, VelocityModel
from compute.messages import Message, some_of
from compute.sequence.picks import with_edits
from compute.sequence.tables import PHASES, Sequence, located, seconds_between

_EARLIEST_S, _LATEST_S = 60, 1800


def nothing_to_draw(sequence: Sequence) -> Message:
    if sequence.events.empty:
        return Message("There are no events. Add a catalogue or a phase file.")
    return Message("These events have no accepted location. Locate them, or add a catalogue that has them.")


def missing_for_relocation(sequence: Sequence) -> Message | None:
    if not located(sequence.events).any():
        return nothing_to_draw(sequence)
    if sequence.picks.empty and sequence.delays.empty:
        return Message(
            "Relocation needs arrival times, and these data are only a catalogue. "
            "Add a phase file, a dt.ct or a dt.cc, with its station file."
        )
    if sequence.stations.empty:
        return Message("Relocation needs the stations' coordinates. Add a station file, such as station.dat.")
    return _no_station_known(sequence)


def missing_picks(sequence: Sequence) -> Message | None:
    if sequence.picks.empty and sequence.edits.empty:
        return Message("These data have no picks. Add a bulletin, such as a Nordic, QuakeML or phase file.")
    return None


def missing_for_location(sequence: Sequence) -> Message | None:
    if sequence.stations.empty and not sequence.picks.empty:
        return Message("Locating needs the stations' coordinates. Add a station file, such as STATION0.HYP.")
    return missing_picks(sequence) or _no_station_known(with_edits(sequence))


def model_for(sequence: Sequence, asked: VelocityModel | None) -> tuple[VelocityModel, list[Message]]:
    """The model to use, and a warning if it had to be made up for."""
    if model := asked or sequence.model:
        return model, []
    warning = Message(
        "No velocity model came with the data, so that of southern California was used. "
        "Give your network's own: depths depend on it."
    )
    return MODELS[FALLBACK_MODEL], [warning]


def _no_station_known(sequence: Sequence) -> Message | None:
    used = _uses_by_station(sequence)
    if not (positions(sequence.stations["code"], used.index) >= 0).any():
        return Message(
            "None of the stations of the picks and delays ({used}) is in the station list ({listed}). "
            "Add the right station file.",
            used=some_of(used.index, 4),
            listed=some_of(sequence.stations["code"], 4),
        )
    return None


def unknown_stations(sequence: Sequence) -> Iterator[Message]:
    used = _uses_by_station(sequence)
    unknown = used[positions(sequence.stations["code"], used.index) < 0].sort_values(
        ascending=False, kind="stable"
    )
    if len(unknown) and not sequence.stations.empty:
        yield Message(
            "Picks and delays left unused because their station is not in the station list: "
            "{count:,} ({codes}).",
            count=int(unknown.sum()),
            codes=some_of(unknown.index),
        )


def disagreements(sequence: Sequence) -> Iterator[Message]:
    yield from unknown_stations(sequence)
    ids, delays = sequence.events["id"], sequence.delays
    orphans = (positions(ids, delays["first_id"]) < 0) | (positions(ids, delays["second_id"]) < 0)
    if not ids.empty and orphans.any():
        named = set(delays.loc[orphans, "first_id"]) | set(delays.loc[orphans, "second_id"])
        yield Message(
            "Delays left unused because their event is not in the event list: {count:,} ({ids}).",
            count=int(orphans.sum()),
            ids=some_of(sorted(named - set(ids))),
        )
    picks = sequence.picks
    first_arrivals = picks[picks["phase"].isin(PHASES) & (picks["use"].isna() if "use" in picks else True)]
    if repeated := int(first_arrivals.duplicated(["event_id", "station", "phase"]).sum()):
        yield Message(
            "Picks that repeat a phase at a station, of which the first is used: {count:,}.", count=repeated
        )
    yield from _unlikely(sequence, first_arrivals)
    yield from _unknowns(sequence.events)


def _unknowns(events: pd.DataFrame) -> Iterator[Message]:
    placed = located(events)
    if count := int((~placed).sum()):
        yield Message(
            "Events with no location or no time, which are kept but not drawn: {count:,}.", count=count
        )
    if count := int((events["time"] > pd.Timestamp.now("UTC") + pd.Timedelta(days=1)).sum()):
        yield Message(
            "Events dated in the future: {count:,}. Two-digit years run from 1950 to 2049.", count=count
        )
    if count := int(((events["latitude"] == 0) & (events["longitude"] == 0)).sum()):
        yield Message("Events at 0°, 0°, which may stand for no location: {count:,}.", count=count)
    if count := int((placed & events["depth_km"].isna()).sum()):
        yield Message("Events with no depth, which are not in the sections: {count:,}.", count=count)


def _unlikely(sequence: Sequence, picks: pd.DataFrame) -> Iterator[Message]:
    """Signs that two files differ in their time zone, their ids or the sign of their longitudes."""
    events, stations = sequence.events, sequence.stations
    row = positions(events["id"], picks["event_id"])
    travel_s = seconds_between(picks["time"][row >= 0], events["time"].iloc[row[row >= 0]])
    if count := int(np.sum((travel_s < -_EARLIEST_S) | (travel_s > _LATEST_S))):
        yield Message(
            "Picks over a minute before their event, or half an hour after it: {count:,}. "
            "Check the files' time zones and ids.",
            count=count,
        )
    listed = stations[stations["code"].isin(picks["station"].unique())] if len(picks) else stations
    event_east, station_east = (
        rows["longitude"].median() if rows["longitude"].notna().any() else np.nan for rows in (events, listed)
    )
    if 20 < abs(event_east) < 160 and abs(event_east + station_east) < 5:
        yield Message(
            "The events and the stations have longitudes of opposite signs. One file may count west as "
            "positive."
        )


def _uses_by_station(sequence: Sequence) -> pd.Series:
    counts = [table["station"].value_counts() for table in (sequence.picks, sequence.delays)]
    used = pd.concat([count.set_axis(count.index.astype("str")) for count in counts]).groupby(level=0).sum()
    return used[used > 0]
