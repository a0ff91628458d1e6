import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from compute import api
from compute.examples.scattered import scattered


@pytest.fixture
def unlocated(dashboard, tmp_path):
    """Picks with no origins, of which the first event's first P is a second early."""
    sequence = scattered(12, seed=1).sequence
    sequence.picks.loc[0, "time"] -= pd.Timedelta(seconds=1)
    api.write(sequence, tmp_path / f"{tmp_path.name}.sismo")
    dashboard.upload([tmp_path / f"{tmp_path.name}.sismo"])
    dashboard.page.wait_for_selector(".locate-page")
    return dashboard


def cell(dashboard, column, row=0):
    return dashboard.page.locator(f"#picks-table [row-id='{row}'] [col-id={column}]")


def test_a_seisan_database_from_its_vp_vs_to_its_relocation(dashboard, shared):
    page = dashboard.page
    dashboard.go_to("data")
    with page.expect_file_chooser() as chooser:
        page.click("[data-folder=new]")
    chooser.value.set_files(shared / "seisan-db")
    expect(page.locator(".chip")).to_have_text("50 events")
    dashboard.go_to("locate")
    dashboard.choose("Wadati")
    ratio = re.search(r"Vp/Vs is (1\.5\d\d)", page.inner_text("#locate-headline"))[1]
    dashboard.press("Use it in the model")
    dashboard.choose("Models")
    expect(page.locator("#model-editor [row-index='0'] [col-id=vp_vs]")).to_have_text(ratio)
    dashboard.choose("Locations")
    dashboard.run("#locate")
    expect(page.locator("#locate-headline")).to_contain_text("50 of 50 events located")
    expect(page.locator("#event-table [row-index='0'] [col-id=quality]")).to_have_text(re.compile("[ABCD]"))
    dashboard.go_to("relocate")
    dashboard.run()
    expect(page.locator("#relocate-headline")).to_contain_text(re.compile(r"[1-5]\d of 50 events relocated"))
    expect(page.locator("#location-set")).to_contain_text("Relocation 1 · from Location 1")


@pytest.mark.filterwarnings("ignore::compute.api.InputWarning")
def test_an_outlier_leads_to_its_pick_which_is_edited_and_undone(unlocated, tmp_path):
    page = unlocated.page
    unlocated.choose("Wadati")
    pair = (
        api.analyse("wadati", api.read(tmp_path / f"{tmp_path.name}.sismo"))
        .tables["pairs"]
        .query("is_outlier")
        .iloc[0]
    )
    page.mouse.click(*unlocated.pixel("wadati", pair["delta_p_s"], pair["delta_s_s"]))
    expect(page.locator("#picks-table .focused").first).to_contain_text("S0")
    expect(cell(unlocated, "remark")).to_have_text("outlier")
    before, clock = page.inner_text("#locate-headline"), cell(unlocated, "clock").inner_text()

    cell(unlocated, "clock").click()
    page.locator("#picks-table .ag-cell-inline-editing input").fill(f"{float(clock[-6:]) + 1:.3f}")
    page.keyboard.press("Enter")
    expect(cell(unlocated, "remark")).to_have_text("edited")
    expect(page.locator("#locate-headline")).to_contain_text("20 readings")
    cell(unlocated, "is_on", 2).locator("input").click()
    expect(page.locator("#locate-headline")).to_contain_text("19 readings")
    for _edit in range(2):
        unlocated.press("Undo")
    expect(cell(unlocated, "clock")).to_have_text(clock)
    assert page.inner_text("#locate-headline") == before


def test_picks_are_located_filtered_and_given_a_region(unlocated):
    page = unlocated.page
    unlocated.run("#locate")
    assert unlocated.drawn("located-map") == 12
    expect(page.locator("#event-table [row-index='0'] [col-id=quality]")).to_have_text(re.compile("[ABCD]"))
    page.get_by_label("Gap up to").fill("75")
    page.keyboard.press("Enter")
    expect(page.locator(".chip.active")).to_contain_text("of 12 events")
    page.click(".chip button")
    unlocated.settle()
    unlocated.drag("located-map", [(-95.1, 16.9), (-95, 16.9), (-95, 17.1), (-95.1, 17.1)])
    unlocated.choose("Models")
    unlocated.press("Keep it for the lasso's region")
    expect(page.locator("#regions")).to_contain_text("Region 1SJ18")
    page.click("#compare-models")
    expect(page.locator("#comparison")).to_contain_text("“The project's” fits these 12 events best")
