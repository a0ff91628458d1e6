"""What goes with any result that a page shows."""

import time
from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import quote

import pandas as pd
from dash import html, set_props

from compute.formats.writers import table_content
from compute.messages import Message
from dashapp.components.actions import button
from dashapp.components.notices import folded_cautions
from dashapp.i18n import _, say
from dashapp.scene import Scene
from dashapp.workspace.runs import Run


def warnings_of(scene: Scene, run: Run) -> list[Message]:
    stale = [Message("Out of date: the data have changed since this run.")] * run.is_out_of_date(
        scene.project
    )
    return [*stale, *map(Message.from_json, run.record["warnings"])]


def save_buttons(action: str, labels: Mapping[str, str]) -> html.Div:
    """For a result that is no run. The action is given the file's name, and calls `send`."""
    buttons = [button(label, action, name, "link") for name, label in labels.items()]
    return html.Div([html.Span(_("Save"), className="label"), *buttons], className="downloads")


def send(scene: Scene, name: str, content: str | pd.DataFrame) -> None:
    """From within a callback."""
    synthetic = scene.sequence.synthetic
    text = content if isinstance(content, str) else table_content(content, name, synthetic=synthetic).decode()
    set_props(
        "download",
        {"data": {"content": text, "filename": "synthetic-" * synthetic + name, "nonce": time.time()}},
    )


def headline(
    messages: list[Message], warnings: Iterable[Message] = (), *, is_problem: bool = False
) -> list[Any]:
    lead, *rest = map(say, messages)
    return [
        html.P(lead, className="problem" * is_problem),
        html.P(" ".join(rest), className="small"),
        folded_cautions(warnings),
    ]


def downloads(scene: Scene, run: Run, labels: Mapping[str, str]) -> html.Div:
    """`labels` are by file name. A file named after one of the run's tables holds that table."""
    links = [
        html.A(label, href=f"/_downloads/{quote(scene.project.id)}/{run.id}/{name}", download="")
        for name, label in labels.items()
    ]
    return html.Div([html.Span(_("Save"), className="label"), *links], className="downloads")
