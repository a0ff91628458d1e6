import io
import re

import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

from compute.sequence.section import Section
from tests.support import SAMPLES

# Around the side cluster of 2022.
WEST, EAST, SOUTH, NORTH = -115.765, -115.69, 31.575, 31.63
BOX = [(WEST, SOUTH), (EAST, SOUTH), (EAST, NORTH), (WEST, NORTH)]


@pytest.fixture
def dashboard(visit, server):
    dashboard = visit(server)
    dashboard.open()
    return dashboard


def count_in_chip(dashboard):
    expect(dashboard.page.locator(".chip.active")).to_be_visible()
    return int(dashboard.page.inner_text(".chip").split()[0].replace(",", ""))


def test_it_opens_on_the_synthetic_example(dashboard):
    expect(dashboard.page.locator("#sequence-headline")).to_contain_text("1,278 events from 2020")
    expect(dashboard.page.locator(".badge")).to_have_text("Synthetic")
    expect(dashboard.page.locator("#map")).to_contain_text(re.compile(r"\d km"))
    assert dashboard.drawn("map") == dashboard.drawn("timeline") == 1278
    assert dashboard.drawn("along") == dashboard.drawn("across") > 900
    along, across = (dashboard.pixel(name, 0, 12)[1] for name in ("along", "across"))
    assert along == pytest.approx(across, abs=3)
    assert dashboard.plot("map", "plot._context.showSendToCloud") is False


def test_a_lasso_selects_everywhere_and_outlasts_reload_and_back(dashboard, synthetic):
    events = synthetic.sequence.events
    inside = (events["longitude"].between(WEST, EAST) & events["latitude"].between(SOUTH, NORTH)).sum()
    dashboard.drag("map", BOX)
    count = count_in_chip(dashboard)
    assert count == pytest.approx(inside, abs=2)
    assert dashboard.drawn("map") == dashboard.drawn("timeline") == count
    dashboard.choose("3-D")
    assert dashboard.drawn("solid") == count
    dashboard.page.reload()
    assert count_in_chip(dashboard) == count
    dashboard.page.click(".chip button")
    expect(dashboard.page.locator(".chip")).to_have_text("1,278 events")
    dashboard.page.go_back()
    assert count_in_chip(dashboard) == count


def test_a_lasso_on_a_section(dashboard):
    dashboard.drag("along", [(0.5, 10), (12.5, 10), (12.5, 15), (0.5, 15)])
    expect(dashboard.page.locator("#sequence-headline")).to_contain_text(
        re.compile(r"90% lie 10\.\d to 1[34]")
    )


def test_drawing_and_dragging_a_section(dashboard, synthetic):
    dashboard.page.click("[data-action=draw-section]")
    dashboard.drag("map", [(-115.76, 31.6), (-115.68, 31.6)])
    dashboard.page.get_by_label("Swath (km)").fill("3")
    dashboard.page.keyboard.press("Enter")
    expect(dashboard.page.locator("#sequence-headline")).to_contain_text("swath, 3 km wide")
    dashboard.settle()
    x0, y0, x1, y1 = map(float, dashboard.view["line"].split(","))
    assert (x0, y0, x1, y1) == pytest.approx((-115.76, 31.6, -115.68, 31.6), abs=0.002)
    inside = (
        Section(longitude=(x0, x1), latitude=(y0, y1), width_km=3).project(synthetic.sequence.events).inside
    )
    assert dashboard.drawn("along") == inside.sum() > 100
    dashboard.drag("map", [(x1, y1), (-115.68, 31.55)])
    assert list(map(float, dashboard.view["line"].split(","))) == pytest.approx(
        [x0, y0, -115.68, 31.55], abs=0.002
    )
    dashboard.page.click("#fit-section")
    expect(dashboard.page.locator("#along")).to_contain_text(re.compile("N3[3-8]°E"))


def test_a_time_range_is_in_utc_and_play_runs_through_it(dashboard):
    start, end = (pd.Timestamp(day, tz="UTC").value / 1e6 for day in ("2022-06-01", "2022-12-01"))
    dashboard.drag("timeline", [(start, 3), (end, 3)])
    assert abs(pd.Timestamp(dashboard.view["from"]) - pd.Timestamp("2022-06-01")) < pd.Timedelta(days=2)
    expect(dashboard.page.get_by_label("From (UTC)")).to_have_value(dashboard.view["from"])
    whole = count_in_chip(dashboard)
    dashboard.page.click("[data-action=play]")
    dashboard.page.wait_for_url(re.compile("until=2022-0[89]"))
    dashboard.page.click("[data-action=play]")
    dashboard.settle()
    assert 1 < dashboard.drawn("map") == count_in_chip(dashboard) < whole


def test_the_table_sorts_follows_the_selection_and_leads_to_an_event(dashboard):
    page = dashboard.page
    dashboard.choose("Table")
    top = page.locator("#event-table [row-index='0'] [col-id=magnitude]")
    for expected in ("0.4", "5.1"):
        page.click("#event-table .ag-header-cell[col-id=magnitude]")
        expect(top).to_have_text(expected)
    top.click()
    expect(page.locator("#event-details")).to_contain_text("2020-08-17 15:30:3")
    dashboard.settle()
    assert dashboard.drawn("map", "focus") == dashboard.drawn("timeline", "focus") == 1
    limit = page.locator(".dash-range-slider-max-input").first
    limit.fill("4.5")
    limit.press("Enter")
    expect(top).to_have_text("4.4")


