import pytest

from compute.mechanism.planes import auxiliary_plane, plane_of_tensor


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
