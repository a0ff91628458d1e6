"""What the tabs share that measure one event at once, and the whole selection as a job."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import PurePath
from typing import Any

from dash import html

from compute.analyses import ANALYSES
from compute.messages import InputError, Message
from dashapp.components import results
from dashapp.components.actions import arrive, button, does, view_button
from dashapp.components.job_bar import request_job
from dashapp.components.notices import announce, folded_cautions
from dashapp.i18n import _, say
from dashapp.scene import Scene
from dashapp.workspace.runs import Run, runs_of


def stepper(ids: list[str], event_id: str, *more: Any) -> html.Div:
    """Buttons to the events before and after."""
    at = ids.index(event_id) if event_id in ids else -1
    earlier, later = (
        {"event": ids[to], "station": ""} if 0 <= to < len(ids) else None for to in (at - 1, at + 1)
    )
    steps = [
        view_button("‹", earlier, title=_("Previous event")),
        view_button("›", later, title=_("Next event")),
    ]
    return html.Div([*more, *steps], className="row")


def run_shown(scene: Scene, analysis: str) -> Run | None:
    """The one in the URL; else the last."""
    runs = [run for run in runs_of(scene.project) if run.record["analysis"] == analysis]
    return next((run for run in runs if run.id == scene.view.text(analysis)), runs[-1] if runs else None)


def parameters_of(scene: Scene, analysis: str) -> Any:
    return ANALYSES[analysis].parameters_for(scene.sequence, {})


def measure_button(analysis: str, label: str) -> html.Div:
    return html.Div(button(label, "measure", analysis, "button primary"), className="row")


def run_messages(scene: Scene, run: Run) -> tuple[list[Message], list[Message]]:
    """Its headline, and its warnings."""
    warnings = results.warnings_of(scene, run)
    with suppress(InputError):
        is_in_project = run.analysis.name != "tensor"  # whose settings are in the URL
        if is_in_project and run.parameters.model_copy(update={"event_ids": None}) != parameters_of(
            scene, run.analysis.name
        ):
            warnings.insert(0, Message("The selection was measured with other settings than these."))
    return run.analysis.headline(run.record["summary"]), warnings


def outcome(
    scene: Scene, run: Run | None, keep: str, files: Mapping[str, str], *, in_words: bool = True
) -> list[Any] | None:
    """Its result in words, the button that keeps it in the project, and those that save it, by file name."""
    if run is None:
        return None
    name, (said, warnings) = run.analysis.name, run_messages(scene, run)
    return [
        *[html.P(" ".join(map(say, said))), folded_cautions(warnings)] * in_words,
        html.Div(button(keep, "keep-measured", name), className="row even") if keep else None,
        results.save_buttons("save-measured", {f"{name}-{file}": label for file, label in files.items()}),
    ]


@does("measure")
def measure(view: dict[str, str], analysis: str) -> None:
    request_for_selection(Scene.of(view), analysis, {})


def request_for_selection(scene: Scene, analysis: str, values: Mapping[str, Any]) -> None:
    request_job(analysis, scene.view.values, values, scope="all" if scene.selected.all() else "selection")


@does("keep-measured")
def keep(view: dict[str, str], analysis: str) -> None:
    scene = Scene.of(view)
    if run := run_shown(scene, analysis):
        scene.project.revised("measurements", lambda sequence: run.analysis.kept(sequence, run.result))
        announce(_("The result is now part of the project. The Data page can undo it."))
        arrive(scene.project.id, **{"page": "relocate", "tab": ""} if analysis == "correlate" else {})


@does("save-measured", reads=True)
def save(view: dict[str, str], file: str) -> None:
    scene, (analysis, _dash, name) = Scene.of(view), file.partition("-")
    if run := run_shown(scene, analysis):
        write = run.analysis.files.get(PurePath(name).suffix)
        results.send(
            scene,
            name if write else file,
            write(scene.sequence, run.parameters, run.result) if write else run.table(PurePath(name).stem),
        )
