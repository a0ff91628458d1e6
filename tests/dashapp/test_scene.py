import json

import pytest

from compute.analyses import ANALYSES
from compute.messages import InputError
from dashapp.scene import Scene
from dashapp.workspace.runs import run_once

TRINIDAD = {"project": "example-trinidad"}
pytestmark = pytest.mark.usefixtures("workspace")


def chosen(**values):
    scene = Scene.of(TRINIDAD | values)
    return scene.events[scene.selected]


def test_limits_combine():
    assert chosen(magnitude="4.7,", to="2020-08-17 15:20")["magnitude"].tolist() == [4.7]
    assert chosen(magnitude="4.7,", **{"from": "2020-08-17T08:20-07:00"})["magnitude"].tolist() == [5.1]


def test_a_day_as_the_last_limit_counts_whole():
    assert len(chosen(magnitude="4.7,", to="2020-08-17")) == 2
    assert chosen(**{"from": "2021", "to": "2021"})["time"].dt.year.unique().tolist() == [2021]
    assert chosen(to="2020-08")["time"].max().strftime("%F") == "2020-08-31"


def test_a_lasso_keeps_its_events_in_other_locations():
    scene, relocate = Scene.of(TRINIDAD), ANALYSES["relocate"]
    run = run_once(scene.project, relocate, relocate.parameters())
    lasso = json.dumps(
        {"plane": "map", "x": [-115.7, -115.655, -115.655, -115.7], "y": [31.4, 31.4, 31.55, 31.55]}
    )
    before, after = chosen(lasso=lasso), chosen(lasso=lasso, set=run.id)
    assert set(after["id"]) == set(before["id"]) & set(run.table("events")["id"])
    assert before["longitude"].max() < -115.655 < after["longitude"].max()


@pytest.mark.parametrize(
    "values",
    [
        {"lasso": "{"},
        {"lasso": "[]"},
        {"lasso": '{"plane":"along","x":[0,1,2],"y":[0,1,0]}'},
        {"magnitude": "nan,x"},
        {"line": "1,1,1,1"},
        {"line": "0,95,1,1"},
        {"swath": "-3"},
    ],
)
def test_a_mangled_link_shows_everything(values):
    scene = Scene.of(TRINIDAD | values)
    assert scene.selected.all()
    assert scene.section == Scene.of(TRINIDAD).section


def test_a_time_that_cannot_be_read_is_an_error():
    with pytest.raises(InputError, match="“17/08/2020” is not a time"):
        chosen(to="17/08/2020")
