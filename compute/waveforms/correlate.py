"""Delays between neighbouring events, by cross-correlation of P on verticals and S on horizontals."""

import math
import tempfile
import time
from array import array
from collections import defaultdict
from dataclasses import replace
from typing import IO, NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from compute.arrays import Floats, Integers, floats, positions
from compute.earth.geodesy import surface_point_km, vertical
from compute.messages import InputError, Message
from compute.result import Progress, Result, Update, silent
from compute.sequence.editing import retimed, stack
from compute.sequence.tables import PHASES, Sequence, located, seconds_between, table
from compute.waveforms.arrivals import warm_up
from compute.waveforms.batch import Batch
from compute.waveforms.channels import Channel, Sensor
from compute.waveforms.correlation import best_shifts
from compute.waveforms.filters import Spectrum
from compute.waveforms.parameters import CorrelationParameters

__all__ = ["correlate", "warm_up"]
# In periods of the lowest frequency: what is filtered to each side of a window.
_MARGIN = 6.0


class Window(NamedTuple):
    start_s: float
    data: Floats


class _Shelf:
    """One channel's windows. They wait on disk, so memory does not grow with the records."""

    def __init__(self) -> None:
        self.events, self.offsets, self.starts_s = array("q"), array("q"), array("d")

    def add(self, file: IO[bytes], event: int, window: Window) -> None:
        self.events.append(event)
        self.offsets.append(file.tell())
        self.starts_s.append(window.start_s)
        file.write(window.data.astype(np.float32).tobytes())

    def windows(self, file: IO[bytes], samples: int) -> Floats:
        rows = np.empty((len(self.events), samples), np.float32)
        for row, offset in zip(rows, self.offsets, strict=True):
            file.seek(offset)
            row[:] = np.frombuffer(file.read(row.nbytes), np.float32)
        return rows


def correlate(sequence: Sequence, parameters: CorrelationParameters, progress: Progress = silent) -> Result:
    """`delays` is laid out as a sequence's, with each station's best channel; `channels` has them all."""
    began, batch = time.perf_counter(), Batch(sequence, parameters, progress)
    batch.rows = batch.rows[located(sequence.events).to_numpy()[batch.rows]]
    events = sequence.events.iloc[batch.rows].reset_index(drop=True)
    first, second = _pairs(events, parameters)
    shelves, parts = defaultdict[tuple[str, str, str, float], _Shelf](_Shelf), []
    with tempfile.TemporaryFile() as file:
        reach_s = (parameters.max_distance_km or 1000) / 2.5 + 60
        for event, gather in enumerate(batch.gathers(reach_s, by_strength=False, share=0.9)):
            for sensor, channel in gather.channels():
                window = window_of(sensor, channel, parameters)
                if isinstance(window, Window):
                    shelves[channel.stream, sensor.station, phase_of(channel), channel.rate_hz].add(
                        file, event, window
                    )
                elif window:
                    batch.skip(gather.event_id, [(channel.stream, window)])
        progress(Update(0.9, Message("Correlating")))
        for (stream, station, phase, rate_hz), shelf in shelves.items():
            if any(
                key[0] == stream and len(other.events) > len(shelf.events) for key, other in shelves.items()
            ):
                for event in shelf.events:
                    batch.skip(events["id"][event], [(stream, "mixed-rates")])
                continue
            found = _of_channel(
                shelf, shelf.windows(file, _samples(rate_hz, parameters)), first, second, rate_hz, parameters
            )
            parts.append((stream, station, phase, found))
    tried = sum(count for *_names, (count, _rows) in parts)
    channels = pd.concat(
        [
            rows.assign(stream=stream, station=station, phase=phase)
            for stream, station, phase, (_count, rows) in parts
        ]
        or [pd.DataFrame({"pair": np.empty(0, int)})],
        ignore_index=True,
    )
    channels = channels[
        np.bincount(channels["pair"], minlength=1)[channels["pair"]] >= parameters.fewest_channels
    ]
    if channels.empty:
        raise batch.nothing(
            Message(
                "No pair of events reaches a coefficient of {least:g} on {channels} channels, in {tried:,} "
                "tries. Lower those limits.",
                least=parameters.least_coefficient,
                channels=parameters.fewest_channels,
                tried=tried,
            )
        )
    channels = channels.sort_values(["pair", "coefficient"], ascending=[True, False], ignore_index=True)
    ids = {
        name: pd.Categorical.from_codes(rows[channels["pair"]], events["id"])
        for name, rows in (("first_id", first), ("second_id", second))
    }
    channels = pd.DataFrame(ids).join(channels)
    best = channels.drop_duplicates(["pair", "station", "phase"])
    delays = table(
        "delays",
        best.drop(columns=["pair", "stream", "coefficient"]).assign(
            kind="correlation", weight=(best["coefficient"] ** 2).round(3)
        ),
    )
    summary = {
        "events": len({*best["first_id"].unique(), *best["second_id"].unique()}),
        "events_tried": len(events),
        "pairs": int(best["pair"].nunique()),
        "pairs_tried": len(first),
        "delays": len(delays),
        "correlations": tried,
        "median_coefficient": float(best["coefficient"].median()),
        "seconds": time.perf_counter() - began,
    }
    tables = {
        "delays": delays,
        "channels": channels.drop(columns="pair"),
        "origins": events[["id", "time"]],
        "skipped": batch.skipped,
    }
    return Result(tables, summary, batch.warnings())


