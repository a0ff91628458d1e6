"""Use the server over HTTP as its page does, with no browser. For the tests and the benchmarks."""

import json
import re
import secrets
import time
from typing import Any
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

JOB = "job-outcome.data"


def call_of(callback: dict[str, Any], values: dict[str, Any]) -> dict[str, Any]:
    """The body of a call of one of `/_dash-dependencies`. `values` are by component, and the first has
    changed.
    """

    def spelled(name: str) -> Any:
        return json.loads(name) if name.startswith("{") else name

    def filled(parts: list[dict[str, str]]) -> list[Any]:
        return [{**part, "id": spelled(part["id"]), "value": values.get(part["id"])} for part in parts]

    parts = (each.rsplit(".", 1) for each in callback["output"].strip(".").split("...") if "." in each)
    outputs = [{"id": spelled(name), "property": part} for name, part in parts]
    return {
        "output": callback["output"],
        "outputs": outputs if callback["output"].startswith("..") or not outputs else outputs[0],
        "inputs": filled(callback["inputs"]),
        "state": filled(callback["state"]),
        "changedPropIds": ["{id}.{property}".format(**callback["inputs"][0])],
    }


class Client:
    """`seconds` has the time that each request took."""

    def __init__(self, url: str, password: str = "") -> None:
        self.url, self.seconds = url, list[float]()
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        page = (
            self.fetch("/_login", urlencode({"password": password}).encode()) if password else self.fetch("/")
        )
        config = re.search(rb'id="_dash-config"[^>]*>(.*?)</script>', page)
        assert config
        self._identity = {"endId": json.loads(config[1])["end_id"]}
        self.callbacks = [
            each for each in json.loads(self.fetch("/_dash-dependencies")) if not each["clientside_function"]
        ]

    def fetch(self, path: str, body: bytes | None = None, **headers: str) -> bytes:
        began = time.perf_counter()
        with self._opener.open(Request(self.url + path, body, headers), timeout=180) as reply:
            content = bytes(reply.read())
        self.seconds.append(time.perf_counter() - began)
        return content

    def call(self, callback: dict[str, Any], values: dict[str, Any], **query: str) -> dict[str, Any]:
        path, body = (
            f"/_dash-update-component?{urlencode(self._identity | query)}",
            json.dumps(call_of(callback, values)),
        )
        return dict(
            json.loads(self.fetch(path, body.encode(), **{"Content-Type": "application/json"}) or b"{}")
        )

    def look(self, view: dict[str, str]) -> list[dict[str, Any]]:
        """Build a page and draw it: every callback that the page calls for a new view."""
        drawing = [each for each in self.callbacks if each["inputs"][0]["id"] in ("page-key", "view")]
        return [self.call(each, {"page-key": 1, "view": view}) for each in drawing]

    def start(self, analysis: str, project: str, **values: Any) -> "Job":
        request = {"analysis": analysis, "view": {"project": project}, "values": values}
        return Job(self, request | {"scope": "all", "language": "en", "nonce": secrets.token_hex(8)})


class Job:
    def __init__(self, client: Client, request: dict[str, Any]) -> None:
        self.client, self.request, self.message = client, request, ""
        self._callback = next(each for each in client.callbacks if each["output"] == JOB)
        started = client.call(self._callback, {"job-request": request})
        self.handles = {name: started[name] for name in ("cacheKey", "job")}

    def poll(self) -> dict[str, Any] | None:
        reply = self.client.call(self._callback, {"job-request": self.request}, **self.handles)
        self.message = reply.get("progress", {}).get("job-message.children", self.message)
        return reply["response"]["job-outcome"]["data"] if "response" in reply else None

    def wait(self, seconds: float = 180, every_s: float = 0.03) -> dict[str, Any]:
        ends = time.monotonic() + seconds
        while (outcome := self.poll()) is None:
            if time.monotonic() > ends:
                raise TimeoutError(f"the job hung at “{self.message}”")
            time.sleep(every_s)
        return outcome
