import base64
import json

import numpy as np
import pytest
from pyproj import Geod

from compute import formats
from compute.examples import EXAMPLES
from dashapp import basemap
from dashapp.basemap import Window
from dashapp.figures.backdrop import backdrop
from dashapp.pages.sequence.drawing import draw
from tests.support import edited, sample

FIGURES = ("map", "along", "across", "timeline")


def values(array):
    return np.frombuffer(base64.b64decode(array["bdata"]), array["dtype"])


def trace(traces, name):
    return next(each for each in traces if each.get("name") == name)


def around(longitude, latitude, degrees):
    return Window(longitude - degrees, longitude + degrees, latitude - degrees, latitude + degrees, 400, 400)


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("colour", ["depth", "time", "cluster"])
def test_every_example_draws_and_only_the_synthetic_says_so(workspace, name, colour):
    view = {"page": "sequence", "project": f"example-{name}", "colour": colour}
    drawn = draw(view) | {"solid": draw(view | {"pane": "solid"})["solid"]}
    assert len(trace(drawn["map"]["data"], "events")["ids"]) == len(EXAMPLES[name].load().events)
    for figure in (*FIGURES, "solid"):
        assert ("SYNTHETIC" in json.dumps(drawn[figure])) == (name == "trinidad")


def test_markup_in_a_name_stays_text(workspace):
    project = workspace.create(formats.read([sample("phase.pha"), sample("map.geojson")]))
    traces = draw({"page": "sequence", "project": project.id})["map"]["data"]
    assert trace(traces, "places")["text"] == ["&lt;b&gt;Rancho&lt;/b&gt;"]


def test_sections_are_at_true_scale_with_layers_and_error_bars(workspace):
    project = workspace.create(formats.read([sample("phase.pha"), sample("hypoDD.inp")]))
    figure = draw({"page": "sequence", "project": project.id})["along"]
    assert figure["layout"]["yaxis"]["scaleanchor"] == "x"
    assert set(values(trace(figure["data"], "layers")["y"])) == {4.5, 18}
    assert values(trace(figure["data"], "errors")["y"])[3:5] == pytest.approx([6.6, 8.4])


@pytest.mark.parametrize(
    ("longitude", "latitude", "on_land"),
    [
        (-99.1, 19.4, True),
        (-112.0, 28.0, False),
        (-115.8, 33.3, False),
        (178.0, -17.8, True),
        (182.0, 67.0, True),
        (-182.0, -17.8, True),
        (0.0, -80.0, True),
        (0.0, 0.0, False),
    ],
)
@pytest.mark.parametrize("degrees", [0.02, 1, 8])
def test_land_and_water_anywhere(longitude, latitude, on_land, degrees):
    assert basemap.land(around(longitude, latitude, degrees))[200, 200] == on_land


def test_towns_and_borders():
    parts = backdrop(around(-116.3, 32.3, 1))
    under = parts["under"] + parts["over"]
    assert {"Ensenada", "Mexicali"} <= set(trace(under, "towns")["text"])
    longitude, latitude = (values(trace(under, "countries")[axis]) for axis in "xy")
    assert np.nanmin(np.hypot(longitude + 117.12, latitude - 32.53)) < 0.03


@pytest.mark.parametrize(
    "window", [around(-115, 31, 0.01), around(180, -60, 3), around(0, 0, 400), around(20, 89, 5)]
)
def test_the_scale_bar_is_as_long_as_it_says(window):
    bar, label = backdrop(window)["over"][1:]
    (west, east), latitude = values(bar["x"]), values(bar["y"])[0]
    length, unit = label["text"][0].replace(",", "").split()
    parallel_m = Geod(ellps="WGS84").line_length(np.linspace(west, east, 500), np.full(500, latitude))
    assert parallel_m == pytest.approx(float(length) * {"m": 1, "km": 1000}[unit], rel=0.001)


def test_magnitudes_that_are_all_alike_are_drawn_small_and_not_ranked(workspace):
    project = workspace.create(formats.read([edited("phase.pha", "  5.1  ", "  2.3  ")]))
    drawn = draw({"page": "sequence", "project": project.id})
    assert values(trace(drawn["map"]["data"], "events")["marker"]["size"]).max() < 6
    assert "largest" not in str(drawn["headline"])
