"""Events as CSV."""

import pandas as pd

from compute.sequence.tables import Sequence

_DECIMALS = {"latitude": 6, "longitude": 6, "depth_km": 4}


def write(sequence: Sequence) -> str:
    """The usual columns first; then any other that is not empty."""
    events = sequence.events
    leading = ["id", "time", "latitude", "longitude", "depth_km", "magnitude"]
    others = [column for column in events if column not in leading and events[column].notna().any()]
    columns = {column: _as_text(events[column]) for column in leading + others}
    return pd.DataFrame(columns | ({"synthetic": "true"} if sequence.synthetic else {})).to_csv(
        index=False, lineterminator="\n"
    )


def _as_text(values: pd.Series) -> pd.Series:
    if isinstance(values.dtype, pd.DatetimeTZDtype):
        return values.dt.round("ms").dt.strftime("%Y-%m-%dT%H:%M:%S.%f").str[:-3] + "Z"
    if pd.api.types.is_float_dtype(values):
        decimals = _DECIMALS.get(str(values.name))
        return values.round(decimals) if decimals else values.map("{:.6g}".format, na_action="ignore")
    if pd.api.types.is_string_dtype(values):
        # A spreadsheet would run text that starts like a formula.
        return values.str.replace(r"^([=+\-@\t\r])", r"'\1", regex=True)
    return values
