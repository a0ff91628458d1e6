"""Every number that is known of each event, under one name each."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from compute.formats.table.headings import MAGNITUDE_COLUMNS, ROLES, heading
from compute.magnitude.catalogue import UNTYPED, by_scale
from compute.magnitude.magnitudes import KINDS, magnitudes
from compute.magnitude.moments import LOG_DYNE_CM_PER_NM, best_moments, log_m0_of, mw_of
from compute.magnitude.parameters import MagnitudeParameters, MwParameters
from compute.magnitude.relations import LOG_M0, LOG_M0_NM, MW
from compute.messages import InputError, Message, some_of
from compute.sequence.tables import Sequence

_LOGARITHM = re.compile(r"log(?:10)?_(.+)")
_OF_THE_SOURCE = ["m0_nm", "radius_m", "corner_hz", "stress_drop_mpa"]


def mw_parameters(sequence: Sequence) -> MwParameters:
    return MwParameters.checked(sequence.settings.get("homogenise", {}))


def quantities(
    sequence: Sequence, how: MwParameters | None = None, computed: pd.DataFrame | None = None
) -> pd.DataFrame:
    """A row for each event. `computed` is the table of events from `magnitudes`, if it is at hand.

    `attrs["scales"]` names the columns that are magnitudes.
    """
    how, sizes, moments = how or mw_parameters(sequence), by_scale(sequence)[0], best_moments(sequence)
    if computed is None and len(sequence.amplitudes):
        with suppress(InputError):
            computed = magnitudes(
                sequence, MagnitudeParameters.checked(sequence.settings.get("magnitudes", {}))
            ).tables["events"]
    columns, apart = dict(sizes.items()), dict[str, pd.Series]()
    for kind in (kind for kind in KINDS if computed is not None and kind in computed):
        assert computed is not None
        ours, theirs = computed[kind], columns.get(kind, computed[kind] * np.nan)
        columns[kind] = ours.fillna(theirs) if how.prefer_computed else theirs.fillna(ours)
        apart |= {f"{kind}_computed": ours, f"{kind}_catalogue": theirs} if theirs.notna().any() else {}
    log_m0_nm, given_mw = np.log10(moments["m0_nm"]), columns.get(MW, moments["m0_nm"] * np.nan)
    columns[MW] = given_mw.fillna(mw_of(log_m0_nm, how.convention))
    log_m0_nm = log_m0_nm.fillna(log_m0_of(given_mw, how.convention))
    scales = [name for name, values in columns.items() if values.notna().any()]
    columns |= apart | {
        LOG_M0: log_m0_nm + LOG_DYNE_CM_PER_NM,
        LOG_M0_NM: log_m0_nm,
        **moments[_OF_THE_SOURCE],
    }
    # A column of the user's keeps its name, and its values.
    own = sequence.events.reset_index(drop=True)
    for name, values in own.items():
        columns[name] = values.fillna(columns[name]) if name in columns and values.dtype == float else values
    table = pd.DataFrame(columns)
    table = table[[name for name in table if name in ("id", "time", "depth_km") or table[name].notna().any()]]
    table.attrs["scales"] = scales
    return table


def numeric_names(table: pd.DataFrame) -> list[str]:
    """Those worth offering. A catalogue's one untyped magnitude is there as `magnitude` already."""
    numeric = (
        name for name in table if pd.api.types.is_float_dtype(table[name]) and table[name].notna().any()
    )
    return [name for name in numeric if name != UNTYPED]


def name_in(table: pd.DataFrame, asked: str) -> str:
    """The column that the user means by a heading in any spelling, or `log_` before one."""
    found = _name_in(table, asked)
    if found is None and (inner := _LOGARITHM.fullmatch("_".join(heading(asked).words))):
        name = _name_in(table, inner[1])
        found = (
            LOG_M0
            if inner[1] in ("m0", "mo") and name is None and LOG_M0 in table
            else name and f"log_{name}"
        )
    if found is None:
        raise InputError(
            Message(
                "There is no column “{name}”. There are: {names}.",
                name=asked[:40],
                names=some_of(numeric_names(table), 30),
            )
        )
    return found


def _name_in(table: pd.DataFrame, asked: str) -> str | None:
    said = heading(asked)
    # A heading in metres has been turned into km, and is then another quantity.
    roles = (
        role for role in (*MAGNITUDE_COLUMNS, *ROLES) if said.rank(role) is not None and "m" not in said.marks
    )
    return next((name for name in (asked, "_".join(said.words), *roles) if name in table), None)


def numbers(table: pd.DataFrame, name: str) -> pd.Series:
    """`name` is from `name_in`. What has no logarithm is unknown."""
    values = table[name if name in table else name.removeprefix("log_")]
    if not pd.api.types.is_numeric_dtype(values):
        words = values.dropna().astype("str")
        example = next(iter(words[pd.to_numeric(words, errors="coerce").isna()]), "")
        raise InputError(
            Message(
                "The column “{name}” is not all numbers: it has “{value}”.", name=name, value=example[:40]
            )
        )
    values = values.astype(float)
    return values if name in table else np.log10(values.where(values > 0))
