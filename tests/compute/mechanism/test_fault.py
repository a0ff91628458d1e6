from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from compute import api
from compute.analyses import ANALYSES
from compute.examples.seismicity import CENTRE, Plane
from compute.mechanism.dislocation import POISSON_RATIO, RIGIDITY_MPA, Rupture, resolved
from compute.mechanism.planes import angles, auxiliary_plane
from compute.mechanism.radiation import double_couple
from compute.messages import InputError
from compute.sequence.tables import Sequence, table
from tests.support import analysed, utc, warned


def cloud(points_km, plane=None, **columns):
    latitude, longitude = CENTRE.to_degrees(east_km=points_km[:, 0], north_km=points_km[:, 1])
    count = len(points_km)
    own = {
        "id": range(count),
        "time": pd.date_range(utc("2020"), periods=count, freq="h"),
        "magnitude": np.linspace(5, 1, count),
    }
    events = table(
        "events", own | {"latitude": latitude, "longitude": longitude, "depth_km": points_km[:, 2]} | columns
    )
    return Sequence(events=events, mechanisms=table("mechanisms", plane and [{"event_id": "0", **plane}]))


def on(strike, dip, count=200, seed=0):
    return Plane(0, 0, strike, dip, 10, 4, 12).scatter(count, np.random.default_rng(seed))


def first_plane(sequence):
    return analysed("fault", sequence).summary["planes"][0]


def test_the_examples_fault_is_named(synthetic):
    result = analysed("fault", synthetic.sequence)
    assert abs(result.summary["planes"][0]["strike"] - 35) < 5
    assert (
        str(ANALYSES["fault"].headline(result.summary)[0]) == "A NE–SW fault moved, with left-lateral slip."
    )
    assert ANALYSES["fault"].kept(synthetic.sequence, result).planes["rake"][0] == pytest.approx(5, abs=15)


@pytest.mark.parametrize(
    ("strike", "dip", "rake", "sense"),
    [(300, 50, 90, "reverse"), (10, 60, -80, "normal"), (120, 88, 175, "right-lateral")],
)
def test_a_plane_is_found_whichever_nodal_plane_is_listed(strike, dip, rake, sense):
    found = first_plane(cloud(on(strike, dip), auxiliary_plane(strike=strike, dip=dip, rake=rake)))
    assert [found["strike"], found["dip"], found["rake"]] == pytest.approx([strike, dip, rake], abs=1)
    assert (found["sense"], found["length_km"]) == (sense, pytest.approx(8.8, rel=0.1))


def test_the_intervals_hold_the_truth():
    held = []
    for seed in range(40):
        found = first_plane(
            cloud(on(60, 70, 60, seed) + np.random.default_rng(seed).normal(0, 0.25, (60, 3)))
        )
        held += [
            abs(found[name] - true) <= found[f"{name}_error_deg"]
            for name, true in (("strike", 60), ("dip", 70))
        ]
    assert 0.85 <= np.mean(held) < 1


def test_crossing_faults_are_told_apart():
    planes = analysed("fault", cloud(np.vstack([on(40, 85, 400), on(130, 85, 250, 1)]))).summary["planes"]
    assert [plane["strike"] for plane in planes] == pytest.approx([40, 130], abs=2)


def test_a_line_with_poor_depths_takes_its_dip_from_the_mechanism():
    points = np.random.default_rng(0).normal([0, 0, 8], [10, 1, 1], (300, 3))
    found = first_plane(cloud(points, {"strike": 0, "dip": 90, "rake": 20}))
    assert (found["shape"], found["sense"], round(found["strike"] % 180 / 5), round(found["dip"] / 5)) == (
        "line",
        "right-lateral",
        18,
        14,
    )


RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize(
    ("sequence", "verdict"),
    [
        (cloud(RANDOM.normal([0, 0, 8], 1, (200, 3)), {"strike": 0, "dip": 90, "rake": 0}), "no-plane"),
        (cloud(RANDOM.uniform([0, 0, 2], [50, 50, 16], (900, 3))), "no-plane"),
        (cloud(on(0, 90), horizontal_error_km=5.0, depth_error_km=5.0), "errors"),
        (cloud(on(0, 90)), "no-mechanism"),
        (cloud(on(45, 90), {"strike": 0, "dip": 90, "rake": 0}), "neither"),
    ],
)
def test_what_the_data_cannot_tell(sequence, verdict):
    found = first_plane(sequence)
    assert (found["verdict"], found["sense"]) == (verdict, None)


def test_held_depths_make_no_plane():
    with pytest.raises(InputError, match="whose depths were solved for, and there are 0"):
        first_plane(cloud(on(0, 90), depth_km=10.0))