def test_clicking_an_event_shows_it(dashboard, synthetic):
    event = synthetic.sequence.events.query("magnitude == 4.4").iloc[0]
    place = dashboard.pixel("timeline", event["time"].value / 1e6, 4.4)
    dashboard.page.mouse.move(*place)
    expect(dashboard.page.locator(".point-label")).to_contain_text(f"{event['time']:%Y-%m-%d %H:%M:%S} UTC")
    dashboard.page.mouse.click(*place, delay=60)
    expect(dashboard.page.locator("#event-details h2")).to_have_text(f"Event {event['id']}")


def test_zoom_outlasts_a_redraw_and_a_reload_until_it_is_reset(dashboard):
    def width():
        return dashboard.plot("map", "plot._fullLayout.xaxis.range[1] - plot._fullLayout.xaxis.range[0]")

    whole = width()
    dashboard.page.click("#map [data-val=zoom]")
    dashboard.drag("map", [BOX[0], BOX[2]])
    zoomed = width()
    assert zoomed < whole / 2
    dashboard.choose("Time")
    assert width() == pytest.approx(zoomed, rel=0.01)
    dashboard.page.reload()
    dashboard.settle()
    assert width() == pytest.approx(zoomed, rel=0.01)
    dashboard.page.click("#map [data-val=reset]")
    dashboard.settle()
    assert width() == pytest.approx(whole, rel=0.01)


def test_the_browsers_language_leads_and_can_be_switched(visit, server):
    dashboard = visit(server, "es-MX")
    dashboard.open("/sequence?magnitude=4.7,")
    expect(dashboard.page.locator(".chip")).to_contain_text("2 de 1,278 sismos")
    expect(dashboard.page.locator("#along")).to_contain_text("Profundidad (km)")
    dashboard.page.click("button[lang=en]")
    expect(dashboard.page.locator(".chip")).to_contain_text("2 of 1,278 events")
    expect(dashboard.page.locator("html")).to_have_attribute("lang", "en")


def test_a_real_example_with_the_users_faults(dashboard):
    dashboard.go_to("data")
    dashboard.page.click("[data-project=example-baja]")
    expect(dashboard.page.locator(".chip")).to_have_text("111 events")
    dashboard.upload([SAMPLES / "map.geojson"], "current")
    expect(dashboard.page.locator("#current-project")).to_contain_text("Murillo Betancur (1989)")
    dashboard.go_to("sequence")
    expect(dashboard.page.locator("#map")).to_contain_text("<b>Rancho</b>")
    expect(dashboard.page.locator("#map")).to_contain_text("Tijuana")
    assert dashboard.drawn("map", "Faults") == 5
    dashboard.go_to("relocate")
    expect(dashboard.page.locator(".empty")).to_contain_text("only a catalogue")


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("/sequence?project=gone", "no such project"),
        ("/relocate?set=0123456789ab", "no such result"),
        ("/sequence?from=soon", "“soon” is not a time"),
        ("/relocate?from=soon", "“soon” is not a time"),
    ],
)
def test_a_stale_link_says_what_is_wrong(visit, server, address, message):
    dashboard = visit(server)
    dashboard.open(address)
    expect(dashboard.page.locator("#page")).to_contain_text(message)


def test_a_file_of_events_dropped_on_the_map_starts_a_project(dashboard):
    dropped = dashboard.page.evaluate_handle(
        "(text) => { const d = new DataTransfer(); d.items.add(new File([text], 'dos.pha')); return d; }",
        (SAMPLES / "phase.pha").read_text().replace("         2\n", " <i>x</i>\n"),
    )
    dashboard.page.dispatch_event("#map", "drop", {"dataTransfer": dropped})
    expect(dashboard.page.locator("#project")).to_contain_text("dos.pha")
    expect(dashboard.page.locator("#sequence-headline")).to_contain_text("2 events from 2020-08-17 15:30")
    dashboard.settle()
    expect(dashboard.page.locator("#timeline [data-name=events]")).to_have_attribute("data-count", "2")
    place = dashboard.pixel("timeline", pd.Timestamp("2020-08-17T23:59:59.5Z").value / 1e6, 2.3)
    # In UTC, though the browser is in Tijuana.
    assert dashboard.plot("timeline", "plot._fullLayout.xaxis.range[0]").startswith("2020-08-17T15:2")
    dashboard.page.mouse.move(*place)
    expect(dashboard.page.locator(".point-label")).to_contain_text("<i>x</i>")
    # The deepest event has the darkest colour of the scale.
    seen = Image.open(io.BytesIO(dashboard.page.screenshot())).convert("RGB").getpixel(tuple(map(int, place)))
    assert seen == pytest.approx((68, 1, 84), abs=45)
