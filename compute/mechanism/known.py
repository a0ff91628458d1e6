"""The mechanisms that a sequence has, beside their events."""

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.mechanism.parameters import OfMechanisms
from compute.mechanism.planes import ANGLES, frames_of, from_spherical, tensors_of
from compute.mechanism.styles import styles_of
from compute.sequence.tables import TENSOR_COLUMNS, Sequence, complete

_OWN = [*ANGLES, "grade", "method", "uncertainty_deg", *TENSOR_COLUMNS]


def of_grades(mechanisms: pd.DataFrame, parameters: OfMechanisms) -> pd.DataFrame:
    grades = complete("mechanisms", mechanisms)["grade"].fillna("A")
    return mechanisms[grades <= parameters.worst_grade].dropna(subset=ANGLES)


def with_mechanisms(events: pd.DataFrame, sequence: Sequence, parameters: OfMechanisms) -> pd.DataFrame:
    """Those that have one of the grades asked for, each with its preferred one and its `style`."""
    planes = complete("mechanisms", of_grades(sequence.mechanisms, parameters)).drop_duplicates("event_id")
    both = events.drop(columns=_OWN, errors="ignore").merge(
        planes[["event_id", *_OWN]].rename(columns={"event_id": "id"})
    )
    return both.assign(style=styles_of(frames_of(both)))


def tensors_in(rows: pd.DataFrame) -> Floats:
    """The full tensor where there is one, else the double couple."""
    full = from_spherical(rows[list(TENSOR_COLUMNS)].to_numpy(float))
    is_full = np.abs(full).sum(axis=(1, 2)) > 0
    return np.where(is_full[:, None, None], full, tensors_of(frames_of(rows)))
