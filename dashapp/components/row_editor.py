"""An editable table for a parameter that is a list of rows, with presets to start from."""

from collections.abc import Iterable, Mapping
from typing import Any

from dash import MATCH, ClientsideFunction, Input, Output, State, clientside_callback, dcc, html

from compute.parameters import Parameters
from dashapp.components.controls import dropdown, field
from dashapp.components.form import number_text
from dashapp.components.tables import column, grid
from dashapp.i18n import _

EDITED = "edited"
Preset = tuple[str, Iterable[Parameters]]


def part(name: Any, which: str) -> dict[str, Any]:
    return {"editor": name, "part": which}


def preset_chooser(name: str, label: str, presets: Mapping[str, Preset], chosen: str) -> html.Label:
    choices = {key: title for key, (title, _rows) in presets.items()} | {EDITED: _("Edited")}
    return field(label, dropdown(part(name, "preset"), choices, chosen))


def matching(presets: Mapping[str, Preset], rows: Any, blank: str) -> str:
    """The preset that has these rows; `blank` if there are none."""
    if rows is None:
        return blank
    return next(
        (name for name, (_title, known) in presets.items() if known == rows and name != blank), EDITED
    )


def editor(
    name: str, title: str, row: type[Parameters], presets: Mapping[str, Preset], rows: Iterable[Parameters]
) -> html.Section:
    columns = [
        column(
            key,
            _(declared.label) + (f" ({declared.unit})" if declared.unit else ""),
            headerTooltip=_(declared.help),
            editable=True,
            sortable=False,
            type="rightAligned",
        )
        for key, declared in row.declarations().items()
    ]
    settings = {
        "singleClickEdit": True,
        "stopEditingWhenCellsLoseFocus": True,
        "tooltipShowDelay": 300,
        "rowSelection": {"mode": "singleRow", "checkboxes": False, "enableClickSelection": True},
    }
    buttons = [
        html.Button(
            _("Add a row"),
            id=part(name, "add"),
            className="button",
            title=_("Copy the marked row, or the last"),
        ),
        html.Button(
            _("Remove"),
            id=part(name, "remove"),
            className="button",
            title=_("Remove the marked row, or the last"),
        ),
    ]
    return html.Section(
        [
            html.Header(
                [html.H2(title), html.Span(_("Click a cell to edit it."), className="small"), *buttons]
            ),
            grid(part(name, "grid"), columns, settings, rowData=_as_text(rows)),
            dcc.Store(
                id=part(name, "presets"),
                data={key: _as_text(rows) for key, (_title, rows) in presets.items()},
            ),
        ],
        id=f"{name}-editor",
        className="editor",
    )


def editor_state(name: str) -> list[State]:
    """The preset chosen, and the rows."""
    return [
        State(part(name, which), prop, allow_optional=True)
        for which, prop in (("preset", "value"), ("grid", "rowData"))
    ]


def _as_text(rows: Iterable[Parameters]) -> list[dict[str, str]]:
    return [{name: number_text(value) for name, value in row} for row in rows]


clientside_callback(
    ClientsideFunction("forms", "editRows"),
    Output(part(MATCH, "grid"), "rowData"),
    Output(part(MATCH, "preset"), "value"),
    Input(part(MATCH, "preset"), "value"),
    Input(part(MATCH, "add"), "n_clicks"),
    Input(part(MATCH, "remove"), "n_clicks"),
    Input(part(MATCH, "grid"), "cellValueChanged"),
    State(part(MATCH, "grid"), "rowData"),
    State(part(MATCH, "grid"), "id"),
    State(part(MATCH, "presets"), "data"),
    prevent_initial_call=True,
)
