import base64
import io
import re
import time

import numpy as np
import psutil
import pytest
from PIL import Image
from playwright.sync_api import expect

from compute.examples.exact import exact_cloud
from tests.support import SAMPLES, write_hypodd
from tools.dashboard import serving
from tools.scoring import distances_m, reference_locations

CALAVERAS = ("Calaveras.pha", "station.dat", "dt.cc", "ph2dt.inp", "hypoDD.inp")


@pytest.fixture
def cloud(dashboard, tmp_path, request):
    """A small project of the test's own, on the Relocate page."""
    dashboard.upload(write_hypodd(exact_cloud(30, seed=list(request.node.name.encode())).sequence, tmp_path))
    dashboard.go_to("relocate")
    return dashboard


def stored(server):
    return {path: path.stat().st_mtime_ns for path in server.workspace.glob("[!.]*/**/*") if path.is_file()}


def start_long_job(dashboard):
    dashboard.go_to("relocate")
    dashboard.choose("Model and schedule")
    for row in range(5):
        edit(dashboard, "schedule", row, "iterations", "500")
    dashboard.page.click("#relocate")
    expect(dashboard.page.locator("#job-message")).to_contain_text(re.compile(r"iteration \d+ of 2500"))


def edit(dashboard, editor, row, column, text):
    dashboard.page.click(f"#{editor}-editor [row-index='{row}'] [col-id={column}]")
    dashboard.page.locator(f"#{editor}-editor .ag-cell-inline-editing input").fill(text)
    dashboard.page.keyboard.press("Enter")
    dashboard.settle()


def jobs_of(server):
    """The children of the fork server."""
    return [job for child in psutil.Process(server.process.pid).children() for job in child.children()]


def test_the_cloud_sharpens_into_a_fault(dashboard):
    def thickness_px(name):
        picture = dashboard.plot(name, "plot.querySelector('image[data-name=events]').href.baseVal")
        _rows, columns = np.nonzero(
            np.asarray(Image.open(io.BytesIO(base64.b64decode(picture.partition(",")[2]))))[..., 3]
        )
        return np.diff(np.quantile(columns, [0.25, 0.75]))[0]

    dashboard.go_to("relocate")
    dashboard.run()
    assert thickness_px("section-after") < thickness_px("section-before") / 2
    assert thickness_px("map-after") > 0
    dashboard.choose("Shift lines")
    assert dashboard.drawn("map-after", "shifts") == 3 * dashboard.drawn("map-after")
    dashboard.choose("Lost events")
    expect(dashboard.page.locator("#lost-table")).to_contain_text("too weak to join a cluster")
    with dashboard.page.expect_download() as download:
        dashboard.page.click("text=dt.ct")
    assert download.value.suggested_filename == "synthetic-dt.ct"


def test_calaveras_from_files_to_the_answer_of_hypodd(dashboard, shared):
    page = dashboard.page
    dashboard.upload([shared / "calaveras" / name for name in CALAVERAS])
    expect(page.locator("#notice")).to_contain_text("not in the station list: 30")
    expect(page.locator(".chip")).to_have_text("308 events")
    dashboard.go_to("relocate")
    dashboard.run()
    with page.expect_download() as download:
        page.click("text=hypoDD.reloc")
    apart_m = distances_m(
        *map(reference_locations, (download.value.path(), shared / "calaveras/reference/hypoDD.reloc"))
    )
    assert (len(apart_m), np.median(apart_m) <= 10) == (308, True)
    page.reload()
    expect(page.locator("#relocate-headline")).to_contain_text("308 of 308 events relocated")
    dashboard.choose("Residuals")
    expect(page.locator("#iterations-table")).to_contain_text("91,269")
    assert dashboard.drawn("residuals-correlation", "After") > 0


def test_the_slider_relocates_and_back_restores_the_form(cloud):
    page = cloud.page
    page.get_by_label("Damping", exact=True).first.fill("7,5")
    cloud.run()
    first = cloud.view["set"]
    page.locator("#damping-slider .dash-slider-track").click()
    cloud.wait_for_run(first)
    expect(page.locator("#relocate-headline")).to_contain_text(re.compile(r"Damping 3\d,"))
    page.go_back()
    expect(page.get_by_label("Damping", exact=True).first).to_have_value("7.5")
    expect(page.locator("#location-set")).to_contain_text("Relocation 1")


def test_errors_are_a_second_job(cloud):
    expect(cloud.page.locator("#estimate-errors")).to_be_disabled()
    cloud.run()
    cloud.run("#estimate-errors")
    expect(cloud.page.locator("#relocate-headline")).to_contain_text("Median 95% error")
    assert cloud.drawn("section-after", "errors") > 0


