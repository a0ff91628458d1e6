"""Find a table in a file: its separator, its row of headings, each column's role, and what it lists."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from compute.formats.table.headings import MAGNITUDE_COLUMNS, ROLES, heading, is_size_of_source
from compute.formats.table.roles import BY_PHASE, assign_roles
from compute.formats.text import Source
from compute.messages import Message
from compute.sequence.tables import COLUMNS, OPTIONAL

SPACES = " "
OTHER = "other"
_SEPARATORS = (",", ";", "\t", "|", SPACES)
_SEARCHED_LINES, _SAMPLE_ROWS = 60, 20
_TITLE_LINES = 8
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^\s)\]]*[)\]])?)')
WHEN = ("date", "time", "year", "month", "day", "minute", "hour", "second")
_WHERE = ("latitude", "longitude")
_IN_PARTS = tuple(f"{angle}_{part}" for part in ("minutes", "seconds", "side") for angle in _WHERE)
_OF_THE_CLOCK = ("millisecond", "half_day", "zone")
_MEASURED = ("amplitude", "kind", "unit", "period_s", "duration_s")


def _roles(*names: str) -> tuple[str, ...]:
    return tuple(name for name in dict.fromkeys(names) if name in ROLES)


# The roles that each kind of table has, in the order in which they claim columns.
ROLES_OF = {
    "events": (
        *_roles("id", *WHEN, *_OF_THE_CLOCK, *COLUMNS["events"], *OPTIONAL["events"], "cluster", "synthetic"),
        *_roles(*COLUMNS["mechanisms"], *OPTIONAL["mechanisms"], *_IN_PARTS),
        *MAGNITUDE_COLUMNS,
    ),
    "stations": _roles(
        "station",
        *COLUMNS["stations"],
        *OPTIONAL["stations"],
        *_IN_PARTS,
        "start",
        "channel",
        "id",
        "synthetic",
    ),
    "picks": _roles(
        "id",
        "p_time",
        "s_time",
        *BY_PHASE,
        *WHEN,
        *_OF_THE_CLOCK,
        *COLUMNS["picks"],
        *OPTIONAL["picks"],
        *_MEASURED,
        "synthetic",
    ),
    "amplitudes": _roles(
        "id", "station", "network", "channel", "date", "time", *_MEASURED, "distance_km", "synthetic"
    ),
    "polarities": _roles(
        "id", "takeoff", *COLUMNS["polarities"], *OPTIONAL["polarities"], "ratio", "synthetic"
    ),
    "layers": (
        "top_km",
        "thickness_km",
        "vp_km_s",
        "vs_km_s",
        "vp_vs",
        "gradient_per_s",
        "density_g_cm3",
        "qp",
        "qs",
        "model",
    ),
    "places": ("name", *_WHERE),
    "measures": (
        *_roles(
            "id",
            "depth_km",
            "magnitude",
            "magnitude_type",
            "magnitude_error",
            "m0_nm",
            "event_type",
            "synthetic",
        ),
        *MAGNITUDE_COLUMNS,
    ),
}


@dataclass(frozen=True)
class Layout:
    """`roles` gives each role's column. `kind` is None if the roles make no table that we know.

    `line` is that of the headings, or the one before the data if there are none.
    """

    separator: str
    line: int
    headings: list[str]
    sample: list[list[str]]
    roles: dict[str, int]
    kind: str | None

    @property
    def format(self) -> str | None:
        keys = [heading(text).key for text in self.headings]
        if self.kind == "events" and "referencialocalizacion" in keys and "fecha" in keys:
            return "ssn"
        if self.kind == "events" and {"magtype", "nst", "net", "updated"} <= set(keys):
            return "comcat-csv"
        if self.separator == "|" and self.kind == "events" and "eventid" in keys:
            return "fdsn-events"
        if self.separator == "|" and self.kind == "stations" and keys[:2] == ["network", "station"]:
            return "fdsn-stations"
        return self.kind and f"{self.kind}-table"


_found: WeakKeyDictionary[Source, Layout | None] = WeakKeyDictionary()


def layout_of(source: Source) -> Layout | None:
    """None if the file is nothing like a table."""
    if source not in _found:
        layouts = [layout for separator in _SEPARATORS if (layout := _with_separator(source, separator))]
        _found[source] = max(layouts, key=_merit, default=None)
    return _found[source]


def layout_from(source: Source, headings: list[str], sample: list[list[str]]) -> Layout:
    """Of a table that another format holds."""
    return _with_roles(Layout(",", 0, headings, sample, {}, None), source)


def split_rows(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row, with the number of the line in which it ends."""
    if separator == SPACES:
        for number, line in enumerate(lines, start=1):
            yield number, [quoted or bare for quoted, bare in _SPACED_CELL.findall(line.lstrip("#%"))]
        return
    if separator == "|":
        # FDSN's text has no quoting, so a lone quote is a letter.
        for number, line in enumerate(lines, start=1):
            cells = [cell.strip() for cell in line.split("|")]
            yield number, [cell[1:-1] if cell[:1] == cell[-1:] == '"' else cell for cell in cells]
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    for cells in reader:
        yield reader.line_num, cells


