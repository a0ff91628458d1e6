import numpy as np
import pandas as pd

from compute.sequence.section import Section
from compute.sequence.selection import Outline, within_limits
from compute.sequence.tables import table

EVENTS = table(
    "events",
    {
        "id": list("abc"),
        "time": ["1970-01-01T00:00:01Z", "1970-01-01T00:00:02Z", "1970-01-01T00:00:03Z"],
        "latitude": [0.0, 0.0, 0.5],
        "longitude": [179.9, -179.9, -179.9],
        "depth_km": [5.0, 10.0, 10.0],
        "magnitude": [2.0, 3.0, np.nan],
    },
)


def test_limits_are_inclusive_and_an_unknown_value_fails_them():
    assert within_limits(EVENTS, {"magnitude": (2, None)}).tolist() == [True, True, False]
    assert within_limits(EVENTS, {"magnitude": (None, None)}).all()
    limits = {"time": (None, pd.Timestamp("1970-01-01T00:00:02Z")), "depth_km": (10, 10)}
    assert within_limits(EVENTS, limits).tolist() == [False, True, False]


def test_a_concave_lasso_across_the_date_line():
    ell = Outline("map", (179.8, 180.2, 180.2, 180.0, 180.0, 179.8), (-1, -1, 0.2, 0.2, 1, 1))
    assert ell.holds(EVENTS).tolist() == [True, True, False]


def test_a_lasso_on_a_section_catches_only_what_the_swath_shows():
    section = Section(latitude=(0, 0), longitude=(179.5, -179.5), width_km=20)
    assert Outline("along", (60, 80, 80, 60), (8, 8, 12, 12), section).holds(EVENTS).tolist() == [
        False,
        True,
        False,
    ]


def test_a_lasso_in_time_reaches_events_with_no_magnitude():
    assert Outline("time", (1500, 3500, 3500, 1500), (1, 1, 2, 2)).holds(EVENTS).tolist() == [
        False,
        False,
        True,
    ]
