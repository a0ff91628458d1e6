"""Tables of stations, of places and of layers."""

import numpy as np
import pandas as pd

from compute.earth.model import POISSON_VP_VS, VelocityModel
from compute.formats.table.dates import from_number, readings, take_apart
from compute.formats.table.events import other_columns
from compute.formats.table.grid import Grid
from compute.formats.table.numbers import optional_numbers, read_numbers
from compute.formats.table.quantities import read_depths, read_elevations, read_position
from compute.messages import N_, InputError, Message, some_of
from compute.sequence.stations import distinct
from compute.sequence.tables import COLUMNS, OPTIONAL, Sequence, table

_FASTEST_KM_S = 20


def read_stations(grid: Grid) -> Sequence:
    code_role = next(role for role in ("station", "id", "name") if role in grid)
    rows = pd.DataFrame(
        {"code": grid.words(code_role), **read_position(grid), "elevation_m": read_elevations(grid)}
    )
    rows = rows.assign(**{role: grid.words(role) for role in ("network", "name")})
    rows = rows.assign(
        **{
            role: optional_numbers(grid, role).values
            for role, kind in OPTIONAL["stations"].items()
            if kind == "float64"
        }
    )
    if "channel" not in grid:
        rows = rows.assign(
            **other_columns(grid, taken={*COLUMNS["stations"], *OPTIONAL["stations"], "start"})
        )
    if "start" in grid:
        rows["start"] = grid.words("start", _day).astype("float64")
    grid.refuse(rows["code"].isna().to_numpy(), lambda _row: Message("the row has no station"))
    unplaced = rows["latitude"].isna().to_numpy()
    grid.count(unplaced, code_role, N_("rows with no position, such as {example}, left out: {count:,}"))
    stations, notes = distinct(rows[grid.sound_rows() & ~unplaced])
    grid.notes += map(grid.source.note, notes)
    return Sequence(stations=stations)


def _day(cell: str) -> float:
    """Only to put a station's epochs in order, so any reading of the date will do."""
    day = take_apart(cell).day
    return next(iter(readings(day).values()), (from_number(day) or [np.nan])[0])


def read_places(grid: Grid) -> Sequence:
    rows = pd.DataFrame({"name": grid.words("name").fillna(""), **read_position(grid)})
    unplaced = rows["latitude"].isna().to_numpy()
    grid.count(unplaced, "name", N_("rows with no position, such as {example}, left out: {count:,}"))
    _note_unused(grid)
    return Sequence(places=table("places", rows[grid.sound_rows() & ~unplaced]))


def read_layers(grid: Grid) -> Sequence:
    vp, vs = (_speeds(grid, role) for role in ("vp_km_s", "vs_km_s"))
    ratio = optional_numbers(grid, "vp_vs").values
    ratio = np.where(np.isnan(ratio), np.round(vp / np.where(vs > 0, vs, np.nan), 4), ratio)
    top_km = read_depths(grid, "top_km" if "top_km" in grid else "thickness_km")
    grid.refuse(
        np.isnan(vp) | (np.isnan(top_km) & ("top_km" in grid)),
        lambda _row: Message("a layer needs a top and a Vp"),
    )
    rows = np.flatnonzero(_chosen_model(grid) & grid.sound_rows())
    tops_km = top_km[rows] if "top_km" in grid else np.round(np.append(0, np.cumsum(top_km[rows])[:-1]), 6)
    if np.isnan(ratio[rows]).any():
        grid.notes.append(
            grid.source.note(Message("it gives no Vp/Vs, so {ratio:g} is used", ratio=POISSON_VP_VS))
        )
    optional = [
        optional_numbers(grid, role).values for role in ("gradient_per_s", "density_g_cm3", "qp", "qs")
    ]
    optional[1] = np.where(optional[1] > 100, optional[1] / 1000, optional[1])  # from kg/m³
    layers = list(
        zip(
            tops_km.tolist(),
            vp[rows].tolist(),
            np.nan_to_num(ratio[rows], nan=POISSON_VP_VS).tolist(),
            *([value or None for value in np.nan_to_num(values[rows]).tolist()] for values in optional),
            strict=True,
        )
    )
    for count, row in enumerate(rows[:1000], start=1):
        try:
            model = VelocityModel.from_rows(layers[:count] if count < min(len(rows), 1000) else layers)
        except InputError as error:
            raise InputError(grid.at(row, error.message)) from None
    _note_unused(grid)
    return Sequence(model=model)


def _speeds(grid: Grid, role: str) -> np.ndarray:
    """No rock is faster than 20 km/s, or slower than 20 m/s, so the unit is plain from the value."""
    numbers = read_numbers(grid, role, may_group=True)
    grid.refuse(
        numbers.unreadable,
        lambda row: Message(
            "{name} should be a number, not “{value}”",
            name=grid.title(role),
            value=grid.text(role).iloc[row][:40],
        ),
    )
    in_metres = (numbers.values > _FASTEST_KM_S).sum() > (numbers.values <= _FASTEST_KM_S).sum()
    return numbers.values / (1000 if in_metres else 1)


def _chosen_model(grid: Grid) -> np.ndarray:
    names = grid.words("model").ffill().fillna("")
    listed = list(names.unique())
    if len(listed) == 1:
        return np.ones(len(grid), bool)
    if grid.options.which_model not in listed:
        cause = Message("it has several models: {names}", names=some_of(listed, 12))
        raise grid.ask(cause, "which_model", {name: name for name in listed[:50]})
    return (names == grid.options.which_model).to_numpy()


def _note_unused(grid: Grid) -> None:
    if unused := other_columns(grid, taken=set()):
        grid.notes.append(grid.source.note(Message("columns not used: {names}", names=some_of(unused))))
