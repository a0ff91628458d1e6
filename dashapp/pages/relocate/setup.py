"""The form of a relocation, and the callback that asks for one."""

import math
from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, ctx, dcc, html

from compute.analyses import ANALYSES
from compute.earth.model import FALLBACK_MODEL, MODELS, Layer
from compute.messages import N_
from compute.relocation.parameters import RelocationParameters
from compute.relocation.schedule import SCHEDULES, IterationSet, automatic_schedule
from compute.sequence.tables import Sequence
from dashapp.components import controls, form, row_editor
from dashapp.components.job_bar import request_job
from dashapp.components.row_editor import EDITED, Preset
from dashapp.i18n import _
from dashapp.scene import Scene

ANALYSIS = ANALYSES["relocate"]
USUAL_RESAMPLES = 40
# Presets that stand for leaving the parameter blank, or as the control file has it.
AUTOMATIC, FROM_DATA = "automatic", "data"
_PRESET_TITLES = {
    "sj18-2019": "SJ18 (Ramírez Ramos 2019)",
    "nava-brune-1982": "Nava & Brune 1982",
    "southern-california": N_("Southern California"),
    "san-miguel-1979": "San Miguel (Soares 1981)",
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
    parameters = RelocationParameters.checked(scene.run.record["parameters"]) if scene.run else from_files
    models, schedules = _models(sequence), _schedules(sequence, from_files)
    model = _matching(models, parameters.model and parameters.model.layers, FROM_DATA)
    schedule = _matching(schedules, parameters.schedule, AUTOMATIC)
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
        row_editor.preset_chooser("model", _("Velocity model"), models, model),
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
        row_editor.editor(
            "model",
            _("Velocity model"),
            Layer,
            models,
            parameters.model.layers if parameters.model else models[model][1],
        ),
    ]
    return side, editors


def _models(sequence: Sequence) -> dict[str, Preset]:
    own: Preset = (
        (_("The project's"), sequence.model.layers)
        if sequence.model
        else (_("None given"), MODELS[FALLBACK_MODEL].layers)
    )
    return {FROM_DATA: own} | {
        name: (_(_PRESET_TITLES[name]), model.layers) for name, model in MODELS.items()
    }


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


def _matching(presets: dict[str, Preset], rows: Any, blank: str) -> str:
    if rows is None:
        return blank
    return next(
        (name for name, (_title, known) in presets.items() if known == rows and name != blank), EDITED
    )


@callback(
    Input("relocate", "n_clicks"),
    Input("estimate-errors", "n_clicks"),
    Input("damping-moved", "data"),
    Input(_DAMPING, "n_submit"),
    form.FORM,
    State("view", "data"),
    State("scope", "value"),
    *row_editor.editor_state("model"),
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
        "model": None if model == FROM_DATA else {"layers": form.rows_from_text(layers)},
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
