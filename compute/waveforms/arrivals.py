"""Where an event's sensors are, and when its waves reach them."""

import math

import numpy as np
import pandas as pd

from compute.arrays import Floats, floats, positions, starts_of
from compute.earth.geodesy import paths_between
from compute.earth.rays import first_arrivals, medium_of
from compute.sequence.checks import model_for
from compute.sequence.picks import first_arrivals_in_use
from compute.sequence.tables import Sequence, complete, located, table
from compute.waveforms.channels import Sensor

_USUAL_DEPTH_KM = 10.0
# A later event spoils a record unless it is this much smaller.
_HARMLESS_BELOW = 1.5


class Arrivals:
    def __init__(self, sequence: Sequence) -> None:
        events, stations = sequence.events, sequence.stations
        picks = complete("picks", sequence.picks)[first_arrivals_in_use(sequence.picks)]
        event = positions(events["id"], picks["event_id"])
        picks = picks.assign(event=event)[event >= 0].sort_values("event", kind="stable")
        first_pick = picks.groupby("event")["time"].min().reindex(range(len(events))).set_axis(events.index)
        self.origin_us = events["time"].fillna(first_pick).to_numpy("datetime64[us]").astype(np.int64)
        self.events = events[["id", "latitude", "longitude", "depth_km", "magnitude"]].to_records(index=False)
        self._is_located, self._by_time = (
            located(events).to_numpy(),
            np.argsort(self.origin_us, kind="stable"),
        )
        self._ordered_us = self.origin_us[self._by_time]
        self._starts = starts_of(np.bincount(picks["event"], minlength=len(events)))
        self._picks = (
            picks[["station", "phase", "polarity", "distance_km"]]
            .assign(time_us=picks["time"].to_numpy("datetime64[us]").astype(np.int64))
            .to_records(index=False)
        )
        self._station_rows = {code: row for row, code in enumerate(stations["code"])}
        self._places = np.vstack([stations[["latitude", "longitude"]].to_numpy(float), [np.nan, np.nan]])
        self._heights_km = np.append(np.nan_to_num(floats(stations, "elevation_m")) / 1000, 0)
        self.model = model_for(sequence, None)[0]
        self._medium = medium_of(self.model)

    def sensors(self, row: int, names: list[tuple[str, ...]]) -> list[Sensor]:
        """With no channels yet. Each name is a network, a station, a location and a band."""
        event, origin_us = self.events[row], self.origin_us[row]
        picks = {
            (pick["station"], pick["phase"]): pick
            for pick in self._picks[self._starts[row] : self._starts[row + 1]]
        }
        codes = [self._code(network, station, picks) for network, station, _location, _band in names]
        listed = np.array([self._station_rows.get(code, -1) for code in codes], int)
        epicentral_km, azimuth, back_azimuth = self._paths(row, listed)
        given_km = [picks[code, "P"]["distance_km"] if (code, "P") in picks else np.nan for code in codes]
        epicentral_km = np.where(np.isnan(epicentral_km) & self._is_located[row], given_km, epicentral_km)
        depth_km, height_km = (
            float(np.nan_to_num(event["depth_km"], nan=_USUAL_DEPTH_KM)),
            self._heights_km[listed],
        )
        predicted_s = self._predicted_s(epicentral_km, depth_km, height_km)
        next_s, sensors = self._next_origin_s(row), []
        for at, (name, code) in enumerate(zip(names, codes, strict=True)):
            p_s, s_s = (
                (picks[code, phase]["time_us"] - origin_us) / 1e6 if (code, phase) in picks else math.nan
                for phase in "PS"
            )
            sensors.append(
                Sensor(
                    name=".".join(name),
                    station=code,
                    channels=(),
                    picked_s=(float(p_s), float(s_s)),
                    predicted_s=(float(predicted_s[0, at]), float(predicted_s[1, at])),
                    polarity=float(picks[code, "P"]["polarity"]) if (code, "P") in picks else math.nan,
                    epicentral_km=float(epicentral_km[at]),
                    distance_km=math.hypot(epicentral_km[at], depth_km + height_km[at]),
                    azimuth_deg=float(azimuth[at]),
                    back_azimuth_deg=float(back_azimuth[at]),
                    next_s=next_s + float(np.nan_to_num(predicted_s[0, at])),
                )
            )
        return sensors

    def _code(self, network: str, station: str, picks: dict) -> str:
        candidates = (f"{network}.{station}", station, network + station, station.upper())
        known = (
            code
            for code in candidates
            if code in self._station_rows or (code, "P") in picks or (code, "S") in picks
        )
        return next(known, station)

    def _paths(self, row: int, listed: np.ndarray) -> tuple[Floats, Floats, Floats]:
        """Distances, azimuths and back-azimuths."""
        source = {
            name: self.events[row][name] if self._is_located[row] else np.nan
            for name in ("latitude", "longitude")
        }
        return paths_between(source, dict(zip(source, self._places[listed].T, strict=True)))

    def _predicted_s(self, epicentral_km: Floats, depth_km: float, height_km: Floats) -> Floats:
        count = len(epicentral_km)
        times_s = first_arrivals(
            self._medium,
            phase=np.repeat(np.arange(2, dtype=np.int32), count),
            distance_km=np.tile(np.nan_to_num(epicentral_km), 2),
            source_km=np.full(2 * count, depth_km),
            receiver_km=np.tile(-height_km, 2),
        ).time_s
        return times_s.reshape(2, count) + 0 * epicentral_km

    def _next_origin_s(self, row: int) -> float:
        """One within three seconds is taken for a second reading of this event."""
        first, last = np.searchsorted(self._ordered_us, self.origin_us[row] + np.array([3, 1000]) * 10**6)
        for later in self._by_time[first:last]:
            if not self.events[later]["magnitude"] < self.events[row]["magnitude"] - _HARMLESS_BELOW:
                return float(self.origin_us[later] - self.origin_us[row]) / 1e6
        return math.inf


def warm_up() -> None:
    import obspy.io.mseed.core  # noqa: F401  slow to import

    events = {"id": ["1"], "time": [pd.Timestamp(0, tz="UTC")]}
    Arrivals(Sequence(events=table("events", events))).sensors(0, [("", "", "", "")])
