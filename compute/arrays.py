"""Array types, and index arithmetic shared by the analyses."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Booleans = NDArray[np.bool_]


def positions(keys: pd.Series, wanted: pd.Series) -> Integers:
    """Where each wanted value stands among the unique `keys`; −1 where it is absent."""
    index = pd.Index(keys)
    if isinstance(wanted.dtype, pd.CategoricalDtype):
        return index.get_indexer(wanted.cat.categories).astype(np.int32)[wanted.cat.codes.to_numpy()]
    return index.get_indexer(wanted).astype(np.int32)


def starts_of(counts: Integers | Booleans) -> Integers:
    """Where each group begins in a flat array, with the array's length last."""
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)


def group_medians(group: Integers, values: Floats, count: int) -> Floats:
    """Of each of `count` groups; NaN for one with no values."""
    ordered = np.append(values[np.lexsort((values, group))], np.nan)
    sizes = np.bincount(group, minlength=count)
    starts = starts_of(sizes)[:-1]
    return np.where(
        sizes > 0, (ordered[starts + (sizes - 1) // 2] + ordered[starts + sizes // 2]) / 2, np.nan
    )


def floats(table: pd.DataFrame, column: str) -> Floats:
    """A column as a new array. Kernels would be compiled again for pandas' read-only views."""
    return table[column].to_numpy(dtype=float, copy=True)
