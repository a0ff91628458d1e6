import io

import numpy as np
import obspy
import pytest

from compute import formats
from compute.formats.hash_setup import write_reversals
from compute.formats.text import Source
from compute.mechanism.known import tensors_in
from compute.mechanism.parameters import MechanismParameters
from compute.mechanism.planes import frames_of, tensors_of
from compute.mechanism.readings import readings_of
from compute.messages import InputError
from tests.support import edited, read, rows, said, sample, typed, utc


def test_fpfits_cards_have_rays_and_no_times():
    sequence = read("first-motions.phase")
    assert rows(sequence.events, "id", "depth_km", "depth_error_km") == [["24", 3.92, 0.9]]
    assert sequence.picks.empty
    assert rows(
        sequence.polarities,
        "station",
        "polarity",
        "distance_km",
        "takeoff_deg",
        "azimuth_deg",
        "takeoff_sd_deg",
    ) == [
        ["CBX", 1, 130, 59, 313, 10],
        ["RDX", -1, 53, 69, 328, None],
        ["SPX", -1, 55, 105, 162, 8],
    ]


def test_hashs_files_come_together():
    sequence = read("polarities.hash", "network.stations", "network.reverse", "ratios.amp", "ratios.statcor")
    assert rows(sequence.events, "id", "time", "latitude", "magnitude") == [
        ["24", utc("2020-08-17 15:30:33.3"), 31.515, 5.1]
    ]
    found, _lost = readings_of(sequence, MechanismParameters.checked(sequence.settings["mechanisms"]))
    # RDX is reversed from that very day, and its P is only twice its noise.
    assert rows(found, "station", "read", "polarity", "is_sure")[:2] == [
        ["CBX", 1, 1, True],
        ["RDX", -1, 1, False],
    ]
    assert found["log_ratio"].dropna().tolist() == pytest.approx([np.log10(8) + 0.05])


def test_a_reversals_last_day_counts_whole():
    reversals = read("network.reverse").reversals
    assert rows(reversals, "end") == [[utc("1986-01-01")], [None], [None]]
    assert write_reversals(reversals) == sample("network.reverse").text
    with pytest.raises(InputError, match="line 1: the period ends before it starts"):
        read(edited("network.reverse", "19851231", "19801231"))


def test_speed_is_linear_between_the_points_of_a_model():
    sequence = read("vz.ranges", Source("vz.valley", b"0 3.0\n10 6.0\n"))
    layers = [(each.top_km, each.vp_km_s, each.gradient_per_s) for each in sequence.model.layers]
    assert layers == [(0, 5, 0.25), (4, 6, 0.05), (20, 7, None), (42, 7, 1), (43, 8, None)]
    assert len(sequence.settings["mechanisms"]["other_models"]) == 1


def test_a_table_of_rays():
    sequence = read("rays.csv")
    assert rows(sequence.polarities, "polarity", "takeoff_deg") == [[1, 59], [-1, 69], [-1, 105]]
    assert rows(sequence.ratios, "station", "ratio") == [["#1", 8], ["#3", 2.5]]


def test_take_off_angles_of_unknown_zero_are_asked_about_or_judged_by_distance():
    text = "Estación;Azimut;Ángulo de salida;Polaridad\nCBX;313;59,5;C\n"
    with pytest.raises(InputError, match="from straight down, or from straight up"):
        typed(text)
    assert rows(typed(text, takeoff_from="up").polarities, "event_id", "takeoff_deg") == [["table", 120.5]]
    lines = [f"S{at},{40 * at},{20 + 10 * at},U,{5 + 10 * at}" for at in range(8)]
    judged = typed("\n".join(["station,azimuth,takeoff,polarity,distance_km", *lines, ""]))
    assert judged.polarities["takeoff_deg"][0] == 160
    assert "judged by its distances" in said(judged)


def test_ndk_as_obspy_reads_it():
    sequence = read("tensors.ndk")
    (theirs,) = obspy.read_events(io.BytesIO(sample("tensors.ndk").content), "NDK")
    origin, tensor = theirs.preferred_origin(), theirs.focal_mechanisms[0].moment_tensor
    assert rows(sequence.events, "time", "latitude", "depth_km") == [
        [utc(origin.time.datetime), origin.latitude, 12]
    ]
    assert rows(sequence.mechanisms, "m0_nm", "mtt_nm")[0] == pytest.approx(
        [tensor.scalar_moment, tensor.tensor.m_tt]
    )
    assert tensors_in(sequence.mechanisms) / 6.3e16 == pytest.approx(
        tensors_of(frames_of(sequence.mechanisms))
    )


def test_meca():
    lines = formats.WRITERS[".meca"](read("tensors.ndk")).splitlines()
    assert lines[1] == "-115.64000 31.54000 12.00 45 90 0 5.13 0 0 X202008171530A"
    with pytest.raises(InputError, match="No event has a mechanism"):
        formats.WRITERS[".meca"](read("ssn.csv"))
