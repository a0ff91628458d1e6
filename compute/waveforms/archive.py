"""Find an event's records among a sequence's, and read them. No more than a few files are held at once."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Booleans, positions
from compute.examples import long_periods
from compute.examples.trinidad_records import MADE_FROM_US, segments_of
from compute.formats.waveform_files import MSEED, SYNTHETIC, DamagedError, Segment, segments_in
from compute.messages import InputError, Message
from compute.sequence.tables import STREAM, Sequence, complete
from compute.waveforms.arrivals import Arrivals
from compute.waveforms.channels import SLOW_HZ, Channel, Gather
from compute.waveforms.response import ACCELERATION, Response, roots_in

BEFORE_S = 40.0
_NEVER = np.iinfo(np.int64).min
# Files that span longer are decoded only where they are needed.
_WHOLE_US = 1200 * 10**6


def missing_records(sequence: Sequence) -> Message | None:
    if sequence.records.empty:
        return Message(
            "These data have no waveforms. Add miniSEED, SAC, SEISAN or GSE2 files, or download them."
        )
    return None


def _us(times: pd.Series) -> np.ndarray:
    return times.to_numpy("datetime64[us]").astype(np.int64)


class Archive:
    """`sequence` has its edits applied."""

    def __init__(self, sequence: Sequence) -> None:
        self.sequence, self.arrivals = sequence, Arrivals(sequence)
        records = complete("records", sequence.records).sort_values("start", kind="stable")
        self._start_us, self._end_us = _us(records["start"]), _us(records["end"])
        self._latest_end_us = np.maximum.accumulate(self._end_us)
        names = (*STREAM, "file", "format", "rate_hz", "unit", "dip_deg", "azimuth_deg")
        self._records = {
            name: records[name].array if name == "file" else records[name].to_numpy(object) for name in names
        }
        self._verdicts = {
            (event, stream): use
            for event, stream, use in sequence.verdicts[["event_id", "stream", "use"]].to_numpy()
        }
        self._read = lru_cache(maxsize=2)(self._read_now)

    @cached_property
    def has_records(self) -> Booleans:
        """By event: whether some record overlaps the minute after its origin."""
        origin_us = self.arrivals.origin_us
        begun = np.searchsorted(self._start_us, origin_us + 60 * 10**6)
        return (np.append(_NEVER, self._latest_end_us)[begun] > origin_us) & (origin_us != _NEVER)

    def row_of(self, event_id: str) -> int:
        return int(positions(self.sequence.events["id"], pd.Series([event_id]))[0])

    def gather(
        self,
        row: int,
        after_s: float | None = None,
        within_km: float = math.inf,
        *,
        long_period: bool = False,
    ) -> Gather:
        """Of the event in this row. By default, until its coda should have ended.

        Slow sensors are left out if there are others, unless it is `long_period` records that are wanted.
        """
        origin_us, event = int(self.arrivals.origin_us[row]), self.arrivals.events[row]
        reach_s = after_s or float(
            np.clip(np.nan_to_num(2 * 10 ** ((event["magnitude"] + 1.3) / 2.4), nan=300), 150, 900)
        )
        span_us = origin_us - round(BEFORE_S * 1e6), origin_us + round(reach_s * 1e6)
        by_sensor = self._by_sensor(origin_us, span_us[1])
        if long_period:
            # The example's short-period records are pulses, which no layered Earth would give.
            by_sensor = {name: own for name, own in by_sensor.items() if not self._is_pulse(own[0])}
        else:
            fast = {
                name: own for name, own in by_sensor.items() if self._records["rate_hz"][own[0]] >= SLOW_HZ
            }
            by_sensor = fast or by_sensor
        sensors = []
        for sensor, own in zip(self.arrivals.sensors(row, list(by_sensor)), by_sensor.values(), strict=True):
            # A record that begins after the waves have passed is another event's.
            s_us = origin_us + 1e6 * np.nan_to_num(sensor.times_s[1], nan=60.0) + 10**7
            own = [at for at in own if self._start_us[at] < s_us or self._follows_another(at, own)]
            if own and not sensor.epicentral_km > within_km:
                sensors.append((sensor, own))
        wanted = sorted(
            {
                (self._records["file"][at], self._records["format"][at])
                for _sensor, own in sensors
                for at in own
            }
        )
        streams = {
            tuple(self._records[name][at] for name in STREAM) for _sensor, own in sensors for at in own
        }
        found = defaultdict[tuple[str, ...], list[Segment]](list)
        for file, format_name in wanted:
            for segment in self._segments(file, format_name, span_us):
                if segment.codes in streams and segment.start_us < span_us[1] and segment.end_us > span_us[0]:
                    found[segment.codes].append(_cut(segment, span_us))
        filled = [
            replace(sensor, channels=tuple(self._channels(own, found, event["id"], origin_us)))
            for sensor, own in sensors
        ]
        filled.sort(key=lambda sensor: (np.nan_to_num(sensor.distance_km, nan=np.inf), sensor.name))
        origin = pd.Timestamp(origin_us, unit="us", tz="UTC")
        return Gather(event["id"], origin, event["depth_km"], event["magnitude"], tuple(filled))

    def response_of(self, codes: tuple[str, ...], time_us: int) -> dict[str, Any]:
        """The row that holds then: a typed one first, else the one that began last. Empty if there is
        none.
        """
        network, station, location, channel = codes
        fitting = [
            row
            for row in self._responses.get(station, ())
            if (not network or row["network"] in (network, ""))
            and (row["location"] is None or row["location"] == location or not network)
            and (fnmatchcase(channel, row["channel"]) or _without_instrument(channel, row["channel"]))
            and row["start"] <= time_us < row["end"]
        ]
        ranked = sorted(
            fitting, key=lambda row: (row["is_typed"], row["channel"] == channel, row["start"]), reverse=True
        )
        merged: dict[str, Any] = {}
        for name in ("response", "dip_deg", "azimuth_deg"):
            merged |= next(({name: row[name]} for row in ranked if pd.notna(row[name])), {})
        return merged

    @cached_property
    def _responses(self) -> dict[str, list[dict[str, Any]]]:
        rows = complete("responses", self.sequence.responses)
        rows = rows[rows["station"].isin(self.sequence.records["station"].unique())]
        ends = _us(rows["end"])
        rows = rows.assign(
            start=_us(rows["start"]),
            end=np.where(ends == _NEVER, -(_NEVER + 1), ends),
            is_typed=rows["is_typed"].fillna(False),
        )
        by_station = defaultdict(list)
        for row in rows.fillna({"network": "", "zeros": "", "poles": ""}).to_dict("records"):
            row["location"] = None if pd.isna(row["location"]) else row["location"]
            row["response"] = (
                None
                if pd.isna(row["gain"])
                else Response(roots_in(row["zeros"]), roots_in(row["poles"]), row["gain"])
            )
            by_station[row["station"]].append(row)
        return by_station

    def _by_sensor(self, origin_us: int, end_us: int) -> dict[tuple[str, ...], list[int]]:
        """The rows of the records, by network, station, location and band."""
        rows = self._overlapping(origin_us, end_us) if origin_us != _NEVER else []
        # A synthetic record holds its own event alone.
        made_up = {
            at: abs(self._start_us[at] - origin_us + MADE_FROM_US) for at in rows if self._is_pulse(at)
        }
        nearest_us = min(made_up.values(), default=0)
        rows = [at for at in rows if made_up.get(at, nearest_us) == nearest_us]
        by_sensor = defaultdict[tuple[str, ...], list[int]](list)
        for at in rows:
            network, station, location, channel = (self._records[name][at] for name in STREAM)
            by_sensor[network, station, location, channel[:2] if len(channel) > 2 else channel[:-1]].append(
                at
            )
        for name, own in list(by_sensor.items()):
            # A borehole's components 1, 2 and 3 may share their band with the surface's Z, N and E.
            letters = {self._records["channel"][at][-1:] for at in own}
            if letters >= set("12NE"):
                numbered = [at for at in own if self._records["channel"][at][-1] in "123"]
                by_sensor[name], by_sensor[*name[:3], f"{name[3]}1"] = (
                    [at for at in own if at not in numbered],
                    numbered,
                )
        return by_sensor

    def _is_pulse(self, at: int) -> bool:
        return bool(self._records["format"][at] == SYNTHETIC and self._records["rate_hz"][at] >= SLOW_HZ)

    def _overlapping(self, from_us: int, to_us: int) -> list[int]:
        first, last = np.searchsorted(self._latest_end_us, from_us), np.searchsorted(self._start_us, to_us)
        return list((first + np.flatnonzero(self._end_us[first:last] > from_us)).tolist())

    def _follows_another(self, at: int, others: list[int]) -> bool:
        """After a gap, or in the next day's file."""
        return any(0 < self._start_us[at] - self._end_us[other] < 30 * 10**6 for other in others)

    def _segments(self, file: str, format_name: str, span_us: tuple[int, int]) -> list[Segment]:
        is_long = format_name == MSEED and self._spans_us[file] > _WHOLE_US
        return self._read_now(file, format_name, span_us) if is_long else self._read(file, format_name, None)

    @cached_property
    def _spans_us(self) -> dict[str, int]:
        times = pd.DataFrame({"start": self._start_us, "end": self._end_us}).groupby(self._records["file"])
        return dict((times["end"].max() - times["start"].min()).items())

    def _read_now(self, file: str, format_name: str, span_us: tuple[int, int] | None) -> list[Segment]:
        """None, if the file cannot be read."""
        try:
            if format_name == SYNTHETIC:
                return (
                    long_periods.segments_of(file)
                    if file.startswith(long_periods.PREFIX)
                    else segments_of(file)
                )
            with self.sequence.files[file]() as opened:
                return segments_in(opened, format_name, span_us=span_us)
        except (DamagedError, InputError, KeyError, OSError):
            return []

    def _channels(
        self, rows: list[int], found: dict[tuple[str, ...], list[Segment]], event_id: str, origin_us: int
    ) -> Iterator[Channel]:
        first_rows = {tuple(self._records[name][at] for name in STREAM): at for at in reversed(rows)}
        for codes, at in sorted(
            first_rows.items(), key=lambda item: (item[0][3][-1:] != "Z", item[0][3][-1:] == "E", item[0])
        ):
            stream, known = ".".join(codes), self.response_of(codes, origin_us)
            channel = replace(
                _joined(stream, found.get(codes, []), origin_us),
                response=ACCELERATION if self._records["unit"][at] == "m/s2" else known.get("response"),
                verdict=self._verdicts.get((event_id, stream)),
            )
            yield channel.turned(
                *(known.get(name, self._records[name][at]) for name in ("dip_deg", "azimuth_deg"))
            )