def what_is_missing(layout: Layout) -> Message:
    listed = ", ".join(filter(None, layout.headings))[:160]
    return Message(
        "its columns ({headings}) are not recognised. Events need a time, a latitude and a longitude; "
        "stations "
        "a code, a latitude and a longitude; picks a station, a phase and a time; layers a top and a Vp",
        headings=listed,
    )


def _merit(layout: Layout) -> tuple[bool, int, bool, int]:
    return layout.kind is not None, len(layout.roles), layout.separator != SPACES, len(layout.headings)


def _with_separator(source: Source, separator: str) -> Layout | None:
    lines = source.opening[: _SEARCHED_LINES + _SAMPLE_ROWS]
    if not lines or lines[0].lstrip().startswith(("{", "<", "MODEL.01")):
        return None
    # Line by line, so that a stray quote in a title swallows nothing.
    rows = [[cell.strip() for cell in next(split_rows([line], separator))[1]] for line in lines]
    widths = Counter(len(row) for row in rows if len(row) > 1 and any(map(is_numeric, row)))
    width = widths.most_common(1)[0][0] if widths else 0
    named = {heading(item.partition("=")[2]).key for item in source.options.columns}

    def known(row: list[str]) -> int:
        if (
            any(map(is_numeric, row))
            or row[:1] == ["*"]
            or (separator == SPACES and width and abs(len(row) - width) > 1)
        ):
            return 0
        return len(
            {
                key
                for cell in row
                if heading(cell).is_known or heading(cell).key in named
                for key in [heading(cell).key]
            }
        )

    # A program's printout has headings parted by spaces too, but further down.
    searched = _SEARCHED_LINES // 4 if separator == SPACES else _SEARCHED_LINES
    at = max(range(min(len(rows), searched)), key=lambda index: known(rows[index]))
    if known(rows[at]) < 2:
        full = [index for index, row in enumerate(rows) if len(row) == width and sum(map(bool, row)) > 1]
        if not full or widths[width] < 0.5 * sum(map(any, rows)):
            return None
        at = full[0]
    headings, line = rows[at], at + 1
    if any(map(is_numeric, headings)):
        headings, line = [str(number + 1) for number in range(width)], at
    elif at + 1 < len(rows) and _is_units(rows[at + 1], headings):
        headings = [
            f"{name} ({unit})" if unit else name for name, unit in zip(headings, rows[at + 1], strict=True)
        ]
        line += 1
    sample = [row for row in rows[line:] if sum(map(bool, row)) > 1][:_SAMPLE_ROWS]
    sample = [(row + [""] * len(headings))[: len(headings)] for row in sample]
    return _with_roles(Layout(separator, line, headings, sample, {}, None), source)


