"""What a sequence lacks, and where its tables disagree."""

from collections.abc import Iterator

import pandas as pd

from compute.arrays import positions
from compute.messages import Message, some_of
from compute.sequence.tables import Sequence


def missing_for_relocation(sequence: Sequence) -> Message | None:
    if sequence.events.empty:
        return Message("There are no events. Add a phase file or an event.dat.")
    if sequence.picks.empty and sequence.delays.empty:
        return Message(
            "Relocation needs arrival times, and these data are only a catalogue. "
            "Add a phase file, a dt.ct or a dt.cc, with its station file."
        )
    if sequence.stations.empty:
        return Message("Relocation needs the stations' coordinates. Add a station file, such as station.dat.")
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
    if repeated := int(sequence.picks.duplicated(["event_id", "station", "phase"]).sum()):
        yield Message(
            "Picks that repeat a phase at a station, of which the first is used: {count:,}.", count=repeated
        )


def _uses_by_station(sequence: Sequence) -> pd.Series:
    counts = [table["station"].value_counts() for table in (sequence.picks, sequence.delays)]
    used = pd.concat([count.set_axis(count.index.astype("str")) for count in counts]).groupby(level=0).sum()
    return used[used > 0]
