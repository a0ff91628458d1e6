"""The Data page: open files or an example, see what a project holds, and save it. A task takes it over."""

from collections.abc import Callable, Mapping
from typing import Any

from dash import html

from compute.messages import InputError
from dashapp.i18n import say
from dashapp.pages.data import current, download, duplicates, opening, preview
from dashapp.scene import Scene

_TASKS: dict[str, Callable[[Mapping[str, str]], Any]] = {
    "preview": preview.layout,
    "download": download.layout,
    "duplicates": duplicates.layout,
}


def layout(view: Mapping[str, str]) -> html.Div:
    if task := _TASKS.get(view.get("task", "")):
        return html.Div(task(view), className="data-page task")
    try:
        project = current.layout(Scene.of(view))
    except InputError as error:
        project = [html.P(say(error.message), className="problem")]
    return html.Div(
        [html.Section(opening.layout()), html.Section(project, id="current-project")], className="data-page"
    )
