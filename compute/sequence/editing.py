"""Changes to a sequence's events that the other tables must follow."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from compute.arrays import positions
from compute.sequence.tables import COLUMNS, OF_EVENTS, OPTIONAL, Sequence, complete, seconds_between, table

# What is said of an event, and of a pick, that holds wherever the event is put.
_BEYOND_LOCATION = ("event_type", "place", "magnitude_agency", "magnitude_error", "m0_nm", "waveform_files")
_OF_A_SOLUTION = ("cluster", "region", "ellipse_", "correlation_", "catalogue_")
OF_A_RAY = ["residual_s", "distance_km", "azimuth_deg", "takeoff_deg", "azimuth_sd_deg", "takeoff_sd_deg"]


def own_columns(events: pd.DataFrame) -> list[str]:
    """The user's, which hold wherever an event is put; not those that a location or a relocation added."""
    known = {
        *COLUMNS["events"],
        *OPTIONAL["events"],
        "quality",
        "caution",
        "shift_km",
        "stations",
        "depth_interval_km",
    }
    return [name for name in events if name not in known and not name.startswith(_OF_A_SOLUTION)]


def stack(name: str, base: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    if base.empty or added.empty:
        return added.reset_index(drop=True) if base.empty else base
    labels = [column for column, dtype in COLUMNS[name].items() if dtype == "category"]
    stacked = pd.concat([part.drop(columns=labels) for part in (base, added)], ignore_index=True)
    return table(
        name, stacked.assign(**{label: union_categoricals([base[label], added[label]]) for label in labels})
    )


def only_new(base: pd.DataFrame, added: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    if base.empty or added.empty:
        return added
    return added[~pd.MultiIndex.from_frame(added[key]).isin(pd.MultiIndex.from_frame(base[key]))]


def only_events(sequence: Sequence, events: pd.DataFrame) -> Sequence:
    """With these events in place of its own, and only the rows that belong to them."""

    def among(ids: pd.Series) -> np.ndarray:
        return positions(events["id"], ids) >= 0

    rows = {name: getattr(sequence, name) for name in OF_EVENTS}
    kept = {name: own[among(own["event_id"])].reset_index(drop=True) for name, own in rows.items()}
    delays = sequence.delays[among(sequence.delays["first_id"]) & among(sequence.delays["second_id"])]
    return replace(sequence, events=events.reset_index(drop=True), delays=delays, **kept)


def with_locations(sequence: Sequence, events: pd.DataFrame) -> Sequence:
    """Some of its events, at other hypocentres and origin times."""
    earlier = sequence.events.set_index("id").reindex(events["id"])
    described = {column: earlier[column].array for column in _BEYOND_LOCATION if column in earlier}
    described |= {column: earlier[column].array for column in own_columns(earlier) if column not in events}
    later_s = pd.Series(seconds_between(events["time"], earlier["time"]), events["id"])
    moved = only_events(sequence, events.assign(**described))
    without_rays = {
        name: getattr(moved, name).drop(columns=OF_A_RAY, errors="ignore")
        for name in ("picks", "amplitudes", "polarities")
    }
    return replace(moved, **without_rays, delays=retimed(moved.delays, later_s))


def retimed(delays: pd.DataFrame, later_s: pd.Series) -> pd.DataFrame:
    """Delays are of travel times, so they change when origin times do. `later_s` is by id."""
    first_s, second_s = (
        np.append(later_s.fillna(0), 0)[positions(later_s.index, delays[column])]
        for column in ("first_id", "second_id")
    )
    return delays.assign(
        delay_s=delays["delay_s"] - first_s + second_s,
        first_travel_time_s=delays["first_travel_time_s"] - first_s,
    )


def renamed(sequence: Sequence, new_ids: Mapping[str, str]) -> Sequence:
    def rename(name: str, *columns: str) -> pd.DataFrame:
        rows = getattr(sequence, name)
        ids = {column: rows[column].astype("str") for column in columns}
        return table(name, rows.assign(**{key: old.map(new_ids).fillna(old) for key, old in ids.items()}))

    if not new_ids:
        return sequence
    return replace(
        sequence,
        events=rename("events", "id"),
        delays=rename("delays", "first_id", "second_id"),
        decisions=rename("decisions", "kept_id"),
        **{name: rename(name, "event_id") for name in OF_EVENTS},
    )


def with_moments(sequence: Sequence, rows: pd.DataFrame, method: str) -> Sequence:
    """They replace those that the same method gave for the same events."""
    own = sequence.moments
    others = own[~((own["method"] == method) & own["event_id"].isin(rows["event_id"]))].reset_index(drop=True)
    return replace(sequence, moments=stack("moments", others, table("moments", rows.assign(method=method))))


def every_magnitude(sequence: Sequence) -> pd.DataFrame:
    """A table of magnitudes in which each event's own comes first."""
    own = complete("events", sequence.events).rename(columns={"id": "event_id"})
    others = complete("magnitudes", sequence.magnitudes)
    return pd.concat([own.loc[own["magnitude"].notna(), list(others)], others], ignore_index=True)
