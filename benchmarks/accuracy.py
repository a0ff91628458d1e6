"""Agreement with hypoDD on real data, and with the truth on ten draws of the synthetic example."""

from itertools import product

import numpy as np

from benchmarks.speed import RELOCATE
from benchmarks.targets import Targets
from compute import formats
from compute.examples import trinidad
from tools.scoring import SHARED_DATA, coverage, distances_m, reference_locations

RESAMPLES = 40


def main() -> None:
    targets = Targets()
    for name, median_m, tail_m in (("calaveras", 10, 40), ("amatrice", 50, 300)):
        sequence = formats.read_paths([SHARED_DATA / name]).sequence
        result = RELOCATE.run(sequence, RELOCATE.parameters_for(sequence, {}))
        reference = reference_locations(SHARED_DATA / name / "reference" / "hypoDD.reloc")
        apart_m = distances_m(result.tables["events"], reference)
        print(
            f"{name}: {result.summary['pairs_from_picks']:,} pairs; "
            f"{len(apart_m):,} of hypoDD's {len(reference):,} events"
        )
        targets.check("median distance", float(np.median(apart_m)), " m", most=median_m)
        targets.check("95% within", float(np.quantile(apart_m, 0.95)), " m", most=tail_m)

    for near, seed in product((True, False), (trinidad.SEED, *range(1, 10))):
        sequence, truth = trinidad.generate(seed, near_stations=near)
        result = RELOCATE.run(sequence, RELOCATE.parameters_for(sequence, {"resamples": RESAMPLES}))
        events = result.tables["events"]
        start = sequence.events[sequence.events["id"].isin(events["id"])]
        before_m, after_m = (float(np.median(distances_m(located, truth))) for located in (start, events))
        held = 100 * coverage(events, truth)
        print(
            f"{len(sequence.stations)} stations, seed {seed}: "
            f"median error {before_m:.0f} → {after_m:.0f} m; truth in {held:.0f}% of regions"
        )
        if near and seed == trinidad.SEED:
            targets.check("error falls by", before_m / after_m, "×", least=5)
            targets.check("regions that hold the truth", held, "%", least=85, most=99)
    targets.exit()


if __name__ == "__main__":
    main()
