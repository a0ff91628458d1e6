"""An Excel workbook's sheets, each as a table of its own."""

import csv
import io
import warnings
import zipfile
import zlib
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

from compute.formats.text import Source
from compute.messages import Message

MOST_COLUMNS, MOST_ROWS = 256, 1_048_576


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def sheets(source: Source, archive: zipfile.ZipFile) -> list[Source]:
    """As CSV, a line for each row, so that a line's number is the row's. Formulas give their saved values."""
    import openpyxl  # slow to import

    try:
        for name in archive.namelist():
            with archive.open(name) as part:
                if b"<!DOCTYPE" in part.read(65_536).replace(b"\0", b""):
                    raise source.error(
                        Message(
                            "it has a DOCTYPE, which these formats do not use and which is not safe to follow"
                        )
                    )
        with source.open() as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            texts = {sheet.title: _as_csv(sheet, source) for sheet in book.worksheets}
    except (
        ArithmeticError,
        AttributeError,
        EOFError,
        LookupError,
        OSError,
        RuntimeError,
        SyntaxError,
        TypeError,
        zipfile.BadZipFile,
        zlib.error,
    ):
        raise source.error(
            Message("the workbook is damaged. Open it in a spreadsheet and save it again")
        ) from None
    filled = {title: text for title, text in texts.items() if text.strip()}
    if not filled:
        raise source.error(Message("the file is empty"))
    return [
        replace(
            source,
            name=f"{source.name} [{title}]" if len(filled) > 1 else source.name,
            stored=text.encode(),
            part_of=source,
        )
        for title, text in filled.items()
    ]


def _as_csv(sheet: Any, source: Source) -> str:
    sheet.reset_dimensions()  # some programs state a wrong size
    rows = []
    try:
        for cells in sheet.iter_rows(values_only=True):
            row = [_as_text(value) for value in cells[: MOST_COLUMNS + 1]]
            while row and not row[-1]:
                row.pop()
            rows.append(row)
            if len(row) > MOST_COLUMNS or len(rows) > MOST_ROWS:
                break
    except ValueError:
        raise TypeError from None
    width = max(map(len, rows), default=0)
    if width > MOST_COLUMNS or len(rows) > MOST_ROWS:
        raise source.error(
            Message(
                "a sheet may have {columns} columns and {rows:,} rows", columns=MOST_COLUMNS, rows=MOST_ROWS
            )
        )
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(row and row + [""] * (width - len(row)) for row in rows)
    return text.getvalue()


def _as_text(value: Any) -> str:
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat()
    if isinstance(value, timedelta):
        return (datetime.min + value % timedelta(days=1)).time().isoformat()
    if isinstance(value, date | time):
        return value.isoformat()
    return "" if value is None else " ".join(str(value).split())
