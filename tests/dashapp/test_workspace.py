import errno
import json
import os
import subprocess
import sys
import time

import pandas as pd
import pytest

from compute import formats
from compute.analyses import ANALYSES
from compute.examples.exact import exact_cloud
from compute.formats.text import Source
from compute.messages import InputError
from compute.sequence.picks import edited as edited_pick
from dashapp.workspace.runs import open_run, run_once, runs_of
from tests.support import SAMPLES, assert_same, edited, sample, write_hypodd

RELOCATE = ANALYSES["relocate"]


@pytest.fixture
def project(workspace, tmp_path):
    return workspace.create(formats.read_paths(write_hypodd(exact_cloud(20).sequence, tmp_path / "cloud")))


def relocate(project, progress=lambda update: None, **values):
    return run_once(project, RELOCATE, RELOCATE.parameters_for(project.sequence, values), progress)


def test_a_project_gives_back_all_that_was_read(workspace):
    reading = formats.read_paths(path for path in SAMPLES.iterdir() if path.suffix != ".reloc")
    project = workspace.open(workspace.create(reading).id)
    assert_same(project.sequence, reading.sequence)
    assert list(map(str, project.sequence.notes)) == list(map(str, reading.sequence.notes))
    for file in project.manifest["files"]:
        assert (project.folder / "originals" / file["digest"]).read_bytes() == sample(file["name"]).content


def test_an_example_made_earlier_gains_what_it_lacks_and_keeps_the_rest(workspace):
    project = workspace.open("example-trinidad")
    earlier = {key: value for key, value in project.manifest.items() if key != "edition"}
    earlier["tables"] = {name: earlier["tables"][name] for name in ("events", "picks", "stations", "delays")}
    (project.folder / "project.json").write_text(json.dumps(earlier | {"name": "Mine"}))
    upgraded = workspace.open("example-trinidad")
    assert (earlier["tables"].items() < upgraded.manifest["tables"].items(), upgraded.manifest["name"]) == (
        True,
        "Mine",
    )
    assert len(upgraded.sequence.amplitudes) == len(project.sequence.amplitudes) > 0


def test_equal_work_is_not_repeated(project):
    first, updates = relocate(project, damping=5), []
    assert relocate(project, updates.append, damping=5).id == first.id
    assert not updates
    assert [run.id for run in runs_of(project)] == [first.id]
    assert relocate(project, damping=6).id != first.id


def test_a_run_leaves_the_catalogue_alone_and_records_how_it_was_made(workspace, project):
    run = relocate(project, damping=5)
    assert workspace.open(project.id).manifest == project.manifest
    again = RELOCATE.run(project.sequence_with(run.record["inputs"]), run.parameters)
    pd.testing.assert_frame_equal(again.tables["events"], run.table("events"))


def test_a_run_goes_out_of_date_only_when_its_inputs_change(project):
    run = relocate(project)
    assert not run.is_out_of_date(project.with_files([sample("map.geojson")]))
    changed = project.with_files([sample("station.dat")])
    assert run.is_out_of_date(changed)
    assert (len(changed.sequence.stations), len(changed.sequence.places)) == (12, 1)
    assert len(changed.sequence_with(run.record["inputs"]).stations) == 10


def test_a_relocation_starts_from_a_location_and_both_go_out_of_date_with_an_edit(project):
    locate = ANALYSES["locate"]
    start = run_once(project, locate, locate.parameters_for(project.sequence, {"fixed_depth_km": 12}))
    run = run_once(
        project, RELOCATE, RELOCATE.parameters_for(project.sequence, {"damping": 1e4}), start=start
    )
    assert run.start(project) == start
    assert run.for_export(project).events["depth_km"].tolist() == pytest.approx([12] * 20, abs=0.1)
    changed = project.revised("pick", lambda sequence: edited_pick(sequence, 0, weight=0))
    assert (run.is_out_of_date(changed), start.is_out_of_date(changed)) == (True, True)
    assert changed.manifest["tables"]["picks"] == project.manifest["tables"]["picks"]
    assert not run.is_out_of_date(changed.undone())


