import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from compute.earth.model import MODELS, VelocityModel
from compute.earth.rays import first_arrivals, medium_of
from compute.examples.true_earth import travel_times_s
from compute.messages import InputError

TWO_LAYERS = VelocityModel.from_rows([(0, 3, 2.0), (4, 5, 1.6)])
SLOW_LAYER = VelocityModel.from_rows([(0, 5.5, 1.73), (3, 6.4, 1.73), (7, 5.0, 1.9), (12, 7.5, 1.73)])


def trace(model, distance, source, receiver=0.0, phase=0):
    arrays = {"distance_km": distance, "source_km": source, "receiver_km": receiver}
    arrivals = first_arrivals(
        medium_of(model),
        phase=np.array([phase], np.int32),
        **{name: np.array([float(value)]) for name, value in arrays.items()},
    )
    return [float(values[0]) for values in arrivals]


def test_a_straight_ray_to_a_station_on_a_hill():
    assert trace(TWO_LAYERS, 4, 2, receiver=-1) == pytest.approx([5 / 3, 0.8 / 3, 0.6 / 3])


def test_a_head_wave():
    # The critical angle has sine 3/5, and the legs are 3 and 4 km.
    assert trace(TWO_LAYERS, 50, 1) == pytest.approx([10 + 7 * 0.8 / 3, 1 / 5, -0.8 / 3])


def test_each_layer_has_its_own_s_speed():
    assert trace(TWO_LAYERS, 0, 9, phase=1)[0] == pytest.approx(4 / 1.5 + 5 / 3.125)


def test_a_refracted_ray_obeys_snell():
    upper, lower = math.asin(3 * 0.16), math.asin(5 * 0.16)
    time, slowness, _ = trace(TWO_LAYERS, 4 * math.tan(upper) + 6 * math.tan(lower), 10)
    assert (time, slowness) == pytest.approx(
        (4 / 3 / math.cos(upper) + 6 / 5 / math.cos(lower), 0.16), rel=1e-5
    )


@pytest.mark.parametrize("distance", [0, 3, 60])
def test_time_is_continuous_through_a_boundary(distance):
    times = [trace(TWO_LAYERS, distance, 4 + step)[0] for step in (-1e-6, 0, 1e-6)]
    assert np.ptp(times) < 1e-5


@given(st.floats(0.5, 200), st.floats(0.1, 30), st.floats(-2, 0))
def test_derivatives_match_finite_differences(distance, depth, receiver):
    step = 1e-4
    assume(np.abs(SLOW_LAYER.tops_km - depth).min() > 0.01)
    time, by_distance, by_depth = trace(SLOW_LAYER, distance, depth, receiver)
    assert (trace(SLOW_LAYER, distance + step, depth, receiver)[0] - time) / step == pytest.approx(
        by_distance, abs=1e-3
    )
    assert (trace(SLOW_LAYER, distance, depth + step, receiver)[0] - time) / step == pytest.approx(
        by_depth, abs=1e-3
    )


@given(st.floats(0, 200), st.floats(0, 20), st.floats(0, 20))
def test_source_and_station_can_change_places(distance, one, other):
    assert trace(SLOW_LAYER, distance, one, other)[0] == pytest.approx(
        trace(SLOW_LAYER, distance, other, one)[0]
    )


@given(st.floats(0, 250), st.floats(0.1, 45), st.floats(0, 2))
def test_an_independent_tracer_agrees(distance, depth, height):
    model = MODELS["nava-brune-1982"]
    expected = travel_times_s(
        model.tops_km, model.speeds_km_s[0], *(np.array([value]) for value in (distance, depth, height))
    )
    assert trace(model, distance, depth, -height)[0] == pytest.approx(expected[0], abs=1e-4)


@pytest.mark.parametrize(
    ("distance", "depth", "height"), [(0, 12, 0), (5, 3, 0), (30, 10, 1), (80, 0, 0), (120, 15, 0)]
)
def test_a_gradient_agrees_with_its_closed_form(distance, depth, height):
    model = VelocityModel.from_rows([(-2, 4.9, 1.73, 0.05), (60, 8, 1.73)])
    # Rays are arcs: T = acosh(1 + g² r² / (2 v₁ v₂)) / g.
    ends = (5 + 0.05 * depth) * (5 - 0.05 * height)
    exact = math.acosh(1 + 0.05**2 * (distance**2 + (depth + height) ** 2) / (2 * ends)) / 0.05
    assert trace(model, distance, depth, -height)[0] == pytest.approx(exact, rel=1e-3)


def test_a_source_in_a_slow_layer_has_no_head_wave_along_it():
    # Down 2 km of the slow layer to the 7.5 km/s one, then up through all three.
    legs = [(7, 5.0), (4, 6.4), (3, 5.5)]
    exact = 200 / 7.5 + sum(km * math.sqrt(speed**-2 - 7.5**-2) for km, speed in legs)
    assert trace(SLOW_LAYER, 200, 10)[0] == pytest.approx(exact)


@pytest.mark.parametrize("distance", [2, 15, 90])
@pytest.mark.parametrize("depth", [3, 7, 12])
def test_on_a_boundary_the_derivative_is_that_from_above(distance, depth):
    time, _by_distance, by_depth = trace(SLOW_LAYER, distance, depth, -1)
    assert (time - trace(SLOW_LAYER, distance, depth - 1e-4, -1)[0]) / 1e-4 == pytest.approx(
        by_depth, abs=1e-3
    )


def test_unsorted_layers_are_refused():
    with pytest.raises(InputError, match="layer 3 starts at 4 km, which is not below"):
        VelocityModel.from_rows([(0, 5, 1.73), (9, 7, 1.73), (4, 6, 1.73)])
