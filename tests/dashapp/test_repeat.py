import shlex
from dataclasses import replace

import pandas as pd
import pytest

from compute import api, formats
from compute.analyses import ANALYSES
from compute.examples.exact import exact_cloud
from compute.result import silent
from compute.sensitivity.study import Study
from compute.sensitivity.sweep import as_table
from dashapp.cli import main
from dashapp.pages.sensitivity.records import name_of, repeatable
from dashapp.workspace.runs import run_once
from dashapp.workspace.studies import StoredStudy

pytestmark = pytest.mark.filterwarnings("ignore::compute.api.InputWarning")


@pytest.fixture
def project(workspace):
    return workspace.create(formats.Reading(exact_cloud(25).sequence, ()), "Cloud")


@pytest.fixture
def again(tmp_path, monkeypatch):
    def again(project, name):
        found = repeatable(project, name)
        monkeypatch.chdir(tmp_path)
        api.write(found.data(), f"{name}.sismo")
        assert main(shlex.split(found.command)[1:]) == 0
        return pd.read_csv("result.csv")

    return again


def test_a_stored_run_is_repeated_though_its_data_have_changed(project, again):
    locate, relocate = ANALYSES["locate"], ANALYSES["relocate"]
    start = run_once(project, locate, locate.parameters(s_weight=0.2))
    values = {
        "damping": 33,
        "guard_steps": False,
        "event_ids": project.sequence.events["id"][:20].tolist(),
        "model": project.sequence.model.with_vp_vs(1.8),
    }
    run = run_once(project, relocate, relocate.parameters.checked(values), start=start)
    changed = project.revised("pick", lambda sequence: replace(sequence, picks=sequence.picks.head(50)))
    assert again(changed, run.id)["depth_km"].tolist() == pytest.approx(
        run.table("events")["depth_km"].tolist(), abs=1e-3
    )
    assert "--damping=33.0 --no-guard-steps" in repeatable(project, run.id).command


def test_a_study_and_one_of_its_runs_are_repeated(project, again):
    vary, base = {"vp_vs": "1.7, 1.8", "damping": "20, 60"}, {"locate": {"s_weight": 0.2}}
    stored = StoredStudy.create(project, Study.of(project.sequence, "relocate", vary, base=base), None)
    assert stored.work(silent, 600)
    rows = as_table(stored.findings)
    assert again(project, name_of(stored))["median_depth_km"].tolist() == pytest.approx(
        rows["median_depth_km"].tolist(), abs=1e-5
    )
    assert again(project, name_of(stored, 3))["depth_km"].median() == pytest.approx(
        rows["median_depth_km"][3], abs=1e-3
    )
    assert stored.as_locations(3) == []


def test_the_command_writes_a_row_for_each_value(tmp_path, capsys):
    options = ["--example", "tehuantepec-century", "--vary", "return-period=50,100", "--weighting", "0"]
    assert main(["sweep", "site-hazard", *options, "-o", str(tmp_path / "rows.csv")]) == 0
    rows = pd.read_csv(tmp_path / "rows.csv")
    assert rows["return_period"].tolist() == [50, 100]
    assert rows["groups.shallow.pga_cm_s2"][1] == pytest.approx(102, abs=1)
    assert "Fragile. PGA runs from" in capsys.readouterr().out
