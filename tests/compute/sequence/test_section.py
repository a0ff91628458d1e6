import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compute.earth.geodesy import LocalFrame
from compute.examples.seismicity import Plane
from compute.sequence.groups import nearby_groups
from compute.sequence.section import Section, along_strike

FIJI = LocalFrame(latitude=-17, longitude=179.99)


def events_at(places_km):
    latitude, longitude = FIJI.to_degrees(east_km=places_km[:, 0], north_km=places_km[:, 1])
    return pd.DataFrame({"latitude": latitude, "longitude": longitude, "depth_km": places_km[:, 2]})


def test_projection_on_the_equator():
    section = Section(latitude=(0, 0), longitude=(179.5, -179.5), width_km=30)
    projected = section.project(pd.DataFrame({"latitude": [-0.1, 0.2, 0], "longitude": [180, 180, 179.4]}))
    assert (section.length_km, section.azimuth_deg) == pytest.approx((111.319, 90), abs=0.001)
    assert projected.along_km == pytest.approx([55.66, 55.66, -11.13], abs=0.01)
    assert projected.across_km == pytest.approx([11.06, -22.11, 0], abs=0.01)
    assert projected.inside.tolist() == [True, False, False]


@given(st.floats(2, 178), st.floats(30, 90))
def test_the_default_section_follows_the_strike_despite_dip_and_a_side_cluster(strike, dip):
    random = np.random.default_rng(1)
    fault = Plane(0, 0, strike, dip, 8, 2, 12).scatter(400, random)
    events = events_at(np.vstack([fault, random.normal([-25, 20, 5], 0.5, (100, 3))]))
    section = along_strike(events)
    assert section.azimuth_deg == pytest.approx(strike, abs=2)
    assert section.project(events).inside[:400].mean() > 0.95


@pytest.mark.parametrize("count", [1, 2, 50])
def test_events_at_one_point_still_get_a_section(count):
    events = events_at(np.tile([1.0, 2.0, 5.0], (count, 1)))
    assert along_strike(events).project(events).inside.all()


def test_groups_are_numbered_by_size():
    random = np.random.default_rng(0)
    places = [random.uniform(0, 1, (60, 3)), random.uniform(20, 22, (200, 3)), [[-40, 30, 5]]]
    assert nearby_groups(events_at(np.vstack(places))).tolist() == [2] * 60 + [1] * 200 + [0]
