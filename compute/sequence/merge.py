"""Join sequences read from several files."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from compute.arrays import positions
from compute.messages import InputError, Message, in_file, some_of
from compute.sequence import ids
from compute.sequence.editing import only_events, only_new, own_columns, renamed, stack
from compute.sequence.tables import COLUMNS, STREAM, Sequence, located, seconds_between, table

# Two solutions with one id are one event only if their origin times are this close.
SAME_EVENT_S = 30.0
_SAME_HYPOCENTRE = {"latitude": 1e-4, "longitude": 1e-4, "depth_km": 0.01}
_SIZES = ("magnitude_type", "magnitude", "m0_nm")
_SAME_STATION = {"latitude": 1e-4, "longitude": 1e-4, "elevation_m": 1}
# Rows that agree in these columns say the same thing.
KEYS = {
    "picks": ["event_id", "station", "phase"],
    "delays": ["first_id", "second_id", "station", "phase", "kind"],
    "amplitudes": ["event_id", "station", "kind"],
    "magnitudes": list(COLUMNS["magnitudes"]),
    "mechanisms": ["event_id"],
    "polarities": ["event_id", "station"],
    "ratios": ["event_id", "station"],
    "reversals": list(COLUMNS["reversals"]),
    "planes": ["name"],
    "sources": ["name", "outline", "m_min", "m_max"],
    "moments": ["event_id", "method"],
    "edits": ["event_id", "station", "phase", "imported_time"],
    "records": ["file"],
    "responses": [*STREAM, "start", "gain"],
    "verdicts": ["event_id", "stream"],
    "places": list(COLUMNS["places"]),
    "decisions": ["kept_id", "other_id"],
}


def merge(base: Sequence, added: Sequence, name: str, *, ids_are_fixed: bool = True) -> Sequence:
    """Add the content of the file `name`.

    Where both have an event, pick, delay or station, the base's stays and a note says so if they differ.
    A velocity model or a setting that is added replaces the base's. An id that the base gives to another
    event is changed, unless ids are fixed because other files refer to them: then it is refused.
    """
    added, notes = _fitted_to(base, added, name, ids_are_fixed)
    added = _with_spare_magnitudes(base.events, added)
    new = {table: only_new(getattr(base, table), getattr(added, table), key) for table, key in KEYS.items()}
    if repeated := sum(len(getattr(added, table)) - len(new[table]) for table in ("picks", "delays")):
        notes.append(
            Message("picks and delays already present, of which the earlier stay: {count:,}", count=repeated)
        )
    if repeated := sum(
        len(getattr(added, table)) - len(new[table]) for table in ("amplitudes", "mechanisms")
    ):
        notes.append(
            Message(
                "amplitudes and mechanisms already present, of which the earlier stay: {count:,}",
                count=repeated,
            )
        )
    notes += _station_conflicts(base.stations, added.stations)
    analyses = {**base.settings, **added.settings}
    return Sequence(
        events=_events(base.events, added.events),
        stations=_stations(base.stations, added.stations),
        faults=_faults(base.faults, added.faults),
        **{table: stack(table, getattr(base, table), rows) for table, rows in new.items()},
        files={**added.files, **base.files},
        model=added.model or base.model,
        settings={key: {**base.settings.get(key, {}), **added.settings.get(key, {})} for key in analyses},
        synthetic=base.synthetic or added.synthetic,
        credit=base.credit if added.credit in base.credit else f"{base.credit} {added.credit}".strip(),
        notes=(*base.notes, *added.notes, *(in_file(name, note) for note in notes)),
    )


def _fitted_to(
    base: Sequence, added: Sequence, name: str, ids_are_fixed: bool
) -> tuple[Sequence, list[Message]]:
    """`added`, with ids that mean in it what they mean in the base."""
    notes: list[Message] = []
    if base.events.empty or added.events.empty:
        return added, notes
    gone = base.decisions[base.decisions["same"]].merge(added.events, left_on="other_id", right_on="id")
    gone = gone["id"][~(np.abs(seconds_between(gone["time"], gone["other_time"])) > SAME_EVENT_S)]
    if len(gone):
        added = only_events(added, added.events[~added.events["id"].isin(gone)])
        notes.append(Message("events left out as duplicates that you merged: {count:,}", count=len(gone)))

    shared = ["id", "time", "magnitude", "magnitude_type", *_SAME_HYPOCENTRE]
    both = base.events[shared].merge(added.events[shared], on="id", suffixes=("", "_added"))
    moved = _differ(both, _SAME_HYPOCENTRE)
    of_another_type = both["time_added"].isna() & (both["magnitude_type"] != both["magnitude_type_added"])
    # An id made from the time proves nothing: whether those are one event is for the user to decide.
    others = (np.abs(seconds_between(both["time"], both["time_added"])) > SAME_EVENT_S) | (
        moved & both["id"].str.fullmatch(ids.MADE_UP)
    )
    if others.any() and ids_are_fixed:
        cause = Message(
            "it gives ids that are in use to other events ({ids}). "
            "Open it as a project of its own, or renumber it",
            ids=some_of(both["id"][others]),
        )
        raise InputError(in_file(name, cause))
    if others.any():
        old = both["id"][others].tolist()
        new = ids.unique(old, [*base.events["id"], *added.events["id"]])
        added = renamed(added, dict(zip(old, new, strict=True)))
        if given := [name for name in new if not re.fullmatch(ids.MADE_UP, name)]:
            notes.append(
                Message(
                    "events whose id was in use, and got another: {count:,} ({ids})",
                    count=len(given),
                    ids=some_of(given, 3),
                )
            )
    if count := int((moved & ~others).sum()):
        notes.append(
            Message(
                "events already present at another place, of which the earlier stay: {count:,}", count=count
            )
        )
    if count := int((_differ(both, {"magnitude": 0.051}) & ~others & ~of_another_type).sum()):
        notes.append(
            Message(
                "events already present with another magnitude, of which the earlier stay: {count:,}",
                count=count,
            )
        )
    return added, notes


def _events(base: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    """An event that had no location takes one."""
    if base.empty or added.empty:
        return stack("events", base, added)
    waiting = ~located(base) & (positions(added["id"][located(added)], base["id"]) >= 0)
    kept = base[~waiting].reset_index(drop=True)
    events = stack("events", kept, only_new(kept, added, ["id"]))
    # What a table of measures says of an event stays with it.
    measures = pd.concat([base[waiting], added[~located(added)]]).drop_duplicates("id").set_index("id")
    names = [
        name
        for name in (*_SIZES, *own_columns(measures))
        if name in measures and measures[name].notna().any()
    ]
    for name in names:
        given = events["id"].map(measures[name])
        lacking = events["magnitude"].isna() if name == "magnitude_type" else True
        events[name] = events[name].mask(events[name].isna() & lacking, given) if name in events else given
    return table("events", events) if names else events


def _with_spare_magnitudes(base: pd.DataFrame, added: Sequence) -> Sequence:
    """Those of a table of measures, for events that have one of another type."""
    if base.empty or added.events.empty:
        return added
    both = added.events[["id", "time", "magnitude", "magnitude_type"]].merge(
        base[["id", "magnitude", "magnitude_type"]].dropna(subset="magnitude"),
        on="id",
        suffixes=("", "_base"),
    )
    spare = both[
        both["time"].isna()
        & both["magnitude_type"].notna()
        & (both["magnitude_type"] != both["magnitude_type_base"])
    ]
    rows = table(
        "magnitudes", spare[["id", "magnitude", "magnitude_type"]].rename(columns={"id": "event_id"})
    )
    return replace(added, magnitudes=stack("magnitudes", rows, added.magnitudes))


def _stations(base: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    if base.empty or added.empty:
        return stack("stations", base, added)
    if "network" in base and "network" in added:
        holder = added["code"].map(base.set_index("code")["network"])
        foreign = holder.notna() & added["network"].notna() & (holder != added["network"])
        added = added.assign(code=added["code"].mask(foreign, added["network"] + "." + added["code"]))
        added = added.drop_duplicates("code")
    elevations = base["elevation_m"].fillna(base["code"].map(added.set_index("code")["elevation_m"]))
    return stack("stations", base.assign(elevation_m=elevations), only_new(base, added, ["code"]))


def _faults(base: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    if base.empty or added.empty:
        return stack("faults", base, added)
    new_lines = only_new(base, added, ["name", "latitude", "longitude"])["line"]
    added = added[added["line"].isin(new_lines)]
    return stack("faults", base, added.assign(line=added["line"] + base["line"].max() + 1))


def _station_conflicts(base: pd.DataFrame, added: pd.DataFrame) -> list[Message]:
    if base.empty or added.empty:
        return []
    both = base.merge(added, on="code", suffixes=("", "_added"))
    moved = _differ(both, _SAME_STATION)
    if "network_added" in both:
        moved &= ~(both["network"] != both["network_added"]) | both[["network", "network_added"]].isna().any(
            axis=1
        )
    cause = Message(
        "stations already present at another place, of which the earlier stay: {codes}",
        codes=some_of(both["code"][moved]),
    )
    return [cause] if moved.any() else []


def _differ(both: pd.DataFrame, tolerances: dict[str, float]) -> pd.Series:
    gaps = {
        column: (both[column] - both[f"{column}_added"]).abs() > limit for column, limit in tolerances.items()
    }
    return pd.DataFrame(gaps).any(axis=1)
