"""Graphs. `figures.js` gives each the behaviour that its figure's `layout.meta` asks for."""

from typing import Any

from dash import MATCH, ClientsideFunction, Input, Output, callback, clientside_callback, dcc, html

from dashapp import basemap
from dashapp.access import for_readers
from dashapp.components.controls import data_attributes
from dashapp.figures.backdrop import backdrop
from dashapp.figures.style import BLANK
from dashapp.i18n import _, language


def graph(component_id: Any, *buttons: str, **config: Any) -> html.Div:
    config = {
        "displaylogo": False,
        "showSendToCloud": False,  # that button uploads the user's data
        "showTips": False,
        "scrollZoom": True,
        "doubleClick": "reset",
        "modeBarButtons": [list(buttons)] if buttons else False,
        "displayModeBar": "hover" if buttons else False,
        "locale": language.get(),
        "locales": {language.get(): _plotly_locale()},
        **config,
    }
    plot = dcc.Graph(id=component_id, figure=BLANK, config=config, responsive=True, className="graph")  # type: ignore[arg-type]
    savers = [
        html.Button(
            kind.upper(), title=_("Save this figure"), **data_attributes(action="save-figure", kind=kind)
        )
        for kind in ("png", "svg")
    ]
    savers.append(
        html.Button(
            _("Pin"), title=_("Pin this figure to the briefing"), **data_attributes(action="pin-figure")
        )
    )
    return html.Div([plot, html.Div(savers, className="savers")], className="figure")


def event_graph(name: str, *more: str, selects: bool = True, **config: Any) -> html.Div:
    """Send figures to `figure_of(name)`: the browser adds the user's zoom, and a map's backdrop."""
    stores = [dcc.Store(id=_part(name, part)) for part in ("figure", "window", "backdrop")]
    buttons = [*["lasso2d", "select2d"] * selects, "pan2d", "zoom2d", *more, "resetScale2d"]
    plot = graph(_part(name, "graph"), *buttons, doubleClick=False, **config)
    return html.Div([plot, *stores], id=name, className="event-graph")


def figure_of(name: str) -> Output:
    return Output(_part(name, "figure"), "data")


def _part(name: Any, part: str) -> dict[str, Any]:
    return {"events": name, "part": part}


def _plotly_locale() -> dict[str, Any]:
    dictionary = {
        "Lasso Select": _("Select with a lasso"),
        "Box Select": _("Select with a box"),
        "Pan": _("Pan"),
        "Zoom": _("Zoom"),
        "Reset axes": _("Reset the view"),
        "Reset camera to default": _("Reset the view"),
        "Turntable rotation": _("Rotate"),
        "Draw line": _("Draw a section"),
    }
    months = _("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec").split()
    return {"dictionary": dictionary, "format": {"shortMonths": months, "decimal": ".", "thousands": ","}}


@callback(
    Output(_part(MATCH, "backdrop"), "data"),
    Input(_part(MATCH, "window"), "data"),
    prevent_initial_call=True,
)
@for_readers
def draw_backdrop(window: dict[str, float]) -> dict[str, Any]:
    return backdrop(basemap.Window(**window))


clientside_callback(
    ClientsideFunction("figures", "compose"),
    Output(_part(MATCH, "graph"), "figure"),
    Input(_part(MATCH, "figure"), "data"),
    Input(_part(MATCH, "backdrop"), "data"),
    prevent_initial_call=True,
)
