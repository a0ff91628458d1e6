"""Tables. AG Grid shows every value as text, whatever it holds."""

from collections.abc import Mapping
from typing import Any

import dash_ag_grid
import pandas as pd
from dash import html

from dashapp.i18n import _

_THEME = (
    "themeQuartz.withParams({fontFamily: 'inherit', fontSize: 12, headerFontSize: 12, spacing: 4,"
    " cellHorizontalPadding: 6, accentColor: '#0b6a8a', headerColumnResizeHandleColor: 'transparent',"
    " wrapperBorder: false, wrapperBorderRadius: 0})"
)


def grid(
    component_id: Any, columns: list[dict[str, Any]], settings: Mapping[str, Any] = {}, **more: Any
) -> Any:
    texts = {"noRowsToShow": _("No rows"), "loadingOoo": _("Loading…")}
    return dash_ag_grid.AgGrid(
        id=component_id,
        columnDefs=columns,
        defaultColDef={
            "flex": 1,
            "minWidth": 60,
            "cellDataType": False,
            "wrapHeaderText": True,
            "autoHeaderHeight": True,
        },
        dashGridOptions={
            "theme": {"function": _THEME},
            "localeText": texts,
            "rowHeight": 26,
            "suppressMovableColumns": True,
            **settings,
        },
        className="grid",
        style={"height": None},
        **more,
    )


def column(name: str, title: str, decimals: int | None = None, **more: Any) -> dict[str, Any]:
    """A column of numbers if it has `decimals`, else of text."""
    more["minWidth"] = max(more.get("minWidth", 60), 7 * max(map(len, title.split())) + 14)  # no broken words
    if decimals is None:
        return {"field": name, "headerName": title, **more}
    shown = {"function": f"params.value == null ? '' : d3.format(',.{decimals}f')(params.value)"}
    return {"field": name, "headerName": title, "type": "rightAligned", "valueFormatter": shown, **more}


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    if "time" in table:
        table = table.assign(time=table["time"].dt.strftime("%Y-%m-%d %H:%M:%S"))
    return list(table.astype(object).where(table.notna(), None).to_dict("records"))


def facts(rows: Mapping[str, Any]) -> html.Dl:
    """Names and values; those without a value are left out."""
    return html.Dl(
        [part for name, value in rows.items() if value for part in (html.Dt(name), html.Dd(value))],
        className="facts",
    )


def plain_table(headings: list[Any], *bodies: list[list[Any]]) -> html.Table:
    """A few rows, which may hold buttons. A rule parts the bodies."""
    head = html.Thead(html.Tr([html.Th(heading) for heading in headings]))
    groups = [html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in body]) for body in bodies]
    return html.Table([head, *groups], className="plain")
