import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tools import browser
from tools.dashboard import Dashboard, serving

PATIENCE_MS = 60_000
expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def chromium():
    with sync_playwright() as playwright:
        yield browser.launch(playwright)


@pytest.fixture(scope="session")
def running(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("workspace"), "--example", "trinidad") as server:
        yield server


@pytest.fixture(scope="module")
def server(running):
    """Starting one is slow, so the modules share it, each with no projects to begin with."""
    for folder in running.workspace.glob("[!.]*"):
        shutil.rmtree(folder)
    return running


@pytest.fixture
def visit(chromium):
    """A test fails on a console error that it does not expect, and on a request that leaves the app."""
    contexts, faults = [], []

    def visit(server, locale="en-US", expects="(?!)"):
        context = chromium.new_context(
            viewport={"width": 1366, "height": 768}, locale=locale, timezone_id="America/Tijuana"
        )
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on(
            "request",
            lambda request: (
                request.url.startswith((server.url, "blob:", "data:")) or faults.append(request.url)
            ),
        )
        page = context.new_page()
        page.on(
            "console",
            lambda message: (
                message.type == "error"
                and not re.search(expects, message.text)
                and faults.append(message.text)
            ),
        )
        page.on("pageerror", lambda error: faults.append(error.stack))
        return Dashboard(page, server.url)

    yield visit
    seen = list(faults)
    for context in contexts:
        context.close()
    assert seen == []


@pytest.fixture
def dashboard(visit, server):
    """On the Data page, which is the quickest to draw."""
    dashboard = visit(server)
    dashboard.open("/data")
    return dashboard
