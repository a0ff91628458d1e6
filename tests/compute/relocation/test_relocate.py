"""Clouds with exact picks, whose answer is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from compute.earth.geodesy import LocalFrame
from compute.examples.exact import MODEL, exact_cloud
from compute.messages import InputError
from compute.relocation.parameters import RelocationParameters
from compute.relocation.plan import catalogue_delays
from compute.relocation.relocate import relocate
from compute.sequence.merge import merge
from compute.sequence.tables import after, table
from tests.support import relocated
from tools.scoring import coverage, distances_m

SEQUENCE, TRUTH = exact_cloud(40)


def error_m(sequence, truth=TRUTH, **values):
    return distances_m(relocated(sequence, **values).tables["events"], truth)


def with_noise(sequence, spread_s, seed=0):
    noise_s = np.random.default_rng(seed).normal(0, spread_s, len(sequence.picks))
    return replace(sequence, picks=sequence.picks.assign(time=after(sequence.picks["time"], noise_s)))


@pytest.mark.parametrize(
    "values", [{}, {"solver": "undamped"}, {"start": "centroid"}, {"phases": "P", "damping": 1}]
)
def test_exact_picks_give_the_truth(values):
    assert np.median(distances_m(SEQUENCE.events, TRUTH)) > 300
    assert error_m(SEQUENCE, **values).max() < 5


@settings(max_examples=12)
@given(st.floats(-80, 80), st.sampled_from([-180, -70, 0, 179.995]), st.integers(0, 99))
def test_anywhere_on_earth(latitude, longitude, seed):
    sequence, truth = exact_cloud(25, centre=LocalFrame(latitude=latitude, longitude=longitude), seed=seed)
    events = relocated(sequence).tables["events"]
    assert distances_m(events, truth).max() < 10
    assert events["longitude"].abs().max() <= 180


def test_origin_times_are_corrected():
    late_s = np.resize([0.15, -0.15], 40)
    events = relocated(
        replace(SEQUENCE, events=SEQUENCE.events.assign(time=after(TRUTH["time"], late_s)))
    ).tables["events"]
    assert (events["time"] - TRUTH["time"]).dt.total_seconds().std() < 0.001


def test_a_station_delay_cancels():
    delay_s = 0.4 * (SEQUENCE.picks["station"] == "S3").to_numpy()
    assert (
        error_m(
            replace(SEQUENCE, picks=SEQUENCE.picks.assign(time=after(SEQUENCE.picks["time"], delay_s)))
        ).max()
        < 5
    )


def test_station_elevations_are_used():
    # Lifting everything by 2 km leaves the picks exact.
    lifted = replace(SEQUENCE, events=SEQUENCE.events.assign(depth_km=SEQUENCE.events["depth_km"] - 2))
    assert error_m(replace(lifted, stations=SEQUENCE.stations.assign(elevation_m=2000.0))).max() < 5
    assert error_m(lifted, damping=30).max() > 20


def test_wild_picks_are_cut():
    noisy = with_noise(SEQUENCE, 0.002)
    blunder_s = 0.4 * (np.arange(len(noisy.picks)) % 97 == 0)
    result = relocated(replace(noisy, picks=noisy.picks.assign(time=after(noisy.picks["time"], blunder_s))))
    assert np.median(distances_m(result.tables["events"], TRUTH)) < 20
    assert result.summary["catalogue_delays_kept"] < result.summary["catalogue_delays"]


@pytest.mark.parametrize("kind", ["catalogue", "correlation"])
def test_delays_alone_do_as_well_even_with_pairs_reversed(kind):
    delays = catalogue_delays(SEQUENCE, RelocationParameters()).astype(
        {"first_id": "str", "second_id": "str"}
    )
    turned = delays.iloc[::2].rename(columns={"first_id": "second_id", "second_id": "first_id"})
    mixed = pd.concat([turned.assign(delay_s=-turned["delay_s"]), delays.iloc[1::2]]).assign(kind=kind)
    assert error_m(replace(SEQUENCE, picks=table("picks"), delays=table("delays", mixed))).max() < 5


def test_more_damping_lowers_the_condition_number_and_too_much_is_warned_of():
    light, heavy = (relocated(SEQUENCE, damping=damping) for damping in (5, 500))
    assert light.summary["condition_number"] > heavy.summary["condition_number"]
    assert light.summary["median_shift_km"] > heavy.summary["median_shift_km"]
    assert "Use less damping" in str(heavy.warnings[0])


def test_a_cluster_that_moves_as_a_whole_is_warned_of():
    deep = replace(SEQUENCE, events=SEQUENCE.events.assign(depth_km=SEQUENCE.events["depth_km"] + 1.5))
    assert any("as a whole" in str(warning) for warning in relocated(deep, damping=0.5).warnings)
    assert not relocated(SEQUENCE).warnings


def test_restarts_bring_home_a_cluster_that_starts_too_deep():
    deep = replace(SEQUENCE, events=SEQUENCE.events.assign(depth_km=SEQUENCE.events["depth_km"] + 3))
    once, again = (relocated(deep, damping=3, restarts=count).tables["events"] for count in (0, 5))
    assert (
        abs((again["depth_km"] - TRUTH["depth_km"]).mean())
        < abs((once["depth_km"] - TRUTH["depth_km"]).mean()) / 2
    )
    assert np.median(distances_m(again, TRUTH)) < np.median(distances_m(once, TRUTH))


def two_clusters_and_a_stray():
    far = exact_cloud(15, centre=LocalFrame(latitude=18, longitude=-95)).sequence
    picks = far.picks.assign(
        event_id="f" + far.picks["event_id"].astype(str), station="F" + far.picks["station"].astype(str)
    )
    stray = far.events.head(1).assign(id="stray", latitude=17.5)
    events = table("events", pd.concat([far.events.assign(id="f" + far.events["id"]), stray]))
    far = replace(
        far,
        events=events,
        picks=table("picks", picks),
        stations=far.stations.assign(code="F" + far.stations["code"]),
    )
    return merge(SEQUENCE, far, "far")


def test_clusters_are_solved_apart_and_every_event_is_accounted_for():
    sequence = two_clusters_and_a_stray()
    every, second = relocated(sequence), relocated(sequence, cluster=2)
    assert every.tables["events"]["cluster"].value_counts().to_dict() == {1: 40, 2: 15}
    assert every.tables["lost"][["id", "reason"]].to_numpy().tolist() == [["stray", "unpaired"]]
    assert second.tables["lost"]["reason"].value_counts().to_dict() == {"other-cluster": 40, "unpaired": 1}


def test_events_that_would_rise_above_ground_are_held_or_removed():
    start = replace(SEQUENCE, events=SEQUENCE.events.assign(depth_km=8.0))
    common = {"ground_km": 7.3, "guard_steps": False}
    held, removed = (relocated(start, above_ground=way, **common).tables for way in ("hold", "remove"))
    shallowest = TRUTH["id"][TRUTH["depth_km"].idxmin()]
    assert len(held["events"]) == 40
    assert held["events"]["depth_km"].min() >= 7.3
    assert held["events"].set_index("id")["caution"][shallowest] == "depth-held"
    assert removed["lost"].set_index("id")["reason"][shallowest] == "above-ground"


def test_progress_reports_every_iteration():
    updates = []
    result = relocate(SEQUENCE, RelocationParameters(), updates.append)
    assert [update.row["rms_catalogue_s"] for update in updates if update.row] == result.tables["iterations"][
        "rms_catalogue_s"
    ].tolist()
    assert updates[-1].fraction == pytest.approx(1)


@pytest.mark.parametrize(
    ("changes", "values", "message"),
    [
        ({}, {"event_ids": ["1"]}, "at least two located events, and was given 1"),
        ({}, {"max_separation_km": 0.001}, "No two of these 40 events are linked"),
        ({}, {"cluster": 3}, "no cluster 3"),
        ({}, {"data": "correlation"}, "no delays of the kind chosen"),
        ({}, {"max_cluster_station_km": 1}, "Every event was lost"),
        ({"picks": table("picks")}, {}, "only a catalogue"),
        ({"stations": table("stations")}, {}, "Add a station file"),
        ({"stations": SEQUENCE.stations.head(1).assign(code="X")}, {}, "None of the stations"),
    ],
)
def test_what_cannot_be_done_is_refused(changes, values, message):
    with pytest.raises(InputError, match=message):
        relocated(replace(SEQUENCE, **changes), **values)


def test_a_missing_model_is_warned_of():
    assert "No velocity model" in str(relocated(replace(SEQUENCE, model=None)).warnings[0])
    assert not relocated(replace(SEQUENCE, model=None), model=MODEL).warnings


def test_error_regions_hold_the_truth_and_scale_with_the_noise():
    sequence, truth = exact_cloud(150)
    quiet, loud = (
        relocated(with_noise(sequence, spread_s), resamples=30, speed_error_percent=0)
        for spread_s in (0.02, 0.04)
    )
    assert 0.88 <= coverage(quiet.tables["events"], truth) <= 0.99
    assert loud.summary["median_depth_error_km"] / quiet.summary["median_depth_error_km"] == pytest.approx(
        2, rel=0.2
    )


def test_more_pairs_of_the_same_picks_do_not_shrink_the_errors():
    noisy = with_noise(SEQUENCE, 0.03)
    few, many = (relocated(noisy, resamples=30, max_neighbours=count).summary for count in (6, 39))
    assert many["catalogue_delays"] > 4 * few["catalogue_delays"]
    assert many["median_depth_error_km"] > 0.8 * few["median_depth_error_km"]


def test_resampling_repeats_with_its_seed():
    noisy = with_noise(SEQUENCE, 0.03)
    first, again, other = (relocated(noisy, resamples=20, seed=seed).tables["events"] for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)
