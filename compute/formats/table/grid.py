"""A table's cells as text, by role, and the account of its faulty rows."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
import pandas as pd

from compute.arrays import Booleans
from compute.formats.options import Doubt
from compute.formats.table.headings import Heading, heading, is_spanish
from compute.formats.table.layout import SPACES, WHEN, Layout, is_numeric, split_rows
from compute.formats.text import Source
from compute.formats.vocabulary import plain
from compute.messages import N_, InputError, Message

_ROWS_AT_ONCE = 20_000
_KEY_ROLES = (*WHEN, "latitude", "longitude", "p_time", "s_time", "vp_km_s", "amplitude", "duration_s")
_TOTALS = re.compile(r"\s*(grand total|total|totales|suma?|promedio|media|average|mean)\b", re.IGNORECASE)
_DIGIT = re.compile(r"\d")
# Past this share of faulty rows, those that pass are not to be trusted either.
_MOST_SKIPPED = 0.2


class Grid:
    """`lines` number the rows, for messages. `around` is the text of the title and the footer."""

    def __init__(
        self, source: Source, layout: Layout, cells: pd.DataFrame, lines: np.ndarray, around: str = ""
    ) -> None:
        self.source, self.layout, self.cells, self.lines = source, layout, cells, lines
        self.options, self.around = source.options, plain(around)
        self.in_spanish = is_spanish(layout.headings)
        self.notes: list[Message] = []
        self._faulty = np.zeros(len(lines), bool)
        self._faults: list[tuple[int, Message]] = []

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, role: str) -> bool:
        return role in self.layout.roles

    def text(self, role: str) -> pd.Series:
        """Blank if there is no such column."""
        if role not in self:
            return pd.Series("", self.cells.index, "str")
        return self.cells[self.layout.roles[role]]

    def words(self, role: str, meaning: Callable[[str], object] | None = None) -> pd.Series:
        """Unknown where blank. The mark that keeps a spreadsheet from running `=1+1` is taken off."""
        text = self.text(role).str.replace(r"^'([=+\-@])", r"\1", regex=True)
        text = text.where(text != "")
        return text.map({word: meaning(word) for word in text.dropna().unique()}) if meaning else text

    def title(self, role: str) -> str:
        return self.layout.headings[self.layout.roles[role]] if role in self else ""

    def heading(self, role: str) -> Heading:
        return heading(self.title(role))

    def at(self, row: int, cause: Message) -> Message:
        return self.source.note(cause, self.lines[row])

    def count(self, rows: Booleans, role: str, template: str) -> None:
        """Note how many rows these are. The template may have `count`, `name` and `example`."""
        if rows.any():
            first = int(np.argmax(rows))
            example = self.text(role).iloc[first][:40]
            self.notes.append(
                self.at(
                    first, Message(template, count=int(rows.sum()), name=self.title(role), example=example)
                )
            )

    def assume(
        self, cause: Message, option: str, assumed: str, choices: dict[str, str] | None = None
    ) -> None:
        self.notes.append(Doubt(self.source.note(cause), option, assumed, choices))

    def ask(
        self, cause: Message, option: str, choices: dict[str, str] | None = None, row: int | None = None
    ) -> InputError:
        return InputError(
            Doubt(self.source.note(cause) if row is None else self.at(row, cause), option, None, choices)
        )

    def refuse(self, rows: Booleans, cause: Callable[[int], Message]) -> None:
        """Mark faulty rows. `cause` is given the first."""
        if rows.any():
            first = int(np.argmax(rows))
            self._faults.append((first, cause(first)))
            self._faulty |= rows

    def sound_rows(self) -> Booleans:
        """Raise the first fault, unless the user asked to skip faulty rows."""
        if self._faults:
            row, cause = min(self._faults, key=lambda fault: fault[0])
            count = int(self._faulty.sum())
            if count > max(_MOST_SKIPPED * len(self), 1) or count == len(self):
                raise InputError(self.at(row, cause))
            if not self.options.skip_bad_rows:
                raise self.ask(cause, "skip_bad_rows", {}, row)
            skipped = Message("{cause}. Faulty rows left out: {count:,}", cause=cause, count=count)
            self.notes.append(self.at(row, skipped))
        return ~self._faulty


def read_grid(source: Source, layout: Layout) -> Grid:
    text = io.StringIO(source.text.replace("\0", ""))
    around = list(islice(text, layout.line))[:-1]
    strays = [(number, line) for number, line in enumerate(around, start=1) if line.strip(' ,;\t\n"')]
    width, chunks, lines, sizes = len(layout.headings), [], [], []
    rows = _data_rows(source, layout, text, strays)
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        lines += [line for line, _cells in batch]
        sizes += [len(cells) for _line, cells in batch]
        columns = zip(
            *(cells if len(cells) == width else (cells + [""] * width)[:width] for _line, cells in batch),
            strict=True,
        )
        chunks.append(
            pd.DataFrame(
                {column: pd.Series(cells, dtype="str").str.strip() for column, cells in enumerate(columns)}
            )
        )
    if not chunks:
        raise source.error(Message("the table has headings, but no rows"))
    cells = pd.concat(chunks, ignore_index=True)
    grid = Grid(source, layout, cells, np.array(lines), " ".join(line for _number, line in strays[:100]))
    if strays:
        cause = Message(
            "lines of text around the table, such as “{example}”, not read: {count:,}",
            example=strays[0][1].strip(' "\n')[:40],
            count=len(strays),
        )
        grid.notes.append(source.note(cause, strays[0][0]))
    _check_widths(grid, np.array(sizes))
    return grid


def _data_rows(
    source: Source, layout: Layout, text: io.StringIO, strays: list[tuple[int, str]]
) -> Iterator[tuple[int, list[str]]]:
    """Lines of text go to `strays`."""
    width, line = len(layout.headings), layout.line
    keys = [layout.roles[role] for role in _KEY_ROLES if role in layout.roles]
    if layout.kind == "measures" or not keys:
        keys = [
            column for column in range(width) if any(is_numeric(row[column]) for row in layout.sample)
        ] or [0]
    try:
        for ended, cells in split_rows(text, layout.separator):
            first_line, line = line + 1, layout.line + ended
            if line - first_line > 3 and len(cells) != width:
                raise source.error(Message("a quotation mark opens here and does not close"), first_line)
            while len(cells) > width and not cells[-1].strip():
                cells.pop()
            usual = len(cells) == width and _DIGIT.search(cells[keys[0]]) and not cells[0][:1].isalpha()
            if usual or _is_data(cells, keys, layout):
                yield first_line, cells
            elif any(cell.strip() for cell in cells):
                strays.append((first_line, " ".join(cells)))
    except csv.Error:
        raise source.error(Message("a quotation mark opens here and does not close"), line + 1) from None


def _is_data(cells: list[str], keys: list[int], layout: Layout) -> bool:
    filled = [cell.strip() for cell in cells if cell.strip()]
    if not filled or _TOTALS.match(filled[0]) or filled[0].startswith("#"):
        return False
    own = [cells[key].strip() for key in keys if key < len(cells)]
    numeric = sum(bool(_DIGIT.search(cell)) for cell in own)
    if layout.separator == SPACES and len(cells) != len(layout.headings):
        return 2 * sum(bool(_DIGIT.search(cell)) for cell in cells) > len(cells)
    if not numeric:
        # An event may have nothing but its id.
        return (
            len(cells) == len(layout.headings) and not any(own) and bool(re.fullmatch(r"\S*\d\S*", filled[0]))
        )
    starts_in_words = re.search(r"[^\W\d]{3}\W*\s|:$", filled[0])
    begins_a_value = numeric > 1 or (len(filled) > 2 and any(cell[:1].isdigit() for cell in own))
    return not starts_in_words or (begins_a_value and 2 * len(cells) > len(layout.headings))


def _check_widths(grid: Grid, sizes: np.ndarray) -> None:
    """A row with too many cells has shifted them. One with too few has too, if spaces part them."""
    headings = grid.layout.headings
    width = max(column + 1 for column, text in enumerate(headings) if text)
    short, source = sizes < width, grid.source
    is_last = grid.lines == source.text.count("\n") + 1
    if (short & is_last).any() or (is_last[-1] and source.text.rpartition("\n")[2].count('"') % 2):
        cause = Message(
            "this line has {found} values, where others have {wanted}", found=int(sizes[-1]), wanted=width
        )
        raise source.error(cause, int(grid.lines[-1]))
    grid.refuse(
        (sizes > len(headings)) | (short & (grid.layout.separator == SPACES)),
        lambda row: Message(
            "this line has {found} values, where others have {wanted}", found=int(sizes[row]), wanted=width
        ),
    )
    if grid.layout.separator != SPACES:
        grid.count(short, "", N_("rows that lack their last cells, taken as blank: {count:,}"))
    if is_last[-1] and source.text[-1] in "0123456789.-" + grid.layout.separator:
        grid.notes += source.unfinished()
