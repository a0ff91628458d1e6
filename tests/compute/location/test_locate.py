from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from compute import api
from compute.earth.geodesy import LocalFrame
from compute.earth.model import MODELS, VelocityModel
from compute.examples.exact import CENTRE, exact_cloud
from compute.examples.scattered import MODEL, STATIONS_KM, scattered
from compute.formats.text import Source
from compute.location.comparison import models
from compute.location.locate import locate
from compute.location.parameters import LocationParameters
from compute.location.study import MISLEADS_BELOW, study
from compute.location.verdicts import quality_letters
from compute.messages import InputError
from compute.sequence.picks import edited, with_edits, without_edits
from compute.sequence.tables import after, seconds_between
from tests.support import read
from tools.scoring import errors_km, in_ellipses

EXACT = {"noise_s": (0, 0)}
LINE_KM = np.column_stack([np.arange(-30, 31, 12.0), np.zeros((6, 2))])


def located(sequence, **values):
    return locate(sequence, LocationParameters.checked(values))


def events_of(sequence, **values):
    return located(sequence, **values).tables["events"]


def with_picks(sequence, picks):
    return replace(sequence, picks=picks.reset_index(drop=True))


def later(sequence, rows, seconds):
    return with_picks(
        sequence, sequence.picks.assign(time=after(sequence.picks["time"], np.asarray(rows) * seconds))
    )


@pytest.mark.parametrize(
    "where",
    [
        {},
        {"low_km": (-12, -12, 4.45), "high_km": (12, 12, 4.55)},
        {"low_km": (-12, -12, 9.5), "high_km": (12, 12, 9.5)},
        {"low_km": (-30, -30, 60), "high_km": (30, 30, 150)},
    ],
    ids=["crust", "by a boundary", "on a boundary", "slab"],
)
@pytest.mark.parametrize("start_km", [0, 4.6, 30])
def test_exact_picks_give_the_truth_from_any_trial_depth(where, start_km):
    sequence, truth = scattered(40, **where, **EXACT)
    events = events_of(sequence, start_depth_km=start_km)
    assert len(events) == 40
    assert np.abs(errors_km(events, truth)).max() < 0.15
    assert np.abs(seconds_between(events["time"], truth["time"])).max() < 0.02


@settings(max_examples=15)
@given(st.floats(-75, 75), st.sampled_from([-179.99, 0.0, 179.99]), st.randoms(use_true_random=False))
def test_neither_the_place_nor_the_order_of_picks_matters(latitude, longitude, random):
    sequence, truth = exact_cloud(2, centre=LocalFrame(latitude=latitude, longitude=longitude))
    shuffled = sequence.picks.iloc[random.sample(range(40), 40)]
    assert np.abs(errors_km(events_of(with_picks(sequence, shuffled)), truth)).max() < 0.05


@pytest.mark.parametrize(
    "network",
    [{}, {"blunders": 0.05}, {"noise_s": (0.2, 0.3)}, {"stations_km": STATIONS_KM[[0, 4, 5, 6, 7]]}],
    ids=["usual", "blunders", "noisy", "five stations"],
)
def test_ellipses_hold_the_truth(network):
    sequence, truth = scattered(500, **network)
    events = events_of(sequence)
    assert 0.90 <= in_ellipses(events, truth) <= 0.98
    assert 0.87 <= np.mean(np.abs(errors_km(events, truth)[:, 2]) <= events["depth_interval_km"]) <= 0.98


def test_a_blunder_is_marked_and_moves_nothing():
    sequence, truth = scattered(1, **EXACT)
    spoilt = later(sequence, np.arange(20) == 4, -30)
    result = located(spoilt)
    assert result.tables["picks"].query("is_outlier")["row"].tolist() == [4]
    assert np.abs(errors_km(result.tables["events"], truth)).max() < 0.05
    assert (
        np.abs(
            errors_km(events_of(later(sequence, np.arange(20) == 4, -2), damp_outliers=False), truth)
        ).max()
        > 0.5
    )


