"""What goes with any run that a page shows."""

from collections.abc import Mapping
from urllib.parse import quote

from dash import html

from compute.messages import Message
from dashapp.i18n import _
from dashapp.scene import Scene
from dashapp.workspace.runs import Run


def warnings_of(scene: Scene, run: Run) -> list[Message]:
    stale = [Message("Out of date: the data have changed since this run.")] * run.is_out_of_date(
        scene.project
    )
    return [*stale, *map(Message.from_json, run.record["warnings"])]


def downloads(scene: Scene, run: Run, labels: Mapping[str, str]) -> html.Div:
    """`labels` are by file name. A file named after one of the run's tables holds that table."""
    links = [
        html.A(label, href=f"/_downloads/{quote(scene.project.id)}/{run.id}/{name}", download="")
        for name, label in labels.items()
    ]
    return html.Div([html.Span(_("Save"), className="label"), *links], className="downloads")
