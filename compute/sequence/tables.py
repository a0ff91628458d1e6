"""A sequence: a few plain tables with fixed column names and types."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import pandas as pd

from compute.earth.model import VelocityModel
from compute.messages import Message

TIME = "datetime64[us, UTC]"
PHASES = ("P", "S")
DELAY_KINDS = ("correlation", "catalogue")

# A table may hold more columns than these.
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
    "mechanisms": {"event_id": "str", "strike": "float64", "dip": "float64", "rake": "float64"},
    # A row for each vertex; `line` numbers the unbroken traces.
    "faults": {"line": "int64", "name": "str", "latitude": "float64", "longitude": "float64"},
    "places": {"name": "str", "latitude": "float64", "longitude": "float64"},
}


def table(name: str, data: Any = None) -> pd.DataFrame:
    """The named table from columns or records, with absent columns left blank."""
    if data is None:
        return _empty(name).copy(deep=False)
    frame = pd.DataFrame(data).reset_index(drop=True)
    columns = {}
    for column, dtype in COLUMNS[name].items():
        values = frame[column] if column in frame else pd.Series(None, index=frame.index, dtype=object)
        if dtype == TIME:
            values = pd.to_datetime(values, utc=True, format="ISO8601")
        elif dtype == "category" and values.dtype != "category":
            values = values.astype("str")
        elif dtype == "bool":
            values = values.eq(True)
        columns[column] = values.astype(dtype)
    return pd.DataFrame(columns | {column: frame[column] for column in frame if column not in columns})


@cache
def _empty(name: str) -> pd.DataFrame:
    return table(name, {})


@dataclass(frozen=True, eq=False)
class Sequence:
    """Everything that is known of some earthquakes.

    `settings` holds, by analysis, the parameters that control files set. `notes` is what the reading of
    the files has to tell the user.
    """

    events: pd.DataFrame = field(default_factory=lambda: table("events"))
    picks: pd.DataFrame = field(default_factory=lambda: table("picks"))
    stations: pd.DataFrame = field(default_factory=lambda: table("stations"))
    delays: pd.DataFrame = field(default_factory=lambda: table("delays"))
    mechanisms: pd.DataFrame = field(default_factory=lambda: table("mechanisms"))
    faults: pd.DataFrame = field(default_factory=lambda: table("faults"))
    places: pd.DataFrame = field(default_factory=lambda: table("places"))
    model: VelocityModel | None = None
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    synthetic: bool = False
    credit: str = ""
    notes: tuple[Message, ...] = ()

    def with_notes(self, *notes: Message) -> "Sequence":
        return replace(self, notes=(*self.notes, *notes))


def seconds_between(later: Any, earlier: Any) -> Any:
    """The difference of two columns of times, row by row."""
    return (later.to_numpy("datetime64[us]") - earlier.to_numpy("datetime64[us]")).astype("int64") / 1e6


def after(times: pd.Series, seconds: Any) -> pd.Series:
    return times + (seconds * 1e6).round().astype("timedelta64[us]")
