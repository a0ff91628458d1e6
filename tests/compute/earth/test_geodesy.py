import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compute.earth.geodesy import LocalFrame, km_per_degree, mean_longitude, wrap_longitude


def test_the_length_of_a_degree():
    assert km_per_degree(0) == pytest.approx((111.319, 110.574), abs=1e-3)
    assert km_per_degree(60) == pytest.approx((55.800, 111.412), abs=1e-3)


def test_longitudes_across_the_date_line():
    assert mean_longitude([179, -177]) == pytest.approx(-179)
    assert wrap_longitude(-179, centre=179) == 181


@given(st.floats(-85, 85), st.floats(-180, 180), st.floats(-200, 200), st.floats(-200, 200))
def test_kilometres_survive_the_trip_through_degrees(latitude, longitude, east_km, north_km):
    frame = LocalFrame(latitude=latitude, longitude=longitude)
    there = frame.to_degrees(east_km=np.array([east_km]), north_km=np.array([north_km]))
    assert np.ravel(frame.to_km(latitude=there[0], longitude=there[1])) == pytest.approx(
        [east_km, north_km], abs=0.001
    )
