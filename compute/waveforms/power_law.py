"""Qc in each band, and Q0 f^α through them."""

import math

import numpy as np
import pandas as pd
from scipy import special

from compute.messages import N_

# Padilla Hernández (1992), for the Isthmus of Tehuantepec; Vidal Villegas (2000), from his ML scales.
PUBLISHED = {
    "Tehuantepec (Padilla 1992)": (109, 0.81),
    N_("Peninsular Ranges (Vidal 2000)"): (236, 1.0),
    N_("Mexicali–Imperial Valley (Vidal 2000)"): (161, 1.0),
}
_FEWEST_RECORDS = 3


def by_band(records: pd.DataFrame) -> pd.DataFrame:
    """1/Q is what is measured, so it is what is averaged, with the codas that seem to grow left in.

    A station's components are not independent, and count as one. `q_low` and `q_high` are 95%.
    """
    rows = []
    for frequency_hz, own in records.groupby("frequency_hz"):
        each = own.groupby(["event_id", "station"])["inverse_q"].mean().to_numpy()
        # Drawn in to the middle 80%, against blunders (Tukey & McLaughlin 1963).
        cut, ordered = len(each) // 10, np.sort(each)
        kept = ordered[cut : len(each) - cut]
        mean, error, half = float(kept.mean()), math.nan, math.nan
        if len(each) >= _FEWEST_RECORDS:
            error = np.clip(each, kept[0], kept[-1]).std(ddof=1) * math.sqrt(len(each)) / len(kept)
            # Events that are close share their paths, so the stations' disagreement counts too.
            error = np.fmax(error, own.groupby("station")["inverse_q"].median().sem())
            half = special.stdtrit(len(kept) - 1, 0.975) * error
        q, low, high = (1 / value if value > 0 else math.nan for value in (mean, mean + half, mean - half))
        rows.append(
            {
                "frequency_hz": frequency_hz,
                "q": q,
                "q_low": low,
                "q_high": high,
                "log_error": error * q,
                "records": len(own),
            }
        )
    return pd.DataFrame(rows)


def power_law(bands: pd.DataFrame) -> dict[str, float]:
    """With standard errors, widened where the bands scatter more than theirs allow. It takes two clear
    bands.
    """
    clear = bands.dropna(subset=["q", "q_high"])
    if len(clear) < 2:
        return dict.fromkeys(("q0", "q0_error", "alpha", "alpha_error"), math.nan)
    weight = 1 / np.maximum(clear["log_error"].to_numpy(), 0.01)
    design = np.column_stack([weight, weight * np.log(clear["frequency_hz"])])
    observed = weight * np.log(clear["q"].to_numpy())
    log_q0, alpha = values = np.linalg.lstsq(design, observed)[0]
    excess = max(np.sum((observed - design @ values) ** 2) / max(len(clear) - 2, 1), 1)
    errors = np.sqrt(excess * np.diagonal(np.linalg.inv(design.T @ design)))
    return {
        "q0": math.exp(log_q0),
        "q0_error": float(math.exp(log_q0) * errors[0]),
        "alpha": float(alpha),
        "alpha_error": float(errors[1]),
    }
