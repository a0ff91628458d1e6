"""Events that may be one earthquake, and what follows from deciding that they are."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Integers, floats, positions
from compute.earth.geodesy import arc_km, surface_point_km
from compute.messages import InputError, Message, some_of
from compute.sequence.editing import every_magnitude, only_events, only_new, renamed, retimed, stack
from compute.sequence.merge import KEYS
from compute.sequence.tables import OF_EVENTS, Sequence, complete, seconds_between, table

# Between networks: the limits within which the USGS's ComCat associates two solutions.
WITHIN_S, WITHIN_KM = 16.0, 100.0
_WITHIN_MAGNITUDE = 1.5
# Within one catalogue, close events are usually real; so they must share arrivals, or all but coincide.
_REREAD_S, _REREAD_KM, _SAME_PICK_S = 3.0, 30.0, 0.5
_REPEAT_S, _REPEAT_KM, _REPEAT_MAGNITUDE = 0.5, 1.0, 0.05
_MOST_NEIGHBOURS = 20


def find_duplicates(sequence: Sequence, *, seconds: float = WITHIN_S, km: float = WITHIN_KM) -> pd.DataFrame:
    """Undecided pairs: `first_id` (the one read first), `second_id`, `seconds` and `km` apart.

    An event is in one pair at most, its closest. One that has only picks stands at its first.
    """
    events = complete("events", sequence.events)
    moment = _moments(events, sequence.picks)
    first, second = _close_in_time(moment, seconds)
    points = surface_point_km(latitude=floats(events, "latitude"), longitude=floats(events, "longitude"))
    apart_s = np.abs(moment[first] - moment[second])
    apart_km = arc_km(np.linalg.norm(points[first] - points[second], axis=1))
    magnitude = floats(events, "magnitude")
    larger = np.abs(magnitude[first] - magnitude[second])

    source, agency = (pd.factorize(events[column])[0] for column in ("source", "agency"))
    two_agencies = (agency[first] != agency[second]) & (np.minimum(agency[first], agency[second]) >= 0)
    # A catalogue that draws on several agencies has already joined the solutions that it took for one.
    separate = (source[first] != source[second]) | (two_agencies & (apart_s <= _REREAD_S))
    separate &= ~_matched(sequence, events, first, second) & ~_matched(sequence, events, second, first)
    repeat = (apart_s <= _REPEAT_S) & (apart_km <= _REPEAT_KM) & ~(larger > _REPEAT_MAGNITUDE)
    near = ~separate & (apart_s <= _REREAD_S) & ~(apart_km > _REREAD_KM)
    reread = _share_arrivals(sequence, first, second, near)
    likely = ~(apart_km > km) & ((separate & ~(larger > _WITHIN_MAGNITUDE)) | repeat | reread)

    pairs = pd.DataFrame(
        {
            "first_id": events["id"].array[first[likely]],
            "second_id": events["id"].array[second[likely]],
            "seconds": apart_s[likely],
            "km": apart_km[likely],
        }
    )
    decided = sequence.decisions.rename(columns={"kept_id": "first_id", "other_id": "second_id"})
    return _closest(only_new(decided, pairs, ["first_id", "second_id"]), seconds, km)


def keep_apart(sequence: Sequence, pairs: Iterable[tuple[str, str]]) -> Sequence:
    """Record that these pairs, in the order in which they were found, are two earthquakes each."""
    rows = table("decisions", pd.DataFrame(list(pairs), columns=["kept_id", "other_id"]))
    return replace(sequence, decisions=stack("decisions", sequence.decisions, rows))


def unite(sequence: Sequence, pairs: Iterable[tuple[str, str]]) -> Sequence:
    """Of each pair the first stays, and gains the other's magnitudes, and the readings that it lacked."""
    kept_for = {other: kept for kept, other in pairs}
    if not kept_for:
        return sequence
    events = sequence.events
    if faulty := sorted(
        (set(kept_for) & set(kept_for.values())) | {*kept_for, *kept_for.values()} - set(events["id"])
    ):
        raise InputError(
            Message("These events are gone, or are both kept and merged away: {ids}.", ids=some_of(faulty))
        )
    gone = events["id"].isin(list(kept_for))
    staying, leaving = only_events(sequence, events[~gone]), only_events(sequence, events[gone])
    kept_ids = leaving.events["id"].map(kept_for)
    kept_times = events["time"].iloc[positions(events["id"], kept_ids)]
    later_s = pd.Series(seconds_between(kept_times, leaving.events["time"]), leaving.events["id"])
    delays = renamed(Sequence(delays=retimed(sequence.delays, later_s)), kept_for).delays
    heirs = renamed(replace(leaving, magnitudes=every_magnitude(leaving)), kept_for)
    own = replace(staying, magnitudes=every_magnitude(staying))
    gained = {name: only_new(getattr(own, name), getattr(heirs, name), KEYS[name]) for name in OF_EVENTS}
    decided = complete("events", leaving.events)[["id", "time", "source"]].add_prefix("other_")
    return replace(
        staying,
        **{name: stack(name, getattr(staying, name), rows) for name, rows in gained.items()},
        delays=delays[delays["first_id"].astype("str") != delays["second_id"].astype("str")],
        decisions=stack(
            "decisions", sequence.decisions, table("decisions", decided.assign(kept_id=kept_ids, same=True))
        ),
    )


