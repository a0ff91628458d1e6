"""Pairing and solving, beside Fortran's ph2dt and hypoDD.

Set HYPODD to the hypoDD program, with ph2dt beside it or named in PH2DT. Without it, the quickest
times on record for a like machine are quoted.
"""

import os
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from benchmarks.targets import Targets
from compute import formats
from compute.analyses import ANALYSES
from compute.sequence.tables import Sequence
from tools.scoring import SHARED_DATA

QUOTED_FORTRAN_S = {"calaveras": 10.0, "amatrice": 5.0 + 77.0}
RELOCATE = ANALYSES["relocate"]


def our_seconds(sequence: Sequence, repeats: int = 7) -> float:
    RELOCATE.warm_up()
    parameters = RELOCATE.parameters_for(sequence, {})
    return float(
        statistics.median(RELOCATE.run(sequence, parameters).summary["seconds"] for _ in range(repeats))
    )


def fortran_seconds(folder: Path, hypodd: Path, *, with_pairing: bool = True) -> float:
    ph2dt = Path(os.environ.get("PH2DT") or hypodd.with_name("ph2dt")).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        for file in filter(Path.is_file, folder.iterdir()):
            shutil.copyfile(file, Path(scratch, file.name))
        began = time.perf_counter()
        for program, control in ((ph2dt, "ph2dt.inp"), (hypodd, "hypoDD.inp")):
            began = began if with_pairing else time.perf_counter()
            subprocess.run([program, control], cwd=scratch, check=True, capture_output=True)
        seconds = time.perf_counter() - began
        # It stops with a status of 0 when its arrays are too small.
        if not any(file.stat().st_size for file in Path(scratch).glob("*.reloc")):
            raise RuntimeError("hypoDD wrote no relocations")
        return seconds


def main() -> None:
    targets, hypodd = Targets(), os.environ.get("HYPODD")
    for name, quoted_s in QUOTED_FORTRAN_S.items():
        began = time.perf_counter()
        sequence = formats.read_paths([SHARED_DATA / name]).sequence
        reading_s = time.perf_counter() - began
        ours_s = our_seconds(sequence)
        theirs_s = fortran_seconds(SHARED_DATA / name, Path(hypodd).resolve()) if hypodd else quoted_s
        print(
            f"{name}: ours {ours_s:.2f} s, and {reading_s:.2f} s to read; "
            f"Fortran {theirs_s:.1f} s{'' if hypodd else ' (quoted)'}"
        )
        targets.check("faster by", theirs_s / ours_s, "×", least=25)
    targets.exit()


if __name__ == "__main__":
    main()
