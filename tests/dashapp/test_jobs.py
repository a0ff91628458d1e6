"""Jobs and studies on the real server, asked for over HTTP as the page does: by itself, and with a broker."""

import json
import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.error import HTTPError

import psutil
import pytest

from compute.examples.exact import exact_cloud
from compute.messages import Message
from compute.sensitivity.study import Study
from dashapp.workspace import Workspace
from dashapp.workspace.runs import open_run
from dashapp.workspace.studies import StoredStudy
from tests.support import analysed, write_hypodd
from tools.client import Client
from tools.dashboard import serving
from tools.team import PROGRAM, kill, team_in

ENDLESS = [{"iterations": 500, "catalogue_p": 1, "catalogue_s": 1}] * 400


class Site:
    def __init__(self, stack, folder, *arguments, team=None):
        self.stack, self.folder, self.team, self.arguments = stack, folder, team, arguments
        self.start(*map(str, write_hypodd(exact_cloud(15).sequence, folder / "cloud")), "--port", "0")
        self.project = Workspace(folder / "workspace").projects()[0]

    def start(self, *arguments):
        variables = self.team.variables if self.team else {}
        self.server = self.stack.enter_context(
            serving(self.folder / "workspace", *self.arguments, *arguments, env=variables)
        )

    def relocate(self, client=None, **values):
        return (client or Client(self.server.url)).start("relocate", self.project.id, **values)

    def study(self, dampings, **base):
        study = Study.of(self.project.sequence, "relocate", {"damping": dampings}, base={"relocate": base})
        stored = StoredStudy.create(self.project, study, None)
        return stored, Client(self.server.url).start(
            "study", self.project.id, study=stored.id, runs=len(study.cases)
        )


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    with ExitStack() as stack:
        yield Site(
            stack, tmp_path_factory.mktemp("alone"), "--jobs", "2", "--queue", "5", "--job-minutes", "0.1"
        )


@pytest.fixture(scope="module")
def brokered(tmp_path_factory):
    if not shutil.which(PROGRAM):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{PROGRAM} is not installed")
    folder = tmp_path_factory.mktemp("team")
    with ExitStack() as stack:
        yield Site(stack, folder, team=stack.enter_context(team_in(folder / "workspace", 2)))


@pytest.fixture(params=["alone", "brokered"])
def site(request):
    return request.getfixturevalue(request.param)


def said(outcome):
    return str(Message.from_json(outcome["error"]))


def until(holds, job=None):
    for _turn in range(3000):
        assert job is None or job.poll() is None
        if holds():
            return
        time.sleep(0.02)
    raise TimeoutError


def finished(stored):
    return len(stored.findings.solved)


def test_four_clients_run_many_jobs_and_each_gets_its_own(site):
    def work(number):
        client = Client(site.server.url)
        for turn in range(10):
            # Every fifth is one that all four ask for at about the same time.
            damping = 1 + turn + (number / 10 if turn % 5 else 0)
            outcome = (job := site.relocate(client, damping=damping)).wait()
            yield (
                outcome["nonce"] == job.request["nonce"]
                and open_run(site.project, outcome["run"]).parameters.damping == damping
            )

    with ThreadPoolExecutor(4) as pool:
        assert [each for own in pool.map(lambda number: list(work(number)), range(4)) for each in own] == [
            True
        ] * 40


def test_a_studys_rows_equal_separate_runs_and_none_is_done_twice(site):
    stored, job = site.study("21, 42, 84, 168")
    assert "error" not in job.wait()
    for damping, row in zip((21, 42, 84, 168), stored.findings.rows.to_dict("records"), strict=True):
        result = analysed("relocate", site.project.sequence, damping=damping)
        assert (row["median_depth_km"], row["condition_number"]) == (
            result.tables["events"]["depth_km"].median(),
            result.summary["condition_number"],
        )
    trials = site.project.folder / "trials"
    before = {path: path.stat().st_mtime_ns for path in trials.glob("*/run.json")}
    site.study("42, 21, 300")[1].wait()
    after = {path: path.stat().st_mtime_ns for path in trials.glob("*/run.json")}
    assert (before.items() <= after.items(), len(after) - len(before)) == (True, 1)


def test_a_refusal_comes_back_as_a_message(site):
    assert "at least two" in said(site.relocate(event_ids=["1"]).wait())


def test_jobs_queue_up_to_a_limit_and_are_stopped_at_another(alone):
    client = Client(alone.server.url)
    jobs = [alone.relocate(client, damping=number, schedule=ENDLESS) for number in (1, 2)] + [
        alone.relocate(client, damping=number) for number in (3, 4, 5, 6)
    ]
    assert "too many jobs" in said(jobs[-1].wait())
    until(lambda: "its turn" in jobs[2].message, jobs[2])
    assert all("limit of 0.1 minutes" in said(job.wait()) for job in jobs[:2])
    assert all("run" in job.wait() for job in jobs[2:5])


def test_it_listens_on_loopback_alone(alone):
    listening = [
        each for each in psutil.Process(alone.server.process.pid).net_connections() if each.status == "LISTEN"
    ]
    assert [each.laddr.ip for each in listening] == ["127.0.0.1"]


def test_a_download_of_nothing_is_refused(alone):
    with pytest.raises(HTTPError, match="400"):
        Client(alone.server.url).fetch("/_downloads/absent/0123456789ab/hypoDD.reloc")


def test_a_server_restarted_in_mid_job_says_so_and_has_lost_nothing(alone):
    earlier = alone.relocate(damping=77).wait()["run"]
    job = alone.relocate(schedule=ENDLESS)
    until(lambda: "iteration" in job.message, job)
    kill(alone.server.process)
    alone.start("--port", alone.server.url.rpartition(":")[2], "--job-memory-gb", "0.05")
    assert "was restarted" in said(job.wait())
    assert open_run(alone.project, earlier).parameters.damping == 77
    assert "limit of 0.05 GB" in said(alone.relocate(schedule=ENDLESS).wait())


def test_a_study_outlives_a_restart_of_redis(brokered):
    stored, job = brokered.study("1001:1040:40")
    until(lambda: finished(stored) >= 2, job)
    kill(brokered.team.redis)
    until(lambda: "broker" in job.message, job)
    with pytest.raises(HTTPError) as refusal:
        job.client.fetch("/_health")
    assert json.load(refusal.value)["failing"] == ["broker", "workers"]
    brokered.team.start_redis()
    assert ("error" not in job.wait(), finished(stored)) == (True, 40)
    assert json.loads(job.client.fetch("/_health"))["status"] == "ok"


def test_a_killed_workers_share_goes_to_the_other_and_with_none_the_user_is_told(brokered):
    stored, job = brokered.study("2001:2040:40")
    until(lambda: finished(stored) >= 3, job)
    kill(brokered.team.workers[0])
    assert ("error" not in job.wait(), finished(stored)) == (True, 40)
    job = brokered.relocate(schedule=ENDLESS)
    until(lambda: "iteration" in job.message, job)
    kill(brokered.team.workers[1])
    assert "No worker is running" in said(job.wait())
