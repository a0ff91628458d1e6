"""Compare locations with a reference or with the truth. For the tests and the benchmarks."""

from pathlib import Path

import numpy as np
import pandas as pd
from pyproj import Proj

from compute.arrays import Floats
from compute.mechanism.planes import ANGLES, frames_of, kagan_deg
from compute.relocation.report import REGION_COLUMNS

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def reference_locations(path: Path) -> pd.DataFrame:
    """A `hypoDD.reloc`, read without our own reader."""
    columns = ["id", "latitude", "longitude", "depth_km"]
    return pd.read_csv(path, sep=r"\s+", header=None, usecols=range(4), names=columns, dtype={"id": "str"})


def offsets_km(events: pd.DataFrame, reference: pd.DataFrame) -> Floats:
    """Less their mean."""
    offsets = errors_km(events, reference)
    return offsets - offsets.mean(axis=0)


def errors_km(events: pd.DataFrame, reference: pd.DataFrame) -> Floats:
    """East, north and down, for the events in common."""
    both = events.merge(reference, on="id", suffixes=("", "_reference"))
    project = Proj(
        proj="aeqd",
        lat_0=both["latitude"].iloc[0],
        lon_0=both["longitude"].iloc[0],
        ellps="WGS84",
        units="km",
    )
    ours, theirs = (
        np.column_stack(
            [*project(both[f"longitude{side}"], both[f"latitude{side}"]), both[f"depth_km{side}"]]
        )
        for side in ("", "_reference")
    )
    return ours - theirs


def distances_m(events: pd.DataFrame, reference: pd.DataFrame) -> Floats:
    return 1000 * np.linalg.norm(offsets_km(events, reference), axis=1)


def in_ellipses(events: pd.DataFrame, truth: pd.DataFrame) -> float:
    """The share of the events whose 95% ellipse holds their true epicentre."""
    (east, north, _down), azimuth = errors_km(events, truth).T, np.radians(events["ellipse_azimuth_deg"])
    along, across = (
        east * np.sin(azimuth) + north * np.cos(azimuth),
        east * np.cos(azimuth) - north * np.sin(azimuth),
    )
    return float(
        np.mean(np.hypot(along / events["ellipse_major_km"], across / events["ellipse_minor_km"]) <= 1)
    )


def coverage(events: pd.DataFrame, truth: pd.DataFrame) -> float:
    """The share of the events with a 95% region whose region holds the truth."""
    regions = np.zeros((len(events), 3, 3))
    for name, (row, column) in REGION_COLUMNS.items():
        regions[:, row, column] = regions[:, column, row] = events[name]
    known = np.isfinite(regions).all(axis=(1, 2))
    errors = offsets_km(events, truth)[known]
    return float((np.einsum("ei,eij,ej->e", errors, np.linalg.inv(regions[known]), errors) <= 1).mean())


_TRACED = [
    "north2.phase",
    "scsn.stations",
    "scsn.reverse",
    *(f"vz.{name}" for name in ("socal", "north", "lab1", "sgm1", "vb1")),
]
# Each with the number of HASH's example.
HASH_INPUTS = {
    "a table of rays": (1, ["rays.csv"]),
    "rays given": (1, ["north1.phase", "scsn.reverse"]),
    "rays traced": (2, _TRACED),
    "rays traced, with S/P": (3, [*_TRACED, "north3.amp", "north3.statcor"]),
}


def against_hash(solved: pd.DataFrame, example: int) -> np.ndarray:
    """Kagan angles to HASH's first solutions for Northridge."""
    lines = (SHARED_DATA / "northridge" / "reference" / f"example{example}.out").read_text().splitlines()
    theirs = {fields[0]: fields[21:24] for fields in map(str.split, reversed(lines))}
    return kagan_deg(
        frames_of(solved), frames_of(pd.DataFrame([theirs[name] for name in solved["id"]], columns=ANGLES))
    )
