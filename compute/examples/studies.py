"""Real catalogues from the studies' tables. `data/README.md` has their credits and limits."""

from pathlib import Path

import pandas as pd

from compute.earth.model import MODELS
from compute.hazard.exceedance import CINTALAPA
from compute.sequence.tables import Sequence, table

_PLACE = ["id", "time", "latitude", "longitude", "depth_km", "magnitude"]


def study_table(name: str) -> pd.DataFrame:
    return pd.read_csv(Path(__file__).parent / "data" / f"{name}.csv", dtype={"id": "str"}, encoding="utf-8")


def resnom_stations() -> pd.DataFrame:
    return table(
        "stations", study_table("resnom-stations-2000")[["code", "latitude", "longitude", "elevation_m"]]
    )


def baja() -> Sequence:
    rows = study_table("baja-1981-1988-mechanisms")
    rows = rows[rows["same_event_as"].isna()].rename(
        columns={"erh_km": "horizontal_error_km", "erz_km": "depth_error_km"}
    )
    quality = [
        "horizontal_error_km",
        "depth_error_km",
        "rms_s",
        "gap_deg",
        "quality",
        "depth_fixed",
        "province",
    ]
    return Sequence(
        events=table("events", rows[_PLACE + quality]),
        mechanisms=_mechanisms(rows),
        model=MODELS["nava-brune-1982"],
        credit="Murillo Betancur (1989), UABC.",
    )


def oceanside() -> Sequence:
    rows = study_table("oceanside-1986-mechanisms")
    return Sequence(
        events=table("events", rows[_PLACE]),
        mechanisms=_mechanisms(rows),
        credit="Hauksson & Jones (1988); Murillo Betancur (1989), UABC.",
    )


def tehuantepec_century() -> Sequence:
    rows = study_table("tehuantepec-1900-1986-catalogue").rename(columns={"ms": "magnitude"})
    return Sequence(
        events=table("events", rows[[*_PLACE, "simulated_pga_cm_s2"]].assign(magnitude_type="Ms")),
        places=table("places", [{"name": "Cintalapa", **CINTALAPA}]),
        settings={
            "homogenise": {"relations": ["padilla-shallow", "padilla-intermediate"]},
            "site-hazard": {"pga_from": "column", "pga_column": "simulated_pga_cm_s2", "years": 87}
            | {
                "shallow_ms": 8.4,
                "shallow_distance_km": 79,
                "intermediate_ms": 7.5,
                "intermediate_distance_km": 20,
            },
            "hazard": {"completeness": "1900:6.3", "smoothing_km": 50},
        },
        credit="Padilla Hernández (1992), UNAM.",
    )


def tehuantepec_campaign() -> Sequence:
    rows = study_table("tehuantepec-1986-events").rename(columns={"ml": "magnitude"})
    rows = rows.assign(id=rows.index + 1, magnitude_type="ML")
    return Sequence(events=table("events", rows), credit="Padilla Hernández (1992), UNAM.")


def _mechanisms(rows: pd.DataFrame) -> pd.DataFrame:
    return table(
        "mechanisms", rows[["id", "strike", "dip", "rake"]].dropna().rename(columns={"id": "event_id"})
    )
