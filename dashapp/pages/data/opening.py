"""The ways to open something: files, a data centre, a project, an example, or the bin."""

from typing import Any
from urllib.parse import urlencode

from dash import dcc, html

from compute.examples import EXAMPLES
from dashapp.components.actions import arrive, button, does, task_button
from dashapp.components.controls import data_attributes, options
from dashapp.components.notices import announce
from dashapp.components.top_bar import event_count, project_name
from dashapp.components.uploads import drop_zone
from dashapp.i18n import _
from dashapp.workspace import DAYS_IN_BIN, EXAMPLE_PREFIX, Workspace
from dashapp.workspace.downloads import offered_centres


def layout() -> list[Any]:
    workspace = Workspace.current()
    own = [
        _opener(
            project.id,
            project_name(project),
            event_count(project.manifest["events"]) + f" · {project.manifest['changed'][:10]}",
        )
        for project in workspace.projects()
        if not project.manifest["example"]
    ]
    examples = [
        _opener(EXAMPLE_PREFIX + name, _(example.title), _(example.description))
        for name, example in EXAMPLES.items()
    ]
    deleted = [
        html.Tr(
            [html.Td(project_name(project)), html.Td(button(_("Restore"), "restore", project.id, "link"))]
        )
        for project in workspace.deleted()
    ]
    bin_title = _("Deleted projects, kept for {days} days").format(days=DAYS_IN_BIN)
    hint = _(
        "Drop files, a folder or a zip, or click to choose: SEISAN, QuakeML, hypoDD, the SSN's CSV, any "
        "table…"
    )
    ways = [
        dcc.Checklist(
            options({"on": _("Preview the files first")}), [], id="preview-first", className="switch"
        ),
        task_button(_("Download from a data centre"), "download") if offered_centres() else None,
    ]
    return [
        html.H1(_("Open")),
        drop_zone("new", _("Start a project from files"), hint),
        html.Div(ways, className="row apart"),
        *([html.H2(_("Your projects")), *own] if own else []),
        html.H2(_("Examples")),
        *examples,
        html.Details([html.Summary(bin_title), html.Table(html.Tbody(deleted))], className="advanced")
        if deleted
        else None,
        html.P(
            _("Base map: GSHHG (Wessel & Smith), Natural Earth, and GeoNames (CC BY 4.0)."), className="small"
        ),
    ]


def _opener(project_id: str, title: str, text: str) -> html.A:
    href = "/sequence?" + urlencode({"project": project_id})
    return html.A(
        [html.Strong(title), html.Span(text)],
        href=href,
        className="opener",
        **data_attributes(project=project_id),
    )


def _restore(_view: dict[str, str], name: str) -> None:
    project = Workspace.current().restore(name)
    announce(_("“{name}” is back.").format(name=project_name(project)))
    arrive(project.id, page="data")


# The notice of a deletion has a button too, and two cannot share an id.
does("restore")(_restore)
does("undo-delete")(_restore)
