"""Twenty dampings on Calaveras: on the page, beside one run of hypoDD; and on one worker against two.

Set HYPODD as for `speed`.
"""

import os
import statistics
import tempfile
import time
from pathlib import Path

from benchmarks.speed import QUOTED_FORTRAN_S, fortran_seconds
from benchmarks.targets import Targets
from compute.sensitivity.study import Study
from dashapp.workspace import Workspace
from dashapp.workspace.studies import StoredStudy
from tools.client import Client
from tools.dashboard import fresh_dashboard, serving
from tools.scoring import SHARED_DATA
from tools.team import team_in

CALAVERAS = SHARED_DATA / "calaveras"
_DRAWN = """(count) => document.querySelector("#study-outcomes .js-plotly-plot")?._fullData
    ?.find(({ name }) => name === "runs")?.y.filter(Number.isFinite).length >= count"""


def dampings(turn: int) -> str:
    """Others each turn, or they would be found done."""
    return f"{20 + turn}:{210 + turn}:20"


def on_the_page() -> tuple[float, float]:
    """From the click until the first run is drawn, and until all are."""
    laps_s = []
    with fresh_dashboard(str(CALAVERAS)) as dashboard:
        page = dashboard.page
        for turn in range(3):
            dashboard.open("/sensitivity")
            page.wait_for_selector("#compiling", state="hidden")
            page.click("#study-factors")
            page.get_by_role("option", name="Damping", exact=True).click()
            page.keyboard.press("Escape")
            page.locator("#study-values input").fill(dampings(turn))
            time.sleep(5)  # the server's own kernels load
            page.get_by_role("button", name="Run the study").click()
            began = time.perf_counter()
            laps_s.append(
                [
                    page.wait_for_function(_DRAWN, arg=count, polling=50) and time.perf_counter() - began
                    for count in (1, 20)
                ]
            )
    first_s, all_s = (statistics.median(each) for each in zip(*laps_s, strict=True))
    return first_s, all_s


def on_workers() -> list[float]:
    medians_s = []
    with (
        tempfile.TemporaryDirectory() as folder,
        team_in(Path(folder), 0) as team,
        serving(Path(folder), str(CALAVERAS), env=team.variables) as server,
    ):
        project, client = Workspace(Path(folder)).projects()[0], Client(server.url)
        for count in (1, 2):
            team.add_workers(1)
            time.sleep(2)
            laps_s = []
            for turn in range(3):
                stored = StoredStudy.create(
                    project,
                    Study.of(project.sequence, "relocate", {"damping": dampings(3 * count + turn)}),
                    None,
                )
                began = time.perf_counter()
                assert "error" not in client.start("study", project.id, study=stored.id, runs=20).wait(
                    every_s=0.1
                )
                laps_s.append(time.perf_counter() - began)
            medians_s.append(statistics.median(laps_s))
    return medians_s


def main() -> None:
    targets, hypodd = Targets(), os.environ.get("HYPODD")
    theirs_s = (
        fortran_seconds(CALAVERAS, Path(hypodd).resolve(), with_pairing=False)
        if hypodd
        else QUOTED_FORTRAN_S["calaveras"]
    )
    first_s, all_s = on_the_page()
    targets.check("the first run is drawn in", first_s, " s", most=2)
    targets.check(
        f"all twenty, against one run of hypoDD{'' if hypodd else ' (quoted)'}",
        all_s,
        " s",
        most=round(theirs_s, 1),
    )
    one_s, two_s = on_workers()
    targets.check(
        f"two workers ({two_s:.1f} s) are faster than one ({one_s:.1f} s) by", one_s / two_s, "×", least=1.7
    )
    targets.exit()


if __name__ == "__main__":
    main()
