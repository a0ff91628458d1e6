"""Ids for events that came with none, or with one that is taken."""

from collections.abc import Iterable

import numpy as np

MADE_UP = r"\d{8}T\d{6}(?:-\d+)?|event(?:-\d+)?"


def from_times(times: np.ndarray) -> list[str]:
    """Such as 20170908T044917. They are not yet unique."""
    return [
        "event" if text == "NaT" else text.replace("-", "").replace(":", "")
        for text in np.datetime_as_string(times, "s").tolist()
    ]


def unique(ids: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """An id that is taken, or came before, gets -2, -3, and so on."""
    wanted, given = list(ids), set(taken)
    reserved, last, result = given | set(wanted), dict[str, int](), []
    for name in wanted:
        free = name
        while free in given or (free != name and free in reserved):
            last[name] = last.get(name, 1) + 1
            free = f"{name}-{last[name]}"
        given.add(free)
        result.append(free)
    return result
