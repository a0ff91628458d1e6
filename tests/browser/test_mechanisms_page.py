import base64
import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from compute import api
from compute.mechanism.radiation import double_couple, radiation
from compute.sequence.editing import only_events

pytestmark = pytest.mark.filterwarnings("ignore::compute.api.InputWarning")
OBLIQUE = {"strike": 20, "dip": 50, "rake": 60}


def headline(dashboard):
    return dashboard.page.locator("#mechanisms-headline")


def assert_painted(dashboard, figure, trace, ray_at):
    """`ray_at` gives the azimuth and take-off of a direction, from its parts right, up and into the
    screen.
    """
    dashboard.page.wait_for_selector(f"#{figure} image[data-name={trace}][href]", state="attached")
    address = dashboard.plot(figure, f"plot.querySelector('image[data-name={trace}]').getAttribute('href')")
    picture = Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2])))
    ball = np.array(picture.crop(picture.getchannel("A").getbbox()))
    y, x = np.meshgrid(np.linspace(1, -1, ball.shape[0]), np.linspace(-1, 1, ball.shape[1]), indexing="ij")
    inside = np.hypot(x, y) < 0.7
    angle, bearing = 2 * np.arcsin(np.hypot(x, y)[inside] / 2**0.5), np.arctan2(x, y)[inside]
    north, east, down = ray_at(
        np.sin(angle) * np.sin(bearing), np.sin(angle) * np.cos(bearing), np.cos(angle)
    )
    of_p = radiation(
        double_couple(**OBLIQUE), np.degrees(np.arctan2(east, north)), np.degrees(np.arccos(down))
    )[0]
    clear = np.abs(of_p) > 0.25
    assert min((of_p[clear] > 0).sum(), (of_p[clear] < 0).sum()) > 5
    assert ((ball[..., 0][inside] < 235) == (of_p > 0))[clear].all()


def test_quadrants_have_the_sign_of_the_radiation(dashboard, tmp_path):
    by_hand = "&".join(f"hand_{name}={value}" for name, value in OBLIQUE.items())
    dashboard.open(f"/mechanisms?hand=on&{by_hand}")
    assert_painted(dashboard, "net", "quadrants", lambda right, up, inward: (up, right, inward))
    dashboard.choose("Upper")
    expect(dashboard.page.locator("#net")).to_contain_text("Upper hemisphere")
    assert_painted(dashboard, "net", "quadrants", lambda right, up, inward: (up, right, -inward))
    (tmp_path / "one.csv").write_text(
        "time,latitude,longitude,depth_km,magnitude,strike,dip,rake\n2020-01-01T00:00Z,31,-115,9,5,20,50,60\n2020-01-02T00:00Z,31.01,-115,12,2,,,\n"
    )
    dashboard.upload([tmp_path / "one.csv"])
    dashboard.open(f"/sequence?project={dashboard.view['project']}&line=-115.05,31,-114.95,31&swath=6")
    assert_painted(dashboard, "map", "balls", lambda right, up, inward: (up, right, inward))
    assert_painted(dashboard, "along", "balls", lambda right, up, inward: (inward, right, -up))
    assert_painted(dashboard, "across", "balls", lambda right, up, inward: (-right, inward, -up))


def test_from_polarities_to_the_fault(dashboard, tmp_path):
    page, sequence = dashboard.page, api.example("trinidad")
    api.write(
        only_events(sequence, sequence.events[sequence.events["magnitude"] >= 2.3]), tmp_path / "larger.sismo"
    )
    dashboard.upload([tmp_path / "larger.sismo"])
    dashboard.open(f"/mechanisms?project={dashboard.view['project']}&event=11")
    expect(headline(dashboard)).to_contain_text("Event 11. Strike-slip")
    before = headline(dashboard).inner_text()
    x, y = (dashboard.plot("net", f"plot.layout.meta.clicks.{name}[0]") for name in ("x_of", "y_of"))
    page.mouse.click(*dashboard.pixel("net", x, y))
    expect(page.locator("#motions-table")).to_contain_text("flipped")
    assert headline(dashboard).inner_text() != before
    dashboard.press("Reset")
    page.locator("#motions-table input[type=checkbox]:visible").first.click()
    expect(headline(dashboard)).to_contain_text("of 12 polarities")
    page.locator("#motions-table .ag-cell[col-id=motion]").nth(2).click()
    expect(page.locator("#motions-table")).to_contain_text("flipped")
    dashboard.press("Reset")
    dashboard.press("Set by hand")
    page.locator("aside [role=slider]:visible").nth(1).press("Home")
    expect(headline(dashboard)).to_contain_text("°/0°/")

    dashboard.choose("Audit")
    dashboard.measure("Audit the selection", "audit")
    expect(headline(dashboard)).to_contain_text("backwards: RDX from 2020-08")
    dashboard.press("Accept")
    expect(page.locator("#reversals")).to_contain_text("applied")
    dashboard.choose("Solve")
    dashboard.measure("Solve the selection", "mechanisms")
    with page.expect_download() as download:
        page.get_by_role("link", name="GMT").click()
    assert download.value.path().read_text().startswith("# SYNTHETIC")
    dashboard.choose("Map")
    assert 5 < dashboard.drawn("balls-map", "balls") < 100
    dashboard.choose("Summary")
    expect(headline(dashboard)).to_contain_text("Mean P axis 16")
    dashboard.choose("Fault")
    expect(headline(dashboard)).to_contain_text("A NE–SW fault moved, with left-lateral slip.")
    dashboard.press("Save the plane for hazard")
    expect(page.locator("#fault-planes")).to_contain_text("Saved planes")
    dashboard.choose("Coulomb")
    expect(headline(dashboard)).to_contain_text("Coulomb stress changed by")
    before = dashboard.plot("coulomb-map", "JSON.stringify(plot.data.find(({ z }) => z).z)")
    page.locator("aside [role=slider]:visible").press("End")
    dashboard.settle()
    assert dashboard.plot("coulomb-map", "JSON.stringify(plot.data.find(({ z }) => z).z)") != before


def test_a_tensor_follows_its_traces_and_seeds_a_forward_model(dashboard):
    page = dashboard.page
    dashboard.open("/mechanisms?tab=tensor&event=11")
    expect(headline(dashboard)).to_contain_text("stations: 13")
    expect(page.locator("#tensor-facts")).to_contain_text("Brune's Mw")
    page.mouse.click(*dashboard.pixel("fits", 0.05, 3))
    expect(headline(dashboard)).to_contain_text("stations: 12")
    page.get_by_label("Band (Hz)").first.fill("0,03 0,08")
    page.keyboard.press("Enter")
    expect(headline(dashboard)).to_contain_text("at 0.03–0.08 Hz")
    with page.expect_download() as download:
        dashboard.press("QuakeML")
    assert "<Mrr>" in download.value.path().read_text()
    dashboard.choose("Modelling")
    expect(headline(dashboard)).to_contain_text("as 0°/90°/0° at 10 km")
    dashboard.press("Start from the event's mechanism")
    expect(headline(dashboard)).to_contain_text("at 14 km")
