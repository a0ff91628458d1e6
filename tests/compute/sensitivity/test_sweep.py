from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from compute import api
from compute.analyses import ANALYSES, Analysis
from compute.examples import EXAMPLES
from compute.examples.exact import exact_cloud
from compute.messages import InputError
from compute.sensitivity.factors import Factor, variable
from compute.sensitivity.findings import Findings, Trial
from compute.sensitivity.study import Study
from compute.sequence.editing import only_events, with_locations
from tests.support import analysed

CLOUD = exact_cloud(30).sequence
pytestmark = pytest.mark.filterwarnings("ignore::compute.api.InputWarning")


@pytest.fixture
def calls(monkeypatch):
    counted, run = Counter(), Analysis.run
    monkeypatch.setattr(
        Analysis, "run", lambda self, *given: (counted.update([self.name]), run(self, *given))[1]
    )
    return counted


def test_a_grid_through_a_chain_equals_the_steps_by_hand_and_shares_them(calls):
    rows = api.sweep("relocate", CLOUD, {"vp_vs": [1.7, 1.8], "damping": [20, 40, 80]}, ["locate"]).tables[
        "runs"
    ]
    assert calls == {"locate": 2, "relocate": 6}
    for row in rows.itertuples():
        changed = replace(CLOUD, model=CLOUD.model.with_vp_vs(row.vp_vs))
        located = with_locations(changed, analysed("locate", changed).tables["events"])
        assert (
            row.median_depth_km
            == analysed("relocate", located, damping=row.damping).tables["events"]["depth_km"].median()
        )


def test_each_change_to_the_data_is_the_one_named():
    code, first = CLOUD.stations["code"][0], CLOUD.model.layers[0].vp_km_s
    found = api.sweep(
        "locate",
        CLOUD,
        {"without_station": [code], "vp_1": [first, first + 0.3], "speed_percent": [4]},
        design="each",
    )
    rows, fewer = (
        found.tables["runs"],
        replace(CLOUD, picks=CLOUD.picks[CLOUD.picks["station"] != code].reset_index(drop=True)),
    )
    assert (
        rows["median_gap_deg"][1]
        == analysed("locate", fewer).summary["median_gap_deg"]
        > rows["median_gap_deg"][0]
    )
    assert (rows["median_rms_s"] > 0.005).tolist() == [False, False, False, True, True]
    wander = api.sweep("locate", CLOUD, {"fixed_depth_km": [6, 9]}).tables["wander"]["wander_km"]
    assert 3 <= wander.min() <= wander.max() < 4


def test_a_change_downstream_does_not_repeat_what_is_upstream(synthetic, calls):
    sequence = only_events(synthetic.sequence, synthetic.sequence.events.nlargest(150, "magnitude"))
    vary = {"homogenise.relations": ["martinez", "vidal-munguia"], "b": [0.8, 1.1]}
    found = api.sweep(
        "hazard",
        replace(sequence, moments=sequence.moments.head(0)),
        vary,
        ["locate"],
        town="Valle de la Trinidad",
    )
    assert calls == {"locate": 1, "hazard": 4}
    assert found.tables["runs"]["pga_g"].nunique() == 4
    assert [each["factor"] for each in found.summary["causes"]] == ["hazard.b", "homogenise.relations"]


def test_an_ensemble_on_paper():
    """Far above the corner the PGA grows as about the 0.8 power of the stress drop."""
    vary = {"stress_drop_mpa": [2, 20], "density_g_cm3": [2.64, 2.66]}
    found = api.sweep("simulate", EXAMPLES["baja"].load(), vary, design="ensemble", draws=20, target_mw=6.5)
    rows = found.tables["runs"][1:]
    assert sorted((rows["stress_drop_mpa"] - 2) // 0.9) == list(range(20))
    assert np.polyfit(np.log(rows["stress_drop_mpa"]), np.log(rows["pga_cm_s2"]), 1)[0] == pytest.approx(
        0.8, abs=0.1
    )
    assert (found.summary["verdict"], found.summary["causes"][0]["factor"]) == (
        "fragile",
        "simulate.stress_drop_mpa",
    )


def judged(analysis, name, values, tables=None):
    study = Study(steps=(analysis,), vary={"vp_vs": tuple(map(str, range(len(values))))}, base={})
    trials = [
        value and Trial({name: value}, lambda _step, _name, at=at: tables[at])
        for at, value in enumerate(values)
    ]
    return Findings(study, trials).summary(name)


def test_verdicts():
    assert [
        judged("fault", "strike", each)["verdict"] for each in ([178, 3, 359], [178, 12], [178, 3, None])
    ] == ["robust", "fragile", "unknown"]
    assert [judged("hazard", "pga_g", [0.2, high])["verdict"] for high in (0.25, 0.27)] == [
        "robust",
        "fragile",
    ]
    planes = [
        pd.DataFrame({"id": ["1"], "strike": strike, "dip": 90, "rake": rake})
        for strike, rake in ((0, 0), (90, 180), (30, 0))
    ]
    assert judged("mechanisms", "kagan_deg", [1, 1], planes)["high"] == pytest.approx(0, abs=0.01)
    assert judged("mechanisms", "kagan_deg", [1, 1, 1], planes)["high"] == pytest.approx(30)


def test_a_refused_run_is_a_row_and_spoils_the_verdict():
    found = api.sweep("relocate", CLOUD, {"max_separation_km": [0.001, 10, 20]})
    assert found.tables["runs"]["error"].notna().tolist() == [True, False, False]
    assert (found.summary["failed"], found.summary["verdict"]) == (1, "unknown")


@pytest.mark.parametrize(
    ("analysis", "vary", "cause"),
    [
        ("relocate", {"dampin": "1"}, "cannot be varied. These can: damping"),
        ("relocate", {"damping": "10, -1"}, "Damping: -1 is below"),
        ("relocate", {"damping": "1:2:21", "max_neighbours": "1:20:20"}, "420 runs"),
        ("relocate", {"vp_9": "5"}, "no layer 9"),
        ("relocate", {"without_station": "XYZ"}, "no readings to leave out: XYZ"),
        ("hazard", {"vp_vs": "1.7, 1.8"}, "does not reach this result"),
        ("locate", {"relocate.damping": "1, 2"}, "does not reach this result"),
        ("locate", {}, "Choose something to vary"),
    ],
)
def test_a_bad_study_is_refused_before_any_run(calls, analysis, vary, cause):
    with pytest.raises(InputError, match=cause):
        api.sweep(analysis, CLOUD, vary)
    assert not calls


@pytest.mark.parametrize("analysis", ANALYSES)
def test_every_suggestion_is_a_value_of_its_parameter(analysis):
    suggested = {name: Factor(analysis, name).suggested(CLOUD) for name in variable(analysis)}
    studies = [Study.of(CLOUD, analysis, {name: text}) for name, text in suggested.items() if text]
    assert studies
    assert all(len(study.cases) >= 1 for study in studies)
