"""Start the real server, and work its page as a user does. For the tests and the benchmarks."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import Page, sync_playwright

from tools import browser

ROOT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Server:
    url: str
    process: subprocess.Popen[str]
    workspace: Path


@contextmanager
def serving(
    workspace: Path, *arguments: str, command: list[str] | None = None, **options: Any
) -> Iterator[Server]:
    """On a free port of loopback. `command` is what to run in place of this checkout's `serve`."""
    command = command or [sys.executable, "-m", "dashapp", "serve", "--no-browser", "--port", "0"]
    environment = {**os.environ, "SISMOSCOPIO_WORKSPACE": str(workspace), **options.pop("env", {})}
    options.setdefault("cwd", ROOT)
    with subprocess.Popen(
        [*command, *arguments], stdout=subprocess.PIPE, text=True, env=environment, **options
    ) as process:
        try:
            announced = re.search(r"http://[\d.:]+", process.stdout.readline() if process.stdout else "")
            if not announced:
                raise RuntimeError("the server did not start")
            yield Server(announced[0], process, workspace)
        finally:
            process.terminate()


class Dashboard:
    def __init__(self, page: Page, url: str) -> None:
        self.page, self.url = page, url

    @property
    def view(self) -> dict[str, str]:
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query))

    def open(self, address: str = "/") -> None:
        self.page.goto(self.url + address)
        self.settle()

    def go_to(self, name: str) -> None:
        self.page.click(f"#rail [data-page={name}]")
        self.page.wait_for_selector(f".{name}-page, .empty")
        self.settle()

    def settle(self) -> None:
        """Wait until no callback has been in flight for a few moments, jobs and the compiling clock apart."""
        self.page.wait_for_selector("#page > *")
        self.page.evaluate(
            """async () => {
                const working = () => document.querySelector("#page [data-dash-is-loading], #page.waiting");
                const requests = () => performance.getEntriesByType("resource").length;
                for (let calm = 0, turns = 0; calm < 4 && turns < 100; turns++) {
                    performance.clearResourceTimings();
                    await new Promise((resolve) => setTimeout(resolve, 80));
                    calm = working() || requests() ? 0 : calm + 1;
                }
            }"""
        )

    def upload(self, files: Iterable[Path], target: str = "new") -> None:
        self.go_to("data")
        self.page.evaluate("Sismoscopio.actions['close-notice']()")
        with self.page.expect_file_chooser() as chooser:
            self.page.click(f"[data-target={target}]")
        chooser.value.set_files(list(files))
        self.page.wait_for_selector("#notice .notice, #preview")
        self.settle()

    def choose(self, label: str) -> None:
        """A tab, or one of a row of choices."""
        self.page.locator(".tab-bar, .segments").get_by_text(label, exact=True).click()
        self.settle()

    def press(self, label: str) -> None:
        self.page.get_by_role("button", name=label, exact=True).first.click()
        self.settle()

    def run(self, button: str = "#relocate") -> None:
        earlier = self.view.get("set")
        self.page.click(button)
        self.wait_for_run(earlier)

    def measure(self, label: str, analysis: str) -> None:
        """Press a button whose job gives no locations."""
        self.press(label)
        self.page.wait_for_function("(key) => new URLSearchParams(location.search).has(key)", arg=analysis)
        self.settle()

    def wait_for_run(self, earlier: str | None) -> None:
        self.page.wait_for_function(
            "(earlier) => new URLSearchParams(location.search).get('set') !== earlier", arg=earlier
        )
        self.settle()

    def plot(self, name: str, expression: str) -> Any:
        """Evaluate JavaScript on the Plotly element `plot`, once it has data."""
        selector = f"#{name} .js-plotly-plot"
        self.page.wait_for_function(
            "(selector) => document.querySelector(selector)?._fullData?.length", arg=selector
        )
        return self.page.eval_on_selector(selector, f"(plot) => {expression}")

    def drawn(self, name: str, trace: str = "events") -> int:
        """How many points a trace has on the screen."""
        painted = f"plot.querySelector(`image[data-name='{trace}']`)?.dataset.count"
        plotted = f"plot._fullData.find((trace) => trace.name === '{trace}')?.x?.length"
        return int(self.plot(name, f"{painted} ?? {plotted} ?? 0"))

    def pixel(self, name: str, x: float, y: float) -> tuple[float, float]:
        found = self.plot(
            name,
            f"""((box, {{xaxis, yaxis}}) => [box.x + xaxis._offset + xaxis.l2p({x}),
                box.y + yaxis._offset + yaxis.l2p({y})])
                (plot.getBoundingClientRect(), plot._fullLayout)""",
        )
        return found[0], found[1]

    def drag(self, name: str, points: Iterable[tuple[float, float]]) -> None:
        """Through points in the units of the axes."""
        first, *rest = (self.pixel(name, x, y) for x, y in points)
        self.page.mouse.move(*first)
        self.page.mouse.down()
        for point in rest:
            self.page.mouse.move(*point, steps=5)
        self.page.mouse.up()
        self.settle()


@contextmanager
def fresh_dashboard(*arguments: str) -> Iterator[Dashboard]:
    """A server with an empty workspace, and a browser on it, in English at 1366×768."""
    with (
        tempfile.TemporaryDirectory() as workspace,
        serving(Path(workspace), *arguments) as server,
        sync_playwright() as playwright,
    ):
        page = browser.launch(playwright).new_page(viewport={"width": 1366, "height": 768}, locale="en")
        page.set_default_timeout(120_000)
        yield Dashboard(page, server.url)
