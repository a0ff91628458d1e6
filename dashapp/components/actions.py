"""Buttons that change the workspace, and the way back to a page that shows the change."""

import json
import secrets
from collections.abc import Callable
from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, html, set_props

from dashapp.access import for_readers, is_reader
from dashapp.components.controls import data_attributes

Action = Callable[..., None]
_FOR_READERS: set[str] = set()


def arrive(project: str, **view: str) -> None:
    """From within a callback: build the page anew, on this project."""
    set_props("arrive", {"data": {"project": project, **view, "nonce": secrets.token_hex(4)}})


def redraw() -> None:
    """From within a callback: show changed data, and leave the page's form as it is."""
    set_props("redraw", {"data": {"nonce": secrets.token_hex(4)}})


def go(**view: str) -> None:
    """From within a callback: change these keys of the URL."""
    set_props("go", {"data": {**view, "nonce": secrets.token_hex(4)}})


def view_button(label: str, view: dict[str, str] | None, look: str = "button", **more: Any) -> html.Button:
    """Changes these keys of the URL; with none, it is disabled."""
    return html.Button(
        label,
        className=look,
        disabled=not view,
        **data_attributes(action="go", view=json.dumps(view)),
        **more,
    )


def button(label: str, action: str, argument: str = "", look: str = "button", **more: Any) -> html.Button:
    more |= {"disabled": True} if is_reader.get() and action not in _FOR_READERS else {}
    return html.Button(label, id={"action": action, "with": argument}, className=look, **more)


def task_button(label: str, task: str = "", look: str = "button") -> html.Button:
    """Gives the Data page over to a task; with none, back to the project."""
    return html.Button(label, className=look, **data_attributes(action="task", task=task))


_ON_CLICK: dict[str, Action] = {}


def on_click(plane: str) -> Callable[[Action], Action]:
    """Run on a click in a figure of this plane that has `meta.clicks`, given the view and the click."""
    return lambda function: _ON_CLICK.setdefault(plane, function)


@callback(
    Input("plot-click", "data"),
    State("view", "data"),
    State({"click-tool": ALL}, "value"),
    prevent_initial_call=True,
)
@for_readers  # a click that would change the data is refused by the workspace
def clicked_in_figure(click: dict[str, Any], view: dict[str, str], tools: list[str]) -> None:
    _ON_CLICK[click["plane"]](view, click | {"tool": next(iter(tools), None)})


def does(action: str, *states: State, reads: bool = False) -> Callable[[Action], Action]:
    """Run on a click of such a `button`, given the view, the button's argument, and the states.

    If it only `reads`, the read-only role may press it too.
    """
    _FOR_READERS.update([action] * reads)

    def register(function: Action) -> Action:
        def clicked(_clicks: list[int | None], view: dict[str, str], *values: Any) -> None:
            # Buttons also report as they appear.
            if len(ctx.triggered) == 1 and ctx.triggered[0]["value"]:
                function(view, ctx.triggered_id["with"], *values)

        callback(
            Input({"action": action, "with": ALL}, "n_clicks"),
            State("view", "data"),
            *states,
            running=[(Output("page", "className"), "waiting", "")],
            prevent_initial_call=True,
        )(for_readers(clicked) if reads else clicked)
        return function

    return register
