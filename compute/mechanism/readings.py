"""A sequence's first motions and S/P ratios as one table, each with its ray."""

import numpy as np
import pandas as pd

from compute.arrays import Booleans, floats, positions
from compute.earth.geodesy import paths_between
from compute.mechanism.parameters import MechanismParameters
from compute.messages import InputError, Message, some_of
from compute.sequence.stations import bare_codes
from compute.sequence.tables import UNNAMED, Sequence, complete, located

_RAY = ["distance_km", "azimuth_deg", "takeoff_deg", "azimuth_sd_deg", "takeoff_sd_deg"]
_NEAR_KM, _ENOUGH = 120.0, 20
# For events whose errors are unknown, and the most that is believed of those that are.
_USUAL_ERROR_KM, _LARGEST_ERROR_KM = {"horizontal_error_km": 1.0, "depth_error_km": 2.0}, 10.0


def missing_polarities(sequence: Sequence) -> Message | None:
    if any(
        "polarity" in rows and rows["polarity"].abs().gt(0).any()
        for rows in (sequence.polarities, sequence.picks, sequence.edits)
    ):
        return None
    return Message(
        "These data have no first motions. Add a bulletin with polarities, HASH's or FPFIT's input, or a "
        "table "
        "of rays; or mark them on the Waveforms page."
    )


def readings_of(sequence: Sequence, parameters: MechanismParameters) -> tuple[pd.DataFrame, list[Message]]:
    """In the order of the events. A row has a `polarity` or a `log_ratio`; it `is_used` if it has a ray too.

    `read` is the polarity as it came, before reversals and changes by hand. A ray that `is_traced` has no
    take-off angle yet.
    """
    if missing := missing_polarities(sequence):
        raise InputError(missing)
    motions = _first_motions(sequence)
    ratios = _ratios(sequence, parameters).merge(
        motions.drop_duplicates(["event_id", "station"])[["event_id", "station", *_RAY]], how="left"
    )
    rows = pd.concat([motions[motions["read"].notna() & (motions["weight"] > 0)], ratios], ignore_index=True)
    rows["event"] = positions(sequence.events["id"], rows["event_id"])
    rows = _with_rays(
        rows[rows["event"] >= 0].sort_values("event", kind="stable", ignore_index=True), sequence, parameters
    )
    changes = {(each.event_id, each.station): each.change for each in parameters.by_hand}
    rows["change"] = (
        [changes.get(key, "") for key in zip(rows["event_id"], rows["station"], strict=True)]
        if changes
        else ""
    )
    rows["is_reversed"] = is_reversed(rows, sequence.reversals)
    rows["polarity"] = rows["read"] * np.where(rows["is_reversed"] != (rows["change"] == "flipped"), -1, 1)
    has_ray = rows["azimuth_deg"].notna() & (rows["is_traced"] | rows["takeoff_deg"].notna())
    rows["is_used"] = has_ray & (rows["change"] != "dropped") & ~_is_far(rows, parameters.max_distance_km)
    lost = Message(
        "Polarities with no ray, since their station or their event has no place: {count:,} ({codes}).",
        count=int((~has_ray & rows["read"].notna()).sum()),
        codes=some_of(rows["station"][~has_ray & rows["read"].notna()].unique(), 5),
    )
    if not has_ray.any():
        raise InputError(
            Message(
                "The polarities have no rays. Add the stations, and locate the events; or give take-off "
                "angles."
            )
        )
    return rows[has_ray].reset_index(drop=True), [lost] * bool(lost.values["count"])


def is_reversed(rows: pd.DataFrame, reversals: pd.DataFrame) -> Booleans:
    """By each row's `station` and `time`. A period with an end or a start holds no event of unknown time."""
    listed = pd.DataFrame(
        {"station": bare_codes(rows["station"]), "time": rows["time"], "row": range(len(rows))}
    )
    both = listed.merge(reversals.assign(station=bare_codes(reversals["station"])))
    holds = (both["start"].isna() | (both["time"] >= both["start"])) & (
        both["end"].isna() | (both["time"] < both["end"])
    )
    return np.isin(np.arange(len(rows)), both["row"][holds])


