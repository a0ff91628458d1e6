"""The table of one event's picks, in which the user edits them."""

import re
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd
from dash import Input, State, callback

from compute.formats.text import to_number
from compute.location.study import Study
from compute.messages import InputError, Message
from compute.sequence.picks import (
    edit_of_each,
    editable_picks,
    edited,
    first_arrivals_in_use,
    uses,
    with_edits,
    without_edits,
)
from compute.sequence.tables import DIFFERENCE, PHASES, UNUSED, Sequence, complete
from dashapp.components.actions import button, does, redraw
from dashapp.components.notices import announce
from dashapp.components.tables import column, grid, records
from dashapp.i18n import _, say
from dashapp.scene import Scene

GRID = "picks-table"
_OF_A_STUDY = ["residual_s", "distance_km", "azimuth_deg", "used_weight", "is_outlier", "is_reversed"]
_HEAVIEST = 10


def layout() -> Any:
    editable: dict[str, Any] = {"editable": True, "cellClass": "editable"}
    columns = [
        column("is_on", _("Use"), cellDataType="boolean", editable=True, minWidth=40, flex=0.5),
        column("station", _("Station")),
        column("name", _("Phase"), minWidth=46, flex=0.6),
        column("clock", _("Time (UTC)"), minWidth=100, **editable),
        column("typed_weight", _("Weight"), **editable),
        column("residual_s", _("Residual (s)"), 2),
        column("distance_km", "km", 1, minWidth=48, flex=0.7),
        column("remark", _("Remarks"), flex=2),
    ]
    rules = {
        "focused": "params.data.is_focused",
        "outlier": "params.data.is_outlier",
        "unused": "!params.data.is_on",
    }
    settings = {"singleClickEdit": True, "stopEditingWhenCellsLoseFocus": True, "animateRows": False}
    return grid(GRID, columns, settings, rowData=[], rowClassRules=rules, getRowId="params.data.row")


def of_event(sequence: Sequence, event_id: str, found: Study) -> pd.DataFrame:
    """Its P and S picks as edited, in order of arrival, with what the location made of each."""
    picks = editable_picks(sequence)
    own = (picks["event_id"] == event_id) & picks["phase"].isin(PHASES)
    imported, rows = picks[own], complete("picks", with_edits(sequence).picks[own])
    rows = rows.drop(columns=_OF_A_STUDY, errors="ignore").join(
        (pd.DataFrame() if found.picks is None else found.picks).reindex(columns=_OF_A_STUDY)
    )
    rows = rows.assign(
        is_on=(rows["weight"] > 0) & (uses(rows) != UNUSED),
        is_first=first_arrivals_in_use(rows),
        is_edited=edit_of_each(imported, sequence.edits) >= 0,
        is_listed=rows["station"].isin(sequence.stations["code"]),
        **{flag: rows[flag].eq(True) for flag in ("is_outlier", "is_reversed")},
    )
    # By the imported times, so that a row stays under the pointer as it is edited.
    first_at_station = imported["time"].groupby(imported["station"], observed=True).transform("min")
    order = np.lexsort(
        (
            imported["time"].to_numpy("datetime64[us]"),
            imported["station"].cat.codes,
            first_at_station.to_numpy("datetime64[us]"),
        )
    )
    return rows.assign(is_used=(rows["used_weight"] > 0) & ~rows["is_outlier"]).iloc[order]


def shown(rows: pd.DataFrame, station: str) -> list[dict[str, Any]]:
    remarks = {
        _("edited"): rows["is_edited"],
        _("outlier"): rows["is_outlier"],
        _("S before P"): rows["is_reversed"],
        _("S−P only"): uses(rows) == DIFFERENCE,
        _("repeated"): rows["is_on"] & ~rows["is_first"],
        _("unknown station"): ~rows["is_listed"],
    }
    flags = np.column_stack(list(remarks.values()))
    table = rows[["is_on", "is_outlier", "station", "residual_s", "distance_km"]].assign(
        row=rows.index.astype(str),
        event=rows["event_id"],
        name=rows["phase_name"].fillna(rows["phase"].astype("str")),
        clock=rows["time"].dt.round("ms").dt.strftime("%H:%M:%S.%f").str[:-3],
        typed_weight=rows["weight"].map("{:.3g}".format),
        remark=[", ".join(name for name, holds in zip(remarks, row, strict=True) if holds) for row in flags],
        is_focused=rows["station"] == station,
    )
    # The station that was clicked in another figure comes first.
    return records(table.sort_values("is_focused", ascending=False, kind="stable"))


def _change(sequence: Sequence, cell: dict[str, Any]) -> Sequence:
    row, field, text = (
        int(cell["data"]["row"]),
        cell["colId"],
        str(cell["data"][cell["colId"]] or "").strip().replace(",", "."),
    )
    pick = editable_picks(sequence).reindex([row])
    if pick[["event_id", "station"]].iloc[0].tolist() != [cell["data"]["event"], cell["data"]["station"]]:
        raise InputError(Message("The picks have changed meanwhile. Try again."))
    if field == "clock":
        return edited(sequence, row, time=_time_near(pick["time"].iloc[0], text) if text else None)
    if field == "is_on":
        was_on = pick["weight"].iloc[0] > 0 and uses(pick).iloc[0] != UNUSED
        return edited(sequence, row, weight=None if bool(text) == was_on else float(bool(text)))
    weight = to_number(text)
    if text and not (weight is not None and 0 <= weight <= _HEAVIEST):
        raise InputError(Message("A weight is a number from 0 to {limit}; 1 is full.", limit=_HEAVIEST))
    return edited(sequence, row, weight=weight)


def _time_near(imported: pd.Timestamp, text: str) -> pd.Timestamp:
    """A time of day, on whichever day is nearest; or only the seconds."""
    if not (found := re.fullmatch(r"(?:([01]?\d|2[0-3]):([0-5]?\d):)?(\d{1,2}(?:\.\d*)?)", text)):
        raise InputError(
            Message("“{value}” is not a time of day. Write it like 15:30:43.12.", value=text[:40])
        )
    hour, minute = (imported.hour, imported.minute) if found[1] is None else (int(found[1]), int(found[2]))
    time = imported.floor("D") + pd.Timedelta(
        hours=hour, minutes=minute, microseconds=round(1e6 * float(found[3]))
    )
    return time + (imported - time).round("D")


@callback(Input(GRID, "cellValueChanged"), State("view", "data"), prevent_initial_call=True)
def edit(cells: list[dict[str, Any]] | None, view: dict[str, str]) -> None:
    if not cells:
        return
    try:
        Scene.of(view).project.revised("pick", lambda sequence: reduce(_change, cells, sequence))
    except InputError as error:
        announce(say(error.message), kind="error")
    redraw()


def undo_buttons(scene: Scene, event_id: str) -> list[Any]:
    can_undo = scene.project.manifest.get("last_change") in ("pick", "channel")
    reset = button(_("Reset"), "reset-picks", event_id, title=_("Go back to the imported picks"))
    return [button(_("Undo"), "undo-edit", scene.project.last_change)] * can_undo + [reset] * bool(
        (scene.sequence.edits["event_id"] == event_id).any()
    )


@does("undo-edit")
def undo(view: dict[str, str], change: str) -> None:
    Scene.of(view).project.undone(change)
    redraw()


@does("reset-picks")
def reset(view: dict[str, str], event_id: str) -> None:
    Scene.of(view).project.revised("pick", lambda sequence: without_edits(sequence, event_id))
    redraw()
