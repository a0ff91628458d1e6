"""What every analysis reports on its way, and returns at its end."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from compute.messages import Message


@dataclass(frozen=True)
class Update:
    """News of a running analysis. `row` is a new line of its history, if it keeps one."""

    fraction: float
    message: Message
    row: Mapping[str, Any] | None = None


Progress = Callable[[Update], None]


def silent(update: Update) -> None:
    """Take no notice of progress."""


@dataclass(frozen=True)
class Result:
    """Tables, a summary that is plain JSON, and what the user should know before trusting them."""

    tables: Mapping[str, pd.DataFrame]
    summary: Mapping[str, Any]
    warnings: tuple[Message, ...] = field(default=())
