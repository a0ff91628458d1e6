"""Regress one measure of the events on another."""

import time
from typing import Any

import numpy as np
import pandas as pd

from compute.magnitude.lines import Lines, fit_lines
from compute.magnitude.parameters import RegressionParameters
from compute.magnitude.quantities import name_in, numbers, numeric_names, quantities
from compute.magnitude.relations import LOG_M0, MW, OF_MOMENT
from compute.messages import InputError, Message
from compute.result import Progress, Result, silent
from compute.sequence.selection import chosen_events
from compute.sequence.tables import Sequence

_MOST_GROUPS = 12
_USUAL = ("ml", "ms", "mb", "md", "mc")


def regress(sequence: Sequence, parameters: RegressionParameters, _progress: Progress = silent) -> Result:
    """The table `points` has each event's x, y and residual."""
    table, absent = chosen_events(quantities(sequence), parameters.event_ids)
    result = fit_table(table, parameters)
    return Result(result.tables, result.summary, (*absent, *result.warnings))


def usual_pair(table: pd.DataFrame) -> tuple[str, str]:
    """Moment against magnitude, if some events have both; else the first two that some have."""
    names = numeric_names(table)
    firsts = [name for name in (*_USUAL, MW, *names) if name in names]
    seconds = [
        name for name in (LOG_M0 if "m0_nm" in table else MW, "radius_m", *_USUAL, *names) if name in names
    ]
    for x in firsts:
        for y in seconds:
            both = table[[x, y]].dropna() if x != y and not {x, y} <= set(OF_MOMENT) else table.head(0)
            if len(both) >= 3 and (both[x] != both[y]).any():
                return x, y
    raise InputError(
        Message("A regression needs two columns of numbers that three events have. Add a table with them.")
    )


def fit_table(table: pd.DataFrame, parameters: RegressionParameters) -> Result:
    """`table` is from `quantities`."""
    began = time.perf_counter()
    usual = ("", "") if parameters.x and parameters.y else usual_pair(table)
    x, y = (
        name_in(table, asked or default)
        for asked, default in zip((parameters.x, parameters.y), usual, strict=True)
    )
    points = pd.DataFrame({"id": table["id"], "x": numbers(table, x), "y": numbers(table, y)})
    if parameters.group:
        points["group"] = _groups(table, name_in(table, parameters.group), parameters.group_at)
    points = points[np.isfinite(points[["x", "y"]]).all(axis=1)].reset_index(drop=True)
    lines, groups, warnings = _fit(points, parameters), [], _warnings(table, points, x, y)
    for name, own in points.groupby("group") if parameters.group else ():
        try:
            groups.append({"group": name, **_described(_fit(own, parameters))})
        except InputError as error:
            warnings.append(Message("{name}: {cause}", name=name, cause=error.message))
    summary = {"x": x, "y": y, "method": parameters.method, **_described(lines), "groups": groups}
    if parameters.method == "orthogonal":
        summary["error_ratio"] = parameters.error_ratio
    points["residual"] = lines.residual
    return Result({"points": points}, summary | {"seconds": time.perf_counter() - began}, tuple(warnings))


def _fit(points: pd.DataFrame, parameters: RegressionParameters) -> Lines:
    return fit_lines(points["x"].to_numpy(float), points["y"].to_numpy(float), parameters)


def _described(lines: Lines) -> dict[str, Any]:
    return {
        "segments": [segment.model_dump() for segment in lines.segments],
        "points": len(lines.residual),
        "r_squared": lines.r_squared,
        "errors_in_95": lines.errors_in_95,
        "break_at": lines.break_at,
        "break_interval": lines.break_interval and list(lines.break_interval),
        "is_joined": lines.is_joined,
        "two_lines": lines.room
        and {
            "are_justified": lines.two_are_justified,
            "p_value": lines.chance,
            "break_at": lines.best_break,
            "room": list(lines.room),
        },
    }


def _groups(table: pd.DataFrame, name: str, parted_at: float | None) -> pd.Series:
    values = table[name] if name in table else numbers(table, name)
    if pd.api.types.is_float_dtype(values) and (
        parted_at is not None or values.nunique() > _MOST_GROUPS // 2
    ):
        at = float(f"{values.median():.3g}") if parted_at is None else parted_at
        return pd.Series(np.where(values <= at, f"≤ {at:g}", f"> {at:g}"), values.index, "str").where(
            values.notna()
        )
    if values.nunique() > _MOST_GROUPS:
        largest = values.value_counts().index[:_MOST_GROUPS]
        values = values.where(values.isin(largest))
    return values.map(
        "{:g}".format if pd.api.types.is_float_dtype(values) else str, na_action="ignore"
    ).astype("str")


def _warnings(table: pd.DataFrame, points: pd.DataFrame, x: str, y: str) -> list[Message]:
    said = []
    if count := len(table) - len(points):
        said.append(Message("Events left out because they lack one of the two: {count:,}.", count=count))
    if "group" in points and (count := int(points["group"].isna().sum())):
        said.append(Message("Events in none of the twelve largest groups: {count:,}.", count=count))
    for name, values in ((x, points["x"]), (y, points["y"])):
        if values.min() > 0 and values.max() > 100 * values.min() and values.max() > 1e6:
            said.append(Message("“{name}” spans orders of magnitude. Try log_{name}.", name=name))
    return said