def test_one_bad_file_changes_nothing(project):
    before = sorted(project.folder.rglob("*")), (project.folder / "project.json").read_bytes()
    with pytest.raises(InputError, match="cut short"):
        project.with_files([sample("map.geojson"), edited("dt.ct", "0.5000 P\n", "")])
    assert (sorted(project.folder.rglob("*")), (project.folder / "project.json").read_bytes()) == before


@pytest.mark.parametrize("writes", range(4))
def test_a_full_disk_changes_nothing(workspace, project, monkeypatch, writes):
    room = iter(range(writes))

    def sync(_descriptor):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", sync)
    for change in (lambda: project.with_files([sample("map.geojson")]), lambda: relocate(project)):
        with pytest.raises(OSError, match="No space"):
            change()
    assert workspace.open(project.id).manifest == project.manifest
    assert not runs_of(project)
    assert not list(project.folder.rglob(".partial*"))


# Dies, with no cleaning up, as it is about to make its Nth file lasting.
KILLED = """
import itertools, os, sys
from pathlib import Path
from compute.formats.text import Source
from dashapp.workspace import Workspace
writes, sync = itertools.count(), os.fsync
os.fsync = lambda file: os._exit(9) if next(writes) == int(sys.argv[1]) else sync(file)
Workspace.current().open(sys.argv[2]).with_files([Source("map.geojson", Path(sys.argv[3]))])
"""


def test_a_process_killed_at_any_write_leaves_the_project_whole_and_unlocked(workspace, project):
    deaths = 0
    # What a try stored stays, so that dying at the second write reaches one step further each time.
    while (
        subprocess.call(
            [sys.executable, "-c", KILLED, str(min(deaths, 1)), project.id, SAMPLES / "map.geojson"]
        )
        == 9
    ):
        deaths += 1
        assert workspace.open(project.id).manifest == project.manifest
        assert_same(workspace.open(project.id).sequence, project.sequence)
    assert deaths >= 4
    assert len(workspace.open(project.id).sequence.places) == 1


def test_changes_are_undone_in_turn_and_the_name_stays(project):
    changed = (
        project.with_files([sample("map.geojson")]).with_files([sample("ssn.csv")]).renamed(" Mi  enjambre ")
    )
    assert (len(changed.undone().sequence.events), len(changed.undone().sequence.places)) == (20, 0)
    assert project.open(project.folder).manifest["name"] == "Mi enjambre"
    with pytest.raises(InputError, match="nothing to undo"):
        changed.undone()


def test_a_copy_has_the_runs_and_goes_its_own_way(workspace, project):
    run = relocate(project)
    copy = workspace.copy(project, "../copia").with_files([sample("map.geojson")])
    assert (copy.folder.parent, [each.id for each in runs_of(copy)]) == (workspace.folder, [run.id])
    assert workspace.open(project.id).sequence.places.empty


def test_a_deleted_project_can_be_restored_for_thirty_days(workspace, project, monkeypatch):
    in_bin = workspace.delete(project)
    workspace.tidy()
    assert workspace.projects() == []
    assert workspace.restore(in_bin).manifest == project.manifest
    workspace.delete(project)
    later = time.time() + 31 * 86_400
    monkeypatch.setattr(time, "time", lambda: later)
    workspace.tidy()
    assert workspace.deleted() == []


def test_a_newer_format_is_refused(workspace, project):
    (project.folder / "project.json").write_text(json.dumps({**project.manifest, "format": 99}))
    with pytest.raises(InputError, match="newer Sismoscopio"):
        workspace.open(project.id)


def test_no_name_leads_out_of_the_workspace(workspace, project):
    assert (
        workspace.create(formats.read([Source("../../ñ.pha", sample("phase.pha").content)])).folder.parent
        == workspace.folder
    )
    for name in ("..", f"../workspace/{project.id}", "", str(project.folder)):
        with pytest.raises(InputError):
            workspace.open(name)
        with pytest.raises(InputError):
            open_run(project, name)
        with pytest.raises(InputError):
            workspace.uploads(name)


def test_tidying_removes_only_old_leftovers(workspace, project):
    old, new = workspace.uploads("a" * 32), workspace.uploads("b" * 32)
    for folder in (old, new):
        folder.mkdir()
    for folder in (old, project.folder):
        os.utime(folder, (0, 0))
    workspace.tidy()
    assert set(workspace.folder.iterdir()) == {new, project.folder}
