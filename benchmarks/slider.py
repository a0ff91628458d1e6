"""From letting go of the damping slider to the redrawn map, on Calaveras, in Chromium."""

import statistics

from benchmarks.targets import Targets
from tools.dashboard import fresh_dashboard
from tools.scoring import SHARED_DATA

# Resolves in the frame after the map has drawn other locations than it has now.
_STOPWATCH = """() => {
    const plot = document.querySelector("#map-after .js-plotly-plot"), shown = plot.layout.meta.set;
    window.lap = new Promise((resolve) => document.addEventListener("pointerup", ({ timeStamp }) => {
        plot.on("plotly_afterplot", () => plot.layout.meta.set !== shown
            && requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp))));
    }, { once: true, capture: true }));
}"""


def main() -> None:
    laps_s = []
    with fresh_dashboard(str(SHARED_DATA / "calaveras")) as dashboard:
        page = dashboard.page
        dashboard.open("/relocate")
        dashboard.run()
        for share in (0.45, 0.8, 0.5, 0.75, 0.55, 0.7, 0.6):
            track = page.locator("#damping-slider .dash-slider-track")
            box = track.bounding_box()
            assert box
            page.evaluate(_STOPWATCH)
            track.click(position={"x": share * box["width"], "y": 2})
            laps_s.append(page.evaluate("window.lap") / 1000)
            dashboard.settle()
    print("slider to map, s:", " ".join(f"{lap:.2f}" for lap in laps_s))
    targets = Targets()
    targets.check("median", statistics.median(laps_s), " s", most=1.5)
    targets.exit()


if __name__ == "__main__":
    main()