def _first_motions(sequence: Sequence) -> pd.DataFrame:
    """A pick's comes before one with no time, and those of named stations before bare rays."""
    picks = complete("picks", sequence.picks)
    is_horizontal = picks["channel"].str.contains(r"[NERT]$").fillna(False)
    picks = picks[(picks["phase"] == "P") & picks["polarity"].notna() & ~is_horizontal]
    picks = picks.astype({"event_id": "str", "station": "str"}).sort_values("time", kind="stable")
    # A pick's weight is of its time: one that is too late to use may still show its direction.
    picks = (
        picks.drop_duplicates(["event_id", "station"])
        .sort_index()
        .assign(weight=lambda rows: rows["weight"].clip(lower=0.25))
    )
    listed = complete("polarities", sequence.polarities)
    is_picked = pd.MultiIndex.from_frame(listed[["event_id", "station"]]).isin(
        pd.MultiIndex.from_frame(picks[["event_id", "station"]])
    )
    columns = ["event_id", "station", "polarity", "weight", "onset", *_RAY]
    rows = pd.concat([picks.reindex(columns=columns), listed.loc[~is_picked, columns]], ignore_index=True)
    is_unnamed = rows["station"].str.startswith(UNNAMED)
    rows = rows[~(is_unnamed & rows["event_id"].isin(rows["event_id"][~is_unnamed].unique()))]
    is_sure = (rows["weight"] >= 1) & (rows["onset"] != "emergent")
    return rows.assign(is_sure=is_sure).rename(columns={"polarity": "read"}).drop(columns="onset")


def _ratios(sequence: Sequence, parameters: MechanismParameters) -> pd.DataFrame:
    """Where there are corrections, a channel that has none is left out, as in HASH."""
    rows = complete("ratios", sequence.ratios)
    rows = rows[
        (rows["ratio"] > 0)
        & ~(rows["signal_to_noise"] < parameters.least_signal_to_noise)
        & parameters.use_ratios
    ]
    # Short-period channels were once named V, and are now E.
    known = {
        (each.station, each.channel.replace("V", "E")): each.value for each in parameters.ratio_corrections
    }
    keys = zip(bare_codes(rows["station"]), rows["channel"].fillna("").str.replace("V", "E"), strict=True)
    corrections = np.array([known.get(key, np.nan if known else 0.0) for key in keys])
    return rows[["event_id", "station"]].assign(log_ratio=np.log10(rows["ratio"]) - corrections).dropna()


def _with_rays(rows: pd.DataFrame, sequence: Sequence, parameters: MechanismParameters) -> pd.DataFrame:
    events = sequence.events.assign(
        is_placed=located(sequence.events) & sequence.events["depth_km"].notna()
    ).iloc[rows["event"]]
    stations = sequence.stations.reset_index(drop=True).reindex(
        positions(sequence.stations["code"], rows["station"])
    )
    distance_km, azimuth_deg, _back = paths_between(events, stations)
    is_given = (
        rows["azimuth_deg"].notna() & rows["takeoff_deg"].between(0, 180) & (parameters.rays == "given")
    )
    is_traced = ~is_given & events["is_placed"].to_numpy() & ~np.isnan(distance_km)
    return rows.assign(
        time=events["time"].array,
        is_traced=is_traced,
        distance_km=rows["distance_km"].where(is_given & rows["distance_km"].notna(), distance_km),
        azimuth_deg=rows["azimuth_deg"].where(is_given, azimuth_deg),
        takeoff_deg=rows["takeoff_deg"].where(is_given),
        depth_km=floats(events, "depth_km"),
        height_km=np.nan_to_num(floats(stations, "elevation_m")) / 1000,
        **{
            name: np.minimum(np.nan_to_num(floats(events, name), nan=usual), _LARGEST_ERROR_KM)
            for name, usual in _USUAL_ERROR_KM.items()
        },
    )


def _is_far(rows: pd.DataFrame, limit_km: float | None) -> pd.Series:
    if limit_km is not None:
        return rows["distance_km"] > limit_km
    rank = rows["distance_km"].where(rows["read"].notna()).groupby(rows["event"]).rank(method="first")
    return (rows["distance_km"] > _NEAR_KM) & ~(rank <= _ENOUGH)