def kept(sequence: Sequence, result: Result) -> Sequence:
    """They replace the correlation delays among the same events, and count from this sequence's origin
    times.
    """
    origins, own = result.tables["origins"], sequence.delays
    now = sequence.events.set_index("id")["time"].reindex(origins["id"])
    measured = retimed(
        result.tables["delays"], pd.Series(seconds_between(now, origins["time"]), origins["id"])
    )
    among = (positions(origins["id"], own["first_id"]) >= 0) & (
        positions(origins["id"], own["second_id"]) >= 0
    )
    return replace(
        sequence,
        delays=stack(
            "delays", own[~(among & (own["kind"] == "correlation"))].reset_index(drop=True), measured
        ),
    )


def phase_of(channel: Channel) -> str:
    return PHASES[not channel.is_vertical]


def window_of(sensor: Sensor, channel: Channel, parameters: CorrelationParameters) -> Window | str:
    """Around the pick, with half the largest shift to each side; or why there is none, which is blank
    with no pick.
    """
    pick_s = sensor.picked_s[not channel.is_vertical]
    if math.isnan(pick_s):
        return ""
    start_s, count = (
        pick_s - parameters.before_s - parameters.max_lag_s / 2,
        _samples(channel.rate_hz, parameters),
    )
    end_s, margin_s = start_s + (count + 1) / channel.rate_hz, _MARGIN / (parameters.low_hz or 1)
    # A gap elsewhere does no harm, and nor does the clipping of S to the P before it.
    is_harmless = channel.fault == "gap" and bool(channel.gaps_s)
    if channel.fault == "clipped":
        is_harmless = not channel.lacks(start_s, end_s) and bool(
            np.ptp(channel.data[channel.samples(start_s, end_s)]) < 0.4 * np.ptp(channel.data)
        )
    if fault := channel.fault * (not is_harmless) or channel.lacks(start_s, end_s):
        return fault
    if (parameters.low_hz or 0) >= 0.4 * channel.rate_hz or count < 8:
        return "narrow-band"
    around, at = channel.samples(start_s - margin_s, end_s + margin_s), channel.samples(start_s, end_s).start
    data = Spectrum(channel.data[around], channel.rate_hz, margin_s / 6).filtered(
        (parameters.low_hz, parameters.high_hz)
    )
    return Window(channel.start_s + at / channel.rate_hz, data[at - around.start :][:count])


def _samples(rate_hz: float, parameters: CorrelationParameters) -> int:
    return round((parameters.before_s + parameters.after_s + parameters.max_lag_s) * rate_hz) + 1


def _pairs(events: pd.DataFrame, parameters: CorrelationParameters) -> tuple[Integers, Integers]:
    """Not those within three seconds, which are two readings of one earthquake."""
    place = {name: floats(events, name) for name in ("latitude", "longitude")}
    depth_km = floats(events, "depth_km")
    depth_km[np.isnan(depth_km)] = 0 if np.isnan(depth_km).all() else np.nanmedian(depth_km)
    points = surface_point_km(**place) - depth_km[:, None] * vertical(**place)
    first = second = np.empty(0, int)
    if len(events) > 1:
        apart_km, nearest = KDTree(points).query(points, min(parameters.neighbours + 1, len(events)))
        close = apart_km <= parameters.max_separation_km
        first, second = np.unique(np.sort([np.nonzero(close)[0], nearest[close]], axis=0), axis=1)
    distinct = np.abs(seconds_between(events["time"].iloc[first], events["time"].iloc[second])) > 3
    if not distinct.any():
        raise InputError(
            Message(
                "No two located events with waveforms lie within {km:g} km. Select more, or widen that "
                "limit.",
                km=parameters.max_separation_km,
            )
        )
    return first[distinct], second[distinct]


def _of_channel(
    shelf: _Shelf,
    windows: Floats,
    first: Integers,
    second: Integers,
    rate_hz: float,
    parameters: CorrelationParameters,
) -> tuple[int, pd.DataFrame]:
    """How many pairs were tried, and those that are alike enough."""
    row = np.full(max(second.max(), shelf.events[-1]) + 1, -1)
    row[np.array(shelf.events)] = np.arange(len(shelf.events))
    pair = np.flatnonzero((row[first] >= 0) & (row[second] >= 0))
    one, other, starts_s = row[first[pair]], row[second[pair]], np.array(shelf.starts_s)
    shifts = best_shifts(windows, one, other, max(round(parameters.max_lag_s * rate_hz), 2))
    delay_s = starts_s[one] - starts_s[other] - shifts.samples / rate_hz
    rows = pd.DataFrame({"pair": pair, "delay_s": delay_s, "coefficient": shifts.coefficient})
    return len(pair), rows[shifts.coefficient >= parameters.least_coefficient]
