"""Projects that were stored earlier, or come from a colleague. The frozen ones are never to be edited."""

import io
import json
import re
import shutil
import zipfile
from pathlib import Path

import pytest

from compute import formats
from compute.formats.project import FORMAT_VERSION
from compute.formats.text import Source
from compute.hazard.sources import sources_in
from compute.messages import InputError, Message
from dashapp.scene import Scene
from dashapp.workspace import parcel
from dashapp.workspace.briefings import Briefings
from dashapp.workspace.runs import runs_of
from tests.support import assert_same, rows, sample, zipped
from tools import catalogue

FROZEN = Path(__file__).parents[1] / "frozen"


def thawed(workspace, version):
    shutil.copytree(FROZEN / f"format-{version}", workspace.folder / "frozen")
    return workspace.open("frozen")


def parts_of(project):
    parcel.pack(project, packed := io.BytesIO())
    with zipfile.ZipFile(packed) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def opened(workspace, parts):
    return workspace.create(formats.read([zipped(parts, "sent.sismo")]))


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_frozen_project_opens_whole_and_can_be_changed(workspace, version):
    project = thawed(workspace, version)
    (run,) = runs_of(project)
    assert project.manifest["format"] == version
    assert project.sequence.picks["event_id"].isin(list(map(str, range(1, 13)))).sum() == 240
    assert project.sequence.places["name"].tolist() == ["<b>Rancho</b>"]
    assert "letter.txt" in " ".join(map(str, project.sequence.notes))
    assert (run.parameters.damping, run.is_out_of_date(project)) == (5, False)
    exported = Scene.of({"project": "frozen", "set": run.id}).for_export().events.set_index("id")
    assert exported.loc["1", ["latitude", "longitude", "depth_km"]].tolist() == pytest.approx(
        [16.995767, -94.996804, 8.39621], abs=1e-5
    )
    changed = project.with_files([sample("places.csv")])
    assert (changed.manifest["format"], run.is_out_of_date(changed)) == (FORMAT_VERSION, False)
    assert_same(changed.undone().sequence, project.sequence)


def test_format_2_has_readings_decisions_and_its_history(workspace):
    project = thawed(workspace, 2)
    sequence = project.sequence
    assert sequence.amplitudes["amplitude"].max() == 8123.5
    assert rows(sequence.magnitudes, "magnitude_type") == [["Mc"], ["Mw"]]
    assert rows(sequence.decisions, "other_id", "same") == [["xx1", True]]
    assert (len(project.duplicates), len(project.undone().duplicates)) == (1, 2)


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_colleague_gets_the_data_the_originals_and_the_runs(workspace, version):
    project = thawed(workspace, version)
    received = opened(workspace, parts_of(project))
    assert_same(received.sequence, project.sequence)
    assert [run.record for run in runs_of(received)] == [run.record for run in runs_of(project)]
    assert {path.name for path in received.folder.glob("originals/*")} == {
        file["digest"] for file in project.manifest["files"]
    }


def test_a_frozen_file_keeps_its_sources_its_forecast_and_its_briefings(workspace):
    project = workspace.create(formats.read_paths([FROZEN / "format-2-briefed.sismo"]))
    stored, runs = Briefings(project), {run.analysis.name: run for run in runs_of(project)}
    ((name, issued),) = stored.issued.items()
    assert [source.kind for source in sources_in(project.sequence.sources)] == ["fault", "area", "point"]
    assert (runs["hazard"].parameters.vs30, runs["hazard"].is_out_of_date(project)) == (400, False)
    assert runs["forecast"].result.summary["scenarios"] == issued.numbers["scenarios"]
    assert (stored.pdf(name)[:4], stored.draft.edits["es"]["do"].lines) == (b"%PDF", ("Mantenga la calma.",))
    assert stored.picture(stored.draft.pins[0].picture)[1:4] == b"PNG"
    assert all(stored.picture(each) for each in issued.pictures)


def test_the_frozen_file_opens(workspace):
    received = workspace.create(formats.read([Source("sent.sismo", FROZEN / "format-2.sismo")]))
    assert_same(received.sequence, thawed(workspace, 2).sequence)
    assert len(runs_of(received)) == 1


def manifest_with(**values):
    return lambda parts: parts | {"project.json": json.dumps(json.loads(parts["project.json"]) | values)}


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (manifest_with(format=99), "saved by a newer Sismoscopio"),
        (manifest_with(tables={"events": "../../elsewhere"}), "damaged, in project.json"),
        (
            lambda parts: {name: b"x" if "originals" in name else part for name, part in parts.items()},
            "damaged, in originals",
        ),
        (
            lambda parts: {name: part for name, part in parts.items() if not re.match("runs.*parquet", name)},
            "damaged, in runs",
        ),
    ],
)
def test_a_spoilt_file_is_refused_whole(workspace, spoil, message):
    parts = spoil(parts_of(thawed(workspace, 2)))
    with pytest.raises(InputError, match=message):
        opened(workspace, parts)
    assert [path.name for path in workspace.folder.iterdir()] == ["frozen"]


def test_only_a_projects_own_parts_are_taken_out(workspace):
    received = opened(workspace, parts_of(thawed(workspace, 2)) | {"../escaped": "x", "tables/x.pickle": "x"})
    assert not [*workspace.folder.parent.rglob("escaped"), *received.folder.rglob("*.pickle")]


def test_a_stored_message_can_only_name_its_values():
    stored = {"template": "{count.__class__}", "values": {"count": 1}}
    assert str(Message.from_json(stored)) == "{count.__class__}"
    for template in catalogue.source_texts():
        values = dict.fromkeys(re.findall(r"\{(\w+)", template), 1)
        if "%Y" not in template:
            assert Message.from_json({"template": template, "values": values}).template == template
