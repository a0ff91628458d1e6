"""Positions, depths and elevations, with the doubts that a table may leave about their signs and units."""

import numpy as np

from compute.arrays import Booleans, Floats
from compute.earth.geodesy import wrap_longitude
from compute.formats.table.grid import Grid
from compute.formats.table.numbers import Numbers, optional_numbers, read_numbers
from compute.messages import N_, InputError, Message

DEEPEST_KM, HIGHEST_KM = 800, 10
_PLACEHOLDERS = (-9999, -999.9, -999, -99.9, -99, 999.9, 9999, 99999)
_KM_IN = {"km": 1.0, "kms": 1.0, "m": 0.001}
# These formats say which way their longitudes and depths run.
_DEFINED = ("comcat-csv", "fdsn-events", "fdsn-stations")


def read_position(grid: Grid) -> dict[str, Floats]:
    latitude = _angle(grid, "latitude", 90, "n", "s")
    longitude = _angle(grid, "longitude", 360, "e", "wo")
    if "south" in grid.heading("latitude").marks or grid.heading("latitude").words[-1:] == ("s",):
        latitude = latitude._replace(
            values=np.where(latitude.marks == "", -np.abs(latitude.values), latitude.values)
        )
    values = longitude.values
    if "west" in grid.heading("longitude").marks and grid.options.longitudes != "east":
        values = np.where(longitude.marks == "", -np.abs(values), values)
    elif _positive_is_west(grid, latitude.values, longitude):
        values = np.where(longitude.marks == "", -values, values)
    if len(grid) > 1 and not np.any(np.append(latitude.values, values) % 1 != 0):
        grid.notes.append(
            grid.source.note(Message("every position is in whole degrees. Are their minutes missing?"))
        )
    half_known = np.isnan(latitude.values) != np.isnan(values)
    grid.count(
        half_known,
        "latitude",
        N_("rows with only one of latitude and longitude, taken as having neither: {count:,}"),
    )
    return {
        "latitude": np.where(half_known, np.nan, latitude.values),
        "longitude": np.where(
            half_known, np.nan, np.where(np.abs(values) > 180, wrap_longitude(values), values)
        ),
    }


def read_depths(grid: Grid, role: str = "depth_km") -> Floats:
    numbers = _without_placeholders(grid, role, optional_numbers(grid, role, may_group=True))
    depth = numbers.values * _unit_km(grid, role, numbers)
    known = depth[~np.isnan(depth)]
    upward = grid.options.depths == "up"
    if not grid.options.depths and len(known) and np.mean(known <= 0) > 0.9 and np.median(known) < 0:
        # No summit is so high, but a volcano's events may all lie above sea level.
        upward = known.min() < -5
        cause = (
            Message("the depths are negative, so they are taken as heights and turned over")
            if upward
            else Message("the depths are negative, and are taken as above sea level")
        )
        grid.assume(cause, "depths", "up" if upward else "down")
    depth = 0 - depth if upward else depth
    grid.refuse(
        (depth < -HIGHEST_KM) | (depth > DEEPEST_KM),
        lambda row: _outside(grid, role, row, -HIGHEST_KM, DEEPEST_KM),
    )
    return depth


def read_lengths_km(grid: Grid, role: str) -> Floats:
    """Errors and the like, which are in km unless the heading says metres."""
    values = optional_numbers(grid, role, may_group=True).values
    return np.where(values >= 0, values, np.nan) / (1000 if "m" in grid.heading(role).marks else 1)


def read_elevations(grid: Grid) -> Floats:
    numbers = _without_placeholders(
        grid, "elevation_m", optional_numbers(grid, "elevation_m", may_group=True), exempt=99
    )
    known = numbers.values[~np.isnan(numbers.values) & (numbers.marks == "")]
    unit = grid.options.elevation_unit or next(
        (unit for unit in ("km", "m") if unit in grid.heading("elevation_m").marks), None
    )
    if (
        not unit
        and grid.layout.format not in _DEFINED
        and len(known)
        and np.abs(known).max() < 9
        and (known % 1).any()
    ):
        cause = Message(
            "{name} has no unit, and values under 9 could be metres or km", name=grid.title("elevation_m")
        )
        raise grid.ask(cause, "elevation_unit")
    elevation = numbers.values * np.where(
        (numbers.marks == "km") | ((numbers.marks == "") & (unit == "km")), 1000, 1
    )
    grid.refuse(
        (elevation < -15000) | (elevation > 9000),
        lambda row: _outside(grid, "elevation_m", row, -15000, 9000),
    )
    return elevation


def _outside(grid: Grid, role: str, row: int, low: float, high: float) -> Message:
    value = grid.text(role).iloc[row][:40]
    return Message(
        "{name} is {value}, outside {low:g} to {high:g}",
        name=grid.title(role),
        value=value,
        low=low,
        high=high,
    )


