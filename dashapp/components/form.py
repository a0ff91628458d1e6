"""A form made from declared parameters."""

from collections.abc import Mapping
from typing import Any

from dash import ALL, State, ctx, dcc, html

from compute.parameters import Parameters
from dashapp.components.controls import dropdown, field, options
from dashapp.i18n import _

FORM = State({"parameter": ALL}, "value")


def control(parameters: Parameters, name: str) -> Any:
    declared, value = parameters.declarations()[name], getattr(parameters, name)
    component_id, label, help = {"parameter": name}, _(declared.label), _(declared.help)
    if parameters.value_type(name) is bool:
        box = dcc.Checklist(options({"on": label}), ["on"] * value, id=component_id, className="switch")
        return html.Div(box, title=help)
    if declared.choices:
        choices = {choice: _(text) for choice, text in declared.choices.items()}
        return field(label, dropdown(component_id, choices, value), help)
    # As text: a number box would hand over what it cannot read as a blank, and a blank has a meaning.
    typed = dcc.Input(
        number_text(value),
        id=component_id,
        placeholder=_(declared.blank),
        inputMode="numeric",
        autoComplete="off",
    )
    return field(f"{label} ({declared.unit})" if declared.unit else label, typed, help)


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
