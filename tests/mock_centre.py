"""An FDSN data centre on loopback, with the habits and faults of real ones."""

import threading
import time
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd

from compute.formats.quakeml.write import write
from compute.sequence.tables import Sequence, table
from tests.support import sample, utc

QUERY = {"west": -116, "east": -115, "south": 31, "north": 32, "start": "2020-08-17"}


def hourly(count):
    hours = np.arange(count)
    columns = {
        "id": [f"ev{hour}" for hour in hours],
        "time": utc("2020-08-17") + pd.to_timedelta(hours, unit="h"),
        "latitude": 31.5 + hours / 1000,
        "longitude": -115.6,
        "depth_km": 8.0,
        "magnitude": 2 + hours % 3,
    }
    return table("events", columns)


@dataclass
class Centre:
    """`faults` are the next answers: a status, "silence", "cut" or "login". `paging` is "follows",
    "refuses" or "ignores". Past `most` events, it `cuts` its reply or else refuses with `too_large`.
    """

    events: pd.DataFrame
    address: str = ""
    faults: list = field(default_factory=list)
    paging: str = "follows"
    most: int = 10_000
    cuts: bool = False
    too_large: int = 413
    waveforms: bytes = b""
    asked: list = field(default_factory=list)

    def answer(self, path, query):
        if path == "/fdsnws/station/1/query":
            return 200, sample("stations.xml").content
        if path == "/fdsnws/dataselect/1/query":
            return (200, self.waveforms) if self.waveforms else (204, b"")
        if path != "/fdsnws/event/1/query":
            return 404, b""
        if self.paging == "refuses" and "offset" in query:
            return 400, b"Error 400: unknown parameter offset"
        events = self.events[self.events["time"].between(utc(query["starttime"]), utc(query["endtime"]))]
        for column in ("latitude", "longitude", "magnitude"):
            low, high = float(query.get(f"min{column}", -999)), float(query.get(f"max{column}", 999))
            events = events[events[column].between(low, high)]
        first = int(query.get("offset", 1)) - 1 if self.paging == "follows" else 0
        events = events.iloc[first:].head(int(query.get("limit", len(events))))
        if len(events) > self.most and not self.cuts:
            return self.too_large, b"Error: the number of events exceeds the limit"
        if events.empty:
            return 204, b""
        return 200, write(replace(Sequence(), events=events.head(self.most))).encode()


@contextmanager
def serving_events(events):
    centre = Centre(events)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            url = urlsplit(self.path)
            centre.asked.append(dict(parse_qsl(url.query)))
            fault = centre.faults.pop(0) if centre.faults else None
            if fault == "silence":
                time.sleep(1)
                return
            status, body = (
                (fault, b"Error: no") if isinstance(fault, int) else centre.answer(url.path, centre.asked[-1])
            )
            body = b"<html><body>Log in</body></html>" if fault == "login" else body
            self.send_response(status)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

        def log_message(self, *_arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        centre.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield centre
        finally:
            server.shutdown()
