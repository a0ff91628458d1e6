"""A sequence: a few plain tables with fixed column names and types."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC
from functools import cache
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
import pyarrow as pa

from compute.earth.model import VelocityModel
from compute.messages import Message

TIME = "datetime64[us, UTC]"
_TEXT = pd.StringDtype("pyarrow", np.nan)
PHASES = ("P", "S")
# What a table of events starts with.
PLACE = ["id", "time", "latitude", "longitude", "depth_km", "magnitude"]
STREAM = ("network", "station", "location", "channel")
DELAY_KINDS = ("correlation", "catalogue")

# The columns that a table always has.
COLUMNS: dict[str, dict[str, str]] = {
    "events": {
        "id": "str",
        "time": TIME,
        "latitude": "float64",
        "longitude": "float64",
        "depth_km": "float64",
        "magnitude": "float64",
        "magnitude_type": "str",
        "horizontal_error_km": "float64",
        "depth_error_km": "float64",
        "rms_s": "float64",
    },
    "picks": {
        "event_id": "category",
        "station": "category",
        "phase": "category",
        "time": TIME,
        "weight": "float64",
        "always_keep": "bool",
    },
    "stations": {"code": "str", "latitude": "float64", "longitude": "float64", "elevation_m": "float64"},
    # delay_s is the first event's travel time minus the second's.
    "delays": {
        "first_id": "category",
        "second_id": "category",
        "station": "category",
        "phase": "category",
        "kind": "category",
        "delay_s": "float64",
        "weight": "float64",
        "first_travel_time_s": "float64",
    },
    # A coda duration is a row too.
    "amplitudes": {
        "event_id": "category",
        "station": "category",
        "kind": "str",
        "amplitude": "float64",
        "unit": "str",
        "period_s": "float64",
        "duration_s": "float64",
    },
    # Those beside the one in `events`.
    "magnitudes": {"event_id": "str", "magnitude": "float64", "magnitude_type": "str"},
    # First motions that came with no time. Those of picks are in `picks`.
    "polarities": {"event_id": "str", "station": "str", "polarity": "float64", "weight": "float64"},
    # The amplitude of S over that of P.
    "ratios": {"event_id": "str", "station": "str", "ratio": "float64"},
    # While a station was wired backwards: from `start` until before `end`. A blank is no limit.
    "reversals": {"station": "str", "start": TIME, "end": TIME},
    # An event's first row is its preferred one.
    "mechanisms": {"event_id": "str", "strike": "float64", "dip": "float64", "rake": "float64"},
    # `method` says where each came from. A row may have only the source's size.
    "moments": {"event_id": "str", "m0_nm": "float64", "method": "str"},
    # The user's changes to the pick that was imported with `imported_time`. A weight of 0 switches it off.
    "edits": {
        "event_id": "str",
        "station": "str",
        "phase": "str",
        "imported_time": TIME,
        "time": TIME,
        "weight": "float64",
    },
    # An unbroken run of samples in the `file` that has this digest.
    "records": dict.fromkeys(STREAM, "str")
    | {"start": TIME, "end": TIME, "rate_hz": "float64", "file": "str", "format": "str"},
    # See `waveforms.response`. A blank network or location stands for any, and a channel may have `?` or `*`.
    "responses": dict.fromkeys(STREAM, "str")
    | {"start": TIME, "end": TIME, "zeros": "str", "poles": "str", "gain": "float64"},
    # Where the user overruled the checks of a channel, such as `MX.CBX..HHZ`.
    "verdicts": {"event_id": "str", "stream": "str", "use": "bool"},
    # A row for each vertex; `line` numbers the unbroken traces.
    "faults": {"line": "int64", "name": "str", "latitude": "float64", "longitude": "float64"},
    # Rectangles that were fitted to hypocentres, by their centres.
    "planes": {"name": "str"}
    | dict.fromkeys(("latitude", "longitude", "depth_km", "strike", "dip", "rake"), "float64")
    | {"length_km": "float64", "width_km": "float64"},
    # See `hazard.sources`. The `outline` is JSON.
    "sources": dict.fromkeys(("name", "kind", "outline", "setting", "area_law", "ruptures", "caution"), "str")
    | dict.fromkeys(("m_min", "m_max", "b", "annual_rate", "slip_mm_yr", "rate_error"), "float64")
    | dict.fromkeys(("dip", "rake", "top_km", "bottom_km", "aspect_ratio"), "float64")
    | {"is_assumed": "bool"},
    "places": {"name": "str", "latitude": "float64", "longitude": "float64"},
    # What the user decided of possible duplicates. If they are the `same`, the other event is gone.
    "decisions": {
        "kept_id": "str",
        "other_id": "str",
        "other_time": TIME,
        "other_source": "str",
        "same": "bool",
    },
}
TENSOR_COLUMNS = tuple(f"m{axes}_nm" for axes in ("rr", "tt", "pp", "rt", "rp", "tp"))


def _typed(dtype: str, names: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), dtype)


# The columns that a table has only if some row has a value. It may hold others of the user's, too.
OPTIONAL: dict[str, dict[str, str]] = {
    "events": _typed("str", "event_type status agency magnitude_agency place source waveform_files")
    | _typed("float64", "magnitude_error time_error_s gap_deg nearest_km phase_count station_count m0_nm")
    | {"depth_fixed": "boolean"},
    # `use` is UNUSED, or DIFFERENCE where the clock is unknown and only S−P holds.
    "picks": _typed("str", "network channel phase_name onset use")
    | _typed("float64", "polarity uncertainty_s residual_s distance_km azimuth_deg takeoff_deg")
    | _typed("float64", "back_azimuth_deg apparent_speed_km_s"),
    "stations": _typed("str", "network name")
    | _typed("float64", "p_delay_s s_delay_s ml_correction md_correction"),
    "amplitudes": _typed("str", "network channel source") | {"time": TIME, "distance_km": "float64"},
    "places": _typed("float64", "population vs30_m_s"),
    "magnitudes": {"magnitude_agency": "str", "magnitude_error": "float64"},
    # An edit that `is_added` is a pick of the user's own. A polarity of 0 takes the imported one away.
    "edits": {"polarity": "float64", "is_added": "boolean"},
    "records": _typed("float64", "azimuth_deg dip_deg latitude longitude elevation_m origin_after_s")
    | _typed("float64", "event_latitude event_longitude event_depth_km event_magnitude")
    | {"unit": "str"},
    "responses": _typed("float64", "azimuth_deg dip_deg") | {"is_typed": "boolean"},
    "moments": _typed("float64", "log_m0_error corner_hz radius_m stress_drop_mpa"),
    "polarities": _typed("str", "network channel onset")
    | _typed("float64", "distance_km azimuth_deg takeoff_deg azimuth_sd_deg takeoff_sd_deg"),
    "ratios": _typed("str", "network channel") | {"signal_to_noise": "float64"},
    # `method` and `grade` are of those solved here.
    "mechanisms": _typed("float64", " ".join(["m0_nm", *TENSOR_COLUMNS, "uncertainty_deg"]))
    | _typed("str", "method grade"),
}
UNUSED, DIFFERENCE = "no", "difference"
REJECTED = "rejected"
# What the made-up name of a polarity with no station starts with.
UNNAMED = "#"
# The `source` of an amplitude that was measured here, and comes before an imported one.
MEASURED = "measured"
# The tables whose rows belong to one event.
OF_EVENTS = (
    "picks",
    "amplitudes",
    "magnitudes",
    "polarities",
    "ratios",
    "mechanisms",
    "moments",
    "edits",
    "verdicts",
)


def table(name: str, data: Any = None) -> pd.DataFrame:
    """The named table from columns or records, with absent columns left blank."""
    if data is None:
        return _empty(name).copy(deep=False)
    frame = pd.DataFrame(data).reset_index(drop=True)
    given, optional = dict(frame.items()), OPTIONAL.get(name, {})
    blank = pd.Series(None, index=frame.index, dtype=object)
    columns = {column: _as(given.pop(column, blank), dtype) for column, dtype in COLUMNS[name].items()}
    for column, values in given.items():
        if column not in optional:
            # One file may have numbers under a heading where another has words.
            columns[column] = values.astype("str") if values.dtype == object else values
        elif values.notna().any():
            columns[column] = _as(values, optional[column])
    return pd.DataFrame(columns)


def table_of_lists(name: str, columns: Mapping[str, Any]) -> pd.DataFrame:
    """As `table`, but quicker, from lists of the right types. Times are microseconds from 1970."""
    count, always, arrays = len(next(iter(columns.values()))), COLUMNS[name], {}
    for column, dtype in always.items():
        arrays[column] = _array(columns.get(column) or [None] * count, dtype)
    for column, values in columns.items():
        if column not in always and any(value is not None and value == value for value in values):
            arrays[column] = _array(values, OPTIONAL[name][column])
    return pd.DataFrame(arrays, copy=False)


def _array(values: Any, dtype: str) -> Any:
    if dtype == TIME:
        return pd.DatetimeIndex(np.array(values, "datetime64[us]"), tz=UTC).array
    if dtype == "category":
        codes = {label: code for code, label in enumerate(sorted(set(values)))}
        labels = pd.CategoricalDtype(pd.Index(_array(list(codes), "str")))
        return pd.Categorical.from_codes(
            np.array([codes[value] for value in values], int), dtype=labels, validate=False
        )
    if dtype == "str":
        return pd.arrays.ArrowStringArray(pa.array(values, pa.large_string()), dtype=_TEXT)
    return np.array(values, dtype) if dtype in ("float64", "bool") else pd.array(values, dtype)


def complete(name: str, rows: pd.DataFrame) -> pd.DataFrame:
    """With every optional column, blank where it was absent."""
    blank = pd.Series(None, index=rows.index, dtype=object)
    return rows.assign(
        **{column: _as(blank, dtype) for column, dtype in OPTIONAL[name].items() if column not in rows}
    )


def _as(values: pd.Series, dtype: str) -> pd.Series:
    if values.dtype == dtype:
        return values
    if dtype == TIME:
        values = pd.to_datetime(values, utc=True, format="ISO8601")
    elif dtype == "category":
        values = values.astype("str")
    elif dtype == "bool":
        values = values.eq(True)
    return values.astype(dtype)


def located(events: pd.DataFrame) -> pd.Series:
    """Which events have a time and an epicentre that their locator stood by."""
    known = events[["time", "latitude", "longitude"]].notna().all(axis=1)
    return known & (events["status"] != REJECTED) if "status" in events else known


@cache
def _empty(name: str) -> pd.DataFrame:
    return table(name, {})


@dataclass(frozen=True, eq=False, repr=False)
class Sequence:
    """Everything that is known of some earthquakes.

    `settings` holds, by analysis, the parameters that control files set. `notes` is what the reading of
    the files has to tell the user. `files` opens those of the `records`.
    """

    events: pd.DataFrame = field(default_factory=lambda: table("events"))
    picks: pd.DataFrame = field(default_factory=lambda: table("picks"))
    stations: pd.DataFrame = field(default_factory=lambda: table("stations"))
    delays: pd.DataFrame = field(default_factory=lambda: table("delays"))
    amplitudes: pd.DataFrame = field(default_factory=lambda: table("amplitudes"))
    magnitudes: pd.DataFrame = field(default_factory=lambda: table("magnitudes"))
    mechanisms: pd.DataFrame = field(default_factory=lambda: table("mechanisms"))
    polarities: pd.DataFrame = field(default_factory=lambda: table("polarities"))
    ratios: pd.DataFrame = field(default_factory=lambda: table("ratios"))
    reversals: pd.DataFrame = field(default_factory=lambda: table("reversals"))
    planes: pd.DataFrame = field(default_factory=lambda: table("planes"))
    moments: pd.DataFrame = field(default_factory=lambda: table("moments"))
    edits: pd.DataFrame = field(default_factory=lambda: table("edits"))
    records: pd.DataFrame = field(default_factory=lambda: table("records"))
    responses: pd.DataFrame = field(default_factory=lambda: table("responses"))
    verdicts: pd.DataFrame = field(default_factory=lambda: table("verdicts"))
    faults: pd.DataFrame = field(default_factory=lambda: table("faults"))
    sources: pd.DataFrame = field(default_factory=lambda: table("sources"))
    places: pd.DataFrame = field(default_factory=lambda: table("places"))
    decisions: pd.DataFrame = field(default_factory=lambda: table("decisions"))
    model: VelocityModel | None = None
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    synthetic: bool = False
    credit: str = ""
    notes: tuple[Message, ...] = ()
    files: Mapping[str, Callable[[], BinaryIO]] = field(default_factory=dict)

    def __repr__(self) -> str:
        sizes = (f"{name}={size}" for name in COLUMNS if (size := len(getattr(self, name))))
        return f"Sequence({', '.join(sizes)})"

    def with_notes(self, *notes: Message) -> "Sequence":
        return replace(self, notes=(*self.notes, *notes))


def seconds_between(later: Any, earlier: Any) -> Any:
    """The difference of two columns of times, row by row; NaN where either is unknown."""
    return (later.to_numpy("datetime64[us]") - earlier.to_numpy("datetime64[us]")) / np.timedelta64(1, "s")


def after(times: pd.Series, seconds: Any) -> pd.Series:
    return times + (seconds * 1e6).round().astype("timedelta64[us]")
