"""The open project: what it holds, where that came from, and renaming, copying, deleting and undoing."""

from itertools import groupby
from typing import Any

from dash import State, dcc, html

from compute import formats
from compute.examples import DEFAULT_EXAMPLE
from compute.formats.options import Doubt
from compute.sequence.overview import counts
from dashapp.components.actions import arrive, button, does, task_button
from dashapp.components.notices import announce, cautions
from dashapp.components.tables import facts
from dashapp.components.top_bar import project_name
from dashapp.components.uploads import drop_zone
from dashapp.i18n import _, say
from dashapp.pages.data import download, saving
from dashapp.scene import Scene
from dashapp.workspace import EXAMPLE_PREFIX, Workspace
from dashapp.workspace.project import CHANGES, Project

_MOST_LISTED = 5


def layout(scene: Scene) -> list[Any]:
    project, sequence = scene.project, scene.sequence
    remarks = cautions(said for said in formats.remarks(sequence) if not isinstance(said, Doubt))
    invented = _(
        "These data are synthetic: the events, their picks and the stations SYN1 and SYN2 are made up."
    )
    synthetic = invented if project.manifest["example"] else _("These data are synthetic.")
    undo = CHANGES.get(project.manifest.get("last_change", ""))
    return [
        _title(project),
        drop_zone(
            "current",
            _("Add files to this project"),
            _("More events, picks, stations, a velocity model, or faults and places."),
        ),
        download.refresher(project),
        _duplicates(project),
        html.Div(
            [html.H2(_("Contents")), undo and button(_(undo), "undo", project.last_change, look="link")],
            className="row apart",
        ),
        facts({say(name): f"{count:,}" for name, count in counts(sequence)}),
        html.P(synthetic, className="problem") if sequence.synthetic else None,
        html.P(f"{_('Source')}: {sequence.credit}", className="small") if sequence.credit else None,
        *saving.layout(scene),
        *([html.H2(_("Remarks")), remarks] if remarks else []),
        *([html.H2(_("Files")), _files(project)] if project.manifest["files"] else []),
    ]


def _title(project: Project) -> html.Div:
    """An example keeps its name. Deleting it resets it."""
    name: Any = html.H1(project_name(project))
    buttons = [
        button(_("Copy"), "copy"),
        button(_("Reset") if project.manifest["example"] else _("Delete"), "delete"),
    ]
    if not project.manifest["example"]:
        box = dcc.Input(project_name(project), id="project-name", autoComplete="off", maxLength=120)
        name = html.Label([html.Span(_("Project's name"), className="unseen"), box], className="name")
        buttons.insert(0, button(_("Rename"), "rename"))
    return html.Div([name, *buttons], className="row title")


def _duplicates(project: Project) -> html.Div | None:
    if project.duplicates.empty:
        return None
    text = _("Pairs of events that may be one earthquake: {count:,}").format(count=len(project.duplicates))
    return html.Div([html.Span(text), task_button(_("Decide"), "duplicates")], className="row apart banner")


def _files(project: Project) -> html.Table:
    """A database's many files of one format are one row."""
    rows = []
    for format_name, group in groupby(project.manifest["files"], key=lambda file: file["format"]):
        files, known = list(group), formats.FORMATS.get(format_name)
        listed = [(file["name"], file["bytes"]) for file in files]
        if len(files) > _MOST_LISTED:
            listed = [(_("{count:,} files").format(count=len(files)), sum(size for _name, size in listed))]
        rows += [
            html.Tr(
                [
                    html.Td(name),
                    html.Td(_(known.label) if known else format_name),
                    html.Td(f"{max(size / 1000, 1):,.0f} kB"),
                ]
            )
            for name, size in listed
        ]
    return html.Table(html.Tbody(rows))


@does("rename", State("project-name", "value", allow_optional=True))
def rename(view: dict[str, str], _nothing: str, name: str | None) -> None:
    project = Scene.of(view).project.renamed(name or "")
    announce(_("The project is now “{name}”.").format(name=project_name(project)))
    arrive(project.id)


@does("copy")
def copy(view: dict[str, str], _nothing: str) -> None:
    project = Scene.of(view).project
    made = Workspace.current().copy(project, _("{name} (copy)").format(name=project_name(project)[:100]))
    announce(_("This is the copy."))
    arrive(made.id, page="data")


@does("delete")
def delete(view: dict[str, str], _nothing: str) -> None:
    workspace, project = Workspace.current(), Scene.of(view).project
    in_bin = workspace.delete(project)
    text = _("“{name}” was reset.") if project.manifest["example"] else _("“{name}” was deleted.")
    announce([text.format(name=project_name(project)), " ", button(_("Undo"), "undo-delete", in_bin, "link")])
    others = [other.id for other in workspace.projects()] or [EXAMPLE_PREFIX + DEFAULT_EXAMPLE]
    arrive(project.id if project.manifest["example"] else others[0], page="data", set="")


@does("undo")
def undo(view: dict[str, str], change: str) -> None:
    project = Scene.of(view).project.undone(change)
    announce(_("The last change was undone."))
    arrive(project.id, task=view.get("task", ""))
