"""A time as a user types it."""

from datetime import datetime

import pandas as pd

from compute.messages import InputError, Message


def typed_time(text: str, padding: str = "") -> pd.Timestamp:
    """UTC, unless it names its offset. The `padding` completes it, and stays out of the error."""
    try:
        time = pd.Timestamp(datetime.fromisoformat(text.strip() + padding))
    except ValueError:
        raise InputError(
            Message("“{value}” is not a time. Write it like 2020-08-17 15:30.", value=text[:40])
        ) from None
    return time.tz_convert("UTC") if time.tzinfo else time.tz_localize("UTC")