def test_s_minus_p_needs_no_clock():
    sequence, truth = scattered(3, **EXACT)
    clocks_s = 7.0 * (sequence.picks["station"].cat.codes - 4.5)
    adrift = later(sequence, clocks_s, 1)
    events = events_of(with_picks(adrift, adrift.picks.assign(use="difference")))
    assert np.abs(errors_km(events, truth)).max() < 0.1
    assert set(events["caution"]) == {"no-clock"}
    assert "time_error_s" not in events


def test_elevations_and_listed_delays_are_used():
    delay_s = np.outer(np.linspace(-0.3, 0.3, 10), [1, 1.73])
    sequence, truth = scattered(5, delay_s=delay_s, **EXACT)
    sequence = replace(sequence, stations=sequence.stations.assign(p_delay_s=delay_s[:, 0]))
    assert np.abs(errors_km(events_of(sequence), truth)).max() < 0.05
    for off in ({"station_delays": "none"}, {"use_elevations": False}):
        assert np.abs(errors_km(events_of(sequence, **off), truth)).max() > 0.3


def test_delays_are_estimated():
    delay_s = np.random.default_rng(1).normal(0, 0.15, (10, 1)) * [1, 1.73]
    sequence, _truth = scattered(150, delay_s=delay_s, low_km=(-20, -20, 1), high_km=(20, 20, 16))
    result = located(sequence, station_delays="estimate")
    found = result.tables["stations"][["p_delay_s", "s_delay_s"]].to_numpy()
    assert found == pytest.approx(delay_s - delay_s[:, 0].mean(), abs=0.05)
    assert result.summary["median_rms_s"] < 0.6 * result.summary["delays"]["rms_before_s"]


def test_distance_weights_fall_in_a_line():
    picks = located(scattered(1, **EXACT).sequence, near_km=10, far_km=30, s_weight=1).tables["picks"]
    assert picks["used_weight"].to_numpy() == pytest.approx(
        np.clip((30 - picks["distance_km"]) / 20, 0, 1), abs=0.02
    )


def test_fixed_depths():
    sequence, truth = scattered(3, low_km=(-3, -3, 6.2), high_km=(3, 3, 6.2), **EXACT)
    assert (
        events_of(sequence, fixed_depth_km=11)[["depth_km", "depth_fixed"]].to_numpy().tolist()
        == [[11, True]] * 3
    )
    marked = replace(sequence, events=truth.assign(depth_km=2.0, depth_fixed=[True, False, False]))
    assert events_of(marked)["depth_km"].tolist() == pytest.approx([2, 6.2, 6.2], abs=0.05)
    assert events_of(sequence, fix_beyond_km=0.1)["depth_km"].tolist() == [6, 6, 6]


def test_each_region_has_its_model():
    other = MODELS["san-miguel-1979"]
    west = scattered(5, low_km=(-15, -5, 3), high_km=(-10, 5, 12), **EXACT)
    east = scattered(5, model=other, low_km=(10, -5, 3), high_km=(15, 5, 12), **EXACT)
    polygon = '{"type": "Polygon", "coordinates": [[[-95, 16], [-94, 16], [-94, 18], [-95, 18]]]}'
    properties = '{"name": "E", "velocity_model": "san-miguel-1979"}'
    feature = f'{{"type": "Feature", "properties": {properties}, "geometry": {polygon}}}'
    regions = read(Source("regions.geojson", feature.encode())).settings["locate"]
    for (sequence, truth), name in ((west, ""), (east, "E")):
        events = events_of(replace(sequence, model=MODEL), **regions)
        assert (set(events["region"]), np.abs(errors_km(events, truth)).max() < 0.05) == ({name}, True)


