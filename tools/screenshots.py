"""Retake the pictures in `docs/images`: `python -m tools.screenshots`."""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tools import browser
from tools.dashboard import ROOT, Dashboard, serving


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as workspace,
        serving(Path(workspace)) as server,
        sync_playwright() as playwright,
    ):
        page = browser.launch(playwright).new_page(viewport={"width": 1366, "height": 768}, locale="en")
        page.set_default_timeout(120_000)
        dashboard = Dashboard(page, server.url)
        dashboard.open("/relocate")
        dashboard.run()
        page.screenshot(path=ROOT / "docs" / "images" / "relocate.png")
        dashboard.open("/sequence?event=11")
        page.wait_for_selector("#map image")
        page.screenshot(path=ROOT / "docs" / "images" / "sequence.png")


if __name__ == "__main__":
    main()
