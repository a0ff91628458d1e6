"""What surrounds every page: the top bar, the side rail, notices and the job bar."""

from typing import Any

import flask
from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, dcc, html

from compute.messages import InputError
from dashapp.access import for_readers, is_reader
from dashapp.components import job_bar, notices, top_bar, uploads
from dashapp.components.controls import data_attributes
from dashapp.components.notices import empty_state
from dashapp.figures.style import BLANK
from dashapp.i18n import _, say
from dashapp.pages import PAGES


def layout() -> html.Div:
    """`view` mirrors the URL, `page-key` changes when the page must be built anew, and `go` and `arrive` let
    the server change the URL: see `view.js`.
    """
    rail = [
        html.A(
            [html.Span(className=f"rail-icon icon-{name}"), _(page.title)],
            href=f"/{name}",
            **data_attributes(page=name),
        )
        for name, page in PAGES.items()
    ]
    return html.Div(
        id="shell",
        **data_attributes(role="reader" if is_reader.get() else "editor"),
        children=[
            dcc.Store(id="view"),
            dcc.Store(id="page-key"),
            dcc.Store(id="go"),
            dcc.Store(id="arrive"),
            dcc.Store(id="redraw"),
            dcc.Store(id="plot-click"),
            dcc.Store(id="pinned"),
            dcc.Download(id="download"),
            dcc.Interval(id="kernel-clock", interval=500),
            html.Div(dcc.Graph(figure=BLANK), hidden=True),  # loads Plotly before a page needs it
            top_bar.layout(),
            html.Nav(rail, id="rail"),
            html.Main(id="page"),
            html.Div([notices.layout(), *uploads.status(), *job_bar.layout()], id="floating"),
        ],
    )


@callback(
    Output("page", "children"), Input("page-key", "data"), State("view", "data"), prevent_initial_call=True
)
@for_readers
def show_page(_key: str, view: dict[str, str]) -> Any:
    page = PAGES.get(view["page"])
    if page is None:
        return empty_state(_("There is no such page."))
    try:
        return page.layout(view)
    except InputError as error:
        return empty_state(say(error.message))


@callback(
    Output("compiling", "hidden"), Output("kernel-clock", "disabled"), Input("kernel-clock", "n_intervals")
)
@for_readers
def show_compiling(_ticks: int | None) -> tuple[bool, bool]:
    ready = flask.current_app.config["KERNELS_READY"].is_set()
    return ready, ready


clientside_callback(ClientsideFunction("view", "start"), Input("shell", "id"))
clientside_callback(ClientsideFunction("view", "fromServer"), Input("go", "data"), prevent_initial_call=True)
clientside_callback(ClientsideFunction("view", "redraw"), Input("redraw", "data"), prevent_initial_call=True)
clientside_callback(ClientsideFunction("view", "arrive"), Input("arrive", "data"), prevent_initial_call=True)