def first_is_better(sequence: Sequence, pairs: pd.DataFrame) -> list[tuple[str, str]]:
    """The pairs for `unite`: the event read first stays, unless only the other has a location."""
    placed = set(sequence.events["id"][sequence.events["latitude"].notna()])
    return [
        (second, first) if second in placed and first not in placed else (first, second)
        for first, second in zip(pairs["first_id"], pairs["second_id"], strict=True)
    ]


def unite_all(sequence: Sequence) -> Sequence:
    """Again and again, since three networks may have located one earthquake."""
    while len(pairs := find_duplicates(sequence)):
        sequence = unite(sequence, first_is_better(sequence, pairs))
    return sequence


def _matched(sequence: Sequence, events: pd.DataFrame, row: Integers, other: Integers) -> Booleans:
    """Whether an event has already been united with one from the other's file."""
    united = sequence.decisions[sequence.decisions["same"]]
    if united.empty:
        return np.zeros(len(row), bool)
    asked = pd.MultiIndex.from_arrays([events["id"].iloc[row], events["source"].iloc[other]])
    return asked.isin(pd.MultiIndex.from_frame(united[["kept_id", "other_source"]]))


def _moments(events: pd.DataFrame, picks: pd.DataFrame) -> np.ndarray:
    times = events["time"]
    if times.isna().any() and len(picks):
        earliest = picks.groupby(picks["event_id"].astype("str"))["time"].min()
        times = times.fillna(earliest.reindex(events["id"]).set_axis(events.index))
    return (times.to_numpy("datetime64[us]") - np.datetime64(0, "us")) / np.timedelta64(1, "s")


def _close_in_time(moment: np.ndarray, seconds: float) -> tuple[Integers, Integers]:
    """Rows, the lesser first."""
    order, found = np.argsort(moment, kind="stable"), [np.empty((2, 0), np.int64)]
    for step in range(1, min(_MOST_NEIGHBOURS + 1, len(order))):
        close = np.flatnonzero(moment[order[step:]] - moment[order[:-step]] <= seconds)
        if not len(close):
            break
        found.append(np.sort([order[close], order[close + step]], axis=0))
    first, second = np.concatenate(found, axis=1)
    return first, second


def _share_arrivals(sequence: Sequence, first: Integers, second: Integers, asked: Booleans) -> Booleans:
    """Whether half or more of the phases that two events have at the same stations are the same arrivals."""
    picks = sequence.picks
    if picks.empty or not asked.any():
        return np.zeros(len(first), bool)
    arrivals = picks[["station", "phase", "time"]].assign(
        row=positions(sequence.events["id"], picks["event_id"])
    )
    arrivals = arrivals.drop_duplicates(["row", "station", "phase"])
    pairs = pd.DataFrame({"pair": np.flatnonzero(asked), "row": first[asked], "other": second[asked]})
    both = pairs.merge(arrivals).merge(
        arrivals.rename(columns={"row": "other"}), on=["other", "station", "phase"]
    )
    same = pd.Series(np.abs(seconds_between(both["time_x"], both["time_y"])) <= _SAME_PICK_S)
    return same.groupby(both["pair"]).mean().reindex(range(len(first))).ge(0.5).to_numpy()


def _closest(pairs: pd.DataFrame, seconds: float, km: float) -> pd.DataFrame:
    ranked = pairs.loc[(pairs["seconds"] / seconds + pairs["km"].fillna(km / 2) / km).sort_values().index]
    paired: set[str] = set()
    rows = []
    for row, first, second in zip(ranked.index, ranked["first_id"], ranked["second_id"], strict=True):
        if first not in paired and second not in paired:
            paired |= {first, second}
            rows.append(row)
    return pairs.loc[sorted(rows)].reset_index(drop=True)
