import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compute.mechanism.net import Net
from compute.mechanism.planes import (
    auxiliary_plane,
    frame_of_tensor,
    frames_of,
    kagan_deg,
    normals_of,
    plane_of_tensor,
    planes_of,
)
from compute.mechanism.radiation import double_couple, p_radiation, ray_directions
from compute.mechanism.styles import sense_of


@pytest.mark.parametrize(
    ("plane", "other"),
    [
        ((209, 87, -11), (299.6, 79.0, -176.9)),
        ((35, 79, 15), (302.1, 75.3, 168.6)),
        ((294, 76, -132), (189.0, 43.9, -20.4)),
    ],
)
def test_auxiliary_planes_of_martinez(plane, other):
    found = auxiliary_plane(**dict(zip(("strike", "dip", "rake"), plane, strict=True)))
    assert list(found.values()) == pytest.approx(other, abs=0.06)


def test_extension_upward_and_shortening_east_to_west_is_a_thrust_that_strikes_north():
    plane = plane_of_tensor([1, 0, -1, 0, 0, 0])
    assert [round(plane["strike"]) % 180, plane["dip"], plane["rake"]] == pytest.approx([0, 45, 90])


planes = st.fixed_dictionaries(
    {
        "strike": st.floats(0, 360),
        "dip": st.sampled_from([0.0, 90.0]) | st.floats(0, 90),
        "rake": st.floats(-180, 180),
    }
)


@given(planes)
def test_every_form_of_a_mechanism_has_one_tensor(plane):
    frame, tensor = frames_of(plane), double_couple(**plane)
    assert np.linalg.det(frame) == pytest.approx(1)
    for other in (auxiliary_plane(**plane), *planes_of(frame), *planes_of(frame_of_tensor(tensor))):
        assert 0 <= other["dip"] <= 90
        assert double_couple(**other) == pytest.approx(tensor, abs=1e-7)
        assert kagan_deg(frame, frames_of(other)) < 1e-3


@given(planes, planes)
def test_kagans_angle_is_symmetric_and_at_most_120(one, other):
    angle = kagan_deg(frames_of(one), frames_of(other))
    assert angle == pytest.approx(kagan_deg(frames_of(other), frames_of(one)))
    assert angle <= 120 + 1e-6


def test_kagans_angle_on_paper():
    turned = frames_of({"strike": [20, 0, 0], "dip": [90, 90, 65], "rake": [0, 180, 0]})
    assert kagan_deg(turned, frames_of({"strike": 0, "dip": 90, "rake": 0})) == pytest.approx([20, 90, 25])


def test_the_net_on_paper():
    ray = ray_directions(90, 60)
    assert Net.of_hemisphere("lower").points(ray) == pytest.approx((2**0.5 * 0.5, 0))
    assert Net.of_hemisphere("upper").points(ray) == pytest.approx((-(2**0.5) * 0.5, 0))
    # With east to the right one looks north, so a ray to the north and 30° down is below the middle.
    assert Net.of_section(90).points(ray_directions(0, 60)) == pytest.approx(
        (0, -(2**0.5) * np.sin(np.radians(15)))
    )


@given(planes, st.sampled_from([Net.of_hemisphere("lower"), Net.of_hemisphere("upper"), Net.of_section(35)]))
def test_nothing_radiates_along_a_drawn_nodal_line(plane, net):
    frame = frames_of(plane)
    for normal in normals_of(frame):
        x, y = net.arc(normal)
        square = x**2 + y**2
        rays = np.column_stack([x * np.sqrt(2 - square), y * np.sqrt(2 - square), 1 - square]) @ net.axes
        assert p_radiation(frame, rays) == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize(
    ("rake", "sense"),
    [(15, "left-lateral"), (-170, "right-lateral"), (90, "reverse"), (-132, "right-lateral normal")],
)
def test_senses(rake, sense):
    assert sense_of(rake) == sense
