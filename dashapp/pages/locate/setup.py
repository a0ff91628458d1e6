"""The form of a location, and the callback that asks for one, or for a comparison of models."""

from typing import Any

from dash import Input, State, callback, ctx, dcc, html

from compute.location.parameters import LocationParameters
from compute.sequence.checks import missing_for_location
from dashapp.components import controls, form, model_editor
from dashapp.components.job_bar import request_job
from dashapp.i18n import _, say
from dashapp.scene import Scene


def parameters_of(scene: Scene) -> LocationParameters:
    """Those of the location in view; else those that the files set."""
    run = scene.location
    return LocationParameters.checked(
        run.record["parameters"] if run else scene.sequence.settings.get("locate", {})
    )


def layout(scene: Scene) -> tuple[list[Any], html.Section]:
    """The controls, of which the advanced come last, and the model's table."""
    parameters, missing = parameters_of(scene), missing_for_location(scene.sequence)
    chooser, table = model_editor.layout(scene.sequence, parameters.model)
    scopes = {"all": _("All events"), "selection": _("Selection")}
    side = [
        dcc.RadioItems(controls.options(scopes), "all", id="scope", className="segments", inline=True),
        chooser,
        form.control(parameters, "station_delays"),
        html.Div(form.control(parameters, "fixed_depth_km"), className="beside narrow"),
        html.Div(
            html.Button(_("Locate"), id="locate", className="button primary", disabled=bool(missing)),
            className="row",
        ),
        html.P(say(missing), className="problem") if missing else None,
        controls.advanced(*form.grouped_controls(parameters)),
    ]
    return side, table


@callback(
    Input("locate", "n_clicks"),
    Input("compare-models", "n_clicks"),
    form.FORM,
    State("view", "data"),
    State("scope", "value"),
    *model_editor.STATE,
    prevent_initial_call=True,
)
def ask(*arguments: Any) -> None:
    # Dash also calls this when the page appears, with nothing pressed.
    if any(trigger["value"] for trigger in ctx.triggered):
        view, scope, preset, layers = arguments[-4:]
        values = form.form_values() | {"model": model_editor.value(preset, layers)}
        request_job("locate" if ctx.triggered_id == "locate" else "models", view, values, scope=scope)