def test_pg_beyond_the_crossover_is_no_head_wave():
    crust = VelocityModel.from_rows([(0, 6, 1.73)])
    sequence, truth = scattered(2, model=crust, stations_km=STATIONS_KM * [8, 8, 0], **EXACT)
    named = sequence.picks.assign(phase_name=sequence.picks["phase"].astype("str") + "g")
    layered = replace(sequence, picks=named, model=VelocityModel.from_rows([(0, 6, 1.73), (25, 8, 1.73)]))
    assert located(layered).summary["outliers"] == 0
    assert np.abs(errors_km(events_of(layered), truth)).max() < 0.2


def test_hypo71s_figures_on_a_square_of_stations():
    square_km = np.array([[10.0, 0, 0], [0, 10, 0], [-10, 0, 0], [0, -10, 0]])
    uniform = VelocityModel.from_rows([(0, 5, 2.0)])
    sequence, _truth = scattered(
        1, model=uniform, stations_km=square_km, low_km=(0, 0, 10), high_km=(0, 0, 10), **EXACT
    )
    result = located(sequence, pick_error_s=0.1, s_weight=1)
    event = result.tables["events"].iloc[0]
    assert event[["gap_deg", "nearest_km", "phase_count"]].tolist() == pytest.approx([90, 10, 8], abs=0.05)
    assert result.tables["picks"]["takeoff_deg"].to_numpy() == pytest.approx(135, abs=0.1)
    # Σ (∂T/∂x)² = 2 × ½ (1/5² + 1/2.5²) = 0.2; the variance is 8 × 0.1² over 8 + 4 degrees of freedom.
    assert event["horizontal_error_km"] == pytest.approx(np.sqrt(2 * 0.08 / 12 / 0.2), rel=0.01)


@pytest.mark.parametrize(
    ("figures", "letter"),
    [
        ((0.1, 0.5, 1, 10, 80, 4), "A"),
        ((0.21, 0.3, 0.4, 74, 28, 4), "B"),
        ((0.03, 0.4, 0.5, 6, 157, 1), "B"),
        ((0.1, 0.5, 1, 5, 80, 4), "C"),
        ((0.4, 3, 9, 9, 200, 4), "D"),
    ],
)
def test_quality_letters(figures, letter):
    names = ("rms_s", "erh_km", "erz_km", "readings", "gap_deg", "nearest_km")
    values = {name: np.array([value]) for name, value in zip(names, figures, strict=True)}
    assert quality_letters(**values, depth_km=np.array([6])) == [letter]


def test_three_picks_locate_nothing():
    sequence = scattered(2).sequence
    few = sequence.picks.drop(index=[row for row in range(20) if row not in (0, 2, 4)])
    result = located(with_picks(sequence, few))
    assert result.tables["lost"][["id", "reason"]].to_numpy().tolist() == [["1", "few-readings"]]
    with pytest.raises(InputError, match="needs four readings at three stations"):
        located(with_picks(sequence, few.head(3)))


@pytest.mark.parametrize("turn_deg", [0, 37, 90])
def test_stations_in_a_line_cannot_tell_the_side(turn_deg):
    along = np.array([np.cos(np.radians(turn_deg)), np.sin(np.radians(turn_deg)), 0])
    with pytest.raises(InputError, match=r"None of the 30 events.*in a line"):
        located(scattered(30, stations_km=LINE_KM[:, :1] * along).sequence)


def test_stations_nearly_in_a_line_give_errors_that_reach_the_other_side():
    bent_km = LINE_KM + np.outer([0, 0.6, -0.5, 0.3, -0.6, 0.2], [0, 1, 0])
    sequence, truth = scattered(200, stations_km=bent_km)
    events = events_of(sequence)
    wrong_side = np.abs(errors_km(events, truth)[:, 1]) > 8
    warned = events["caution"] == "two-places"
    assert (wrong_side & warned).any()
    assert np.mean(wrong_side & ~warned) < 0.05
    assert set(events["quality"][warned]) == {"D"}


