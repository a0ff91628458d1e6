"""The form of a relocation, and the callback that asks for one."""

import math
from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, ctx, dcc, html

from compute.analyses import ANALYSES
from compute.earth.model import VelocityModel
from compute.messages import N_
from compute.relocation.parameters import RelocationParameters
from compute.relocation.schedule import SCHEDULES, IterationSet, automatic_schedule
from compute.sequence.tables import Sequence
from dashapp.components import controls, form, model_editor, row_editor
from dashapp.components.job_bar import request_job
from dashapp.components.row_editor import Preset
from dashapp.i18n import _
from dashapp.scene import Scene

ANALYSIS = ANALYSES["relocate"]
USUAL_RESAMPLES = 40
# Presets that stand for leaving the parameter blank, or as the control file has it.
AUTOMATIC, FROM_DATA = "automatic", model_editor.FROM_DATA
_PRESET_TITLES = {
    "picks": N_("Picks only"),
    "correlation": N_("Correlation only"),
    "picks-then-correlation": N_("Picks, then correlation"),
    "martinez-2023": "Martínez 2023",
}
_USUAL_DAMPING = 70
_DAMPING = {"parameter": "damping"}


def layout(scene: Scene) -> tuple[list[Any], list[Any]]:
    """The controls, of which the advanced come last, and the editors. They start from the run in view."""
    sequence = scene.sequence
    from_files = RelocationParameters.checked(sequence.settings.get(ANALYSIS.name, {}))
    parameters = (
        RelocationParameters.checked(scene.relocation.record["parameters"])
        if scene.relocation
        else from_files
    )
    # A relocation starts in the model that its events were located in.
    located_in = scene.location and scene.location.record["parameters"]["model"]
    model = VelocityModel.checked(located_in) if located_in and not scene.relocation else parameters.model
    (model_chooser, model_table), schedules = (
        model_editor.layout(sequence, model),
        _schedules(sequence, from_files),
    )
    schedule = row_editor.matching(schedules, parameters.schedule, AUTOMATIC)
    scopes = {"all": _("All events"), "selection": _("Selection")}
    scope = "all" if parameters.event_ids == from_files.event_ids or scene.selected.all() else "selection"
    slider = dcc.Slider(
        0,
        3,
        0.01,
        marks={power: f"{10**power}" for power in range(4)},
        value=math.log10(min(max(parameters.damping or _USUAL_DAMPING, 1), 1000)),
        id="damping-slider",
        allow_direct_input=False,
    )
    buttons = [
        html.Button(_("Relocate"), id="relocate", className="button primary"),
        html.Button(
            _("Errors"),
            id="estimate-errors",
            className="button",
            disabled=True,
            title=_("Resample the picks of the result shown, for 95% error regions"),
        ),
    ]
    resampling = parameters.model_copy(update={"resamples": parameters.resamples or USUAL_RESAMPLES})
    side = [
        dcc.RadioItems(controls.options(scopes), scope, id="scope", className="segments", inline=True),
        model_chooser,
        row_editor.preset_chooser("schedule", _("Schedule"), schedules, schedule),
        html.Div([form.control(parameters, "damping"), slider], className="beside damping"),
        html.Div(buttons, className="row"),
        dcc.Store(id="damping-moved"),
        dcc.Store(id="damping-used"),
        controls.advanced(*form.grouped_controls(resampling)),
    ]
    editors = [
        row_editor.editor(
            "schedule", _("Schedule"), IterationSet, schedules, parameters.schedule or schedules[schedule][1]
        ),
        model_table,
    ]
    return side, editors


def _schedules(sequence: Sequence, from_files: RelocationParameters) -> dict[str, Preset]:
    kinds = sequence.delays["kind"]
    automatic = automatic_schedule(
        has_correlation=bool((kinds == "correlation").any()),
        has_catalogue=not sequence.picks.empty or bool((kinds == "catalogue").any()),
    )
    presets: dict[str, Preset] = (
        {FROM_DATA: (_("The control file's"), from_files.schedule)} if from_files.schedule else {}
    )
    presets[AUTOMATIC] = (_("Automatic"), automatic)
    return presets | {name: (_(_PRESET_TITLES[name]), rows) for name, rows in SCHEDULES.items()}


@callback(
    Input("relocate", "n_clicks"),
    Input("estimate-errors", "n_clicks"),
    Input("damping-moved", "data"),
    Input(_DAMPING, "n_submit"),
    form.FORM,
    State("view", "data"),
    State("scope", "value"),
    *model_editor.STATE,
    *row_editor.editor_state("schedule"),
    prevent_initial_call=True,
)
def ask(*arguments: Any) -> None:
    # Dash also calls this when the page appears, with nothing pressed.
    if not any(trigger["value"] for trigger in ctx.triggered):
        return
    view, scope, model, layers, schedule, rows = arguments[-6:]
    values = form.form_values()
    if ctx.triggered_id == "estimate-errors":
        errors = {name: values[name] for name in ("resamples", "speed_error_percent", "seed")}
        request_job(ANALYSIS.name, view, errors, scope="run")
        return
    values |= {
        "resamples": 0,
        "model": model_editor.value(model, layers),
        "schedule": None if schedule == AUTOMATIC else form.rows_from_text(rows),
    }
    request_job(ANALYSIS.name, view, values, scope=scope)


clientside_callback(
    ClientsideFunction("forms", "slideDamping"),
    Output(_DAMPING, "value"),
    Output("damping-slider", "value"),
    Output("damping-moved", "data"),
    Input("damping-slider", "value"),
    Input(_DAMPING, "value"),
    Input("damping-used", "data"),
    prevent_initial_call=True,
)
