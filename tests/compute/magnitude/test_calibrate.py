from dataclasses import replace

import numpy as np
import pytest

from compute.examples.sizes import across_the_ranges
from compute.formats import scale_files
from compute.formats.text import Source
from compute.magnitude.inversion import with_event_terms
from compute.magnitude.scales import DURATION_SCALES, LOCAL_SCALES
from compute.messages import InputError
from tests.support import analysed, read, warned

RANGES = LOCAL_SCALES["ranges"]


def only(sequence, rows):
    return replace(sequence, amplitudes=sequence.amplitudes[rows])


def amplitudes_alone(count=60):
    sequence = across_the_ranges(count)
    return only(sequence, sequence.amplitudes["amplitude"].notna())


def test_vidals_scale_comes_back_with_intervals_that_hold_it():
    true_s = {each.station: each.value for each in RANGES.corrections}
    held, estimates = {"n": [], "k": [], "corrections": [], "events": []}, []
    for seed in range(100):
        sequence = across_the_ranges(375, seed)
        result = analysed("calibrate", only(sequence, sequence.amplitudes["amplitude"].notna()))
        fit, stations, events = result.summary["ml"], result.tables["stations"], result.tables["events"]
        for name in "nk":
            held[name].append(
                abs(fit[name] - getattr(RANGES, name)) < fit["errors_in_95"] * fit[f"{name}_error"]
            )
        # The published corrections sum to -0.08, not to zero.
        shift = np.mean(list(true_s.values()))
        held["corrections"] += list(
            (stations["ml_correction"] + shift - stations["code"].map(true_s)).abs() < stations["ml_interval"]
        )
        true_ml = events["id"].map(sequence.events.set_index("id")["magnitude"])
        held["events"] += list((events["ml"] + shift - true_ml).abs() < 1.96 * events["ml_error"])
        estimates.append([fit["n"], fit["k"]])
    assert (
        np.abs(np.mean(estimates, axis=0) - [RANGES.n, RANGES.k]) < 3 * np.std(estimates, axis=0) / 10
    ).all()
    assert all(0.90 <= np.mean(shares) <= 0.98 for shares in held.values()), {
        name: np.mean(each) for name, each in held.items()
    }


def test_the_sparse_solution_is_that_of_the_whole_dense_system():
    random = np.random.default_rng(0)
    event, station = np.indices((12, 5)).reshape(2, -1)[:, random.random(60) < 0.9]
    observed, terms, reference = (
        random.normal(size=len(event)),
        random.normal(size=(len(event), 2)),
        np.arange(5) < 3,
    )
    solution, sizes = with_event_terms(observed, terms, event, station, reference)
    constraint = 1e4 * np.concatenate([[0, 0], reference, np.zeros(12)])
    whole = np.vstack([np.hstack([terms, np.eye(5)[station], -np.eye(12)[event]]), constraint])
    assert np.append(solution.values, sizes.values) == pytest.approx(
        np.linalg.lstsq(whole, np.append(-observed, 0))[0]
    )
    errors = solution.scatter * np.sqrt(np.diagonal(np.linalg.inv(whole.T @ whole)))
    assert np.append(solution.errors, sizes.errors) == pytest.approx(errors, rel=1e-4)


def test_the_duration_scale_comes_back_with_rock_as_its_reference():
    rock = ["EMX", "SPX", "RDX", "ECX"]
    result, truth = (
        analysed("calibrate", across_the_ranges(375), reference_stations=rock),
        DURATION_SCALES["ranges"],
    )
    stations, fit = result.tables["stations"].set_index("code"), result.summary["md"]
    assert stations.loc[rock, ["ml_correction", "md_correction"]].sum().tolist() == pytest.approx(
        [0, 0], abs=1e-9
    )
    assert stations["md_correction"]["LMX"] - stations["md_correction"]["SFX"] == pytest.approx(
        -0.77, abs=0.05
    )
    assert (fit["c2"], fit["scatter"]) == (pytest.approx(truth.c2, abs=0.15), pytest.approx(0.15, abs=0.03))


def test_a_wrong_gain_is_left_out():
    sequence = amplitudes_alone()
    wrong = sequence.amplitudes["amplitude"] * np.where(np.arange(len(sequence.amplitudes)) % 40 == 0, 100, 1)
    clean, fit = (
        analysed("calibrate", each).summary["ml"]
        for each in (sequence, replace(sequence, amplitudes=sequence.amplitudes.assign(amplitude=wrong)))
    )
    assert fit["blunders"] == len(range(0, len(wrong), 40))
    assert fit["n"] == pytest.approx(clean["n"], abs=0.05)


def test_one_station_and_a_split_network_are_refused():
    sequence = amplitudes_alone()
    rows = sequence.amplitudes
    with pytest.raises(InputError, match="one station cannot calibrate"):
        analysed("calibrate", only(sequence, rows["station"] == "RDX"))
    is_west, is_early = rows["station"].isin(["ENX", "PBX", "ECX"]), rows["event_id"].astype(int) < 30
    with pytest.raises(InputError, match=r"2 parts that share no event.*ENX, PBX, ECX"):
        analysed("calibrate", only(sequence, is_west == is_early))


def test_events_in_one_place_tell_only_the_corrections():
    sequence = amplitudes_alone()
    same = replace(sequence, events=sequence.events.assign(latitude=31.5, longitude=-115.7, depth_km=8.0))
    with pytest.raises(InputError, match="cannot tell the scale's coefficients"):
        analysed("calibrate", same)
    near = replace(same, events=same.events.assign(latitude=31.5 + 1e-4 * np.arange(60)))
    assert analysed("calibrate", near).summary["ml"]["scale"] is None
    assert analysed("calibrate", same, hold="both").summary["ml"]["is_usable"]


def test_md_is_refused_without_losing_ml():
    sequence = across_the_ranges(60)
    result = analysed(
        "calibrate",
        only(sequence, sequence.amplitudes["amplitude"].notna() | (sequence.amplitudes["event_id"] == "1")),
    )
    assert (result.summary["ml"]["is_usable"], result.summary["md"]) == (True, None)
    assert "MD is not calibrated" in warned(result)


@pytest.mark.parametrize(
    ("write", "md_within"), [(scale_files.as_json, 0.07), (scale_files.for_seisan, 0.15)]
)
def test_a_saved_scale_gives_the_calibrations_magnitudes(write, md_within):
    sequence = across_the_ranges(100)
    result = analysed("calibrate", sequence)
    saved = read(Source("scales", write(sequence, result).encode()))
    stations = saved.stations if len(saved.stations) else sequence.stations
    assert np.allclose(
        stations[["latitude", "longitude"]], sequence.stations[["latitude", "longitude"]], atol=1e-4
    )
    events = analysed(
        "magnitudes", replace(sequence, settings=saved.settings, stations=stations), average="mean"
    ).tables["events"]
    expected = events["id"].map(result.tables["events"].set_index("id")["ml"])
    assert (events["ml"] - expected).abs().max() < 0.006
    assert (events["md"] - expected).abs().median() < md_within
