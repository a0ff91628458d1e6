"""A user's file as numbered lines of fields, with errors that say where."""

import codecs
import io
import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property, partial
from pathlib import Path
from typing import Any, BinaryIO

from compute.formats.options import NO_OPTIONS, ReadOptions
from compute.messages import InputError, Message, in_file, unreadable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+")
_START_BYTES, _OPENING_LINES, _STRAY_NULS = 65_536, 400, 8
# What Excel saves CSV in on Windows, for MS-DOS and for the Macintosh. The first wins a tie.
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_SPANISH_LETTERS = "áéíóúñüÁÉÍÓÚÑ°"


def _mend(code_page: str, error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode(code_page, errors="replace"), error.end


for _code_page in _CODE_PAGES:
    codecs.register_error(f"sismoscopio-{_code_page}", partial(_mend, _code_page))


def encoding_of(start: bytes) -> tuple[str, str]:
    """A codec and its error handler. With no mark, text is UTF-8 where it can be, else in a code page."""
    encoding = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if encoding is None and len(start) >= 4:
        for name, high_bytes in (("utf-16-le", start[1:200:2]), ("utf-16-be", start[:200:2])):
            encoding = name if high_bytes.count(0) > 0.9 * len(high_bytes) else encoding
    return (encoding, "replace") if encoding else ("utf-8", f"sismoscopio-{_code_page_of(start)}")


def _code_page_of(content: bytes) -> str:
    """The one that makes the most Spanish of the bytes that are not UTF-8, unless Windows' makes letters."""
    if content.isascii():
        return _CODE_PAGES[0]
    escaped = content[:_START_BYTES].decode(errors="surrogateescape")
    stray = "".join(re.findall("[\udc80-\udcff]", escaped)).encode(errors="surrogateescape")
    if all("À" <= letter <= "ÿ" for letter in stray.decode(_CODE_PAGES[0], "replace")):
        return _CODE_PAGES[0]
    return max(
        _CODE_PAGES,
        key=lambda name: sum(letter in _SPANISH_LETTERS for letter in stray.decode(name, "replace")),
    )


def tidied(text: str) -> str:
    """With accents joined to their letters, which macOS stores apart, and plain spaces."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\u202f", " ")


def decode(content: bytes) -> str:
    """Text with plain line ends."""
    text = tidied(content.decode(*encoding_of(content)))
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def split_fields(line: str) -> list[str]:
    """Free format as Fortran reads it, except that `1,73` among spaced fields is a decimal."""
    if "," not in line and ";" not in line:
        return line.split()
    fields = line.replace(";", " ").split()
    if len(fields) > 1 and all(_DECIMAL_COMMA.fullmatch(field) for field in fields if "," in field):
        return [field.replace(",", ".") for field in fields]
    return " ".join(fields).replace(",", " ").split()


def as_field(text: str) -> str:
    """Text that `split_fields` gives back in one piece."""
    return "_".join(text.replace(",", " ").replace(";", " ").lstrip("#* ").split())


def to_number(field: str) -> float | None:
    try:
        value = float(field.replace("−", "-"))
    except ValueError:
        return None
    return value if math.isfinite(value) and "_" not in field else None


def full_year(year: int) -> int:
    """Two digits stand for 1950 to 2049."""
    return year if year >= 100 else year + (1900 if year >= 50 else 2000)


def are_numbers(fields: list[str]) -> bool:
    return all(to_number(field) is not None for field in fields)


@dataclass(frozen=True, eq=False)
class Source:
    """A file's name, for messages; its content, or where that is; and how the user said to read it.

    A workbook's sheet is `part_of` the workbook. `folder` holds the folders that it was found in, outermost
    first, and is empty if the user named the file itself.
    """

    name: str
    stored: bytes | Path
    options: ReadOptions = NO_OPTIONS
    folder: tuple[str, ...] = ()
    part_of: "Source | None" = None

    @property
    def base_name(self) -> str:
        return re.split(r"[/\\]", self.name)[-1]

    @property
    def size(self) -> int:
        return len(self.stored) if isinstance(self.stored, bytes) else self.stored.stat().st_size

    def open(self) -> BinaryIO:
        try:
            return io.BytesIO(self.stored) if isinstance(self.stored, bytes) else self.stored.open("rb")
        except OSError as error:
            raise unreadable(self.name, error) from None

    @property
    def content(self) -> bytes:
        with self.open() as file:
            return file.read()

    @cached_property
    def start(self) -> bytes:
        """Enough to recognise a format, so that a large file of another kind is never loaded."""
        with self.open() as file:
            return file.read(_START_BYTES)

    @cached_property
    def opening(self) -> list[str]:
        """The first lines; none if the file is not text."""
        head = self.start[:4096]
        if (
            head.count(0) if encoding_of(head[:200])[0] == "utf-8" else decode(head).count("\0")
        ) > _STRAY_NULS:
            return []
        lines = decode(self.start).split("\n", _OPENING_LINES)
        return lines[:-1] if len(lines) > 1 and len(self.start) == _START_BYTES else lines[:_OPENING_LINES]

    @cached_property
    def text(self) -> str:
        return decode(self.content)

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def head(self) -> list[list[str]]:
        """The fields of the first lines."""
        return [fields for _, fields in _rows(self.opening)]

    def release(self) -> None:
        """Let go of what was loaded: a database may have very many files."""
        for name in ("start", "opening", "text", "lines", "head"):
            vars(self).pop(name, None)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Line numbers and fields, without blank lines and `*` comments. A leading `#` is a field."""
        return _rows(self.lines)

    def error(self, cause: Message, line: int | None = None) -> InputError:
        if line == len(self.lines):
            cause = Message("{cause}. The file stops in this line: it may have been cut short", cause=cause)
        return InputError(in_file(self.name, cause, line))

    def note(self, cause: Message, line: int | None = None) -> Message:
        return in_file(self.name, cause, line)

    def unfinished(self) -> tuple[Message, ...]:
        """A note if the last line has no end, for formats in which a cut number is still a number."""
        if not self.lines[-1].strip():
            return ()
        cause = Message("the file stops without a line end. Check that its last value is whole")
        return (self.note(cause, len(self.lines)),)

    def need(self, fields: list[str], line: int, layout: str) -> None:
        """Insist on a field for each word of `layout`."""
        if len(fields) < layout.count(" ") + 1:
            found = " ".join(fields)[:80]
            raise self.error(
                Message("expected “{layout}” but found “{found}”", layout=layout, found=found), line
            )

    def number(
        self, field: str, line: int, name: str, low: float = -math.inf, high: float = math.inf
    ) -> float:
        value = to_number(field)
        if value is None:
            raise self.error(
                Message("{name} should be a number, not “{value}”", name=name, value=field[:40]), line
            )
        if not low <= value <= high:
            cause = Message(
                "{name} is {value}, outside {low:g} to {high:g}", name=name, value=field, low=low, high=high
            )
            raise self.error(cause, line)
        return value

    def whole(self, field: str, line: int, name: str, low: float = -math.inf, high: float = math.inf) -> int:
        value = self.number(field, line, name, low, high)
        if value != int(value):
            cause = Message("{name} should be a whole number, not “{value}”", name=name, value=field)
            raise self.error(cause, line)
        return int(value)

    def position(self, latitude: str, longitude: str, line: int) -> dict[str, float]:
        east = self.number(longitude, line, "LON", -360, 360)
        return {
            "latitude": self.number(latitude, line, "LAT", -90, 90),
            "longitude": east if abs(east) <= 180 else east - math.copysign(360, east),
        }

    def time(self, fields: list[str], line: int) -> datetime:
        """From year, month, day, hour, minute and seconds. Hour 24 and second 60 roll over."""
        year, month, day = (self.whole(field, line, "DATE", 0, 9998) for field in fields[:3])
        try:
            date = datetime(full_year(year), month, day, tzinfo=UTC)
        except ValueError:
            raise self.error(Message("“{value}” is not a date", value=" ".join(fields[:3])), line) from None
        return date + timedelta(
            hours=self.whole(fields[3], line, "HR", 0, 24),
            minutes=self.whole(fields[4], line, "MN", 0, 60),
            seconds=self.number(fields[5], line, "SC", -60, 120),
        )


def _rows(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(lines, start=1):
        fields = split_fields(line)
        if not fields or fields[0][0] == "*":
            continue
        if fields[0][0] == "#" and len(fields[0]) > 1:
            fields[:1] = ["#", fields[0][1:]]
        yield number, fields