def is_numeric(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?\d[\d.,:/ T-]*(Z|[eE][-+]?\d+)?|[-+]?\.\d+", cell))


def _is_units(row: list[str], headings: list[str]) -> bool:
    return (
        len(row) == len(headings)
        and any(row)
        and not any(len(cell) > 20 or re.search(r"\d", cell) for cell in row)
    )


def _with_roles(layout: Layout, source: Source) -> Layout:
    chosen = _chosen(layout, source)
    tried = {
        kind: assign_roles(layout.headings, layout.sample, roles, chosen) for kind, roles in ROLES_OF.items()
    }
    kind = next((kind for kind in _IS if _IS[kind](tried[kind], tried)), None)
    if source.options.measures or (kind is None and _is_of_measures(layout, tried)):
        kind = "measures"
    roles = (
        tried[kind]
        if kind
        else max(tried.values(), key=len) | {role: column for column, role in chosen.items() if role != OTHER}
    )
    return replace(layout, roles=roles, kind=kind)


def _is_of_measures(layout: Layout, tried: dict[str, dict[str, int]]) -> bool:
    """Sizes with no time or place. With a part of those, it is a catalogue with unknown headings."""
    own = tried["measures"]
    # One far down in a text is an illustration.
    if layout.line > _TITLE_LINES or layout.separator == "|":
        return False
    sizes = len({"magnitude", "m0_nm", *MAGNITUDE_COLUMNS} & set(own))
    sizes += sum(
        is_size_of_source(text) for column, text in enumerate(layout.headings) if column not in own.values()
    )
    return sizes + ("id" in own) >= 2 and not (
        {*_WHERE, *WHEN} & set(tried["events"]) or "station" in tried["stations"]
    )


def _dated(roles: dict[str, int]) -> bool:
    return bool({"date", "time", "year"} & set(roles))


def _placed(roles: dict[str, int]) -> bool:
    return all(role in roles for role in _WHERE)


def _sized(roles: dict[str, int]) -> bool:
    return bool({"magnitude", *MAGNITUDE_COLUMNS} & set(roles))


# Tried in this order. Each is given its own roles, and those of every kind.
_IS = {
    "picks": lambda own, _all: "station" in own and (("phase" in own and _dated(own)) or "p_time" in own),
    "polarities": lambda own, _all: (
        "polarity" in own
        and (
            {"id", "station"} <= set(own)
            or ("azimuth_deg" in own and bool({"takeoff", "takeoff_deg"} & set(own)))
        )
    ),
    "amplitudes": lambda own, every: (
        {"id", "station"} <= set(own)
        and ("amplitude" in own or "duration_s" in own)
        and not _placed(every["events"])
    ),
    "events": lambda own, every: (
        _placed(own) and _dated(own) and (_sized(own) or "station" not in every["stations"] or "time" in own)
    ),
    "stations": lambda own, every: (
        _placed(own)
        and not _sized(every["events"])
        and ("station" in own or ("elevation_m" in own and ("id" in own or "name" in own)))
    ),
    "layers": lambda own, every: (
        "vp_km_s" in own and ("top_km" in own or "thickness_km" in own) and not _placed(every["events"])
    ),
    "places": lambda own, every: _placed(own) and "name" in own and not _sized(every["events"]),
}


def _chosen(layout: Layout, source: Source) -> dict[int, str]:
    """The user's roles, by column."""
    chosen: dict[int, str] = {}
    for item in source.options.columns:
        asked, _equals, name = (part.strip() for part in item.partition("="))
        role = (
            asked
            if asked in (*ROLES, *MAGNITUDE_COLUMNS, OTHER)
            else next((role for role in ROLES if heading(asked).rank(role) is not None), None)
        )
        if role is None:
            roles = ", ".join([*(role for role, about in ROLES.items() if about.label), OTHER])
            raise source.error(Message("“{value}” is not one of {names}", value=asked[:40], names=roles))
        matches = [
            column
            for column, text in enumerate(layout.headings)
            if heading(text).words == heading(name).words
        ]
        if name.isdecimal() and 0 < int(name) <= len(layout.headings):
            matches = [int(name) - 1]
        chosen |= dict.fromkeys(matches[:1], role)
    return chosen
