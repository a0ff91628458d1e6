"""Controls that are tied to a key of the URL, and the frames around figures."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd
from dash import ALL, ClientsideFunction, Input, Output, State, clientside_callback, dcc, html

from dashapp.i18n import _
from dashapp.view import View


def data_attributes(**values: Any) -> dict[str, Any]:
    return {f"data-{name.replace('_', '-')}": value for name, value in values.items()}


def tied(key: str, default: str = "", kind: str = "text") -> dict[str, str]:
    """The id of a control whose value lives in the URL, except while it is `default`."""
    return {"key": key, "default": default, "kind": kind}


def field(label: str, control: Any, help: str = "") -> html.Label:
    return html.Label([html.Span(label, className="label"), control], className="field", title=help)


def group(label: str, *controls: Any) -> html.Fieldset:
    """For what a `label` element cannot name: radio buttons, sliders, several inputs."""
    return html.Fieldset([html.Legend(label, className="label"), *controls], className="field")


def options(choices: Mapping[str, str]) -> list[Any]:
    return [{"value": value, "label": label} for value, label in choices.items()]


def dropdown(component_id: Any, choices: Mapping[str, str], value: Any, **more: Any) -> dcc.Dropdown:
    return dcc.Dropdown(options(choices), value, id=component_id, clearable=False, searchable=False, **more)


def dropdown_words() -> Any:
    """For one that can be searched."""
    return {
        "select_all": _("Select all"),
        "deselect_all": _("Select none"),
        "selected_count": "{num_selected}",
        "search": _("Search"),
        "clear_search": _("Clear"),
        "clear_selection": _("Clear"),
        "no_options_found": _("No rows"),
    }


def segments(view: View, key: str, choices: Mapping[str, str]) -> dcc.RadioItems:
    return dcc.RadioItems(
        options(choices),
        view.choice(key, choices),
        id=tied(key, next(iter(choices))),
        className="segments",
        inline=True,
    )


def switch(view: View, key: str, label: str, default: str = "on") -> dcc.Checklist:
    value = [] if (view.text(key) or default) == "off" else ["on"]
    return dcc.Checklist(options({"on": label}), value, id=tied(key, default, "switch"), className="switch")


def quality_limits(view: View) -> html.Div:
    limits = [
        field(_("RMS up to (s)"), typed(view, "rms", _("no limit"))),
        field(_("Gap up to (°)"), typed(view, "gap", _("no limit"))),
        switch(view, "inside", _("Only inside the network"), "off"),
    ]
    return html.Div(limits, className="beside narrow")


def typed(view: View, key: str, placeholder: str) -> dcc.Input:
    return dcc.Input(view.text(key), id=tied(key), placeholder=placeholder, debounce=True, autoComplete="off")


def range_of(view: View, key: str, label: str, values: pd.Series) -> html.Fieldset | None:
    """None if the values have no range."""
    if not values.max() > values.min():
        return None
    low, high = math.floor(10 * values.min()) / 10, math.ceil(10 * values.max()) / 10
    slider = dcc.RangeSlider(
        low,
        high,
        0.1,
        marks=None,
        value=[
            end if limit is None else limit for limit, end in zip(view.span(key), (low, high), strict=True)
        ],
        id=tied(key, f"{low:g},{high:g}", "range"),
    )
    return group(label, slider)


def slider(
    view: View, key: str, label: str, limits: tuple[float, float, float], default: float = 0
) -> html.Fieldset:
    """It acts as it moves. `limits` are its ends and its step."""
    value = view.number(key, default)
    return group(
        label,
        dcc.Slider(
            *limits, marks=None, value=value, id=tied(key, f"{default:g}", "number"), updatemode="drag"
        ),
    )


def shown_if(view: View, key: str, value: str, default: str, *children: Any) -> html.Div:
    """Only while the URL's `key` has this value, or one of several parted by spaces."""
    hidden = (view.text(key) or default) not in value.split()
    return html.Div(
        list(children), id=panel_id(value, key, default, "side"), className="stack", hidden=hidden
    )


def panel_id(name: Any, key: Any, default: Any, place: Any = "main") -> dict[str, Any]:
    """Of what is shown only while the URL's `key` is `name`."""
    return {"panel": name, "of": key, "default": default, "place": place}


def tabs(view: View, key: str, panels: Mapping[str, tuple[str, Any]], default: str = "") -> html.Div:
    """`panels` has each one's title and content. Hidden ones keep their state."""
    titles, default = (
        {name: title for name, (title, _content) in panels.items()},
        default or next(iter(panels)),
    )
    shown = view.text(key) if view.text(key) in panels else default
    bodies = [
        html.Div(
            content, id=panel_id(name, key, default), className=f"panel panel-{name}", hidden=name != shown
        )
        for name, (_title, content) in panels.items()
    ]
    bar = dcc.RadioItems(options(titles), shown, id=tied(key, default), className="tab-bar", inline=True)
    return html.Div([bar, *bodies], className="tabs")


def advanced(*children: Any, unfolded: bool = False) -> html.Details:
    return html.Details([html.Summary(_("Advanced")), *children], className="advanced", open=unfolded)


_TIED = {"key": ALL, "default": ALL, "kind": ALL}
_PANELS = panel_id(ALL, ALL, ALL, ALL)
clientside_callback(
    ClientsideFunction("view", "fromControls"), Input(_TIED, "value"), prevent_initial_call=True
)
clientside_callback(
    ClientsideFunction("view", "toControls"),
    Output(_PANELS, "hidden"),
    Input("view", "data"),
    State(_TIED, "value"),
    prevent_initial_call=True,
)
