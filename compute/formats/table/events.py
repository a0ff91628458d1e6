"""A table of events."""

import re
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from compute.formats.hypodd_events import event_id
from compute.formats.quakeml import identifiers
from compute.formats.table.grid import Grid
from compute.formats.table.headings import MAGNITUDE_COLUMNS, heading
from compute.formats.table.numbers import numbers_if_all, optional_numbers
from compute.formats.table.quantities import read_depths, read_lengths_km, read_position
from compute.formats.table.sizes import moments_in
from compute.formats.table.times import read_times
from compute.formats.vocabulary import event_type_of, is_magnitude, magnitude_type_of, plain
from compute.messages import N_
from compute.sequence import ids
from compute.sequence.tables import COLUMNS, OPTIONAL, TENSOR_COLUMNS, Sequence, table

_PLANE = ("strike", "dip", "rake")
_TRUE = ("true", "1", "1.0", "yes", "si", "verdadero", "f", "fixed", "fija")


def read_events(grid: Grid) -> Sequence:
    """Or a table of measures, whose events have no time or place."""
    origins = {"time": read_times(grid), **read_position(grid)} if grid.layout.kind == "events" else {}
    columns: dict[str, Any] = origins | {"depth_km": read_depths(grid)}
    known = COLUMNS["events"] | OPTIONAL["events"]
    for role in (role for role in known if role in grid and role not in (*columns, "id", "magnitude")):
        if role.endswith("_km"):
            columns[role] = read_lengths_km(grid, role)
        elif known[role] == "float64":
            columns[role] = optional_numbers(grid, role).values
        else:
            columns[role] = grid.words(role, _MEANINGS.get(role))
    if "cluster" in grid:
        numbers = numbers_if_all(grid, grid.layout.roles["cluster"])
        whole = numbers.dtype == float and bool(((numbers % 1 == 0) & numbers.between(-1, 1e9)).all())
        columns |= {"cluster": numbers.clip(lower=0).astype("int64")} if whole else {"cluster_name": numbers}
    magnitudes = _magnitudes(grid, columns)
    planes = pd.DataFrame(
        {
            role: optional_numbers(grid, role).values
            for role in (*_PLANE, *TENSOR_COLUMNS)
            if role in grid or role in _PLANE
        }
    )
    sound = grid.sound_rows()

    given = read_ids(grid)
    if not origins:
        stem = PurePath(grid.source.base_name).stem
        given = given.fillna(pd.Series([f"{stem}-{row + 1}" for row in range(len(grid))], dtype="str"))
    elif given.isna().any():
        given = given.fillna(
            pd.Series(ids.from_times(columns["time"].to_numpy("datetime64[us]")), dtype="str")
        )
    names = pd.Series(ids.unique(given.tolist()), dtype="str")
    repeated = ((names != given) & (grid.text("id") != "")).to_numpy()
    grid.count(repeated, "id", N_("ids that repeat, such as {example}, and got a number added: {count:,}"))
    events = pd.DataFrame({"id": names, **columns, **other_columns(grid, taken={*known, *columns})})
    usable = planes[list(_PLANE)].notna().all(axis=1) & planes["dip"].between(0, 90)
    faulty = (planes.notna().any(axis=1) & ~usable).to_numpy()
    grid.count(
        faulty, "dip", N_("mechanisms that lack an angle or have an impossible dip, left out: {count:,}")
    )
    moments = {"m0_nm": events["m0_nm"]} if "m0_nm" in events else {}
    magnitudes = magnitudes[sound[magnitudes.index]]
    return Sequence(
        events=table("events", events[sound]),
        magnitudes=table("magnitudes", magnitudes.assign(event_id=names[magnitudes.index].array)),
        moments=moments_in(grid, events[sound]),
        mechanisms=table("mechanisms", planes.assign(event_id=names, **moments)[usable & sound]),
    )


def read_ids(grid: Grid) -> pd.Series:
    words = grid.words("id")
    needs_work = words.str.contains(r"^0\d|\.0+$|^smi:|^quakeml:").fillna(False)
    return words.mask(needs_work, words[needs_work].map(_id).astype("str"))


def other_columns(grid: Grid, taken: set[str]) -> dict[str, pd.Series]:
    """The user's own, under their headings in lower case."""
    used, found = set(grid.layout.roles.values()), dict[str, pd.Series]()
    for column, text in enumerate(grid.layout.headings):
        if column not in used and (grid.cells[column] != "").any():
            name = "_".join(heading(text).words) or f"column_{column + 1}"
            found[ids.unique([name], [*taken, *found])[0]] = numbers_if_all(grid, column)
    return found


def is_true(word: str) -> bool:
    return plain(word) in _TRUE


def _id(word: str) -> str | None:
    if word.startswith(("smi:", "quakeml:")):
        return identifiers.event_id(word)
    return event_id(re.sub(r"^(\d+)\.0+$", r"\1", word))


_MEANINGS = {
    "magnitude_type": magnitude_type_of,
    "event_type": event_type_of,
    "status": lambda word: plain(word).rstrip("."),
    "depth_fixed": is_true,
}


def _magnitudes(grid: Grid, columns: dict) -> pd.DataFrame:
    """Put the preferred magnitude in `columns`, and return the others, indexed by row."""
    types = columns.get("magnitude_type", pd.Series(None, range(len(grid)), "str")).astype("str")
    size, others = np.full(len(grid), np.nan), []
    for role in (role for role in ("magnitude", *MAGNITUDE_COLUMNS) if role in grid):
        numbers = optional_numbers(grid, role)
        usable = np.array([is_magnitude(value) for value in numbers.values.tolist()], bool)
        template = N_("placeholder magnitudes, such as {example}, taken as unknown: {count:,}")
        grid.count(~usable & ~np.isnan(numbers.values), role, template)
        if role == "magnitude":
            beside = pd.Series(numbers.marks, dtype="str")
            types = types.fillna(
                beside.map(
                    {
                        mark: magnitude_type_of(mark)
                        for mark in beside.unique()
                        if mark[:1] == "m" and mark != "m"
                    }
                ).astype("str")
            )
            size = np.where(usable, numbers.values, np.nan)
            continue
        scale = magnitude_type_of(role)
        # A column of one scale may repeat the preferred magnitude, and so tell its type.
        preferred = usable & (
            np.isnan(size)
            | ((size == numbers.values) & (types.isna() | (types.str.lower() == role)).to_numpy())
        )
        types = types.mask(preferred & (np.isnan(size) | types.isna()), scale)
        size = np.where(preferred, numbers.values, size)
        others.append(
            pd.DataFrame({"magnitude": numbers.values, "magnitude_type": scale})[usable & ~preferred]
        )
    for role in filter(re.compile(r"magnitude_\d+").fullmatch, grid.layout.roles):
        further = {
            "magnitude": optional_numbers(grid, role).values,
            "magnitude_type": grid.words(role.replace("_", "_type_"), magnitude_type_of),
        }
        others.append(pd.DataFrame(further).loc[lambda rows: rows["magnitude"].map(is_magnitude)])
    columns |= {"magnitude": size, "magnitude_type": types.where(~np.isnan(size))}
    return (
        pd.concat(others).sort_index(kind="stable")
        if others
        else table("magnitudes").drop(columns="event_id")
    )