def test_s_before_p_is_left_out_and_said():
    sequence, truth = scattered(1, **EXACT)
    swapped = sequence.picks.assign(time=sequence.picks["time"].iloc[[1, 0, *range(2, 20)]].array)
    events = events_of(with_picks(sequence, swapped))
    assert events[["caution", "phase_count"]].iloc[0].tolist() == ["s-before-p", 18]
    assert np.abs(errors_km(events, truth)).max() < 0.05
    with pytest.raises(InputError, match="S comes before P"):
        located(with_picks(sequence, swapped.head(6)))


def test_with_no_s_a_depth_that_cannot_be_told_is_held():
    angles = np.arange(6) * np.pi / 3
    ring_km = 120 * np.column_stack([np.sin(angles), np.cos(angles), 0 * angles])
    sequence, _truth = scattered(5, stations_km=ring_km, low_km=(-1, -1, 5), high_km=(1, 1, 15))
    events = events_of(with_picks(sequence, sequence.picks.query("phase == 'P'")))
    assert (set(events["caution"]), set(events["depth_km"])) == ({"depth-unresolved"}, {8})
    assert events["depth_error_km"].isna().all()


def test_the_picks_of_no_earthquake_are_not_given_a_good_location():
    sequence = scattered(40).sequence
    scrambled = later(sequence, np.random.default_rng(0).uniform(0, 60, 800), 1)
    events = events_of(with_picks(sequence, pd.concat([sequence.picks.head(400), scrambled.picks.tail(400)])))
    assert set(events["quality"][events["id"].astype(int) > 20]) <= {"D"}


def test_the_probability_fills_the_ellipse_only_where_that_is_true():
    parameters = LocationParameters(pick_error_s=0.06)
    sequence, truth = scattered(1)
    inside = study(sequence, "1", parameters)
    assert inside.share_in_ellipse == pytest.approx(0.95, abs=0.03)
    best_km = inside.profile["depth_km"][inside.profile["rms_s"].idxmin()]
    assert best_km == pytest.approx(truth["depth_km"][0], abs=0.7)
    beside = study(
        scattered(1, stations_km=LINE_KM, low_km=(0, 9, 5), high_km=(0, 9, 5)).sequence, "1", parameters
    )
    north_km = beside.samples_km[:, 1] + CENTRE.to_km(latitude=beside.event["latitude"], longitude=-95)[1]
    assert (beside.reason, 0.1 < np.mean(north_km > 0) < 0.9) == ("in-line", True)
    three = scattered(20, stations_km=STATIONS_KM[7:]).sequence
    assert (
        min(study(three, name, parameters).share_in_ellipse for name in three.events["id"]) < MISLEADS_BELOW
    )


def test_the_true_model_fits_best():
    result = models(scattered(40, model=MODELS["nava-brune-1982"]).sequence, LocationParameters())
    assert (result.summary["best"], result.summary["is_clear"], len(result.tables["models"])) == (
        "project",
        True,
        4,
    )


@pytest.mark.filterwarnings("ignore::compute.api.InputWarning")
def test_edits_are_apart_from_the_picks_and_reach_analyses_and_exports(tmp_path):
    sequence, truth = scattered(1, **EXACT)
    spoilt = later(sequence, np.arange(20) < 2, 0.4)
    mended = edited(edited(spoilt, 0, time=sequence.picks["time"][0]), 1, weight=0)
    assert mended.picks is spoilt.picks
    assert (
        np.abs(errors_km(api.analyse("locate", mended, damp_outliers=False).tables["events"], truth)).max()
        < 0.05
    )
    api.write(mended, tmp_path / "picks.xlsx")
    assert api.read(tmp_path / "picks.xlsx").picks["weight"].tolist()[:3] == [1, 0, 1]
    assert with_edits(edited(edited(mended, 0, weight=0.5), 0, time=None)).picks.loc[
        0, ["time", "weight"]
    ].tolist() == [spoilt.picks["time"][0], 0.5]
    assert len(edited(mended, 1, weight=None).edits) == 1
    assert without_edits(mended, "1").edits.empty