def _without_instrument(channel: str, other: str) -> bool:
    """SEISAN's older codes have only a band and a component."""
    return 2 in (len(channel), len(other)) and (channel[:1], channel[-1:]) == (other[:1], other[-1:])


def _cut(segment: Segment, span_us: tuple[int, int]) -> Segment:
    first, last = (max(math.ceil((us - segment.start_us) * segment.rate_hz / 1e6), 0) for us in span_us)
    data = segment.data[first:last]
    return replace(
        segment, start_us=segment.start_us + round(1e6 * first / segment.rate_hz), count=len(data), data=data
    )


def _joined(stream: str, segments: list[Segment], origin_us: int) -> Channel:
    """Where two overlap, the longer stands."""
    segments = sorted(
        (each for each in segments if each.count and each.data.dtype.kind in "iuf"),
        key=lambda each: each.count,
    )
    if not segments:
        return Channel(stream, 0.0, 1.0, np.zeros(2), fault="damaged")
    longest = segments[-1]
    rate_hz, alike = (
        longest.rate_hz,
        [each for each in segments if math.isclose(each.rate_hz, longest.rate_hz, rel_tol=1e-4)],
    )
    offsets = [round((each.start_us - longest.start_us) * rate_hz / 1e6) for each in alike]
    data = np.full(
        max(at + each.count for at, each in zip(offsets, alike, strict=True)) - min(offsets), np.nan
    )
    for at, each in zip(offsets, alike, strict=True):
        data[at - min(offsets) :][: each.count] = each.data
    start_s = (longest.start_us - origin_us) / 1e6 + min(offsets) / rate_hz
    missing, gaps = ~np.isfinite(data), tuple[tuple[float, float], ...]()
    if missing.all() or len(data) < 2:
        return Channel(stream, 0.0, 1.0, np.zeros(2), fault="damaged")
    if missing.any():
        edges_s = start_s + np.flatnonzero(np.diff(missing, prepend=False, append=False)) / rate_hz
        gaps = tuple(zip(edges_s[::2].tolist(), edges_s[1::2].tolist(), strict=True))
        data[missing] = np.interp(np.flatnonzero(missing), np.flatnonzero(~missing), data[~missing])
    # A resampled copy of what is here does no harm.
    first_us, last_us = min(each.start_us for each in alike), max(each.end_us for each in alike)
    is_mixed = any(
        (gaps or each.start_us < first_us - 1e6 or each.end_us > last_us + 1e6)
        and not math.isclose(each.rate_hz, rate_hz, rel_tol=1e-4)
        for each in segments
    )
    return Channel(stream, start_s, rate_hz, data, gaps, fault="mixed-rates" * is_mixed)
