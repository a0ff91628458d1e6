"""Location against HYPO71 and against the truth, and the Wadati diagram after a lasso.

Set HYPO71 to the Fortran program, which asks for its files' names, to time it in the same run.
"""

import os
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.targets import Targets
from compute import formats
from compute.analyses import ANALYSES
from compute.examples.scattered import MODEL, scattered
from compute.result import Result
from compute.sequence.tables import Sequence
from tools.dashboard import fresh_dashboard
from tools.scoring import SHARED_DATA, errors_km, in_ellipses

DECK = SHARED_DATA / "hypo71" / "calaveras.inp"
# Resolves in the frame after the diagram has painted other points than it has now.
_STOPWATCH = """() => {
    const count = () => document.querySelector("#wadati [data-name=pairs]").dataset.count, shown = count();
    const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    window.lap = new Promise((resolve) => document.addEventListener("pointerup", async ({ timeStamp }) => {
        while (count() === shown && performance.now() - timeStamp < 10000) await frame();
        await frame();
        resolve(performance.now() - timeStamp);
    }, { once: true, capture: true }));
}"""


def run(name: str, sequence: Sequence) -> Result:
    return ANALYSES[name].run(sequence, ANALYSES[name].parameters_for(sequence, {}))


def hypo71_seconds(program: Path) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copyfile(DECK, Path(scratch, "in"))
        began = time.perf_counter()
        subprocess.run(
            [program], input=b"in\nprt\npun\nres\n\n\n", cwd=scratch, check=True, capture_output=True
        )
        seconds = time.perf_counter() - began
        if Path(scratch, "prt").read_text(errors="replace").count("DATE    ORIGIN") != 308:
            raise RuntimeError("HYPO71 did not locate the 308 events")
        return seconds


def lasso_laps_s() -> list[float]:
    laps_s = []
    with fresh_dashboard(str(SHARED_DATA / "amatrice")) as dashboard:
        dashboard.open("/locate?tab=wadati")
        dashboard.page.wait_for_selector("#compiling", state="hidden")
        for north in np.linspace(42.95, 42.75, 7).tolist():
            dashboard.page.evaluate(_STOPWATCH)
            dashboard.drag("wadati-map", [(13.05, 42.55), (13.35, 42.55), (13.35, north), (13.05, north)])
            laps_s.append(dashboard.page.evaluate("window.lap") / 1000)
    return laps_s


def main() -> None:
    targets, calaveras = Targets(), formats.read_paths([DECK]).sequence
    events, theirs = (
        run("locate", calaveras).tables["events"],
        pd.read_csv(DECK.with_name("calaveras_hypo71.csv")),
    )
    east, north, down = errors_km(events, theirs.assign(id=events["id"])).T
    print(
        f"Calaveras: {len(events)} located; HYPO71's letter for "
        f"{np.mean(events['quality'] == theirs['quality']):.0%}"
    )
    targets.check("median difference on the map", float(np.median(np.hypot(east, north))), " km", most=0.25)
    targets.check("in depth", float(np.median(np.abs(down))), " km", most=0.4)
    for name, sequence, most_s in (
        ("Calaveras", calaveras, 0.25),
        ("Amatrice", formats.read_paths([SHARED_DATA / "amatrice"]).sequence, 2),
    ):
        targets.check(
            name,
            statistics.median(run("locate", sequence).summary["seconds"] for _ in range(7)),
            " s",
            most=most_s,
        )
    if program := os.environ.get("HYPO71"):
        print(f"HYPO71: {statistics.median(hypo71_seconds(Path(program).resolve()) for _ in range(7)):.2f} s")
    print("Synthetic, with 5% blunders")
    sequence, truth = scattered(2000, blunders=0.05, seed=1)
    targets.check(
        "ellipses that hold the truth",
        100 * in_ellipses(run("locate", sequence).tables["events"], truth),
        "%",
        least=90,
        most=98,
    )
    misses = [
        abs(
            run(
                "wadati", scattered(100, model=MODEL.with_vp_vs(ratio), blunders=0.05, seed=seed).sequence
            ).summary["vp_vs"]
            - ratio
        )
        for ratio in (1.65, 1.73, 1.85)
        for seed in range(20)
    ]
    targets.check("worst error of Vp/Vs", max(misses), "", most=0.01)
    laps_s = lasso_laps_s()
    print("Amatrice, lasso to Wadati diagram, s:", " ".join(f"{lap:.2f}" for lap in laps_s))
    targets.check("median", statistics.median(laps_s), " s", most=0.5)
    targets.exit()


if __name__ == "__main__":
    main()
