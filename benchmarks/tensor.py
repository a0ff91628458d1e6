"""Green's functions, and an inversion repeated with other stations and another band.

Set `PYGRT_PYTHON` to a Python that has pygrt to time it in the same run.
"""

import os
import statistics
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.targets import Targets
from compute import api
from compute.tensor import greens, tensor
from compute.tensor.parameters import TensorParameters
from compute.waveforms.archive import Archive
from tools.scoring import SHARED_DATA

FOLDER = SHARED_DATA / "moment-tensor"
DEPTHS_KM, DISTANCES_KM = np.arange(2.0, 21, 2), np.array([81.0, 85, 105, 114, 123, 139])
_PYGRT = f"""
import time, pygrt
model, began = pygrt.PyModel1D(grn="out", modelpath="model"), time.perf_counter()
model.greenfn(depsrc={DEPTHS_KM.tolist()}, deprcv=0,
    dists={DISTANCES_KM.tolist()}, nt=256, dt=1, freqband=(0, 0.2), print_log=False)
print(time.perf_counter() - began)
"""


def seconds_of(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def pygrt_s(python: str, earth: greens.Earth) -> float:
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(
            Path(folder, "model"), np.column_stack([np.append(np.diff(earth.tops_km), 0), *earth[1:]]), "%.4f"
        )
        return float(
            subprocess.run(
                [python, "-c", _PYGRT], cwd=folder, check=True, capture_output=True
            ).stdout.split()[-1]
        )


def main() -> None:
    warnings.simplefilter("ignore", api.InputWarning)
    targets, sequence = (
        Targets(),
        api.read(*(FOLDER / name for name in ("waveforms", "stations", "event.xml", "gil7.d"))),
    )
    assert sequence.model is not None
    earth, archive = greens.Earth.of(sequence.model), Archive(sequence)
    greens.warm_up()
    ours_s = statistics.median(
        seconds_of(partial(greens.spectra, earth, DEPTHS_KM, DISTANCES_KM, greens.Clock(256, 0.2)))
        for _turn in range(7)
    )
    targets.check("Green's functions: 10 depths, 6 stations, 256 s, to 0.2 Hz", ours_s, " s", most=0.6)
    if python := os.environ.get("PYGRT_PYTHON"):
        theirs_s = pygrt_s(python, earth)
        targets.check(f"faster than pygrt's {theirs_s:.1f} s by", theirs_s / ours_s, "×", least=10)
    changes = [
        {},
        *(
            {"leave_out": [code], "band": (0.02, 0.05 + at / 500)}
            for at, code in enumerate(sequence.stations["code"][:7])
        ),
    ]
    first_s, *repeats_s = (
        seconds_of(partial(tensor.of_event, archive, 0, TensorParameters.checked(each))) for each in changes
    )
    print(f"  the first inversion of 12 stations, from their counts: {first_s:.2f} s")
    targets.check("a repeat, with its jackknife", statistics.median(repeats_s), " s", most=0.3)
    targets.exit()


if __name__ == "__main__":
    main()
