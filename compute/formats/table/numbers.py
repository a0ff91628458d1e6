"""Numbers as people type them: decimal commas, grouped thousands, units, hemispheres and words."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats
from compute.formats.table.grid import Grid
from compute.formats.text import to_number
from compute.formats.vocabulary import plain
from compute.messages import N_, Message

PLAIN = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?"
_TYPED = re.compile(
    r"(?P<before>m[a-z]{0,3} ?=?|[nsewo])? ?(?P<open>\()?(?P<sign>[-+])? ?"
    r"(?P<digits>[.,]?\d[\d.,' ]*?)(?P<power>e[-+]?\d+)?"
    r"(?P<minus>-)?\)? ?°? ?(?P<after>[a-z][a-z/]{0,9}\.?|\*)?"
)
_SEXAGESIMAL = re.compile(
    r"(?P<before>[nsewo])? ?(?P<sign>-)?(\d{1,3})(?:[°o:] ?| )(\d{1,2}(?:[.,]\d+)?)['′:]? ?"
    r"(?:(\d{1,2}(?:[.,]\d+)?)(?:\"|''|′′)?)? ?(?P<after>[nsewo])?"
)
_THOUSANDS = r"-?[1-9]\d{{0,2}}{}\d{{3}}"
_BELOW = re.compile(r"(?:menos de|menor a|menor que|less than|<) ?(\d+(?:\.\d+)?)(?: ?km)?")
_DASHES = str.maketrans("−–—’”", "---'\"")


class Numbers(NamedTuple):
    """`marks` are the letters beside each number: a unit, a hemisphere, a magnitude's type."""

    values: Floats
    marks: np.ndarray
    unreadable: Booleans


def read_numbers(grid: Grid, role: str, *, is_angle: bool = False, may_group: bool = False) -> Numbers:
    """A cell with no digit, such as `no calculable`, is unknown, and is counted."""
    text = grid.text(role)
    grouping = (
        _grouping(grid, text, grid.title(role), is_elevation=role == "elevation_m") if may_group else ""
    )
    simple = text.str.fullmatch(PLAIN)
    if grouping == ".":
        simple &= ~text.str.fullmatch(_THOUSANDS.format(r"\."))
    values, marks = text.where(simple).astype("float64").to_numpy(copy=True), np.full(len(text), "", object)
    others = (~simple & (text != "")).to_numpy()
    if others.any():
        codes, cells = pd.factorize(text[others])
        parsed = [_parse(cell, is_angle, grouping) for cell in cells]
        values[others] = np.array([value for value, _mark in parsed])[codes]
        marks[others] = np.array([mark for _value, mark in parsed], object)[codes]
    has_digit = text.str.contains(r"\p{Nd}" if text.dtype.storage == "pyarrow" else r"\d").to_numpy()
    grid.count(
        others & ~has_digit, role, N_("{name} reads “{example}” or the like, taken as unknown: {count:,}")
    )
    grid.count(
        marks == "<", role, N_("{name} reads “{example}” or the like, taken as half of that: {count:,}")
    )
    return Numbers(values, marks, others & has_digit & np.isnan(values))


def optional_numbers(grid: Grid, role: str, *, may_group: bool = False) -> Numbers:
    """For a value that a row can do without: one that cannot be read is unknown, and is counted."""
    numbers = read_numbers(grid, role, may_group=may_group)
    template = N_("{name} has values not understood, such as “{example}”, taken as unknown: {count:,}")
    grid.count(numbers.unreadable, role, template)
    return numbers


def numbers_if_all(grid: Grid, column: int) -> pd.Series:
    """A column of the user's own: numbers if all that it has are, and else text."""
    text = grid.cells[column]
    text = text.where(~text.str.lower().isin(["", "nan", "na", "n/a", "null", "#n/a"]))
    filled = text.dropna().str.replace("−", "-")
    # A code such as 007 is not a quantity.
    if (
        filled.str.fullmatch(r"[-+]?[\d.,' ]*\d\.?(?:[eE][-+]?\d+)?").all()
        and not filled.str.match(r"0\d").any()
    ):
        grouping = _grouping(grid, filled, grid.layout.headings[column])
        codes, cells = pd.factorize(filled)
        values = [to_number(_pointed(cell, grouping)) for cell in cells.tolist()]
        if None not in values:
            return pd.Series(np.array(values, float)[codes], filled.index).reindex(text.index)
    return text.str.replace(r"^'([=+\-@])", r"\1", regex=True)


def _grouping(grid: Grid, text: pd.Series, title: str, *, is_elevation: bool = False) -> str:
    """The mark of thousands: the one that the coordinates, which never reach a thousand, do not use.

    A column can show otherwise: among whole numbers, 1.250 has a zero that decimals would have lost.
    """
    small = pd.concat([grid.text(role).head(200) for role in ("latitude", "longitude", "magnitude", "vp_vs")])
    commas, points = (int(small.str.contains(mark, regex=False).sum()) for mark in ",.")
    usual = "." if commas > points else "," if points else " "
    whole = text.str.fullmatch(r"-?\d{1,3}")
    marked = text[~whole & text.str.contains(r"\d")]
    for mark in ",.".replace(usual, ""):
        fits = whole.any() and len(marked) and marked.str.fullmatch(_THOUSANDS.format(f"[{mark}]")).all()
        if fits and (is_elevation or marked.str.endswith("0").any()):
            cause = Message(
                "{name} has values such as {example} among whole numbers; they are taken as thousands",
                name=title,
                example=marked.iloc[0],
            )
            grid.notes.append(grid.source.note(cause))
            return mark
    return usual


def _parse(cell: str, is_angle: bool, grouping: str) -> tuple[float, str]:
    text = " ".join(plain(unicodedata.normalize("NFKC", cell.replace("º", "°"))).translate(_DASHES).split())
    if is_angle and (found := _SEXAGESIMAL.fullmatch(text)):
        degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.groups()[2:5])
        size = degrees + minutes / 60 + seconds / 3600 if max(minutes, seconds) < 60 else np.nan
        return -size if found["sign"] else size, found["before"] or found["after"] or ""
    if not is_angle and (found := _BELOW.fullmatch(text)):
        return float(found[1]) / 2, "<"
    if not (found := _TYPED.fullmatch(text)):
        return np.nan, ""
    value = to_number(_pointed(found["digits"].strip(), grouping) + (found["power"] or ""))
    negative = found["sign"] == "-" or found["open"] or found["minus"]
    mark = (found["after"] or found["before"] or "").strip(" =.")
    return np.nan if value is None else -value if negative else value, mark


def _pointed(digits: str, grouping: str) -> str:
    found = re.fullmatch(r"([-+]?[1-9]\d{0,2}(?:([ '.,])\d{3})(?:\2\d{3})*)([.,]\d+)?", digits)
    if grouping and found and (found[2] in (grouping, " ", "'") or found[3] or found[1].count(found[2]) > 1):
        return found[1].replace(found[2], "") + (found[3] or "").replace(",", ".")
    return digits.replace(",", ".")
