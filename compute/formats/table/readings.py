"""Tables of picks and of amplitudes."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.formats.bulletin import DURATION
from compute.formats.cards import WEIGHTS
from compute.formats.table.events import is_true, other_columns, read_ids
from compute.formats.table.grid import Grid
from compute.formats.table.numbers import optional_numbers
from compute.formats.table.times import read_times
from compute.formats.vocabulary import onset_of, phase_of, polarity_of
from compute.messages import N_, Message
from compute.sequence import ids
from compute.sequence.editing import stack
from compute.sequence.tables import COLUMNS, DIFFERENCE, OPTIONAL, UNUSED, Sequence, table

_BETWEEN_EVENTS = pd.Timedelta(seconds=60)


def read_picks(grid: Grid) -> Sequence:
    """A row is a pick; or a station's P and S, if there is a column for each."""
    rows = read_stream(grid).assign(
        **_weighted(grid, "weight"), always_keep=grid.words("always_keep", is_true)
    )
    rows["polarity"], rows["onset"] = grid.words("polarity", polarity_of), grid.words("onset", onset_of)
    for role, dtype in OPTIONAL["picks"].items():
        if dtype == "float64" and role in grid and role != "polarity":
            rows[role] = optional_numbers(grid, role).values
    rows = rows.assign(**other_columns(grid, taken={*COLUMNS["picks"], *OPTIONAL["picks"]}))
    if "phase" in grid and "p_time" not in grid:
        names, phases = (
            grid.words("phase_name").fillna(grid.words("phase")),
            grid.words("phase", phase_of).fillna("?"),
        )
        picks = rows.assign(phase=phases, phase_name=names.where(names != phases), time=read_times(grid))
        grid.refuse(picks["time"].isna().to_numpy(), lambda _row: Message("the pick has no time"))
    else:
        p_picks = rows.assign(
            **_of_phase(grid, "p"),
            phase="P",
            time=read_times(grid, "p_time", (grid.text("p_time") != "").to_numpy()),
        )
        s_picks = rows.assign(
            **_of_phase(grid, "s"),
            phase="S",
            polarity=np.nan,
            time=read_times(grid, "s_time", (grid.text("s_time") != "").to_numpy()),
        )
        # With one column of dates, an S after midnight bears the P's date.
        next_day = s_picks["time"] < p_picks["time"] - pd.Timedelta(hours=12)
        s_picks["time"] = s_picks["time"].mask(next_day, s_picks["time"] + pd.Timedelta(days=1))
        picks = pd.concat([p_picks, s_picks]).sort_index(kind="stable").dropna(subset="time")
    measured = _measured(grid, rows)
    sound = grid.sound_rows()
    picks = picks[sound[picks.index]]
    picks["event_id"] = read_ids(grid)[picks.index].array if "id" in grid else _grouped(grid, picks["time"])
    owners = picks["event_id"][~picks.index.duplicated()]
    return with_events(Sequence(picks=table("picks", picks), amplitudes=_amplitudes(measured, owners)))


def read_amplitudes(grid: Grid) -> Sequence:
    rows = read_stream(grid).assign(
        **other_columns(grid, taken={*COLUMNS["amplitudes"], *OPTIONAL["amplitudes"]})
    )
    rows["distance_km"] = optional_numbers(grid, "distance_km").values
    measured = _measured(grid, rows.assign(time=read_times(grid)), keep=[*rows, "time"])
    return with_events(Sequence(amplitudes=_amplitudes(measured, read_ids(grid)[grid.sound_rows()])))


def read_stream(grid: Grid) -> pd.DataFrame:
    for role, cause in (
        ("station", Message("the row has no station")),
        ("id", Message("the row has no event")),
    ):
        if role in grid:
            grid.refuse((grid.text(role) == "").to_numpy(), lambda _row, cause=cause: cause)  # type: ignore[misc]
    return pd.DataFrame({role: grid.words(role) for role in ("station", "network", "channel")})


