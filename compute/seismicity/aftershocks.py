"""A main shock, its zone, and the events in it that were known at some moment."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Floats, floats
from compute.earth.geodesy import mean_longitude, paths_between
from compute.messages import InputError, Message
from compute.seismicity.catalogue import counted_twice, days_of, earthquakes, time_of
from compute.seismicity.decluster import rupture_length_km
from compute.seismicity.parameters import OfAftershocks
from compute.sequence.editing import only_events
from compute.sequence.selection import chosen_events
from compute.sequence.tables import Sequence
from compute.times import typed_time

# An event within this of the main shock's magnitude is of like size.
LIKE_SIZE = 0.5
NEAR_DAYS = 30.0
_LEAST_RADIUS_KM, _FIRST_DAYS = 20.0, 7.0
_FELT_MW, _RECENT_DAYS, _SAME_SEQUENCE_DAYS = 4.0, 3.0, 90.0
_MILLISECOND_DAYS = 1 / 86_400e3


@dataclass(frozen=True)
class Aftershocks:
    """`known` has nothing after the moment, and `catalogue` is its earthquakes. `events` are those in the
    zone, at any time, with `after_days` from the main shock.
    """

    known: Sequence
    catalogue: pd.DataFrame
    main: Any
    centre: dict[str, float]
    radius_km: float
    start_days: float
    events: pd.DataFrame
    warnings: tuple[Message, ...]

    @property
    def later(self) -> pd.DataFrame:
        return self.events[self.events["after_days"] > 0]

    @property
    def recent(self) -> pd.DataFrame:
        """With the main shock, and the month before it."""
        return self.events[self.events["after_days"] >= -NEAR_DAYS]

    def in_zone(self, events: pd.DataFrame) -> pd.DataFrame:
        return _within(events, self.centre, self.radius_km).assign(
            after_days=lambda rows: rows["days"] - self.main["days"]
        )

    @property
    def summary(self) -> dict[str, Any]:
        main = {name: float(self.main[name]) for name in ("magnitude", "latitude", "longitude")}
        depth_km = None if np.isnan(self.main["depth_km"]) else float(self.main["depth_km"])
        return {
            "main": {
                "id": self.main["id"],
                "time": self.main["time"].isoformat(),
                **main,
                "depth_km": depth_km,
            },
            "as_of": time_of(self.main["days"] + self.start_days).isoformat(),
            "start_days": self.start_days,
            "centre": self.centre,
            "radius_km": self.radius_km,
            "aftershocks": len(self.later),
            "duplicates": int(self.recent["id"].isin(counted_twice(self.known)).sum()),
            "largest_aftershock": float(self.later["magnitude"].max()) if len(self.later) else None,
        }


def zone_radius_km(magnitude: Any) -> Any:
    """The rupture's length, as the USGS takes it; but wide enough for a small network's errors."""
    return np.maximum(rupture_length_km(magnitude), _LEAST_RADIUS_KM)


def is_swarm(magnitudes: Floats, after_days: Floats) -> bool:
    """Three events match the largest; or one does, and a third of all came over a day before it."""
    near = np.abs(after_days) <= NEAR_DAYS
    rivals = (magnitudes[near] >= magnitudes[near].max() - LIKE_SIZE - 1e-6).sum() - 1
    return bool(rivals >= 3 or (rivals >= 1 and (after_days[near] < -1).sum() >= max(near.sum() / 3, 10)))


@lru_cache(maxsize=4)
def _until(sequence: Sequence, days: float) -> Sequence:
    """Before any Mw is worked out, since a relation may be fitted to the events."""
    is_later = sequence.events["time"].notna() & (
        days_of(sequence.events["time"]) > days + _MILLISECOND_DAYS / 2
    )
    return only_events(sequence, sequence.events[~is_later]) if is_later.any() else sequence


def _within(events: pd.DataFrame, centre: Any, radius_km: float) -> pd.DataFrame:
    return events[paths_between(centre, events)[0] <= radius_km]


def _middle(events: pd.DataFrame) -> dict[str, float]:
    return {
        "latitude": float(events["latitude"].mean()),
        "longitude": mean_longitude(floats(events, "longitude")),
    }


def _main_of(events: pd.DataFrame, parameters: OfAftershocks, now_days: float | None) -> Any:
    """The one named; else the largest; unless a felt one of the last month has more aftershocks to come."""
    if parameters.main_shock:
        named = events[events["id"] == parameters.main_shock]
        if named.empty:
            raise InputError(
                Message(
                    "By that moment there is no earthquake {id} with a location and a magnitude.",
                    id=parameters.main_shock[:40],
                )
            )
        return named.iloc[0]
    among = chosen_events(events, parameters.event_ids)[0]
    if among.empty:
        raise InputError(Message("By that moment the catalogue has no located earthquakes with magnitudes."))
    if now_days is None or parameters.event_ids is not None:
        return among.loc[among["magnitude"].idxmax()]
    is_fresh = (among["magnitude"] >= _FELT_MW) & (among["days"] >= now_days - NEAR_DAYS)
    felt = among[is_fresh | (among["magnitude"] == among["magnitude"].max())]
    main = felt.loc[
        (felt["magnitude"] - np.log10(np.maximum(now_days - felt["days"], _RECENT_DAYS))).idxmax()
    ]
    earlier = among[among["days"].between(main["days"] - _SAME_SEQUENCE_DAYS, main["days"])]
    parents = earlier[paths_between(main, earlier)[0] <= zone_radius_km(earlier["magnitude"])]
    return parents.loc[parents["magnitude"].idxmax()]


def aftershocks_of(sequence: Sequence, parameters: OfAftershocks) -> Aftershocks:
    if parameters.as_of:
        now_days = float(days_of(pd.Series([typed_time(parameters.as_of)]))[0])
    elif (everything := earthquakes(sequence)[0]).empty:
        raise InputError(Message("The catalogue has no located earthquakes with magnitudes."))
    elif parameters.start_days is None:
        now_days = float(everything["days"].max())
    else:
        first = _main_of(everything, parameters, None)
        now_days, parameters = (
            first["days"] + parameters.start_days,
            parameters.model_copy(update={"main_shock": first["id"]}),
        )
    known = _until(sequence, now_days)
    catalogue, warnings = earthquakes(known)
    main, named = (_main_of(catalogue, parameters, now_days),) * 2
    if (
        not parameters.main_shock
        and parameters.event_ids is None
        and catalogue["magnitude"].max() > main["magnitude"]
    ):
        warnings = (
            Message(
                "This is the sequence that matters most at that moment, not the largest. You can choose "
                "another."
            ),
            *warnings,
        )
    while True:
        radius_km = float(parameters.radius_km or zone_radius_km(main["magnitude"]))
        near = _within(catalogue[catalogue["days"] >= main["days"]], main, radius_km)
        soon = near[near["days"] <= main["days"] + _SAME_SEQUENCE_DAYS]
        if soon["magnitude"].max() <= main["magnitude"]:
            break
        main = soon.loc[soon["magnitude"].idxmax()]
    if main["id"] != named["id"]:
        larger = Message(
            "A larger earthquake followed event {id}, so that one is taken as the main shock.", id=named["id"]
        )
        warnings = (larger, *warnings)
    centre = _middle(soon)
    early = _within(
        catalogue[(catalogue["days"] - main["days"]).between(0, _FIRST_DAYS)], centre, 2 * radius_km
    )
    inside = len(_within(early, centre, radius_km))
    if not parameters.radius_km and len(early) - inside >= max(inside / 2, 3):
        radius_km, centre = 2 * radius_km, _middle(early)
        warnings = (
            Message("Many early events lie beyond the usual zone, so its radius is doubled."),
            *warnings,
        )
    events = _within(catalogue, centre, radius_km).assign(after_days=lambda rows: rows["days"] - main["days"])
    return Aftershocks(
        known,
        catalogue,
        main,
        centre,
        radius_km,
        max(round(float(now_days - main["days"]), 8), 0),
        events,
        warnings,
    )
