"""Background jobs on the real server, asked for over HTTP as the page does."""

import json
import re
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import pytest

from compute.examples.exact import exact_cloud
from dashapp.workspace import Workspace
from dashapp.workspace.runs import open_run
from tests.support import write_hypodd
from tools.dashboard import serving

fetch = build_opener(ProxyHandler({})).open


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("jobs")
    files = write_hypodd(exact_cloud(15).sequence, folder / "cloud")
    with serving(folder / "workspace", *map(str, files)) as server:
        yield server


class Client:
    def __init__(self, server):
        self.url = server.url
        self.project = Workspace(server.workspace).projects()[0]
        config = re.search(r'id="_dash-config"[^>]*>(.*?)</script>', fetch(self.url).read().decode())[1]
        self.identity = {"endId": json.loads(config)["end_id"]}

    def post(self, request, handles):
        body = {
            "output": "job-outcome.data",
            "outputs": {"id": "job-outcome", "property": "data"},
            "inputs": [{"id": "job-request", "property": "data", "value": request}],
            "changedPropIds": ["job-request.data"],
        }
        url = f"{self.url}/_dash-update-component?{urlencode(self.identity | handles)}"
        with fetch(
            Request(url, json.dumps(body).encode(), {"Content-Type": "application/json"}), timeout=180
        ) as reply:
            assert reply.status == 200
            return json.load(reply)

    def run(self, nonce, **values):
        request = {"analysis": "relocate", "view": {"project": self.project.id}, "values": values}
        request |= {"scope": "all", "language": "en", "nonce": nonce}
        started = self.post(request, {})
        for _poll in range(3000):
            reply = self.post(request, {name: started[name] for name in ("cacheKey", "job")})
            if "response" in reply:
                return reply["response"]["job-outcome"]["data"]
            time.sleep(0.02)
        raise TimeoutError("the job hung")


def test_four_clients_run_200_jobs_and_each_gets_its_own(server):
    def work(number):
        client = Client(server)
        for job in range(50):
            # Every fifth is one that all four ask for at about the same time.
            damping = 1 + job + (number / 10 if job % 5 else 0)
            outcome = client.run(f"{number}-{job}", damping=damping)
            yield (
                outcome["nonce"] == f"{number}-{job}"
                and open_run(client.project, outcome["run"]).parameters.damping == damping
            )

    with ThreadPoolExecutor(4) as pool:
        right = [
            each for results in pool.map(lambda number: list(work(number)), range(4)) for each in results
        ]
    assert right == [True] * 200


def test_a_refusal_comes_back_as_a_message(server):
    assert "at least two" in Client(server).run("", event_ids=["1"])["error"]["template"]


def test_it_listens_on_loopback_alone(server):
    listening = [
        each for each in psutil.Process(server.process.pid).net_connections() if each.status == "LISTEN"
    ]
    assert [each.laddr.ip for each in listening] == ["127.0.0.1"]


def test_a_download_of_nothing_is_refused(server):
    with pytest.raises(HTTPError, match="400"):
        fetch(f"{server.url}/_downloads/absent/0123456789ab/hypoDD.reloc")
