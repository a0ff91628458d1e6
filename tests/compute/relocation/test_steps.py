"""The parts of an iteration, each against a plain way of doing it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.linalg import lsqr

from compute.earth.hypocentres import Hypocentres
from compute.examples.exact import exact_cloud
from compute.medians import median_absolute_deviation
from compute.relocation.clusters import split_clusters
from compute.relocation.forward import Prediction, predict
from compute.relocation.links import Links
from compute.relocation.normal_equations import assemble
from compute.relocation.parameters import RelocationParameters
from compute.relocation.plan import catalogue_delays, make_plan
from compute.relocation.schedule import IterationSet
from compute.relocation.solver import solve
from compute.relocation.weights import Weights
from tests.support import edited, read


def test_a_step_and_its_condition_number_are_those_of_lsqr():
    sequence, parameters = exact_cloud(30).sequence, RelocationParameters()
    plan = make_plan(sequence, parameters)
    (cluster,) = split_clusters(plan.links, plan.numbers, plan.events, sequence.stations, parameters)
    start = Hypocentres(
        *(plan.events[name].to_numpy(copy=True) for name in ("latitude", "longitude", "depth_km")),
        np.zeros(30),
    )
    prediction, rays = predict(cluster, plan.method.medium, start), cluster.rays
    count = len(prediction.residual_s)
    weight = np.random.default_rng(0).uniform(0.2, 1, count).astype(np.float32)
    design = np.zeros((count, 30, 4))
    for ends, sign in ((rays.first_of_delay, 1), (rays.second_of_delay, -1)):
        design[np.arange(count), rays.event[ends]] = sign * weight[:, None] * prediction.gradient[ends]
    design = design.reshape(count, -1)
    scale = np.sqrt((design**2).mean(axis=0))
    expected = lsqr(
        design / scale, (weight * prediction.residual_s).astype(float), damp=12, atol=1e-6, btol=1e-6
    )
    solution = solve(assemble(cluster, prediction, weight), 12**2 / count)
    assert solution.step.ravel() == pytest.approx(expected[0] / scale, abs=1e-3)
    assert solution.condition_number == pytest.approx(expected[6], rel=0.1)


def test_tapers():
    # A correlated pair and a picked one, each halfway to its reach, with residuals of 0, ½ and 1 cut-off.
    links = Links.of(*map(np.array, ([0, 0], [1, 1], [0, 1], [3, 3], [0, 1, 0] * 2, [0] * 6, [0.8] * 6)))
    prediction = Prediction(None, np.float32([0, 0.05, 0.1] * 2), np.array([1.0, 1.0]))
    row = IterationSet(correlation_cutoff=0.1, correlation_km=2, catalogue_cutoff=0.1, catalogue_km=2)
    weights = Weights(links)
    weights.update(row, prediction, np.ones(2, bool), taper_separation=True)
    by_residual = 0.8 * np.array([1, 0.5 * (7 / 8) ** 3, 0])
    assert weights.values == pytest.approx(
        [*(31 / 32) ** 5 * by_residual, *(7 / 8) ** 3 * by_residual], abs=1e-6
    )
    weights.update(IterationSet(), prediction, np.ones(2, bool), taper_separation=True)
    assert weights.kept.tolist() == [True, True, False] * 2


def paired(sequence, **values):
    loose = {"min_pair_delays": 1, "min_neighbour_links": 1}
    delays = catalogue_delays(sequence, RelocationParameters(**loose | values))
    return {row.station: pytest.approx((row.delay_s, row.weight), abs=1e-6) for row in delays.itertuples()}


def test_pairing_by_hand():
    sequence = read("phase.pha", "station.dat")
    assert paired(sequence) == {"CHX": (0.06, 1), "RDX": (0.03, 0.5)}
    assert set(paired(sequence, max_station_km=55)) == {"RDX"}
    assert set(paired(sequence, min_pick_weight=0.8)) == {"CHX"}
    assert paired(sequence, max_separation_km=1) == {}
    # The events are 1.05 km apart, so a P delay may reach 0.76 s.
    assert set(paired(read(edited("phase.pha", "9.760", "9.080"), "station.dat"))) == {"CHX", "RDX"}
    assert set(paired(read(edited("phase.pha", "9.760", "9.040"), "station.dat"))) == {"RDX"}


def test_pairing_keeps_the_nearest_stations_and_marked_picks():
    sequence = exact_cloud(2, stations=3).sequence
    assert set(paired(sequence, max_pair_delays=2)) == {"S0"}
    marked = replace(sequence, picks=sequence.picks.assign(always_keep=sequence.picks["station"] == "S1"))
    assert set(paired(marked, max_pair_delays=2)) == {"S0", "S1"}


@given(st.integers(1, 60_000), st.integers(0, 99), st.sampled_from([1, 6]))
def test_the_quick_median_is_exact(count, seed, decimals):
    random = np.random.default_rng(seed)
    values, kept = (
        random.standard_cauchy(count).round(decimals).astype(np.float32),
        random.random(count) < 0.7,
    )
    kept[0] = True
    chosen = values[kept].astype(float)
    assert median_absolute_deviation(values, kept) == pytest.approx(
        np.median(np.abs(chosen - np.median(chosen)))
    )
