"""One synthetic cluster with ten times Amatrice's events and delays, under Amatrice's model and schedule."""

import resource
import sys
from dataclasses import replace

import numpy as np

from benchmarks.speed import RELOCATE, our_seconds
from benchmarks.targets import Targets
from compute import formats
from compute.examples.exact import exact_cloud
from compute.sequence.tables import after
from tools.scoring import SHARED_DATA

AMATRICE_DELAYS = 818_163


def main() -> None:
    amatrice = formats.read_paths([SHARED_DATA / "amatrice"]).sequence
    cloud = exact_cloud(10 * len(amatrice.events), stations=8, size_km=30).sequence
    noise_s = np.random.default_rng(0).normal(0, 0.05, len(cloud.picks))
    picks = cloud.picks.assign(time=after(cloud.picks["time"], noise_s))
    large = replace(cloud, picks=picks, model=amatrice.model, settings=amatrice.settings)
    small_s = our_seconds(amatrice)
    parameters = RELOCATE.parameters_for(large, {"max_neighbours": 36})
    summary = sorted(
        (RELOCATE.run(large, parameters).summary for _ in range(3)), key=lambda run: run["seconds"]
    )[1]
    print(
        f"{summary['events']:,} events, {summary['catalogue_delays']:,} delays: "
        f"{summary['seconds']:.1f} s; Amatrice {small_s:.2f} s"
    )
    targets = Targets()
    targets.check("delays, over Amatrice's", summary["catalogue_delays"] / AMATRICE_DELAYS, "×", least=10)
    targets.check("time, over Amatrice's", summary["seconds"] / small_s, "×", most=15)
    peak_bytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    targets.check("peak memory", peak_bytes / 1e9, " GB", most=3)
    targets.exit()


if __name__ == "__main__":
    main()
