import re

import pytest
from playwright.sync_api import expect

from compute import api
from compute.examples.sizes import across_the_ranges


def headline(dashboard):
    return dashboard.page.locator("#magnitudes-headline")


def test_the_regression_follows_its_slider_and_a_lasso(dashboard):
    page = dashboard.page
    dashboard.open("/magnitudes?tab=regression&segments=2")
    expect(headline(dashboard)).to_contain_text("are justified")
    assert "break_at" not in dashboard.view
    page.locator("#break-slider [role=slider]").press("Home")
    expect(headline(dashboard)).to_contain_text(re.compile(r"parted at 0\.\d+, are not justified"))
    page.get_by_label("Break", exact=True).fill("4")
    page.keyboard.press("Enter")
    expect(page.locator("#coefficients")).to_contain_text("4 – 5.1")
    dashboard.choose("One line")
    dashboard.drag("regression", [(2.05, 18), (3.05, 18), (3.05, 22), (2.05, 22)])
    expect(page.locator("#coefficients")).to_contain_text("2.1 – 3")
    count = dashboard.drawn("regression")
    dashboard.go_to("sequence")
    assert 0 < dashboard.drawn("map") == count


@pytest.mark.filterwarnings("ignore::compute.api.InputWarning")
def test_a_scale_is_calibrated_kept_and_saved(dashboard, tmp_path):
    page = dashboard.page
    api.write(across_the_ranges(80), tmp_path / "ranges.sismo")
    dashboard.upload([tmp_path / "ranges.sismo"])
    dashboard.go_to("magnitudes")
    expect(headline(dashboard)).to_contain_text("ML for 80 events")
    page.locator(".side:visible .dash-dropdown").first.click()
    page.get_by_role("option", name="Hutton & Boore").click()
    expect(headline(dashboard)).to_contain_text("ML: Hutton & Boore (1987).")
    dashboard.choose("Calibration")
    with page.expect_download() as download:
        dashboard.press("SEISAN")
    assert "RESET TEST(76)=1." in download.value.path().read_text()
    dashboard.press("Keep as the project's ML scale")
    dashboard.choose("ML and MD")
    expect(headline(dashboard)).to_contain_text("ML: Calibrated.")


def test_a_table_of_measures_is_fitted_and_converted(dashboard, tmp_path):
    page = dashboard.page
    lines = [f"{3 + row / 10},{2 + row / 5 if row < 8 else ''}" for row in range(10)]
    (tmp_path / "sizes.csv").write_text("\n".join(["ML,Mw", *lines, ""]))
    dashboard.upload([tmp_path / "sizes.csv"])
    expect(headline(dashboard)).to_contain_text("Mw = (2 ± 0) ML + (−4 ± 0)")
    dashboard.press("Use it to convert to Mw")
    dashboard.choose("Mw")
    expect(headline(dashboard)).to_contain_text("Measured: 8. Converted: 0. Extrapolated: 2.")
    dashboard.press("Remove")
    expect(headline(dashboard)).to_contain_text("Taken as they are: 2.")
    page.locator("aside").get_by_text("Martínez (2023), ML").click()
    expect(headline(dashboard)).to_contain_text("Converted: 2.")
    dashboard.choose("ML and MD")
    expect(headline(dashboard)).to_contain_text("no amplitudes or coda durations")
