"""Events as CSV, and a sequence's tables as an Excel workbook."""

import io
import re
from typing import Any

import numpy as np
import pandas as pd

from compute.formats.table.headings import MAGNITUDE_COLUMNS
from compute.formats.table.workbook import MOST_ROWS
from compute.magnitude.moments import best_moments
from compute.messages import InputError, Message
from compute.sequence.editing import every_magnitude
from compute.sequence.tables import PLACE, Sequence

_DECIMALS = {"latitude": 6, "longitude": 6, "depth_km": 4}
CONTROL_CHARACTERS = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def event_rows(sequence: Sequence) -> pd.DataFrame:
    """The usual columns first; then any other with values, each scale of magnitude, and the mechanism."""
    events, added = sequence.events, {}
    if len(sequence.magnitudes):
        sizes = every_magnitude(sequence)
        scales = sizes["magnitude_type"].str.lower()
        scales = scales.where(
            scales.isin(MAGNITUDE_COLUMNS),
            "magnitude_" + scales.fillna("untyped").str.replace(r"\W", "_", regex=True),
        )
        for scale, rows in sizes.groupby(scales, sort=False):
            added[scale] = events["id"].map(
                rows.drop_duplicates("event_id").set_index("event_id")["magnitude"]
            )
    planes = sequence.mechanisms.drop_duplicates("event_id").set_index("event_id")
    added |= {column: events["id"].map(planes[column]) for column in planes if column not in events}
    if len(sequence.moments):
        best = best_moments(sequence).drop(columns="method").set_axis(events.index)
        added |= {
            column: values for column, values in best.items() if column not in events or column == "m0_nm"
        }
    rows = events.assign(**added)
    if "source" in rows and rows["source"].nunique(dropna=False) < 2:
        rows = rows.drop(columns="source")
    others = [column for column in rows if column not in PLACE and rows[column].notna().any()]
    return rows[PLACE + others].assign(**{"synthetic": "true"} if sequence.synthetic else {})


def iso_times(times: pd.Series) -> pd.Series:
    """To the millisecond."""
    text = np.datetime_as_string(times.dt.round("ms").to_numpy("datetime64[ms]"), "ms", "UTC")
    return pd.Series(text, times.index, "str").where(times.notna())


def write_csv(sequence: Sequence) -> str:
    return as_csv(event_rows(sequence))


def as_csv(rows: pd.DataFrame) -> str:
    columns = {column: _as_text(values) for column, values in rows.items()}
    return str(pd.DataFrame(columns).to_csv(index=False, lineterminator="\n"))


def _as_text(values: pd.Series) -> pd.Series:
    if isinstance(values.dtype, pd.DatetimeTZDtype):
        return iso_times(values)
    if pd.api.types.is_float_dtype(values):
        if decimals := _DECIMALS.get(str(values.name)):
            return values.round(decimals)
        # Values that were typed keep all their digits; computed ones have more than mean anything.
        typed = all(float(f"{value:.13g}") == value for value in values.dropna().head(200))
        return values.map(("{:.13g}" if typed else "{:.6g}").format, na_action="ignore")
    if pd.api.types.is_string_dtype(values):
        # A spreadsheet would run text that starts like a formula.
        return values.str.replace(r"^([=+\-@\t\r])", r"'\1", regex=True)
    return values


def write_workbook(sequence: Sequence) -> bytes:
    """A sheet for each table that has rows, which read back as they were."""
    import openpyxl  # slow to import

    layers = pd.DataFrame([layer.model_dump() for layer in sequence.model.layers] if sequence.model else [])
    mark = {"synthetic": "true"} if sequence.synthetic else {}
    sheets = {
        "events": event_rows(sequence),
        **{name: getattr(sequence, name).assign(**mark) for name in ("picks", "amplitudes", "stations")},
        "layers": layers,
    }
    for name, rows in sheets.items():
        if len(rows) >= MOST_ROWS:
            raise InputError(
                Message(
                    "A sheet holds {limit:,} rows, and there are {count:,} {name}. Choose another format.",
                    limit=MOST_ROWS - 1,
                    count=len(rows),
                    name=name,
                )
            )
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        if len(rows):
            _fill(book.create_sheet(name), rows)
    packed = io.BytesIO()
    book.save(packed)
    return packed.getvalue()


def _fill(sheet: Any, rows: pd.DataFrame) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            made = WriteOnlyCell(sheet, CONTROL_CHARACTERS.sub(" ", value))
            made.data_type = "s"  # or `=1+1` would be a formula
            return made
        if isinstance(value, pd.Timestamp):
            # A spreadsheet's calendar starts in 1900, and is wrong until that March.
            if value.year <= 1900:
                return value.isoformat()
            made = WriteOnlyCell(sheet, value.round("ms").tz_convert(None).to_pydatetime())
            made.number_format = "yyyy-mm-dd hh:mm:ss.000"
            return made
        return value

    names = ["time_utc" if column == "time" else column for column in rows]
    for number, name in enumerate(names, start=1):
        width = {"time_utc": 24, "id": 18, "event_id": 18, "place": 40}.get(name, max(len(name) + 2, 11))
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.freeze_panes = "A2"
    sheet.append([cell(name) for name in names])
    for row in rows.astype(object).where(rows.notna(), None).itertuples(index=False, name=None):
        sheet.append([cell(value) for value in row])
