"""Join sequences read from several files."""

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from compute.messages import InputError, Message, in_file, some_of
from compute.sequence.tables import COLUMNS, Sequence, seconds_between, table

# Two solutions with one id are one event only if their origin times are this close.
SAME_EVENT_S = 30.0
_SAME_STATION_DEGREES = 1e-4
_DELAY_KEY = ["first_id", "second_id", "station", "phase", "kind"]
_PICK_KEY = ["event_id", "station", "phase"]


def merge(base: Sequence, added: Sequence, name: str) -> Sequence:
    """Add the content of the file `name`.

    Where both have an event, pick, delay or station, the base's stays and a note says so if they differ.
    A velocity model or a setting that is added replaces the base's.
    """
    notes = [
        *_event_conflicts(base.events, added.events, name),
        *_station_conflicts(base.stations, added.stations, name),
    ]
    picks, delays = (
        _only_new(base.picks, added.picks, _PICK_KEY),
        _only_new(base.delays, added.delays, _DELAY_KEY),
    )
    if repeated := len(added.picks) + len(added.delays) - len(picks) - len(delays):
        notes.append(
            in_file(
                name,
                Message(
                    "picks and delays already present, of which the earlier stay: {count:,}", count=repeated
                ),
            )
        )
    analyses = {**base.settings, **added.settings}
    return Sequence(
        events=_stack("events", base.events, _only_new(base.events, added.events, ["id"])),
        picks=_stack("picks", base.picks, picks),
        stations=_stations(base.stations, added.stations),
        delays=_stack("delays", base.delays, delays),
        mechanisms=_stack(
            "mechanisms", base.mechanisms, _only_new(base.mechanisms, added.mechanisms, ["event_id"])
        ),
        faults=_faults(base.faults, added.faults),
        places=_stack("places", base.places, _only_new(base.places, added.places, list(COLUMNS["places"]))),
        model=added.model or base.model,
        settings={key: {**base.settings.get(key, {}), **added.settings.get(key, {})} for key in analyses},
        synthetic=base.synthetic or added.synthetic,
        credit=" ".join(dict.fromkeys(filter(None, (base.credit, added.credit)))),
        notes=(*base.notes, *added.notes, *notes),
    )


def _only_new(base: pd.DataFrame, added: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    if base.empty or added.empty:
        return added
    return added[~pd.MultiIndex.from_frame(added[key]).isin(pd.MultiIndex.from_frame(base[key]))]


def _stack(name: str, base: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    if base.empty or added.empty:
        return added.reset_index(drop=True) if base.empty else base
    labels = [column for column, dtype in COLUMNS[name].items() if dtype == "category"]
    stacked = pd.concat([part.drop(columns=labels) for part in (base, added)], ignore_index=True)
    return table(
        name, stacked.assign(**{label: union_categoricals([base[label], added[label]]) for label in labels})
    )


def _stations(base: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    elevations = base["elevation_m"].fillna(base["code"].map(added.set_index("code")["elevation_m"]))
    return _stack("stations", base.assign(elevation_m=elevations), _only_new(base, added, ["code"]))


def _faults(base: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    if base.empty or added.empty:
        return _stack("faults", base, added)
    new_lines = _only_new(base, added, ["name", "latitude", "longitude"])["line"]
    added = added[added["line"].isin(new_lines)]
    return _stack("faults", base, added.assign(line=added["line"] + base["line"].max() + 1))


def _event_conflicts(base: pd.DataFrame, added: pd.DataFrame, name: str) -> list[Message]:
    both = base.merge(added, on="id", suffixes=("", "_added"))
    other_events = both["id"][np.abs(seconds_between(both["time"], both["time_added"])) > SAME_EVENT_S]
    if len(other_events):
        cause = Message(
            "it gives ids that are in use to other events ({ids}). "
            "Open it as a project of its own, or renumber it",
            ids=some_of(other_events),
        )
        raise InputError(in_file(name, cause))
    moved = _differ(both, {"latitude": 1e-4, "longitude": 1e-4, "depth_km": 0.01})
    cause = Message(
        "events already present at another place, of which the earlier stay: {count:,}",
        count=int(moved.sum()),
    )
    return [in_file(name, cause)] if moved.any() else []


def _station_conflicts(base: pd.DataFrame, added: pd.DataFrame, name: str) -> list[Message]:
    both = base.merge(added, on="code", suffixes=("", "_added"))
    moved = _differ(
        both, {"latitude": _SAME_STATION_DEGREES, "longitude": _SAME_STATION_DEGREES, "elevation_m": 1}
    )
    cause = Message(
        "stations already present at another place, of which the earlier stay: {codes}",
        codes=some_of(both["code"][moved]),
    )
    return [in_file(name, cause)] if moved.any() else []


def _differ(both: pd.DataFrame, tolerances: dict[str, float]) -> pd.Series:
    gaps = {
        column: (both[column] - both[f"{column}_added"]).abs() > limit for column, limit in tolerances.items()
    }
    return pd.DataFrame(gaps).any(axis=1)
