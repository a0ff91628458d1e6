"""Station codes: one for each station, and picks that find theirs."""

from dataclasses import replace

import numpy as np
import pandas as pd

from compute.arrays import floats
from compute.earth.geodesy import surface_point_km
from compute.messages import Message, some_of
from compute.sequence import ids
from compute.sequence.tables import Sequence, complete, table

_SAME_PLACE_KM = 0.1


def distinct(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Message]]:
    """One row a station, from rows of channels and epochs: its latest by `start`, or else its first.

    A code that another network uses too becomes `NET.CODE` there.
    """
    rows = complete("stations", table("stations", rows))
    latest = rows.sort_values("start", ascending=False, kind="stable") if "start" in rows else rows
    key = latest["network"].fillna("") + "." + latest["code"]
    points = pd.DataFrame(
        surface_point_km(latitude=floats(latest, "latitude"), longitude=floats(latest, "longitude")),
        latest.index,
    )
    away = np.linalg.norm(points - points.groupby(key).transform("first"), axis=1) > _SAME_PLACE_KM
    order = pd.Series(latest.index, latest.index).groupby(key).transform("min")
    kept = latest.loc[order[~key.duplicated()].sort_values().index].drop(columns="start", errors="ignore")
    shared = kept["code"].duplicated()
    codes = ids.unique(kept["code"].mask(shared, key[kept.index]))
    notes = []
    if away.any():
        notes.append(
            Message(
                "stations listed at more than one place, of which the latest or else the first is used: "
                "{codes}",
                codes=some_of(latest["code"][away].unique()),
            )
        )
    if shared.any():
        notes.append(
            Message(
                "stations that share a code with another network's, and so carry their own in it: {codes}",
                codes=some_of(np.array(codes)[shared]),
            )
        )
    return table("stations", kept.assign(code=codes)), notes


def linked(sequence: Sequence) -> Sequence:
    """A pick of network NC at CSP is at `NC.CSP` if that is listed, else at `CSP`, else at `NCCSP`.

    Failing those, it is at a station whose code differs only in its case.
    """
    listed, changed = set(sequence.stations["code"]), {}
    by_capitals = {code.upper(): code for code in sorted(listed)}

    def station(network: str, code: str) -> str:
        candidates = (f"{network}.{code}", code, network + code) if network else (code,)
        return next((name for name in candidates if name in listed), by_capitals.get(code.upper(), code))

    for name in ("picks", "amplitudes", "polarities", "ratios"):
        rows = getattr(sequence, name)
        if rows.empty or not listed:
            continue
        networks = rows["network"].fillna("") if "network" in rows else pd.Series("", rows.index, "str")
        row_of, streams = pd.MultiIndex.from_arrays([networks, rows["station"]]).factorize()
        found = [station(*stream) for stream in streams]
        if found != [code for _network, code in streams]:
            changed[name] = table(name, rows.assign(station=pd.Categorical(found).take(row_of)))
    return replace(sequence, **changed)


def bare_codes(codes: pd.Series) -> pd.Series:
    """Without the network that `distinct` put in front."""
    return codes.astype("str").str.replace(r"^\w{1,8}\.(?=.)", "", regex=True)
