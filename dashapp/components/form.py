"""A form made from declared parameters."""

import typing
from collections.abc import Mapping
from typing import Any

from dash import ALL, State, ctx, dcc, html

from compute.formats.text import split_fields
from compute.parameters import Declaration, Parameters
from dashapp.components.controls import dropdown, field, options, tied
from dashapp.i18n import _
from dashapp.view import View

FORM = State({"parameter": ALL}, "value")


def control(parameters: Parameters, name: str, component_id: Any = None, *, at_once: bool = True) -> Any:
    """With an id of its own, it acts at once, so what is typed is handed over only when it is whole."""
    declared, value = parameters.declarations()[name], getattr(parameters, name)
    at_once, component_id = at_once and component_id is not None, component_id or {"parameter": name}
    label, help = _(declared.label), _(declared.help)
    if parameters.value_type(name) is bool:
        box = dcc.Checklist(options({"on": label}), ["on"] * value, id=component_id, className="switch")
        return html.Div(box, title=help)
    if declared.choices:
        choices = {choice: _(text) for choice, text in declared.choices.items()}
        return field(label, dropdown(component_id, choices, value), help)
    # As text: a number box would hand over what it cannot read as a blank, and a blank has a meaning.
    typed = dcc.Input(
        value_text(value),
        id=component_id,
        placeholder=_(declared.blank),
        debounce=at_once,
        autoComplete="off",
    )
    return field(label_of(declared), typed, help)


def label_of(declared: Declaration) -> str:
    return f"{_(declared.label)} ({_(declared.unit)})" if declared.unit else _(declared.label)


def value_text(value: Any) -> str:
    """As it is typed, and as the URL holds it."""
    if isinstance(value, tuple | list):
        return ", ".join(map(value_text, value))
    if isinstance(value, bool):
        return "on" if value else "off"
    return value if isinstance(value, str) else number_text(value)


def tied_control(view: View, parameters: type[Parameters], name: str) -> Any:
    """Its value lives in the URL, under the parameter's name."""
    default = value_text(parameters.model_fields[name].default)
    shown: dict[str, Any] = {name: view.text(name) or default}
    return control(parameters.model_construct(**shown), name, tied(name, default))


def tied_values(view: View, parameters: type[Parameters], *names: str) -> dict[str, Any]:
    """Those that the URL sets."""
    return {name: typed_value(parameters, name, view.text(name)) for name in names if view.text(name).strip()}


def typed_value(parameters: type[Parameters], name: str, value: Any) -> Any:
    """What a control's value means for this parameter."""
    kind = parameters.value_type(name)
    if kind is bool:
        return bool(value) and value != "off"
    if isinstance(value, str) and typing.get_origin(kind) is tuple:
        return split_fields(value) or None
    return (value.strip() if kind is str and value else from_text(value)) or None


def grouped_controls(parameters: Parameters) -> list[html.Fieldset]:
    """Every parameter that is declared in a group; the page places the others."""
    groups: dict[str, list[Any]] = {}
    for name, declared in parameters.declarations().items():
        if declared.group:
            groups.setdefault(declared.group, []).append(control(parameters, name))
    return [
        html.Fieldset([html.Legend(_(title)), *controls], className="form-group")
        for title, controls in groups.items()
    ]


def form_values() -> dict[str, Any]:
    """From within a callback whose first state is `FORM`."""
    values = {state["id"]["parameter"]: state.get("value") for state in ctx.states_list[0]}
    return {
        name: bool(value) if isinstance(value, list) else from_text(value) for name, value in values.items()
    }


def number_text(value: float | None) -> str:
    return "" if value is None else f"{value:.12g}"


def from_text(value: Any) -> Any:
    """Blank is None. A decimal comma is taken, unless it could be marking thousands."""
    if not isinstance(value, str):
        return value
    whole, comma, decimals = value.strip().partition(",")
    return f"{whole}.{decimals}" if comma and (len(decimals) != 3 or whole == "0") else value.strip() or None


def rows_from_text(rows: list[Mapping[str, Any]]) -> list[dict[str, Any]]:
    return [{name: from_text(value) for name, value in row.items()} for row in rows]
