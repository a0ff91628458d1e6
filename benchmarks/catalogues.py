"""From choosing a catalogue's file to its map, in Chromium: Tehuantepec, and synthetic ones up to 200,000."""

import statistics
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from benchmarks.targets import Targets
from tools.dashboard import Dashboard, fresh_dashboard
from tools.scoring import SHARED_DATA

SIZES = (50_000, 200_000)
# True once all four figures have painted this selection, and the map has its backdrop.
_DRAWN = """(count) => {
    const images = document.querySelectorAll("image[data-name=events]");
    const pictures = [...images].map(({ href }) => href.baseVal);
    const drawn = document.querySelector("#sequence-headline")?.textContent.startsWith(count)
        && pictures.filter((picture) => !window.earlier?.includes(picture)).length === 4
        && document.querySelector("#map .imagelayer image");
    return drawn && (window.earlier = pictures).length;
}"""


def drop_to_map_s(dashboard: Dashboard, path: Path, count: int) -> float:
    dashboard.open("/data")
    dashboard.page.wait_for_selector("#compiling", state="hidden")
    with dashboard.page.expect_file_chooser() as chooser:
        dashboard.page.click("[data-target=new]")
    began = time.perf_counter()
    chooser.value.set_files(path)
    dashboard.page.wait_for_function(_DRAWN, arg=f"{count:,} events")
    return time.perf_counter() - began


def write_catalogue(path: Path, count: int) -> int:
    """In the SSN's layout. Returns how many are of M 4 or more."""
    random = np.random.default_rng(count)
    times = pd.to_datetime(np.sort(random.integers(0, 1_700_000_000, count)), unit="s")
    magnitude = np.round(2.5 + random.exponential(0.43, count), 1)
    columns = {
        "Fecha UTC": times.strftime("%Y-%m-%d"),
        "Hora UTC": times.strftime("%H:%M:%S"),
        "Magnitud": magnitude,
        "Latitud": random.normal(17, 0.7, count).round(3),
        "Longitud": random.uniform(-105, -92, count).round(3),
        "Profundidad": random.exponential(30, count).round(1),
        "Referencia de localizacion": [
            f"{number % 300} km al SUR de SALINA CRUZ, OAX" for number in range(count)
        ],
    }
    pd.DataFrame(columns).to_csv(path, index=False)
    return int((magnitude >= 4).sum())


def large(path: Path, count: int) -> tuple[float, float, float]:
    """Seconds to the map, seconds to redraw a selection, and the server's growth in GB at its peak."""
    selected = write_catalogue(path, count)
    with fresh_dashboard() as dashboard:
        dashboard.open("/sequence")
        server = next(child for child in psutil.Process().children() if "serve" in child.cmdline())
        sizes, done = [server.memory_info().rss], threading.Event()

        def watch() -> None:
            while not done.wait(0.02):
                sizes.append(server.memory_info().rss)

        (watcher := threading.Thread(target=watch, daemon=True)).start()
        map_s = drop_to_map_s(dashboard, path, count)
        dashboard.settle()
        began = time.perf_counter()
        dashboard.page.evaluate("Sismoscopio.go({ magnitude: '4,' })")
        dashboard.page.wait_for_function(_DRAWN, arg=f"{selected:,} events")
        select_s = time.perf_counter() - began
        done.set()
        watcher.join()
    return map_s, select_s, (max(sizes) - sizes[0]) / 1e9


def main() -> None:
    targets, laps_s = Targets(), []
    for _ in range(5):
        with fresh_dashboard() as dashboard:
            dashboard.open("/sequence")
            laps_s.append(drop_to_map_s(dashboard, SHARED_DATA / "tehuantepec" / "ssn_2017.csv", 15_898))
    print("Tehuantepec, drop to map, s:", " ".join(f"{lap:.2f}" for lap in laps_s))
    targets.check("median", statistics.median(laps_s), " s", most=3)
    with tempfile.TemporaryDirectory() as folder:
        small, big = (large(Path(folder, "catalogue.csv"), count) for count in SIZES)
    for count, (map_s, select_s, grown_gb) in zip(SIZES, (small, big), strict=True):
        print(
            f"{count:,} events: map in {map_s:.1f} s, a selection in {select_s:.1f} s, {grown_gb:.2f} GB more"
        )
    targets.check("time grows by", big[0] / small[0], "×", most=SIZES[1] / SIZES[0])
    targets.check("memory grows by", big[2] / small[2], "×", most=SIZES[1] / SIZES[0])
    targets.exit()


if __name__ == "__main__":
    main()
