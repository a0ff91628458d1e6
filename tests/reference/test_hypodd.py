"""Real data against the results of Fortran's ph2dt and hypoDD 2.1."""

import lzma

import numpy as np
import pytest

from compute import formats
from compute.formats.text import Source
from compute.relocation.parameters import RelocationParameters
from compute.relocation.plan import catalogue_delays
from tests.support import read, relocated
from tools.scoring import distances_m, reference_locations

# Pairs, the share of events in common, and metres for the median and for 95%.
LIMITS = {"calaveras": (2957, 1.0, 10, 40), "amatrice": (54_670, 0.98, 50, 300)}


def assert_agrees(result, folder, reference="hypoDD.reloc"):
    _pairs, share, median_m, tail_m = LIMITS[folder.name]
    ours, theirs = result.tables["events"], reference_locations(folder / "reference" / reference)
    apart_m = distances_m(ours, theirs)
    assert len(apart_m) >= share * max(len(ours), len(theirs))
    assert np.median(apart_m) <= median_m
    assert np.quantile(apart_m, 0.95) <= tail_m


def reference_delays(folder):
    return Source("dt.ct", lzma.decompress((folder / "reference" / "dt.ct.xz").read_bytes()))


@pytest.mark.parametrize("name", LIMITS)
def test_relocation_from_picks(shared, name):
    result = relocated(formats.read_paths([shared / name]).sequence)
    assert result.summary["pairs_from_picks"] == pytest.approx(LIMITS[name][0], rel=0.01)
    assert_agrees(result, shared / name)


@pytest.mark.parametrize(
    ("factor", "reference"), [(0.75, "hypoDD.damp075.reloc"), (1.25, "hypoDD.damp125.reloc")]
)
def test_damping_means_what_it_does_in_hypodd(shared, factor, reference):
    sequence = formats.read_paths([shared / "calaveras"]).sequence
    schedule = [
        row | {"damping": factor * row["damping"]} for row in sequence.settings["relocate"]["schedule"]
    ]
    assert_agrees(relocated(sequence, schedule=schedule), shared / "calaveras", reference)


def test_relocation_from_ph2dt_output_and_a_version_1_control_file(shared):
    folder = shared / "calaveras"
    names = ["hypoDD.inp.v1", "dt.cc", "reference/event.sel", "reference/station.sel"]
    sequence = read(reference_delays(folder), *(Source(name, (folder / name).read_bytes()) for name in names))
    assert_agrees(relocated(sequence), folder)


def test_our_dt_ct_has_the_delays_of_ph2dt(shared):
    def by_key(delays):
        rows = zip(
            *(delays[name].tolist() for name in ("first_id", "second_id", "station", "phase", "delay_s")),
            strict=True,
        )
        return {
            (min(one, two), max(one, two), station, phase): delay if one < two else -delay
            for one, two, station, phase, delay in rows
        }

    sequence = formats.read_paths([shared / "calaveras"]).sequence
    delays = catalogue_delays(sequence, RelocationParameters.checked(sequence.settings["relocate"]))
    written = formats.WRITERS[".ct"](type(sequence)(delays=delays))
    ours, theirs = (
        by_key(read(source).delays)
        for source in (Source("ours", written.encode()), reference_delays(shared / "calaveras"))
    )
    common = ours.keys() & theirs.keys()
    assert len(common) >= 0.995 * max(len(ours), len(theirs))
    assert np.quantile([abs(ours[key] - theirs[key]) for key in common], 0.999) < 0.0011


def test_without_control_files_it_finds_a_sound_schedule(shared):
    folder = shared / "calaveras"
    model = formats.read_paths([folder / "hypoDD.inp"]).sequence.model
    result = relocated(
        formats.read_paths([folder / name for name in ("Calaveras.pha", "station.dat", "dt.cc")]).sequence,
        model=model,
    )
    # The catalogue is 281 m from hypoDD's answer, and a quarter more damping moves that by 36 m.
    assert (
        np.median(
            distances_m(result.tables["events"], reference_locations(folder / "reference" / "hypoDD.reloc"))
        )
        < 100
    )
    assert result.summary["relocated"] == 308
    assert 40 <= result.summary["condition_number"] <= 80
