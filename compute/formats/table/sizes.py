"""Columns of seismic moment and source radius. They also stay among the user's own, as they were typed."""

import re

import numpy as np
import pandas as pd

from compute.formats.table.grid import Grid
from compute.formats.table.headings import MOMENT, RADIUS
from compute.magnitude.moments import CATALOGUE, LOG_DYNE_CM_PER_NM, log_m0_of
from compute.messages import Message
from compute.sequence.tables import table


def moments_in(grid: Grid, events: pd.DataFrame) -> pd.DataFrame:
    found: dict[str, pd.Series] = {}
    for name, values in events.items():
        if values.dtype != float or name == "m0_nm":
            continue
        if moment := MOMENT.fullmatch(str(name)):
            log_m0 = values if moment["log"] else np.log10(values.where(values > 0))
            if (shift := _shift(grid, moment, log_m0, events["magnitude"])) is not None:
                found.setdefault("m0_nm", 10 ** (log_m0 - shift).where(log_m0 < 40))
        elif radius := RADIUS.fullmatch(str(name)):
            found["radius_m"] = values * (1000 if radius["unit"] == "km" else 1)
    rows = pd.DataFrame(found, events.index).dropna(how="all")
    return table(
        "moments", rows.assign(event_id=events["id"][rows.index], method=CATALOGUE) if found else None
    )


def _shift(grid: Grid, moment: re.Match[str], log_m0: pd.Series, magnitude: pd.Series) -> float | None:
    """To N·m. The two units are so far apart that magnitudes tell which it is, and show a hidden factor."""
    excess = (log_m0 - log_m0_of(magnitude)).dropna()
    allowed = (
        [LOG_DYNE_CM_PER_NM] if moment["dyne"] else [0.0] if moment["newton"] else [LOG_DYNE_CM_PER_NM, 0.0]
    )
    fitting = [shift for shift in allowed if excess.empty or abs(excess.median() - shift) < 3]
    if len(fitting) != 1:
        cause = Message(
            "“{name}” is not used as the seismic moment, since its unit is unclear. Give it in full, under a "
            "heading "
            "such as m0_nm or m0_dyne_cm",
            name=moment[0],
        )
        grid.notes.append(grid.source.note(cause))
        return None
    if len(allowed) > 1:
        unit = "dyne·cm" if fitting[0] else "N·m"
        grid.notes.append(
            grid.source.note(Message("“{name}” is taken as a moment in {unit}", name=moment[0], unit=unit))
        )
    return fitting[0]
