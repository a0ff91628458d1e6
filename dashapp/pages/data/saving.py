"""Links that save the events shown, or the whole project."""

from typing import Any
from urllib.parse import urlencode

from dash import html

from compute.formats import writer_for
from compute.formats.project import ENDING
from compute.sequence.tables import Sequence
from dashapp.components.top_bar import location_sets, project_name
from dashapp.i18n import _, say
from dashapp.scene import Scene
from dashapp.workspace import slug

_FORMATS = {
    ".csv": "CSV",
    ".xlsx": "Excel",
    ".geojson": "GeoJSON",
    ".kml": "KML",
    ".xml": "QuakeML",
    ".out": "Nordic",
    ".nordic2": "Nordic2",
    "-hypodd.zip": "hypoDD",
}


def layout(scene: Scene) -> list[Any]:
    stem = slug(project_name(scene.project).rpartition(".")[0] or project_name(scene.project))
    query = urlencode({key: value for key, value in scene.view.values.items() if key != "page"})

    def link(label: str, ending: str, title: str = "") -> html.A:
        return html.A(label, href=f"/_exports/{stem}{ending}?{query}", title=title, className="button save")

    whole = [
        link(_("The whole project, as one file"), ENDING),
        html.Span(_("For a colleague: it has the files and the results."), className="small"),
    ]
    if scene.sequence.events.empty:
        return [html.H2(_("Save")), html.Div(whole, className="row saves")]
    sequence = scene.for_export()
    what = _("{count:,} of {total:,} events, at their locations in: {locations}").format(
        count=len(sequence.events),
        total=len(scene.sequence.events),
        locations=location_sets(scene.project)[scene.run.id] if scene.run else _("Catalogue"),
    )
    links = [link(label, ending, _lacks(sequence, ending)) for ending, label in _FORMATS.items()]
    return [
        html.H2(_("Save")),
        html.P(what, className="small"),
        html.Div(links, className="row saves"),
        html.Div(whole, className="row saves"),
    ]


def _lacks(sequence: Sequence, ending: str) -> str:
    return " ".join(map(say, writer_for(f"name{ending}").omissions(sequence)))
