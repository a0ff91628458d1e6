"""The files of a project: JSON records, and tables named by their content."""

import json
import shutil
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd

from compute.atomic import new_file, write_file
from compute.formats.project import as_json, digest
from compute.formats.recordings import digest_of_file
from compute.formats.text import Source
from compute.messages import InputError, Message, in_file


def digest_of(value: Any) -> str:
    return digest(json.dumps(value, sort_keys=True).encode())


def write_record(path: Path, record: Mapping[str, Any]) -> None:
    write_file(path, as_json(record))


def read_record(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, TypeError, ValueError):
        raise damaged(path) from None


def store(folder: Path, content: bytes, ending: str = "") -> str:
    """Keep content under its digest, which is returned. What is stored never changes."""
    name = digest(content)
    folder.mkdir(exist_ok=True)
    if not (folder / f"{name}{ending}").exists():
        write_file(folder / f"{name}{ending}", content)
    return name


def store_file(folder: Path, source: Source) -> str:
    """As `store`, without holding the file in memory."""
    name = digest_of_file(source)
    folder.mkdir(exist_ok=True)
    if not (folder / name).exists():
        with source.open() as original, new_file(folder / name) as copy:
            shutil.copyfileobj(original, copy)
    return name


def store_table(folder: Path, table: pd.DataFrame) -> str:
    return store(folder, table.to_parquet(index=False), ".parquet")


def load_table(folder: Path, name: str) -> pd.DataFrame:
    return _load_table(folder / f"{name}.parquet").copy(deep=False)


@lru_cache(maxsize=48)
def _load_table(path: Path) -> pd.DataFrame:
    try:
        return pd.read_parquet(path)
    except (OSError, ValueError):
        raise damaged(path) from None


def damaged(path: Path) -> InputError:
    cause = Message("this part of the project is missing or damaged. Restore it from a backup")
    return InputError(in_file(f"{path.parent.name}/{path.name}", cause))
