"""One amplitude and one duration for each event and station, with its distance; and what was left out."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats, Integers, floats, positions
from compute.earth.geodesy import arc_km, surface_point_km
from compute.magnitude.parameters import MagnitudeParameters
from compute.magnitude.scales import GAIN, MM_PER_NM
from compute.messages import N_, Message, some_of
from compute.sequence.picks import first_arrivals_in_use
from compute.sequence.tables import MEASURED, Sequence, complete, located, seconds_between

_OTHER_SCALES = re.compile(r"(?i)^I?[AV]?M(b|s|w)|^I?V|snr|^A[BS]$")
_NM_IN = {"nm": 1.0, "um": 1e3, "µm": 1e3, "μm": 1e3, "m": 1e9}
_LONGEST_PERIOD_S, _FARTHEST_KM = 5.0, 2000.0
# For a station with no P pick.
_VP_KM_S = 6.0
_LEFT_OUT = {
    "not-positive": N_("Readings left out because they are zero or negative: {count:,} ({codes})."),
    "other-scale": N_(
        "Amplitudes left out because they are not of the kind that ML uses: {count:,} ({codes})."
    ),
    "unit": N_(
        "Amplitudes left out because their unit or instrument is unknown: {count:,} ({codes}). "
        "If they are Wood–Anderson amplitudes, say so under “Amplitudes of unknown unit” (--unknown-unit)."
    ),
    "distance": N_(
        "Readings left out because their station is not listed or their event has no location: {count:,} "
        "({codes})."
    ),
    "far": N_("Readings left out because their distance is zero or over 2,000 km: {count:,} ({codes})."),
}


class Readings(NamedTuple):
    """Both have `event` (its row), `station`, `epicentral_km` and `distance_km`, in order of event."""

    amplitudes: pd.DataFrame
    durations: pd.DataFrame
    warnings: list[Message]


def missing_readings(sequence: Sequence) -> Message | None:
    if sequence.amplitudes.empty:
        return Message(
            "These data have no amplitudes or coda durations. Add a bulletin that has them, or a table of "
            "event, "
            "station and amplitude (mm) or duration."
        )
    return None


def readings_of(sequence: Sequence, events: pd.DataFrame, parameters: MagnitudeParameters) -> Readings:
    event = positions(events["id"], sequence.amplitudes["event_id"])
    rows = complete("amplitudes", sequence.amplitudes).assign(event=event)[event >= 0]
    if (is_ours := rows["source"] == MEASURED).any():
        keys = [rows["event"], rows["station"], rows["duration_s"].isna()]
        rows = rows[is_ours == is_ours.groupby(keys, observed=True).transform("max")]
    epicentral_km = _epicentral_km(sequence, events, rows)
    listed = positions(sequence.stations["code"], rows["station"])
    height_km = np.nan_to_num(np.append(sequence.stations["elevation_m"], 0)[listed]) / 1000
    below_km = np.nan_to_num(floats(events, "depth_km")[rows["event"]] + height_km)
    is_duration = rows["duration_s"].notna().to_numpy()
    rows = rows.assign(
        epicentral_km=epicentral_km,
        distance_km=np.hypot(epicentral_km, below_km),
        amplitude_mm=floats(rows, "amplitude")
        * _by_text(rows["unit"], lambda unit: _mm_in(unit, parameters)),
        is_horizontal=_by_text(rows["channel"], lambda channel: not channel.upper().endswith("Z")).astype(
            bool
        ),
    )
    of_others = _by_text(rows["kind"], lambda kind: bool(_OTHER_SCALES.search(kind))).astype(bool)
    faults = {
        "not-positive": ~(rows["duration_s"].fillna(rows["amplitude"]) > 0),
        "other-scale": ~is_duration & (of_others | (rows["period_s"] > _LONGEST_PERIOD_S)),
        "unit": ~is_duration & rows["amplitude_mm"].isna(),
        "distance": rows["distance_km"].isna(),
        "far": ~rows["distance_km"].between(1e-3, _FARTHEST_KM),
    }
    fault = np.select(list(faults.values()), range(len(faults)), -1)
    warnings = [
        Message(_LEFT_OUT[name], count=int(own.sum()), codes=some_of(rows["station"][own].unique(), 5))
        for number, name in enumerate(faults)
        if (own := fault == number).any()
    ]
    durations = _by_station(rows[(fault < 0) & is_duration], "duration_s")
    lapse_s = durations["duration_s"] + _p_travel_times_s(sequence, events, durations)
    return Readings(
        _amplitudes(rows[(fault < 0) & ~is_duration]), durations.assign(lapse_s=lapse_s), warnings
    )


def _by_text(texts: pd.Series, meaning: Callable[[str], float]) -> Floats:
    """`meaning` is asked once for each distinct text."""
    codes, distinct = pd.factorize(texts.fillna(""))
    return np.array([meaning(text) for text in distinct], float)[codes]


def _mm_in(unit: str, parameters: MagnitudeParameters) -> float:
    """On a Wood–Anderson record of gain 2080, from zero to peak."""
    on_record = {"mm": 1.0, "mm-pp": 0.5}
    unit = parameters.unknown_unit if unit in ("", "mm p-p") else unit.lower()
    if unit in on_record:
        return on_record[unit] * GAIN / parameters.gain
    return _NM_IN.get(unit, np.nan) * MM_PER_NM


def _keys(event: Integers, station: pd.Series, codes: pd.Index) -> Integers:
    return np.asarray(event, np.int64) * (len(codes) + 1) + positions(codes, station) + 1


def _lookup(
    rows: pd.DataFrame, picks: pd.DataFrame, event: Integers, values: Floats, usable: Booleans
) -> Floats:
    """For each row, the value of the first usable pick of its event and station."""
    codes = rows["station"].cat.categories
    known = pd.Series(values, _keys(event, picks["station"], codes))[usable & (event >= 0)]
    return (
        known[~known.index.duplicated()].reindex(_keys(rows["event"], rows["station"], codes)).to_numpy(float)
    )


def _epicentral_km(sequence: Sequence, events: pd.DataFrame, rows: pd.DataFrame) -> Floats:
    """From the positions; failing those, as the files give it."""
    sources, receivers = (
        surface_point_km(latitude=floats(places, "latitude"), longitude=floats(places, "longitude"))
        for places in (events, sequence.stations)
    )
    sources[~located(events.assign(time=0))] = np.nan
    receivers = np.vstack([receivers, np.full(3, np.nan)])[
        positions(sequence.stations["code"], rows["station"])
    ]
    distance_km = arc_km(np.linalg.norm(sources[rows["event"]] - receivers, axis=1))
    distance_km = np.where(np.isnan(distance_km), floats(rows, "distance_km"), distance_km)
    picks = sequence.picks
    if np.isnan(distance_km).any() and "distance_km" in picks:
        given_km = floats(picks, "distance_km")
        of_picks = _lookup(rows, picks, positions(events["id"], picks["event_id"]), given_km, given_km >= 0)
        return np.where(np.isnan(distance_km), of_picks, distance_km)
    return distance_km


def _by_station(rows: pd.DataFrame, *columns: str) -> pd.DataFrame:
    grouped = rows.groupby(["event", "station"], observed=True)
    return grouped[[*columns, "epicentral_km", "distance_km"]].mean().reset_index()


def _amplitudes(rows: pd.DataFrame) -> pd.DataFrame:
    """The mean of a station's horizontals; its vertical only if it has none."""
    has_horizontal = rows.groupby(["event", "station"], observed=True)["is_horizontal"].transform("max")
    means = _by_station(rows[rows["is_horizontal"] == has_horizontal], "amplitude_mm", "is_horizontal")
    return means.assign(is_vertical=means.pop("is_horizontal") == 0)


def _p_travel_times_s(sequence: Sequence, events: pd.DataFrame, rows: pd.DataFrame) -> Floats:
    """A pick that is far from what the distance allows is from a wrong clock."""
    picks, expected_s = sequence.picks, floats(rows, "distance_km") / _VP_KM_S
    if rows.empty or picks.empty:
        return expected_s
    event = positions(events["id"], picks["event_id"])
    travel_s = seconds_between(picks["time"], events["time"].iloc[event])
    picked_s = _lookup(
        rows, picks, event, travel_s, first_arrivals_in_use(picks) & (picks["phase"] == "P").to_numpy()
    )
    return np.where(
        (picked_s > 0) & (np.abs(picked_s - expected_s) < 2 + 0.3 * expected_s), picked_s, expected_s
    )
