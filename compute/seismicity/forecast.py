"""The forecast of aftershocks, by the method of the USGS; and what then happened."""

import math
import time
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import floats
from compute.result import Progress, Result, silent
from compute.seismicity.aftershocks import LIKE_SIZE, Aftershocks, aftershocks_of
from compute.seismicity.catalogue import earthquakes
from compute.seismicity.outlook import Outlook, outlook_of
from compute.seismicity.parameters import ForecastParameters
from compute.seismicity.reasenberg_jones import chance_of_any, count_at
from compute.sequence.tables import Sequence

WINDOWS_DAYS = (1, 7, 30, 365)
WEEK_DAYS = 7
_COURSE_DAYS = np.geomspace(0.02, 365, 36)


def forecast(sequence: Sequence, parameters: ForecastParameters, _progress: Progress = silent) -> Result:
    """Only the tables `outcome` and `happened` know of anything after the moment."""
    began, found = time.perf_counter(), aftershocks_of(sequence, parameters)
    outlook, main_mw = outlook_of(found, parameters), float(found.main["magnitude"])
    magnitudes = sorted({*map(float, range(min(3, math.floor(main_mw) - 1), 8)), main_mw})
    table = _ranges(outlook, [(days, magnitude) for days in WINDOWS_DAYS for magnitude in magnitudes])
    larger, like = (
        float(chance_of_any(outlook.means(WEEK_DAYS, main_mw - less), outlook.weights))
        for less in (0, LIKE_SIZE)
    )
    counted_mw = max(math.ceil(10 * outlook.summary["mc"] - 1e-6) / 10, magnitudes[0])
    summary = found.summary | outlook.summary | {"counted_magnitude": counted_mw}
    summary["scenarios"] = {"dies_away": 1 - like, "similar": like - larger, "larger": larger}
    summary["week"] = table[table["days"] == WEEK_DAYS].drop(columns="days").to_dict("records")
    tables = {
        "forecast": table,
        "course": _ranges(outlook, [(days, counted_mw) for days in _COURSE_DAYS]),
        "events": found.recent.drop(columns="days").reset_index(drop=True),
    }
    tables |= _what_happened(sequence, found, table)
    return Result(
        tables, summary | {"seconds": time.perf_counter() - began}, (*outlook.warnings, *found.warnings)
    )


def _ranges(outlook: Outlook, asked: list[tuple[Any, float]]) -> pd.DataFrame:
    means, weights = np.array([outlook.means(*each) for each in asked]), outlook.weights
    counts = {
        name: count_at(means, weights, share)
        for name, share in (("n_low", 0.025), ("n_high", 0.975), ("n_median", 0.5))
    }
    return pd.DataFrame(asked, columns=["days", "magnitude"]).assign(
        probability=chance_of_any(means, weights), **counts
    )


def _what_happened(sequence: Sequence, found: Aftershocks, table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """`is_over` where the catalogue covers the whole window."""
    everything = earthquakes(sequence)[0]
    later = found.in_zone(everything[~everything["id"].isin(found.catalogue["id"])])
    later = later.assign(ahead_days=later["after_days"] - found.start_days).query("0 < ahead_days <= 365")
    ahead_days, magnitudes = floats(later, "ahead_days"), floats(later, "magnitude")
    covered_days = float(everything["days"].max() - found.main["days"] - found.start_days)
    observed = [
        int(((ahead_days <= days) & (magnitudes >= least - 1e-6)).sum())
        for days, least in zip(table["days"], table["magnitude"], strict=True)
    ]
    outcome = table.assign(
        observed=observed, is_over=table["days"] <= covered_days, covered_days=max(round(covered_days, 6), 0)
    )
    return {"outcome": outcome, "happened": later.drop(columns="days").reset_index(drop=True)}
