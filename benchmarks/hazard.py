"""The reference map of 2,500 sites, and the same map on the page.

Set `OPENQUAKE_PYTHON` to a Python that has OpenQuake's hazardlib to time it in the same run.
"""

import os
import resource
import statistics
import subprocess
import tempfile
import warnings
from pathlib import Path

from benchmarks.targets import Targets
from compute import api
from tools.dashboard import fresh_dashboard
from tools.hazard_cases import MAP_FOLDER, map_job

_OPENQUAKE = """
import json, time, numpy
from openquake.hazardlib import geo, mfd, pmf, scalerel, site, source, tom
from openquake.hazardlib.calc.hazard_curve import calc_hazard_curves
from openquake.hazardlib.gsim.boore_2014 import BooreEtAl2014
job, kind, year = json.load(open("job.json")), "Active Shallow Crust", tom.PoissonTOM(1.0)
rows = lambda name: numpy.loadtxt(name, delimiter=",", skiprows=1)
def sizes(rate, b, low, high):
    return mfd.TruncatedGRMFD(low, high, 0.1, numpy.log10(rate / (10 ** (-b * low) - 10 ** (-b * high))), b)
sources = [
    source.PointSource(str(at), "", kind, sizes(rate, 1, 5, 7), 1, scalerel.PointMSR(), 1, year, 0, 15,
        geo.Point(x, y), pmf.PMF([(1, geo.NodalPlane(0, 90, 0))]), pmf.PMF([(1, 8.0)]))
    for at, (x, y, rate) in enumerate(rows("grid_sources.csv"))
] + [
    source.SimpleFaultSource(f["name"], "", kind,
        sizes(f["annual_rate_total"], f["b"], f["m_min"], f["m_max"]), 1, scalerel.WC1994(), 2, year, 0, 15,
        geo.Line([geo.Point(*each) for each in f["trace_lon_lat"]]), 90, 180)
    for f in job["faults"]
]
sites = site.SiteCollection([site.Site(geo.Point(x, y), 760.0) for x, y in rows("sites.csv")[:, -2:]])
def run(sources):
    calc_hazard_curves(sources, sites, {"PGA": job["levels"]}, {kind: BooreEtAl2014()}, truncation_level=3)
run(sources[:1])
began = time.perf_counter()
run(sources)
print(time.perf_counter() - began)
"""
# Resolves in the frame after the map has other values.
_STOPWATCH = """() => {
    const plot = document.querySelector("#hazard-map .js-plotly-plot");
    const sum = () => plot.data.find(({ name }) => name === "field").z.flat().reduce((a, b) => a + b);
    const shown = sum();
    const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    window.lap = new Promise((resolve) => document.addEventListener("keydown", async ({ timeStamp }) => {
        while (sum() === shown && performance.now() - timeStamp < 10000) await frame();
        await frame();
        resolve(performance.now() - timeStamp);
    }, { once: true, capture: true }));
}"""


def main() -> None:
    warnings.simplefilter("ignore", api.InputWarning)
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder:
        file, job = map_job(Path(folder))
        sequence = api.read(file)

        def seconds(cells: int, turns: int) -> float:
            runs = (api.analyse("hazard-map", sequence, **job | {"cells": cells}) for _turn in range(turns))
            return float(statistics.median(run.summary["seconds"] for run in runs))

        ours_s = seconds(50, 7)
        targets.check("2,500 sites", ours_s, " s", most=0.4)
        targets.check(
            "peak memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, " MB", most=500
        )
        targets.check("ten times the sites costs", seconds(158, 3) / ours_s, "×", most=10)
        if python := os.environ.get("OPENQUAKE_PYTHON"):
            said = subprocess.run(
                [python, "-c", _OPENQUAKE], cwd=MAP_FOLDER, check=True, stdout=subprocess.PIPE
            ).stdout
            theirs_s = float(said.split()[-1])
            targets.check(f"faster than hazardlib's {theirs_s:.0f} s by", theirs_s / ours_s, "×", least=200)
        with fresh_dashboard(str(file)) as dashboard:
            dashboard.open("/hazard")
            dashboard.page.wait_for_selector("#compiling", state="hidden")
            for at, name in enumerate(("return period", "b", "largest magnitude")):
                laps_s = []
                for _turn in range(5):
                    dashboard.settle()
                    dashboard.page.evaluate(_STOPWATCH)
                    dashboard.page.locator(".sliding [role=slider]").nth(at).press("ArrowRight")
                    laps_s.append(dashboard.page.evaluate("window.lap") / 1000)
                targets.check(
                    f"from the slider of {name} to the redrawn map", statistics.median(laps_s), " s", most=1
                )
    targets.exit()


if __name__ == "__main__":
    main()
