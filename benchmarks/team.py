"""Twenty people on one server for five minutes, or for the seconds given, over HTTP on loopback.

Each looks at a page, or one time in six relocates with a damping of their own, and then thinks for 2 to 8 s.
"""

import json
import random
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psutil

from benchmarks.targets import Targets
from dashapp.workspace import Workspace
from dashapp.workspace.runs import open_run
from tools.client import Client
from tools.dashboard import serving
from tools.scoring import SHARED_DATA

USERS, PASSWORD = 20, "only for this benchmark"
_PAGES = (
    "sequence",
    "sequence",
    "relocate",
    "locate",
    "magnitudes",
    "hazard",
    "forecast",
    "briefing",
    "data",
)


class User:
    def __init__(self, number: int, url: str, workspace: Workspace) -> None:
        self.client, self.random, self.project = (
            Client(url, PASSWORD),
            random.Random(number),
            workspace.projects()[0],
        )
        self.view = {"project": self.project.id}
        self.pages_s, self.jobs_s, self.faults = list[float](), list[float](), list[str]()

    def work(self, until: float) -> None:
        while time.monotonic() < until:
            time.sleep(self.random.uniform(2, 8))
            is_job, began = self.random.random() < 1 / 6, time.perf_counter()
            try:
                self._relocate() if is_job else self._look()
            except (OSError, KeyError) as error:
                self.faults.append(repr(error))
            (self.jobs_s if is_job else self.pages_s).append(time.perf_counter() - began)

    def _look(self) -> None:
        view = self.view | {
            "page": self.random.choice(_PAGES),
            "magnitude": self.random.choice(["", "", "1,", "1.5,"]),
        }
        self.faults += [
            json.dumps(reply["sideUpdate"])
            for reply in self.client.look(view)
            if "notice" in reply.get("sideUpdate", {})
        ]

    def _relocate(self) -> None:
        damping = self.random.uniform(20, 200)
        job = self.client.start("relocate", self.project.id, damping=damping)
        outcome = job.wait(120, every_s=0.1)
        if (
            outcome["nonce"] != job.request["nonce"]
            or open_run(self.project, outcome["run"]).record["parameters"]["damping"] != damping
        ):
            self.faults.append("someone else's result")
        self.view["set"] = outcome["run"]


def main(seconds: float) -> None:
    targets, memory_mb = Targets(), []
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(
            Path(folder), str(SHARED_DATA / "calaveras"), env={"SISMOSCOPIO_PASSWORD": PASSWORD}
        ) as server,
    ):
        users = [User(number, server.url, Workspace(Path(folder))) for number in range(USERS)]
        users[0].client.start("relocate", users[0].project.id).wait()
        until = time.monotonic() + seconds
        with ThreadPoolExecutor(USERS) as pool:
            working = [pool.submit(user.work, until) for user in users]
            while time.monotonic() < until:
                memory_mb.append(psutil.Process(server.process.pid).memory_info().rss / 1e6)
                time.sleep(1)
            for each in working:
                each.result()
    for name, own in (
        ("requests", [user.client.seconds for user in users]),
        ("pages", [user.pages_s for user in users]),
        ("jobs", [user.jobs_s for user in users]),
    ):
        every = np.concatenate(own)
        median_s, slow_s = np.quantile(every, [0.5, 0.95])
        print(f"  {len(every):,} {name}: median {median_s:.2f} s, 95th percentile {slow_s:.2f} s")
    fifths = [part.mean() for part in np.array_split(np.array(memory_mb), 5)]
    print("  the server's memory, by fifths of the time:", ", ".join(f"{each:.0f} MB" for each in fifths))
    faults = [fault for user in users for fault in user.faults]
    print(*sorted(set(faults))[:5], sep="\n", end="")
    targets.check("errors, hung jobs and wrong results", len(faults), "", most=0)
    targets.check("memory in the last fifth over the third", fifths[-1] / fifths[2], "×", most=1.1)
    targets.exit()


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 300)
