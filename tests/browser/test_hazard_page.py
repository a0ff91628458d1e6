import json

from playwright.sync_api import expect


def headline(dashboard):
    return dashboard.page.locator("#hazard-headline")


def click_at(dashboard, name, x, y):
    dashboard.page.mouse.click(*dashboard.pixel(name, x, y))
    dashboard.settle()


def test_the_map_follows_a_slider_and_a_click_and_a_drawn_fault_adds_to_it(dashboard):
    page, peak = dashboard.page, "Math.max(...plot.data.find(({name}) => name === 'field').z.flat())"
    dashboard.open("/hazard?project=example-baja")
    expect(headline(dashboard)).to_contain_text("too few for a long-term rate")
    before = dashboard.plot("hazard-map", peak)
    page.locator(".sliding [role=slider]").first.press("End")
    expect(headline(dashboard)).to_contain_text("once in 2,500 years")
    dashboard.settle()
    assert dashboard.plot("hazard-map", peak) > 1.2 * before
    click_at(dashboard, "hazard-map", -116.61, 31.86)
    expect(headline(dashboard)).to_contain_text("Ensenada: a PGA of")
    dashboard.choose("Sources")
    for point in ((-116.8, 31.95), (-116.3, 31.7)):
        click_at(dashboard, "sources-map", *point)
    dashboard.press("Fault")
    expect(headline(dashboard)).to_contain_text("placeholders")
    page.locator("#hazard-sources .ag-cell[col-id=slip_mm_yr]").click()
    page.keyboard.type("30")
    page.keyboard.press("Enter")
    expect(headline(dashboard)).not_to_contain_text("placeholders")
    expect(page.locator("#source-shares tbody tr").first).to_contain_text("Fault 1")
    with page.expect_download() as download:
        dashboard.press("GeoJSON")
    (feature,) = json.loads(download.value.path().read_text())["features"]
    assert feature["properties"]["slip_mm_yr"] == 30
    page.locator("#hazard-sources").get_by_text("Remove").click()
    expect(page.locator("#source-shares")).not_to_contain_text("Fault 1")


def test_the_study_opens_on_cintalapa_and_the_other_tabs_draw(dashboard):
    dashboard.open("/hazard?project=example-tehuantepec-century")
    expect(headline(dashboard)).to_contain_text("The study's curve gives 117.3.")
    names = dashboard.plot("study-curve", "plot.data.map(({name}) => name)")
    assert {"Shallow, published", "From sources", "From past events"} <= set(names)
    dashboard.choose("Site")
    assert dashboard.drawn("causes", "shares") > 3
    dashboard.choose("Scenario")
    click_at(dashboard, "scenario-map", -95.0, 16.44)
    expect(headline(dashboard)).to_contain_text("A supposed Mw")
    dashboard.open(
        "/hazard?project=example-trinidad&tab=simulate&simulate.method=summation&simulate.station=RDX"
    )
    expect(headline(dashboard)).to_contain_text("as recorded at RDX")
    assert dashboard.drawn("motion-traces", "simulated") > 100
