"""The Data page: open files or an example, and see what a project holds."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from dash import html

from compute import formats
from compute.examples import EXAMPLES
from compute.messages import InputError
from compute.sequence.overview import counts
from dashapp.components.controls import data_attributes
from dashapp.components.notices import cautions
from dashapp.components.tables import facts
from dashapp.components.top_bar import event_count, project_name
from dashapp.components.uploads import drop_zone
from dashapp.i18n import _, say
from dashapp.scene import Scene
from dashapp.workspace import EXAMPLE_PREFIX, Workspace
from dashapp.workspace.project import Project


def layout(view: Mapping[str, str]) -> html.Div:
    try:
        current = _current(Scene.of(view).project)
    except InputError as error:
        current = [html.P(say(error.message), className="problem")]
    own = [
        _opener(
            project.id,
            project_name(project),
            event_count(project.manifest["events"]) + f" · {project.manifest['changed'][:10]}",
        )
        for project in Workspace.current().projects()
        if not project.manifest["example"]
    ]
    examples = [
        _opener(EXAMPLE_PREFIX + name, _(example.title), _(example.description))
        for name, example in EXAMPLES.items()
    ]
    hint = _(
        "Drop them here, or click to choose: hypoDD's phase, station, event.dat, dt.ct, dt.cc, "
        "ph2dt.inp and hypoDD.inp."
    )
    credit = _("Base map: GSHHG (Wessel & Smith), Natural Earth, and GeoNames (CC BY 4.0).")
    opening = [
        html.H1(_("Open")),
        drop_zone("new", _("Start a project from files"), hint),
        *([html.H2(_("Your projects")), *own] if own else []),
        html.H2(_("Examples")),
        *examples,
        html.P(credit, className="small"),
    ]
    return html.Div(
        [html.Section(opening), html.Section(current, id="current-project")], className="data-page"
    )


def _opener(project_id: str, title: str, text: str) -> html.A:
    href = "/sequence?" + urlencode({"project": project_id})
    return html.A(
        [html.Strong(title), html.Span(text)],
        href=href,
        className="opener",
        **data_attributes(project=project_id),
    )


def _current(project: Project) -> list[Any]:
    sequence = project.sequence
    files = [
        html.Tr(
            [
                html.Td(file["name"]),
                html.Td(_(formats.FORMATS[file["format"]].label)),
                html.Td(f"{max(file['bytes'] / 1000, 1):,.0f} kB"),
            ]
        )
        for file in project.manifest["files"]
    ]
    remarks = cautions(formats.remarks(sequence))
    invented = _(
        "These data are synthetic: the events, their picks and the stations SYN1 and SYN2 are made up."
    )
    return [
        html.H1(project_name(project)),
        drop_zone(
            "current",
            _("Add files to this project"),
            _("More of hypoDD's files, or your faults and places as GeoJSON."),
        ),
        html.H2(_("Contents")),
        facts({say(name): f"{count:,}" for name, count in counts(sequence)}),
        html.P(invented, className="problem") if sequence.synthetic else None,
        html.P(f"{_('Source')}: {sequence.credit}") if sequence.credit else None,
        *([html.H2(_("Files")), html.Table(html.Tbody(files))] if files else []),
        *([html.H2(_("Remarks")), remarks] if remarks else []),
    ]
