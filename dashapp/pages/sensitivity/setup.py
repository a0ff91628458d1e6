"""The form of a study, and starting it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, dcc, html

from compute.analyses import ANALYSES
from compute.messages import InputError
from compute.seismicity.aftershocks import aftershocks_of
from compute.sensitivity.changes import Changes
from compute.sensitivity.factors import SETTINGS, UPSTREAM, Factor, variable
from compute.sensitivity.study import Design, Study
from compute.sequence.checks import missing_for_relocation, model_for
from dashapp.access import for_readers
from dashapp.commands.sweep import fixed_values
from dashapp.components import controls, form
from dashapp.components.actions import arrive, button, does
from dashapp.components.job_bar import request_job
from dashapp.figures.sensitivity import factor_title
from dashapp.i18n import _
from dashapp.jobs import STUDY
from dashapp.pages.forecast import shown as forecast
from dashapp.pages.hazard import shown as hazard
from dashapp.pages.sensitivity.ready import READY
from dashapp.scene import Scene
from dashapp.workspace.studies import StoredStudy

_LIVE = {
    live.name: live
    for live in (
        hazard.SITE,
        hazard.MAP,
        hazard.STUDY,
        hazard.SIMULATION,
        hazard.SCENARIO,
        forecast.FORECAST,
        forecast.SHAKING,
        forecast.STATISTICS,
    )
}
# Their pages keep parameters in the URL under the bare names.
_TIED = {
    "regress": ("x", "y", "segments", "break_at"),
    "coulomb": ("source", "target", "friction"),
    "tensor": ("band", "leave_out"),
}
_VALUES = State({"values-of": ALL}, "value")


def side(scene: Scene, study: Study | None) -> list[Any]:
    analysis = (
        study.steps[-1] if study else "forecast" if missing_for_relocation(scene.sequence) else "relocate"
    )
    through, vary = (
        list(study.steps[:-1]) if study else [],
        {key: ", ".join(values) for key, values in study.vary.items()} if study else {},
    )
    analyses = {name: _(each.title) for name, each in ANALYSES.items()}
    design = Design(**{name: getattr(study, name) for name in Design.model_fields}) if study else Design()

    def several(
        name: str, label: str, choices: Mapping[str, str], value: list[str], blank: str
    ) -> html.Label:
        return controls.field(
            label,
            dcc.Dropdown(
                controls.options(choices),
                value,
                id=name,
                multi=True,
                placeholder=blank,
                closeOnSelect=False,
                labels=controls.dropdown_words(),
            ),
        )

    fixed = dcc.Input(id="study-fixed", placeholder="relocate.damping=60; vs30=400", autoComplete="off")
    return [
        controls.group(
            _("Ready-made"),
            html.Div(
                [button(_(each.title), "ready-study", name, "link") for name, each in READY.items()],
                className="links",
            ),
        ),
        controls.field(_("The result of"), controls.dropdown("study-analysis", analyses, analysis)),
        several(
            "study-through",
            _("After these steps"),
            {name: analyses[name] for name in UPSTREAM},
            through,
            _("no earlier step"),
        ),
        several(
            "study-factors",
            _("Vary"),
            _factors(scene, analysis, through),
            list(vary),
            _("choose one or more"),
        ),
        html.Div(_value_boxes(scene, vary), id="study-values", className="side"),
        html.Div(
            [form.control(design, name, f"study-{name}", at_once=False) for name in ("design", "draws")],
            className="row design",
        ),
        html.Div(button(_("Run the study"), "run-study", look="button primary"), className="row in-sight"),
        controls.advanced(controls.field(_("Fixed values"), fixed)),
    ]


def _factors(scene: Scene, analysis: str, through: list[str]) -> dict[str, str]:
    """Only those that reach the result."""
    steps = [analysis, *(step for step in UPSTREAM[::-1] if step in through and step != analysis)]
    read = {name for step in steps for name in ANALYSES[step].inputs}
    layers = [f"vp_{number + 1}" for number in range(min(len(model_for(scene.sequence, None)[0].layers), 30))]
    changes = [
        name
        for name in (*Changes.model_fields, *layers)
        if ("picks" if name == "without_station" else "model") in read
    ]
    owners = [*steps, *(name for name in SETTINGS if f"settings.{name}" in read and name not in steps)]
    factors = [Factor(step, name) for step in owners for name in variable(step)]
    own, changed = [each for each in factors if each.step == analysis], [Factor("", name) for name in changes]
    ordered = [*own[:1], *changed, *own[1:], *(each for each in factors if each.step != analysis)]
    return {each.key: _title(each, analysis) for each in ordered}


def _title(factor: Factor, analysis: str) -> str:
    return (
        factor_title(factor)
        if factor.step in ("", analysis)
        else f"{_(ANALYSES[factor.step].title)}: {factor_title(factor)}"
    )


def _value_boxes(scene: Scene, vary: Mapping[str, str | None]) -> list[Any]:
    help = _("Values parted by commas; FROM:TO:COUNT for a range; or * for every choice.")
    factors = {key: Factor.of_key(key) for key in vary}
    return [
        controls.field(
            factor_title(factors[key]),
            dcc.Input(
                text or factors[key].suggested(scene.sequence),
                id={"values-of": key},
                placeholder="1, 2, 4",
                autoComplete="off",
            ),
            help,
        )
        for key, text in vary.items()
    ]


def _typed(states: list[dict[str, Any]]) -> dict[str, str]:
    return {state["id"]["values-of"]: state.get("value") or "" for state in states}


@callback(
    Output("study-factors", "options"),
    Input("study-analysis", "value"),
    Input("study-through", "value"),
    State("view", "data"),
    prevent_initial_call=True,
)
@for_readers
def offer_factors(analysis: str, through: list[str] | None, view: dict[str, str]) -> Any:
    return controls.options(_factors(Scene.of(view), analysis, through or []))


@callback(
    Output("study-values", "children"),
    Input("study-factors", "value"),
    _VALUES,
    State("view", "data"),
    prevent_initial_call=True,
)
@for_readers
def ask_for_values(keys: list[str] | None, _values: list[str], view: dict[str, str]) -> Any:
    typed = _typed(ctx.states_list[0])
    return _value_boxes(Scene.of(view), {key: typed.get(key) for key in keys or ()})


def _usual(scene: Scene, step: str) -> dict[str, Any]:
    """What its own page shows, for the selection."""
    parameters, values = ANALYSES[step].parameters, dict[str, Any]()
    if run := {"locate": scene.location, "relocate": scene.relocation}.get(step):
        values = dict(run.record["parameters"]) | ({"resamples": 0} if step == "relocate" else {})
    elif step in _LIVE:
        values = _LIVE[step].values(scene) | _subject(scene, step)
    elif step in _TIED:
        values = form.tied_values(scene.view, parameters, *_TIED[step])
    return values | (
        {"event_ids": list(scene.selected_ids)}
        if scene.selected_ids is not None and "event_ids" in parameters.model_fields
        else {}
    )


def _subject(scene: Scene, step: str) -> dict[str, Any]:
    """The site or the main shock that is chosen for the user, held so that every run is of the same one."""
    live = _LIVE[step]
    with suppress(InputError):
        if step in ("hazard", "site-hazard") and not live.values(scene).get("town"):
            found = (
                hazard.SITE.result(scene).summary
                if step == "hazard"
                else live.result(scene, pga_from="model").summary
            )
            return {"site": [found["longitude"], found["latitude"]]}
        if "main_shock" in live.analysis.parameters.model_fields:
            return {"main_shock": aftershocks_of(scene.sizes.sequence, live.parameters(scene)).main["id"]}
    return {}


def _start(
    scene: Scene,
    analysis: str,
    vary: Mapping[str, str],
    through: list[str],
    fixed: str,
    design: Mapping[str, Any],
    **view: str,
) -> None:
    given = fixed_values([part for part in fixed.split(";") if part.strip()], analysis, tuple(through))
    steps = Study.of(scene.sequence, analysis, vary, through, given, **design).steps
    base = given | {step: _usual(scene, step) | given.get(step, {}) for step in steps}
    start = None if "locate" in steps else scene.location if "relocate" in steps else scene.run
    stored = StoredStudy.create(
        scene.project, Study.of(scene.sequence, analysis, vary, through, base, **design), start
    )
    resume(scene.view.values, stored.id)
    arrive(
        scene.project.id,
        **dict.fromkeys(("tab", "case", "outcome", "against", "tolerance"), "") | view,
        study=stored.id,
    )


@does("resume-study")
def resume(view: Mapping[str, str], name: str) -> None:
    stored = StoredStudy.open(Scene.of(view).project, name)
    if left := stored.findings.trials.count(None):
        request_job(STUDY, {"project": stored.project.id}, {"study": name, "runs": left}, scope="all")


@does(
    "run-study",
    _VALUES,
    *(
        State(f"study-{name}", "value", allow_optional=True)
        for name in ("analysis", "through", "fixed", "design", "draws")
    ),
)
def run(
    view: dict[str, str],
    _nothing: str,
    _values: Any,
    analysis: str,
    through: list[str] | None,
    fixed: str | None,
    design: str,
    draws: str,
) -> None:
    _start(
        Scene.of(view),
        analysis,
        _typed(ctx.states_list[1]),
        through or [],
        fixed or "",
        {"design": design, "draws": draws},
    )


@does("ready-study")
def run_ready(view: dict[str, str], name: str) -> None:
    scene, ready = Scene.of(view), READY[name]
    # With only delays there is nothing to locate, but they can be relocated.
    analysis = (
        "relocate"
        if ready.analysis == "locate" and (scene.relocation or scene.sequence.picks.empty)
        else ready.analysis
    )
    _start(scene, analysis, ready.vary, [], "", {"design": ready.design}, **ready.view)
