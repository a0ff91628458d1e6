"""The top bar: project, locations, selection and language."""

from collections import Counter
from typing import Any

import flask
from dash import ClientsideFunction, Input, Output, callback, clientside_callback, dcc, html

from compute.examples import EXAMPLES
from compute.messages import InputError
from compute.relocation.headline import damping_text
from dashapp.access import for_readers, is_reader
from dashapp.components.controls import data_attributes, dropdown, options
from dashapp.i18n import LANGUAGES, _, language
from dashapp.scene import Scene
from dashapp.view import View
from dashapp.workspace import EXAMPLE_PREFIX, Workspace
from dashapp.workspace.project import Project
from dashapp.workspace.runs import runs_of

_CATALOGUE_OPTION = "catalogue"


def layout() -> html.Header:
    languages = [
        html.Button(name, lang=code, disabled=code == language.get(), **data_attributes(action="language"))
        for code, name in LANGUAGES.items()
    ]
    return html.Header(
        id="top-bar",
        children=[
            html.Span([html.Img(src="/assets/icons/logo.svg", alt=""), "Sismoscopio"], className="brand"),
            html.Label([html.Span(_("Project")), dropdown("project", {}, None)], className="project"),
            html.Label(
                [html.Span(_("Locations")), dropdown("location-set", {}, None)], className="locations"
            ),
            html.Div(id="chip"),
            dcc.Store(id="shown-in-bar"),
            html.Div([*languages, *_visit()], className="languages"),
        ],
    )


def _visit() -> list[Any]:
    if not (flask.has_app_context() and flask.current_app.config["HAS_PASSWORD"]):
        return []
    leave = html.Form(html.Button(_("Log out")), action="/_logout", method="post")
    return [html.Span(_("Read only"), className="badge") if is_reader.get() else None, leave]


def project_name(project: Project) -> str:
    example = EXAMPLES.get(project.manifest["example"])
    return _(example.title) if example else str(project.manifest["name"])


def event_count(total: int) -> str:
    return _("1 event") if total == 1 else _("{total:,} events").format(total=total)


def location_sets(project: Project) -> dict[str, str]:
    labels, numbers = dict[str, str](), Counter[str]()
    for run in (run for run in runs_of(project) if not run.analysis.main_table):
        numbers[run.analysis.name] += 1
        parameters, summary, start = run.record["parameters"], run.record["summary"], run.start(project)
        parts = [f"{_(run.analysis.title)} {numbers[run.analysis.name]}"]
        if run.analysis.takes_locations:
            parts += (
                [_("from {name}").format(name=labels[start.id].partition(" · ")[0])]
                if start and start.id in labels
                else []
            )
            parts += [_("damping {value}").format(value=damping_text(summary["damping"]))]
            parts += [_("with errors")] * (summary["median_depth_error_km"] is not None)
        else:
            parts += [_("with delays")] * bool(summary["delays"])
            parts += [_("fixed depth")] * (parameters["fixed_depth_km"] is not None)
        parts += [_("selection")] * (parameters["event_ids"] is not None)
        parts += [_("other model")] * (parameters["model"] is not None)
        parts += [_("out of date")] * run.is_out_of_date(project)
        labels[run.id] = " · ".join(parts)
    return labels


@callback(
    Output("project", "options"),
    Output("project", "value"),
    Output("location-set", "options"),
    Output("location-set", "value"),
    Input("shown-in-bar", "data"),
    prevent_initial_call=True,
)
@for_readers
def show_choices(shown: dict[str, str]) -> tuple[Any, ...]:
    view, workspace = View(shown), Workspace.current()
    sets = {_CATALOGUE_OPTION: _("Catalogue")}
    projects = {project.id: project_name(project) for project in workspace.projects()}
    projects |= {EXAMPLE_PREFIX + name: _(example.title) for name, example in EXAMPLES.items()}
    if view.text("project") not in projects:
        return options(projects), None, [], None
    sets |= reversed(location_sets(workspace.open(view.text("project"))).items())
    chosen = view.text("set") or _CATALOGUE_OPTION
    return options(projects), view.text("project"), options(sets), chosen if chosen in sets else None


@callback(Output("chip", "children"), Input("view", "data"), prevent_initial_call=True)
@for_readers
def show_selection(view: dict[str, str]) -> list[Any]:
    clear = html.Button("×", title=_("Clear the selection"), **data_attributes(action="clear-selection"))
    try:
        scene = Scene.of(view)
        # Where none has a location, all are counted.
        selected = scene.selected if len(scene.events) else scene.holds(scene.sequence.events["id"])
        total, count = len(selected), int(selected.sum())
    except InputError:
        # The page says what is wrong; a mistyped limit can still be cleared from here.
        return (
            [html.Span(["?", clear], className="chip active")]
            if any(map(view.get, ("from", "to", "rms", "gap", "lasso")))
            else []
        )
    badge = html.Span(_("Synthetic"), className="badge") if scene.sequence.synthetic else None
    if count == total:
        return [html.Span(event_count(total), className="chip"), badge]
    text = _("{count:,} of {total:,} events").format(count=count, total=total)
    return [html.Span([text, clear], className="chip active"), badge]


clientside_callback(
    ClientsideFunction("view", "chooseProject"), Input("project", "value"), prevent_initial_call=True
)
clientside_callback(
    ClientsideFunction("view", "chooseSet"), Input("location-set", "value"), prevent_initial_call=True
)
