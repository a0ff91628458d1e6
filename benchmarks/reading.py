"""Reading bulletins with picks, beside ObsPy in the same run."""

import gc
import statistics
import time
import warnings
from collections.abc import Callable
from functools import partial

import obspy

from benchmarks.targets import Targets
from compute import formats
from tools.scoring import SHARED_DATA

FILES = {
    "nordic_select.out": "NORDIC",
    "nordic_rlp_collect.out": "NORDIC",
    "quakeml_apollo_bay.xml": "QUAKEML",
    "quakeml_antilles.xml": "QUAKEML",
}
REPEATS = 15


def seconds(work: Callable[[], object]) -> float:
    gc.collect()  # or each would pay for the other's garbage
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def main() -> None:
    targets = Targets()
    warnings.simplefilter("ignore")
    for name, obspys_format in FILES.items():
        path = SHARED_DATA / "formats" / name
        readers = partial(formats.read_paths, [path]), partial(obspy.read_events, str(path), obspys_format)
        laps = [[seconds(reader) for reader in readers] for _ in range(REPEATS)]
        ours_s, theirs_s = map(statistics.median, zip(*laps, strict=True))
        print(f"{name}: ours {1000 * ours_s:.0f} ms; ObsPy {obspy.__version__} {1000 * theirs_s:.0f} ms")
        targets.check("faster by", theirs_s / ours_s, "×", least=10)
    targets.exit()


if __name__ == "__main__":
    main()
