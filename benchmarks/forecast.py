"""The speed of forecasts and briefings, and how forecasts fared on three real sequences."""

import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from dataclasses import replace

import numpy as np

from benchmarks.targets import Targets
from compute import api
from compute.examples.aftershocks import regional_catalogue
from tools.scoring import SHARED_DATA

TEHUANTEPEC = SHARED_DATA / "tehuantepec" / "ssn_2017.csv"
SEQUENCES = {
    "Trinidad 2020": (SHARED_DATA / "baja" / "comcat_2020_2023.csv", "ci39347679"),
    "El Mayor 2010": (SHARED_DATA / "baja" / "comcat_el_mayor_2009_2011.csv", "ci14607652"),
    "Tehuantepec 2017": (TEHUANTEPEC, "20170908T044917"),
}


def look_back() -> None:
    """A table in Markdown. Only magnitudes that the catalogue misses none of are judged."""
    for name, (file, main) in SEQUENCES.items():
        for days in (1, 7):
            found = api.analyse("forecast", api.read(file), main_shock=main, start_days=days)
            rows = found.tables["outcome"].query(
                f"magnitude >= {found.summary['mc']} and magnitude % 1 == 0 and is_over"
            )
            rows = rows.assign(held=rows["observed"].between(rows["n_low"], rows["n_high"]))
            cells = [
                "; ".join(
                    f"M{row.magnitude:g}: {row.n_low}–{row.n_high}, "
                    + (str(row.observed) if row.held else f"**{row.observed}**")
                    for row in rows[rows["days"] == window].head(3).itertuples()
                )
                for window in (7, 30)
            ]
            print(f"| {name} | {days} | {' | '.join(cells)} | {rows['held'].sum()} of {len(rows)} |")


def main() -> None:
    warnings.simplefilter("ignore", api.InputWarning)
    look_back()
    targets, sequence = Targets(), api.read(TEHUANTEPEC)
    # Each copy is new to the caches.
    seconds = [
        api.analyse("forecast", replace(sequence), start_days=7).summary["seconds"] for _turn in range(7)
    ]
    targets.check("a forecast from 15,898 events", statistics.median(seconds), " s", most=0.5)
    regional = regional_catalogue(np.random.default_rng(0), 200_000)
    targets.check(
        "the sequences of 200,000 events",
        api.analyse("sequences", regional).summary["seconds"],
        " s",
        most=30,
    )
    with tempfile.TemporaryDirectory() as folder:
        seconds = []
        for _turn in range(3):
            began = time.perf_counter()
            subprocess.run(
                [sys.executable, "-m", "dashapp", "briefing", TEHUANTEPEC, "-o", f"{folder}/a.pdf"],
                check=True,
                capture_output=True,
            )
            seconds.append(time.perf_counter() - began)
    targets.check("their PDF, from the start of the command", statistics.median(seconds), " s", most=5)
    targets.exit()


if __name__ == "__main__":
    main()