def test_an_edited_model_is_used_and_unsorted_layers_are_refused(cloud, server):
    page, before = cloud.page, stored(server)
    cloud.choose("Model and schedule")
    edit(cloud, "model", 1, "top_km", "20")
    page.click("#relocate")
    expect(page.locator("#notice")).to_contain_text("layer 3 starts at 16 km, which is not below")
    assert stored(server) == before
    page.click("#model-editor >> text=Remove")
    expect(page.locator("#model-editor [col-id=top_km].ag-cell")).to_have_count(3)
    cloud.run()
    cloud.choose("Before and after")
    assert cloud.plot("section-after", "[...new Set(plot._fullData.find(t => t.name === 'layers').y)]") == [
        16,
        35,
    ]


def test_a_preset_fills_the_editor(cloud):
    cloud.choose("Model and schedule")
    cloud.page.click("label:has-text('Schedule') .dash-dropdown")
    cloud.page.click(".dash-dropdown-option >> text=Martínez 2023")
    expect(cloud.page.locator("#schedule-editor [col-id=damping].ag-cell")).to_have_text(["70"] * 5)
    cloud.run()
    expect(cloud.page.locator("#relocate-headline")).to_contain_text("Damping 70,")


def test_the_selection_alone_unless_it_is_too_small(dashboard, server):
    dashboard.open("/relocate?magnitude=5,")
    before = stored(server)
    dashboard.choose("Selection")
    dashboard.page.click("#relocate")
    expect(dashboard.page.locator("#notice")).to_contain_text("was given 1. Select or add more.")
    assert stored(server) == before
    dashboard.open("/relocate?cluster=2")
    count = dashboard.drawn("map-before")
    dashboard.choose("Selection")
    dashboard.run()
    expect(dashboard.page.locator("#relocate-headline")).to_contain_text(f"of {count} events relocated")


def test_a_truncated_file_changes_nothing(cloud, server, tmp_path):
    before, project = stored(server), cloud.view["project"]
    (tmp_path / "cut.pha").write_bytes((tmp_path / "cloud.pha").read_bytes()[:-6])
    cloud.upload([tmp_path / "cut.pha"], "current")
    expect(cloud.page.locator("#notice")).to_contain_text(re.compile("cut.pha, line 630: .* cut short"))
    assert (stored(server), cloud.view["project"]) == (before, project)


def test_rms_shows_as_it_goes_and_cancel_stops_the_job(dashboard, server):
    before = stored(server)
    start_long_job(dashboard)
    (job,) = jobs_of(server)
    expect(dashboard.page.locator("#rms-box")).to_contain_text(re.compile(r"Picks \d+"))
    dashboard.page.click("#job-cancel")
    expect(dashboard.page.locator("#job-bar")).to_be_hidden()
    job.wait(30)
    expect(dashboard.page.locator("#rms-box")).to_be_hidden()
    expect(dashboard.page.locator("#notice")).to_be_empty()
    assert stored(server) == before


def test_a_newer_request_replaces_an_older(dashboard, server):
    start_long_job(dashboard)
    (older,) = jobs_of(server)
    dashboard.page.click("label:has-text('Schedule') .dash-dropdown")
    dashboard.page.click(".dash-dropdown-option >> text=Martínez 2023")
    dashboard.run()
    assert not older.is_running()
    expect(dashboard.page.locator("#relocate-headline")).to_contain_text("Damping 70,")
    expect(dashboard.page.locator("#job-bar")).to_be_hidden()


def test_a_killed_job_shows_an_error(dashboard, server):
    start_long_job(dashboard)
    (job,) = jobs_of(server)
    job.kill()
    expect(dashboard.page.locator("#notice")).to_contain_text("stopped before it finished")
    expect(dashboard.page.locator("#job-bar")).to_be_hidden()


def test_the_page_shows_while_the_kernels_compile(visit, tmp_path):
    """Holding the fork server stands for compiling, which the installed package's test does in earnest."""
    with serving(tmp_path / "workspace") as server:
        children = psutil.Process(server.process.pid).children
        while not (found := [child for child in children() if "forkserver" in str(child.cmdline())]):
            time.sleep(0.01)
        (fork_server,) = found
        fork_server.suspend()
        try:
            dashboard = visit(server)
            dashboard.page.goto(server.url)
            assert dashboard.drawn("map") == 1278
            expect(dashboard.page.locator("#compiling")).to_be_visible()
        finally:
            fork_server.resume()
        expect(dashboard.page.locator("#compiling")).to_be_hidden(timeout=240_000)
        dashboard.page.goto("about:blank")


def test_a_control_file_added_later_sets_the_form_and_the_slider_follows(cloud):
    cloud.run()
    cloud.upload([SAMPLES / "hypoDD.inp"], "current")
    cloud.go_to("relocate")
    cloud.run()
    expect(cloud.page.locator("#relocate-headline")).to_contain_text("Damping 45,")
    position = cloud.page.locator("#damping-slider [role=slider]").get_attribute("aria-valuenow")
    assert 10 ** float(position) == pytest.approx(45, rel=0.03)
    expect(cloud.page.get_by_label("Damping", exact=True).first).to_have_value("")
