import json
import re

import pytest
from lxml import etree
from PIL import Image
from playwright.sync_api import expect

from compute import formats
from tests.mock_centre import QUERY, hourly, serving_events
from tests.support import SAMPLES
from tools.dashboard import serving


@pytest.fixture(scope="module")
def centre():
    with serving_events(hourly(25)) as centre:
        yield centre


@pytest.fixture(scope="module")
def server(tmp_path_factory, centre):
    (listed := tmp_path_factory.mktemp("centres") / "centres.json").write_text(
        json.dumps({"Mock": centre.address})
    )
    with serving(
        tmp_path_factory.mktemp("workspace"), "--example", "baja", "--centres", str(listed)
    ) as server:
        yield server


@pytest.fixture
def dashboard(visit, server):
    dashboard = visit(server)
    dashboard.open("/data")
    return dashboard


def saved(dashboard, control, folder):
    with dashboard.page.expect_download() as download:
        control.click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def test_the_preview_asks_and_lets_columns_be_named(dashboard, tmp_path):
    page = dashboard.page
    (path := tmp_path / "<b>mío.csv").write_text("Fecha;Hora;Latitud;X;ML\n03/04/2020;10:00;16,5;95,2;4,1\n")
    dashboard.upload([path])
    expect(page.locator(".preview-card h2")).to_have_text("<b>mío.csv")
    expect(page.get_by_role("button", name="Open", exact=True)).to_be_disabled()
    page.locator(".wide .dash-dropdown").nth(3).click()
    page.get_by_role("option", name="Longitude", exact=True).click()
    for answer in ("Day first", "West", "America/Tijuana"):
        dashboard.choose(answer)
    expect(page.locator(".preview-card > .plain")).to_contain_text("2020-04-03 17:00:00.0016.5-95.2")
    dashboard.press("Open")
    expect(page.locator("#sequence-headline")).to_contain_text("One event, on 2020-04-03 17:00")


def test_a_folder_opens_at_once_and_its_duplicates_wait_for_a_decision(dashboard, tmp_path):
    page = dashboard.page
    for name, place in (("select.out", "red/2020"), ("comcat.csv", "red"), ("STATION0.HYP", "red")):
        (tmp_path / place).mkdir(parents=True, exist_ok=True)
        (tmp_path / place / name).write_bytes((SAMPLES / name).read_bytes())
    with page.expect_file_chooser() as chooser:
        page.click("[data-folder=new]")
    chooser.value.set_files(tmp_path / "red")
    expect(page.locator("#sequence-headline")).to_contain_text("to decide on the Data page: 2")
    dashboard.go_to("data")
    dashboard.press("Decide")
    dashboard.press("Keep this one")
    expect(page.locator(".chip")).to_have_text("3 events")
    dashboard.press("Undo the decision on duplicates")
    expect(page.locator(".chip")).to_have_text("4 events")
    dashboard.press("Keep the lower")
    expect(page.locator("#page")).to_contain_text("No pair waits")
    dashboard.press("Done")
    sequence = formats.read_paths(
        [saved(dashboard, page.get_by_role("link", name="QuakeML"), tmp_path)]
    ).sequence
    assert (sequence.events["id"].tolist(), len(sequence.picks)) == (["xx1", "xx2"], 4)


def test_a_project_is_renamed_copied_deleted_restored_and_sent(dashboard, tmp_path):
    page = dashboard.page
    dashboard.upload([SAMPLES / "ssn.csv"])
    dashboard.go_to("data")
    page.fill("#project-name", "<b>=1+1</b>")
    dashboard.press("Rename")
    expect(page.locator("#project")).to_contain_text("<b>=1+1</b>")
    dashboard.press("Copy")
    expect(page.locator("#project-name")).to_have_value("<b>=1+1</b> (copy)")
    copy = dashboard.view["project"]
    dashboard.press("Delete")
    expect(page.locator(f"[data-project='{copy}']")).to_have_count(0)
    dashboard.press("Undo")
    expect(page.locator("#project-name")).to_have_value("<b>=1+1</b> (copy)")
    dashboard.upload([saved(dashboard, page.get_by_role("link", name="The whole project"), tmp_path)])
    expect(page.locator("#sequence-headline")).to_contain_text("4 events")
    assert dashboard.view["project"] != copy


def test_a_download_and_its_refresh(dashboard, centre):
    page = dashboard.page
    dashboard.press("Download from a data centre")
    for name, value in QUERY.items():
        page.get_by_label("From (UTC)" if name == "start" else f"{name.title()} (°)").fill(str(value))
    dashboard.press("Download as a new project")
    expect(page.locator("#sequence-headline")).to_contain_text("25 events")
    centre.events = hourly(28)
    dashboard.go_to("data")
    dashboard.press("Refresh")
    expect(page.locator("#notice")).to_contain_text("New events: 3. Revised: 0. Withdrawn: 0.")
    expect(page.locator(".chip")).to_have_text("28 events")


def test_figures_and_the_selection_are_saved(dashboard, tmp_path):
    page = dashboard.page
    dashboard.open("/sequence?project=example-baja&magnitude=4,")
    page.wait_for_selector("#map .imagelayer image")
    png, svg = (
        saved(dashboard, page.locator(f"#map [data-kind={kind}]"), tmp_path) for kind in ("png", "svg")
    )
    assert Image.open(png).width == 3 * dashboard.plot("map", "plot.offsetWidth")
    assert "Tijuana" in "".join(etree.parse(svg).getroot().itertext())
    count = dashboard.drawn("map")
    dashboard.go_to("data")
    table = saved(dashboard, page.get_by_role("link", name=re.compile("^Excel")), tmp_path)
    assert 0 < len(formats.read_paths([table]).sequence.events) == count < 111
