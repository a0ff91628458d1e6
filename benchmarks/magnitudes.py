"""A large calibration, and the regression's break on its slider."""

import resource
import statistics
from dataclasses import replace

from benchmarks.targets import Targets
from compute.examples.sizes import across_the_ranges
from compute.magnitude.calibrate import calibrate
from compute.magnitude.parameters import CalibrationParameters
from tools.dashboard import fresh_dashboard

# Resolves in the frame after the figure has another break.
_STOPWATCH = """() => {
    const plot = document.querySelector("#regression .js-plotly-plot");
    const at = () => plot._fullLayout.shapes[0].x0, shown = at();
    const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    window.lap = new Promise((resolve) => document.addEventListener("keydown", async ({ timeStamp }) => {
        while (at() === shown && performance.now() - timeStamp < 10000) await frame();
        await frame();
        resolve(performance.now() - timeStamp);
    }, { once: true, capture: true }));
}"""


def slider_laps_s() -> list[float]:
    laps_s = []
    with fresh_dashboard() as dashboard:
        dashboard.open("/magnitudes?tab=regression&segments=2&break_at=3")
        dashboard.page.wait_for_selector("#compiling", state="hidden")
        for _turn in range(9):
            dashboard.page.evaluate(_STOPWATCH)
            dashboard.page.locator("#break-slider [role=slider]").press("ArrowRight")
            laps_s.append(dashboard.page.evaluate("window.lap") / 1000)
            dashboard.settle()
    return laps_s


def main() -> None:
    targets, sequence = Targets(), across_the_ranges(30_400)
    sequence = replace(sequence, amplitudes=sequence.amplitudes.dropna(subset="amplitude"))
    print(f"Calibration on {len(sequence.amplitudes):,} amplitudes")
    seconds = [calibrate(sequence, CalibrationParameters()).summary["seconds"] for _turn in range(5)]
    targets.check("median", statistics.median(seconds), " s", most=2)
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    targets.check("peak memory of the whole process", peak_mb, " MB", most=500)
    laps_s = slider_laps_s()
    print("From the break's slider to the redrawn figure, s:", " ".join(f"{lap:.2f}" for lap in laps_s))
    targets.check("median", statistics.median(laps_s), " s", most=0.3)
    targets.exit()


if __name__ == "__main__":
    main()
