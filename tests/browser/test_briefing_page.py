import re

import pypdfium2
from playwright.sync_api import expect

from compute import api
from tests.dashapp.test_briefing import MARKUP, SEQUENCE

NUMBER = r"[<>]?\d+%|\d[\d,]*–\d[\d,]*"


def test_from_a_catalogue_to_an_issued_briefing_whose_numbers_are_the_pages(dashboard, tmp_path):
    page = dashboard.page
    api.write(SEQUENCE, tmp_path / "drawn.csv")
    dashboard.upload([tmp_path / "drawn.csv"])
    dashboard.go_to("forecast")
    dashboard.choose("Sequences")
    page.locator("#sequences-table .ag-row").first.click()
    expect(page.locator("#sequences-table .focused")).to_contain_text("6.5")
    dashboard.choose("Statistics")
    expect(page.locator("#forecast-headline")).to_contain_text("Omori, from")
    dashboard.press("+1 d")
    dashboard.choose("Shaking")
    expect(page.locator("#shaken-towns")).to_contain_text("Ensenada")
    ensenada = re.findall(NUMBER, page.locator("#shaken-towns .ag-row", has_text="Ensenada").inner_text())
    dashboard.choose("Aftershocks")
    assert dashboard.drawn("forecast-course", "What came") > 10
    scenarios, chances, counts = (
        [re.findall(NUMBER, row) for row in table.locator("tbody tr").all_inner_texts()]
        for table in page.locator("#forecast-tables table").all()
    )
    page.locator("#forecast-course").hover()
    page.locator("#forecast-course").get_by_role("button", name="Pin").click()
    expect(page.locator("#notice")).to_contain_text("pinned")

    dashboard.go_to("briefing")
    expect(page.locator("#slide")).to_contain_text("Magnitude 6.5 earthquake")
    dashboard.press("Present")
    page.keyboard.press("ArrowRight")
    expect(page.locator(":fullscreen h1")).to_have_text("What happened")
    for number in range(3, 11):
        page.keyboard.press("ArrowRight")
        expect(page.locator("#slide footer")).to_contain_text(f"{number}/10")
        assert page.eval_on_selector(
            "#slide .words", "(words) => words.offsetHeight <= words.parentElement.clientHeight"
        )
    expect(page.locator(":fullscreen .slide-pin img")).to_be_visible()
    page.evaluate("document.exitFullscreen()")
    dashboard.press("What to do")
    page.fill("#slide-words", MARKUP)
    dashboard.press("Keep the words")
    expect(page.locator("#slide li")).to_have_text(MARKUP)
    dashboard.press("Issue, and keep a copy")
    expect(page.locator("#briefing-actions")).to_contain_text("cannot change")
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF").click()
    texts = [each.get_textpage().get_text_range() for each in pypdfium2.PdfDocument(download.value.path())]
    assert (len(texts), MARKUP in texts[0]) == (3, True)
    printed = [re.findall(NUMBER, line) for text in texts for line in text.splitlines()]
    assert [row for row in (*scenarios, *chances[:-1], *counts[:3], ensenada) if row not in printed] == []
    dashboard.press("Back to the draft")
    dashboard.press("What has changed")
    expect(page.locator("#slide")).to_contain_text("is still")