def _angle(grid: Grid, role: str, limit: float, positive: str, negative: str) -> Numbers:
    numbers = read_numbers(grid, role, is_angle=True)
    values, marks = (
        numbers.values,
        np.where(np.isin(numbers.marks, ["deg", "degrees", "grados"]), "", numbers.marks),
    )
    for part, per_degree in ((f"{role}_minutes", 60), (f"{role}_seconds", 3600)):
        if part in grid:
            values = values + np.copysign(
                np.nan_to_num(optional_numbers(grid, part).values) / per_degree, values
            )
    if f"{role}_side" in grid:
        marks = grid.text(f"{role}_side").str.lower().to_numpy(object)
    unreadable, outside = (
        numbers.unreadable | ~np.isin(marks, ["", *positive, *negative]),
        np.abs(values) > limit,
    )
    _check_columns(grid, role, limit, outside | unreadable, values)
    grid.refuse(
        unreadable,
        lambda row: Message(
            "{name} should be a number, not “{value}”",
            name=grid.title(role),
            value=grid.text(role).iloc[row][:40],
        ),
    )
    grid.refuse(outside, lambda row: _outside(grid, role, row, -limit, limit))
    return Numbers(np.where(np.isin(marks, list(negative)), -np.abs(values), values), marks, unreadable)


def _check_columns(grid: Grid, role: str, limit: float, faulty: Booleans, values: Floats) -> None:
    """When many rows are out of range, the fault is the column's: say which it is likely to be."""
    if faulty.sum() < min(max(3, 0.05 * len(grid)), len(grid)):
        return
    row = int(np.argmax(faulty))
    cause = _outside(grid, role, row, -limit, limit)
    if role == "latitude" and faulty.mean() > 0.5 and (np.abs(values[faulty]) <= 180).all():
        cause = Message("{cause}. Are latitude and longitude swapped?", cause=cause)
        raise grid.ask(cause, "columns", {}, row)
    if grid.text(role)[faulty].str.fullmatch(r"-?\d{1,3}([.,]\d{3})+").mean() > 0.8:
        cause = Message(
            "{cause}. A spreadsheet seems to have moved the decimal points, which cannot be undone: "
            "get the file again from its source",
            cause=cause,
        )
        raise InputError(grid.at(row, cause))
    if (np.abs(values[faulty]) > 1000).all():
        cause = Message("{cause}. Positions must be in degrees, not in metres as in UTM", cause=cause)
        raise InputError(grid.at(row, cause))


def _positive_is_west(grid: Grid, latitude: Floats, longitude: Numbers) -> bool:
    if grid.options.longitudes:
        return grid.options.longitudes == "west"
    unsigned = ~np.isnan(longitude.values + latitude) & (longitude.marks == "")
    east, north = longitude.values[unsigned], latitude[unsigned]
    if not len(east) or (east <= 0).any() or grid.layout.format in _DEFINED:
        return False
    if {"e", "east", "este"} & set(grid.heading("longitude").words):
        return False
    example = f"{east[0]:g}"
    if grid.in_spanish and np.mean((east > 34) & (east < 125)) > 0.9:
        cause = Message(
            "its longitudes, such as {example}, are positive, which puts them east of Greenwich; they may "
            "be meant as west",
            example=example,
        )
        raise grid.ask(cause, "longitudes")
    # The mirror image of Mexico and the western United States.
    if np.mean((east > 86) & (east < 125) & (north > 13) & (north < 50)) > 0.9:
        cause = Message(
            "its longitudes, such as {example}, are taken as east, in Asia; they may be meant as west",
            example=example,
        )
        grid.assume(cause, "longitudes", "east")
    return False


def _without_placeholders(grid: Grid, role: str, numbers: Numbers, exempt: float = 0) -> Numbers:
    """In a column that reaches thousands, as one of metres may, 9999 could be meant."""
    values = numbers.values
    suspect = np.isin(values, [*_PLACEHOLDERS, *[999] * (not exempt)]) & (np.abs(values) > exempt + 1)
    if (values[~suspect] > DEEPEST_KM).any():
        suspect &= (values < 0) | (values == 99999)
    grid.count(suspect, role, N_("{name} reads “{example}” or the like, taken as unknown: {count:,}"))
    return numbers._replace(values=np.where(suspect, np.nan, values))


def _unit_km(grid: Grid, role: str, numbers: Numbers) -> Floats:
    """For each cell; one that names its unit has that."""
    named = np.isin(numbers.marks, list(_KM_IN))
    known = np.abs(numbers.values[~np.isnan(numbers.values) & ~named])
    marks = grid.heading(role).marks
    unit = grid.options.depth_unit or ("m" if "m" in marks else "km")
    if not grid.options.depth_unit and unit == "km" and len(known):
        values = {"name": grid.title(role), "deepest": float(known.max())}
        if np.mean(known > DEEPEST_KM) > 0.2:
            unit = "m"
            grid.assume(
                Message("{name} reaches {deepest:,.0f}, too deep for km, so it is taken as metres", **values),
                "depth_unit",
                "m",
            )
        elif np.median(known) > 300 and "km" not in marks and grid.layout.format not in _DEFINED:
            cause = Message(
                "{name} has no unit, and values up to {deepest:,.0f} could be km or metres", **values
            )
            raise grid.ask(cause, "depth_unit")
    return np.where(named, np.where(numbers.marks == "m", _KM_IN["m"], 1.0), _KM_IN[unit])
