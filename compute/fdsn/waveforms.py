"""Download the waveforms of some events, and the responses of their channels."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import floats
from compute.earth.geodesy import arc_km, surface_point_km
from compute.fdsn.centres import address_of
from compute.fdsn.service import Service
from compute.formats.readers import detect
from compute.formats.text import Source
from compute.messages import InputError, Message
from compute.parameters import OfEvents, parameter
from compute.result import Progress, Update, silent
from compute.sequence.selection import chosen_events
from compute.sequence.stations import bare_codes
from compute.sequence.tables import Sequence, complete, located

MOST_EVENTS = 2000


class WaveformQuery(OfEvents):
    centre: str = parameter(..., "Waveforms from", "A data centre's name.")
    channels: str = parameter("HH?,EH?,BH?,HN?", "Channels", "Their codes, with ? for any letter.")
    nearest: int = parameter(15, "Nearest stations", "Of those in the station list.", low=1, high=200)
    before_s: float = parameter(40.0, "Before the origin", unit="s", low=0, high=600)
    after_s: float = parameter(180.0, "After the origin", unit="s", low=10, high=3600)


def fetch(
    sequence: Sequence,
    query: WaveformQuery,
    centres: dict[str, str],
    folder: Path,
    progress: Progress = silent,
    **patience: Any,
) -> list[Source]:
    """The replies, which are written into `folder`: one for each event that has any, and one of responses
    for each station.
    """
    events = chosen_events(sequence.events[located(sequence.events)], query.event_ids)[0]
    if not 0 < len(events) <= MOST_EVENTS or sequence.stations.empty:
        raise InputError(
            Message(
                "Downloading waveforms takes a list of stations, and from 1 to {limit:,} located events.",
                limit=MOST_EVENTS,
            )
        )
    service, sources, asked = (
        Service(query.centre, address_of(query.centre, centres), **patience),
        list[Source](),
        set[tuple[str, str]](),
    )

    def keep(name: str, reply: bytes, format_name: str) -> None:
        if reply.strip():
            path = folder / str(len(sources))
            path.write_bytes(reply)
            sources.append(Source(f"{query.centre} {name}".replace("/", " "), path))
            if detect(sources[-1]) != format_name:
                raise InputError(
                    Message(
                        "{centre} answered with something that is not its data. Is there a login page in the "
                        "way?",
                        centre=query.centre,
                    )
                )

    channel = query.channels.replace(" ", "")
    for number, (event, stations) in enumerate(_nearest(events, sequence.stations, query.nearest)):
        progress(
            Update(
                0.9 * number / len(events),
                Message("Event {number:,} of {count:,}", number=number + 1, count=len(events)),
            )
        )
        names = {
            key: ",".join(sorted(set(stations[column])))
            for key, column in (("network", "network"), ("station", "code"))
        }
        names["network"] = "*" if "*" in names["network"] else names["network"]
        reply = service.ask(
            "dataselect", names | {"channel": channel} | _period(event["time"], event["time"], query)
        )
        keep(f"{event['id']}.mseed", reply, "waveforms")
        asked |= set(zip(stations["network"], stations["code"], strict=True)) if reply else set()
    if not sources:
        raise InputError(
            Message(
                "{centre} has no waveforms of these events at those stations. Nothing was changed.",
                centre=query.centre,
            )
        )
    progress(Update(0.9, Message("Downloading stations")))
    period = _period(events["time"].min(), events["time"].max(), query)
    for network, code in sorted(asked):
        reply = service.ask(
            "station", {"network": network, "station": code, "channel": channel, "level": "response"} | period
        )
        keep(f"{code}.xml", reply, "stationxml")
    return sources


def _nearest(
    events: pd.DataFrame, stations: pd.DataFrame, count: int
) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    named = pd.DataFrame(
        {
            "network": complete("stations", stations)["network"].fillna("*"),
            "code": bare_codes(stations["code"]),
        }
    )
    sources, receivers = (
        surface_point_km(latitude=floats(each, "latitude"), longitude=floats(each, "longitude"))
        for each in (events, stations)
    )
    for event, source in zip(events.to_dict("records"), sources, strict=True):
        yield event, named.iloc[np.argsort(arc_km(np.linalg.norm(receivers - source, axis=1)))[:count]]


def _period(first: pd.Timestamp, last: pd.Timestamp, query: WaveformQuery) -> dict[str, str]:
    ends = {
        "starttime": first - pd.Timedelta(seconds=query.before_s),
        "endtime": last + pd.Timedelta(seconds=query.after_s),
    }
    return {name: f"{time:%Y-%m-%dT%H:%M:%S}" for name, time in ends.items()}
