"""Mechanisms for GMT: `gmt meca -Sa`."""

import pandas as pd

from compute.formats.text import as_field
from compute.messages import InputError, Message
from compute.sequence.tables import Sequence, located

_COLUMNS = ["longitude", "latitude", "depth_km", "strike", "dip", "rake", "magnitude"]


def _placed(sequence: Sequence) -> pd.DataFrame:
    events, planes = sequence.events, sequence.mechanisms.drop_duplicates("event_id")
    known = events.loc[located(events), ["id", "longitude", "latitude", "depth_km", "magnitude"]].dropna()
    return known.merge(planes[["event_id", "strike", "dip", "rake"]], left_on="id", right_on="event_id")


def write(sequence: Sequence) -> str:
    rows = _placed(sequence)
    if rows.empty:
        raise InputError(Message("No event has a mechanism, a hypocentre and a magnitude."))
    lines = ["# SYNTHETIC"] * sequence.synthetic + [
        "# " + " ".join([*_COLUMNS, "plot_lon", "plot_lat", "id"])
    ]
    lines += [
        "{:.5f} {:.5f} {:.2f} {:.0f} {:.0f} {:.0f} {:.2f} 0 0 ".format(*values) + as_field(name)
        for values, name in zip(rows[_COLUMNS].to_numpy(), rows["id"], strict=True)
    ]
    return "\n".join(lines) + "\n"


def losses(sequence: Sequence) -> list[Message]:
    count = sequence.mechanisms["event_id"].nunique() - len(_placed(sequence))
    lost = Message(
        "Mechanisms left out, because they have no hypocentre or magnitude: {count:,}.", count=count
    )
    return [lost] * bool(count)
