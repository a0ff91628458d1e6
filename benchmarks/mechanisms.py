"""Northridge against HASH's solutions and SKHASH's time; the polarity audit; and panning over beachballs.

Set `SKHASH` to that program to time it in the same run.
"""

import os
import statistics
import subprocess
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.targets import Targets
from compute import api
from tools.dashboard import fresh_dashboard
from tools.scoring import HASH_INPUTS, SHARED_DATA, against_hash

FOLDER = SHARED_DATA / "northridge"
_FRAMES = """() => {
    window.frameTimes = [];
    const note = (now) => (frameTimes.push(now), requestAnimationFrame(note));
    requestAnimationFrame(note);
}"""


def skhash_s(program: str) -> float:
    """For the 24 events with rays given, less the time that it takes to start."""

    def timed(*arguments: str) -> float:
        began = time.perf_counter()
        subprocess.run([program, *arguments], check=True, capture_output=True)
        return time.perf_counter() - began

    with tempfile.TemporaryDirectory() as folder:
        settings = {
            "input_format": "hash1",
            "fpfile": FOLDER / "north1.phase",
            "plfile": FOLDER / "scsn.reverse",
        }
        settings |= {
            "outfile1": f"{folder}/out.csv",
            "npolmin": "8",
            "dang": "5",
            "nmc": "30",
            "badfrac": "0.1",
            "delmax": "120",
            "num_cpus": "1",
        }
        control = Path(folder, "control.txt")
        control.write_text("".join(f"${name}\n{value}\n\n" for name, value in settings.items()))
        return timed(str(control)) - timed("--help")


def audit(files: list[str]) -> None:
    def audited(names: list[str]) -> api.Outcome:
        return api.analyse("audit", api.read(*(FOLDER / name for name in names)))

    blind, told = audited([name for name in files if name != "scsn.reverse"]), audited(files)
    listed = set(api.read(FOLDER / "scsn.reverse").reversals["station"])
    readings = told.tables["readings"]
    reversed_ = set(readings["station"][readings["is_backwards"]]) & listed
    proposed, stations = (
        set(blind.tables["periods"]["station"]),
        blind.tables["stations"].set_index("station"),
    )
    missed = stations.loc[sorted(reversed_ - proposed)]
    print(
        f"  audit of {len(stations)} stations: found {sorted(proposed & reversed_)}, false "
        f"{sorted(proposed - reversed_)}"
    )
    print(
        "  missed, with their readings against of those that tell:",
        ", ".join(f"{code} {row['against']}/{row['telling']}" for code, row in missed.iterrows()),
    )


def panning_frames_ms() -> tuple[int, list[float]]:
    random, (row, column) = np.random.default_rng(0), np.divmod(np.arange(200), 14)
    events = {
        "time": pd.date_range("2020", periods=200, tz="UTC"),
        "latitude": 31 + row / 20,
        "longitude": -116 + column / 17,
    }
    events |= {
        "depth_km": 8,
        "magnitude": random.uniform(2, 3, 200),
        "strike": random.uniform(0, 360, 200),
        "dip": 60,
        "rake": random.uniform(-180, 180, 200),
    }
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame(events).to_csv(f"{folder}/events.csv", index=False)
        with fresh_dashboard(f"{folder}/events.csv") as dashboard:
            dashboard.open("/mechanisms?tab=balls")
            dashboard.page.wait_for_selector("#compiling", state="hidden")
            dashboard.page.click("#balls-map [data-val=pan]", force=True)
            drawn = dashboard.drawn("balls-map", "balls")
            dashboard.page.mouse.move(*dashboard.pixel("balls-map", -115.6, 31.3))
            dashboard.page.mouse.down()
            dashboard.page.evaluate(_FRAMES)
            dashboard.page.mouse.move(*dashboard.pixel("balls-map", -115.4, 31.4), steps=90)
            return drawn, list(np.diff(dashboard.page.evaluate("frameTimes")))


def main() -> None:
    warnings.simplefilter("ignore", api.InputWarning)
    targets, seconds = Targets(), {}
    for name, (example, files) in HASH_INPUTS.items():
        sequence = api.read(*(FOLDER / file for file in files))
        outcomes = [api.analyse("mechanisms", sequence) for _turn in range(7)]
        seconds[name] = statistics.median(each.summary["seconds"] for each in outcomes)
        angles = against_hash(outcomes[0].tables["mechanisms"], example)
        print(f"Northridge, {name}")
        targets.check("median Kagan angle", float(np.median(angles)), "°", most=7)
        targets.check("within 15°", int(np.sum(angles <= 15)), " of 24", least=22)
        targets.check("worst", angles.max(), "°", most=25)
        targets.check("an event", 1000 * seconds[name] / 24, " ms", most=20)
        if name in ("rays given", "rays traced"):
            audit(files)
    if program := os.environ.get("SKHASH"):
        theirs = skhash_s(program)
        print(f"SKHASH: {1000 * theirs / 24:.0f} ms an event")
        targets.check("faster by", theirs / seconds["rays given"], "×", least=20)
    drawn, frames_ms = panning_frames_ms()
    print(f"Panning over {drawn} beachballs")
    targets.check("95% of frames within", float(np.quantile(frames_ms, 0.95)), " ms", most=34)
    targets.exit()


if __name__ == "__main__":
    main()