def test_a_dipping_plane_is_matched_with_the_trace_where_it_comes_up():
    latitude, longitude = CENTRE.to_degrees(
        east_km=np.array([0, 0, -8, -8]), north_km=np.array([-9, 9, -9, 9])
    )
    traces = {
        "line": [0, 0, 1, 1],
        "name": ["above", "above", "up dip", "up dip"],
        "latitude": latitude,
        "longitude": longitude,
    }
    found = first_plane(replace(cloud(on(0, 45)), faults=table("faults", traces)))
    assert (found["mapped_name"], found["is_on_mapped"]) == ("up dip", True)


def test_the_studies_mean_p_axes():
    groups = analysed("stress", api.example("baja"), group="province").summary["groups"]
    trends = [
        each["p_trend"] % 180 for each in (*groups, analysed("stress", api.example("oceanside")).summary)
    ]
    assert trends == pytest.approx([20, 174, 173, 27], abs=5)


def test_a_known_stress_comes_back():
    random, along, across = (
        np.random.default_rng(0),
        [np.cos(0.5), np.sin(0.5), 0],
        [-np.sin(0.5), np.cos(0.5), 0],
    )
    stress = -np.outer(along, along) + np.outer(across, across) + np.diag([0, 0, -0.4])
    planes = []
    while len(planes) < 80:
        normal = (drawn := random.normal(size=3)) / np.linalg.norm(drawn)
        shear = stress @ normal - (normal @ stress @ normal) * normal
        if np.linalg.norm(shear) + 0.6 * normal @ stress @ normal > 0.95:
            slip = shear / np.linalg.norm(shear)
            planes.append(angles(*(normal, slip)[:: random.choice([1, -1])]))
    sequence = Sequence(
        events=table("events", {"id": range(80)}),
        mechanisms=table("mechanisms", pd.DataFrame(planes).assign(event_id=range(80))),
    )
    found = analysed("stress", sequence).summary
    assert [found["shmax_deg"], found["sigma2_plunge"]] == pytest.approx([np.degrees(0.5), 90], abs=5)
    assert found["shape_ratio"] == pytest.approx(0.3, abs=0.1)
    alike = replace(
        sequence, mechanisms=sequence.mechanisms.assign(strike=30.0, dip=80.0, rake=np.arange(80) / 10)
    )
    assert "too alike" in warned(analysed("stress", alike))


def test_a_long_strike_slip_fault_is_a_pair_of_screw_dislocations():
    """Slip s from the surface to depth D gives a shear of −μ s D / π (x² + D²) at the surface, x from it."""
    rupture = Rupture(np.array([0, 0, 5.0]), 0, 90, 0, 4000, 10, RIGIDITY_MPA * 1e12 * 4000 * 10)
    east_km = np.array([-12, 3, 25])
    shear, unclamping = resolved(
        rupture.stress_at(np.column_stack([0 * east_km, east_km, 0.001 + 0 * east_km])), rupture._asdict()
    )
    assert shear == pytest.approx(-RIGIDITY_MPA * 0.001 * 10 / (np.pi * (east_km**2 + 100)), rel=0.02)
    assert unclamping == pytest.approx(0, abs=1e-4)


def test_a_small_deep_rupture_is_a_double_couple_in_a_full_space():
    """Aki & Richards' (4.34): u = M0 [(2 − 4ν) M γ + 3 (γ M γ) γ] / (16π μ (1 − ν) r²)."""
    rupture, offset_km = Rupture(np.array([0, 0, 500.0]), 35, 60, 110, 0.2, 0.2, 1e15), np.array([3.0, -2, 4])
    tensor = double_couple(35, 60, 110)

    def moved_m(km):
        ray = km / np.linalg.norm(km)
        pattern = (2 - 4 * POISSON_RATIO) * tensor @ ray + 3 * (ray @ tensor @ ray) * ray
        return 1e15 * pattern / (16 * np.pi * RIGIDITY_MPA * 1e6 * (1 - POISSON_RATIO) * 1e6 * (km @ km))

    gradient = (
        np.array([moved_m(offset_km + step) - moved_m(offset_km - step) for step in np.eye(3) / 1000]) / 2
    )
    expected = RIGIDITY_MPA * (gradient + gradient.T + np.trace(gradient) * np.eye(3))
    assert rupture.stress_at((rupture.centre_km + offset_km)[None])[0] == pytest.approx(
        expected, abs=0.01 * np.abs(expected).max()
    )


@pytest.mark.parametrize(
    ("place_km", "verdict"), [([0, 9, 8], "loaded"), ([1, 0, 8], "relaxed"), ([0, 200, 8], "slight")]
)
def test_a_rupture_loads_its_ends_and_relaxes_its_sides(place_km, verdict):
    sequence = cloud(
        np.array([[0, 0, 8], place_km]), magnitude=[5.5, 6], horizontal_error_km=0.1, depth_error_km=0.1
    )
    plane = {"strike": 0, "dip": 90, "rake": 0}
    found = analysed("coulomb", sequence, **plane, friction=0.1).summary
    assert (found["source"], found["target"], found["verdict"]) == ("0", "1", verdict)
    with pytest.raises(InputError, match="Event 0 has no mechanism"):
        analysed("coulomb", sequence)
