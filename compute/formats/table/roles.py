"""Which column has which role: by its heading, or failing that by its cells and its neighbours."""

import re

from compute.formats.table.headings import Heading, heading

# Only in a table that has a station's P and S in one row.
BY_PHASE = ("p_weight", "s_weight", "p_residual_s", "s_residual_s")
_CLOCK_WORDS = ("hora", "time", "tiempo")


def assign_roles(
    headings: list[str], sample: list[list[str]], wanted: tuple[str, ...], chosen: dict[int, str]
) -> dict[str, int]:
    """The `wanted` roles claim columns in their order, after the user's `chosen` ones."""
    columns = _Columns(headings, sample, chosen, wanted)
    for angle in ("latitude", "longitude"):
        if f"{angle}_minutes" in wanted:
            _claim_parts_of_angle(columns, angle)
    for role in wanted:
        if role == "date":
            _claim_times(columns)
        elif role == "millisecond":
            # A column of Ms has no such values.
            counts = [
                column
                for column in columns.candidates("ms")
                if columns.all_are(column, r"\d{1,3}") and columns.any_is(column, r"\d\d+")
            ]
            columns.claim(role, columns.candidates(role) + counts)
        elif role == "magnitude_type":
            columns.claim(role, columns.candidates(role))
            _claim_magnitudes(columns)
        elif role in ("month", "day", *BY_PHASE):
            columns.claim(
                role, columns.candidates(role) * (("p_time" if role in BY_PHASE else "year") in columns.roles)
            )
        elif role not in ("time", "hour"):
            columns.claim(role, columns.candidates(role))
    return columns.roles


class _Columns:
    def __init__(
        self, headings: list[str], sample: list[list[str]], chosen: dict[int, str], wanted: tuple[str, ...]
    ) -> None:
        self.sample = sample
        self.roles = {role: column for column, role in chosen.items() if role in wanted}
        self.free = {column: heading(text) for column, text in enumerate(headings) if column not in chosen}

    def claim(self, role: str, columns: list[int]) -> None:
        if columns and role not in self.roles:
            self.roles[role] = columns[0]
            del self.free[columns[0]]

    def candidates(self, role: str) -> list[int]:
        """The surest first; of two columns of hours, the one with minutes in it."""
        ranks = {
            column: rank for column, found in self.free.items() if (rank := found.rank(role)) is not None
        }
        return sorted(
            ranks, key=lambda column: (role == "time" and not self.any_is(column, ".*:.*"), ranks[column])
        )

    def any_is(self, column: int, pattern: str) -> bool:
        return any(re.fullmatch(pattern, row[column]) for row in self.sample)

    def all_are(self, column: int, pattern: str) -> bool:
        """Blanks apart."""
        return self.any_is(column, pattern) and all(
            re.fullmatch(f"({pattern})?", row[column]) for row in self.sample
        )


def _claim_parts_of_angle(columns: _Columns, angle: str) -> None:
    """Whole degrees may be followed by columns of minutes and seconds, under any such heading."""
    columns.claim(angle, columns.candidates(angle))
    if angle not in columns.roles or not columns.all_are(columns.roles[angle], r"[-+]?\d+(\.0*)?°?"):
        return
    for step, (part, starts) in enumerate((("minutes", ("min",)), ("seconds", ("seg", "sec"))), start=1):
        column = columns.roles[angle] + step
        if column in columns.free and any(word.startswith(starts) for word in columns.free[column].words):
            columns.claim(f"{angle}_{part}", [column])


def _claim_times(columns: _Columns) -> None:
    hours = columns.candidates("hour")
    columns.claim(
        "hour", hours * bool(columns.candidates("minute") and hours and not columns.any_is(hours[0], ".*:.*"))
    )
    # Such as "Hora de Chile", whose zone must then be asked for.
    clocks = columns.candidates("time") or [
        column
        for column, found in columns.free.items()
        if found.words[:1] and found.words[0] in _CLOCK_WORDS and columns.any_is(column, r".*\d:\d\d.*")
    ]
    for role, found in _by_zone(columns.candidates("date"), clocks, columns.free, columns.roles).items():
        columns.claim(role, found)


def _by_zone(
    dates: list[int], times: list[int], free: dict[int, Heading], roles: dict[str, int]
) -> dict[str, list[int]]:
    """A date and a time of one zone, UTC if it has both; and the local ones, to fill its gaps."""
    if "date" in roles or "time" in roles:
        return {"date": dates, "time": times}
    in_utc = {column for column in (*dates, *times) if "utc" in free[column].marks}
    utc, other = (
        {
            "date": [column for column in dates if (column in in_utc) == wanted],
            "time": [column for column in times if (column in in_utc) == wanted],
        }
        for wanted in (True, False)
    )
    if all(utc.values()):
        return utc | {f"local_{role}": columns for role, columns in other.items() if all(other.values())}
    stamps = [
        column for column in (*utc["time"], *utc["date"]) if free[column].key not in ("hora", "fecha", "date")
    ]
    if all(other.values()) and not stamps:
        return other
    return {role: utc[role] + other[role] for role in utc}


def _claim_magnitudes(columns: _Columns) -> None:
    """A "type" may be the magnitude's, by its cells. Further pairs become `magnitude_2`, and so on."""
    kinds = [
        column
        for column in sorted({*columns.candidates("event_type"), *columns.candidates("magnitude_type")})
        if columns.all_are(column, r"[Mm]\w{0,4}")
    ]
    if "magnitude_type" not in columns.roles and kinds:
        columns.claim("magnitude_type", [kinds.pop(0)])
    for number, (size, kind) in enumerate(zip(columns.candidates("magnitude"), kinds, strict=False), start=2):
        if abs(size - kind) == 1:
            columns.claim(f"magnitude_{number}", [size])
            columns.claim(f"magnitude_type_{number}", [kind])
