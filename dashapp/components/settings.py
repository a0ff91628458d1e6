"""Controls for parameters that are kept in the project, because other analyses build on them."""

from dataclasses import replace
from typing import Any

from dash import ALL, Input, State, callback, ctx, html

from compute.analyses import ANALYSES
from compute.sequence.tables import Sequence
from dashapp.components import form
from dashapp.components.actions import redraw
from dashapp.i18n import _
from dashapp.scene import Scene
from dashapp.workspace.project import Project


def setting_id(analysis: str, name: str) -> dict[str, str]:
    return {"setting": name, "of": analysis}


def controls(sequence: Sequence, analysis: str, *names: str) -> list[Any]:
    parameters = ANALYSES[analysis].parameters_for(sequence, {})
    return [form.control(parameters, name, setting_id(analysis, name)) for name in names]


def grouped_controls(sequence: Sequence, analysis: str) -> list[html.Fieldset]:
    groups: dict[str, list[str]] = {}
    for name, declared in ANALYSES[analysis].parameters.declarations().items():
        if declared.group:
            groups.setdefault(declared.group, []).append(name)
    return [
        html.Fieldset([html.Legend(_(title)), *controls(sequence, analysis, *names)], className="form-group")
        for title, names in groups.items()
    ]


def keep(project: Project, analysis: str, **values: Any) -> None:
    """Nothing changes if they are refused, or are what the project has."""

    def with_values(sequence: Sequence) -> Sequence:
        checked = ANALYSES[analysis].parameters_for(sequence, values)
        return replace(sequence, settings={**sequence.settings, analysis: checked.model_dump(mode="json")})

    if ANALYSES[analysis].parameters_for(project.sequence, values) != ANALYSES[analysis].parameters_for(
        project.sequence, {}
    ):
        project.revised("settings", with_values)


@callback(Input(setting_id(ALL, ALL), "value"), State("view", "data"), prevent_initial_call=True)  # type: ignore[arg-type]
def change(_values: list[Any], view: dict[str, str]) -> None:
    # All of them report at once when a page appears.
    if len(ctx.triggered) != 1 or not ctx.triggered_id:
        return
    analysis, name, value = ctx.triggered_id["of"], ctx.triggered_id["setting"], ctx.triggered[0]["value"]
    keep(
        Scene.of(view).project,
        analysis,
        **{name: form.typed_value(ANALYSES[analysis].parameters, name, value)},
    )
    redraw()