def _of_phase(grid: Grid, phase: str) -> dict[str, Any]:
    own = _weighted(grid, f"{phase}_weight") if f"{phase}_weight" in grid else {}
    residual = f"{phase}_residual_s"
    return own | ({"residual_s": optional_numbers(grid, residual).values} if residual in grid else {})


def _weighted(grid: Grid, role: str) -> dict[str, Any]:
    weight, use = read_weights(grid, role), grid.words("use")
    is_own_export = "use" in grid or "always_keep" in grid
    return {
        "weight": weight,
        "use": use.where(use.isin([UNUSED, DIFFERENCE])).mask((weight == 0) & (not is_own_export), UNUSED),
    }


def read_weights(grid: Grid, role: str) -> Floats:
    """From 0 to 1; or HYPO71's codes, in which 0 is the best."""
    every = {name: optional_numbers(grid, name).values for name in ("weight", "p_weight", "s_weight")}
    values, known = every[role], np.concatenate([column[~np.isnan(column)] for column in every.values()])
    kind = grid.options.weights
    if (
        kind is None
        and len(known)
        and not (known % 1).any()
        and "always_keep" not in grid
        and not (known == 1).all()
    ):
        kind = "codes"
        if known.max() == 1 and not re.search("quality|calidad", grid.heading(role).key):
            raise grid.ask(
                Message(
                    "weights of 0 and 1 could be HYPO71's codes, in which 0 is the best, or plain weights"
                ),
                "weights",
            )
        grid.assume(
            Message("its weights are whole numbers, and are taken as HYPO71's codes, in which 0 is the best"),
            "weights",
            kind,
        )
    if kind == "codes":
        return np.array([WEIGHTS.get("" if np.isnan(code) else f"{code:.0f}", 0.0) for code in values])
    return np.abs(np.nan_to_num(values, nan=1.0))


def _measured(grid: Grid, rows: pd.DataFrame, keep: list[str] | None = None) -> pd.DataFrame:
    """A row for each amplitude and each duration, indexed by the table's rows."""
    base = rows[keep or ["station", "network", "channel"]]
    amplitude, duration_s = (
        optional_numbers(grid, role, may_group=True).values for role in ("amplitude", "duration_s")
    )
    named = next((unit for unit in ("nm", "mm", "m") if unit in grid.heading("amplitude").marks), None)
    units = grid.words("unit") if named is None else grid.words("unit").fillna(named)
    has_amplitude = ~np.isnan(amplitude)
    grid.count(
        has_amplitude & units.isna().to_numpy(),
        "amplitude",
        N_("amplitudes whose unit is not given: {count:,}"),
    )
    period_s = optional_numbers(grid, "period_s").values
    amplitudes = base.assign(
        kind=grid.words("kind").fillna("A"), amplitude=amplitude, unit=units, period_s=period_s
    )
    durations = base.assign(kind=DURATION, duration_s=duration_s)
    return pd.concat([amplitudes[has_amplitude], durations[np.nan_to_num(duration_s) != 0]]).sort_index(
        kind="stable"
    )


def _amplitudes(measured: pd.DataFrame, owners: pd.Series) -> pd.DataFrame:
    measured = measured[measured.index.isin(owners.index)]
    return table(
        "amplitudes", measured.assign(event_id=owners[measured.index].array) if len(measured) else None
    )


def _grouped(grid: Grid, times: pd.Series) -> list[str]:
    ordered = times.reset_index(drop=True).sort_values()
    first = ordered.groupby((ordered.diff() > _BETWEEN_EVENTS).cumsum()).transform("min").sort_index()
    cause = Message("it names no events, so picks less than a minute apart are taken as one event's")
    grid.notes.append(grid.source.note(cause))
    return ids.from_times(first.to_numpy("datetime64[us]"))


def with_events(sequence: Sequence) -> Sequence:
    """Events with nothing but their id, which a table of events replaces."""
    named = pd.concat(
        [
            rows["event_id"].astype("str")
            for rows in (sequence.picks, sequence.amplitudes, sequence.polarities)
        ]
    ).unique()
    return replace(sequence, events=stack("events", sequence.events, table("events", {"id": named})))
