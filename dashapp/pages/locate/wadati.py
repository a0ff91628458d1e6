"""The Wadati tab. The fit is quick, so it follows the selection with no job."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd
from dash import html

from compute.arrays import positions
from compute.location.headline import of_wadati
from compute.location.parameters import WadatiParameters
from compute.location.wadati import fit_pairs, pairs_of
from compute.messages import InputError, Message
from compute.result import Result
from compute.sequence.checks import model_for
from compute.sequence.picks import with_edits
from compute.sequence.tables import Sequence
from dashapp.components import controls
from dashapp.components.actions import arrive, button, does
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.notices import announce, cautions
from dashapp.figures import wadati as figures
from dashapp.figures.style import BLANK, drawn_last, waiting
from dashapp.i18n import _, say
from dashapp.pages.locate.outcome import selection_map
from dashapp.scene import Scene
from dashapp.view import View
from dashapp.workspace.storage import load_table

OUTPUTS = {name: figure_of(name) for name in ("wadati-map", "wadati", "ratio-by-time", "ratio-by-station")}


def _forms() -> dict[str, str]:
    return {"pooled": _("Pooled"), "event": _("One event")}


def _methods() -> dict[str, str]:
    return {name: _(label) for name, label in WadatiParameters.declarations()["method"].choices.items()}


def panel(view: View) -> list[Any]:
    return [
        html.Div(
            [controls.segments(view, "form", _forms()), controls.segments(view, "fit", _methods())],
            className="looks",
        ),
        event_graph("wadati-map"),
        event_graph("wadati", selects=False),
        event_graph("ratio-by-time", selects=False),
        event_graph("ratio-by-station", selects=False),
    ]


def draw(scene: Scene) -> dict[str, Any]:
    drawn: dict[str, Any] = dict.fromkeys(OUTPUTS, BLANK) | {"wadati-map": drawn_last(selection_map(scene))}
    try:
        result = _fit(scene)
    except InputError as error:
        return drawn | {"headline": html.P(say(error.message), className="problem")}
    summary, mark = result.summary, {"synthetic": scene.sequence.synthetic}
    lead, *rest = map(say, of_wadati(summary))
    if scene.view.choice("form", _forms()) == "pooled":
        drawn["wadati"] = figures.pooled(result.tables["pairs"], summary, **mark)
    else:
        drawn["wadati"], rest = _of_event(scene, result)
    use = button(
        _("Use it in the model"),
        "use-ratio",
        f"{summary['vp_vs']:.3f}",
        "button primary",
        disabled=not summary["is_usable"],
    )
    words = [
        html.P(lead, className="" if summary["is_usable"] else "problem"),
        html.P(" ".join(rest), className="small"),
    ]
    return drawn | {
        "headline": [*words, cautions(result.warnings), html.Div(use, className="row")],
        "ratio-by-time": figures.through_time(result.tables["periods"], summary["robust"], **mark),
        "ratio-by-station": figures.by_stations(result.tables["stations"], summary["robust"], **mark),
    }


def _fit(scene: Scene) -> Result:
    pairs = _pairs(scene.project.folder / "tables", **scene.project.inputs(("picks", "edits")))
    if not scene.selected.all():
        pairs = pairs[positions(scene.events["id"][scene.selected], pairs["event_id"]) >= 0]
    return fit_pairs(pairs, WadatiParameters.checked({"method": scene.view.choice("fit", _methods())}))


@lru_cache(maxsize=4)
def _pairs(folder: Path, **stored: str | None) -> pd.DataFrame:
    tables: dict[str, Any] = {name: load_table(folder, digest) for name, digest in stored.items() if digest}
    return pairs_of(with_edits(Sequence(**tables)).picks)


def _of_event(scene: Scene, result: Result) -> tuple[Any, list[str]]:
    """The event that was clicked; else the one with the most pairs."""
    pairs, events = result.tables["pairs"], result.tables["events"].set_index("id")
    event_id = scene.view.text("event") or pairs["event_id"].value_counts().idxmax()
    if event_id not in events.index:
        return waiting(_("This event is not selected,<br>or has P and S at under two stations")), []
    event, said = events.loc[event_id], [_("Event {id}").format(id=event_id) + "."]

    def origin(name: str) -> dict[str, Any]:
        return {"time": f"{event[f'{name}_time']:%H:%M:%S.%f}"[:-4], "within": event[f"{name}_interval_s"]}

    if pd.notna(event["vp_vs"]):
        own = Message(
            "Its own Vp/Vs is {ratio:.2f} ± {interval:.2f}, and its origin {time} ± {within:.2f} s (95%).",
            ratio=event["vp_vs"],
            interval=event["vp_vs_interval"],
            **origin("own_origin"),
        )
        said.append(say(own))
    else:
        said.append(_("Its pairs are too few, or too close, for a slope of its own."))
    if pd.notna(event["origin_time"]):
        said.append(
            say(
                Message(
                    "With the selection's ratio, the origin is {time} ± {within:.2f} s.", **origin("origin")
                )
            )
        )
    ratio = result.summary["robust"]["vp_vs"]
    return figures.of_event(
        pairs[pairs["event_id"] == event_id], event, ratio, synthetic=scene.sequence.synthetic
    ), said


@does("use-ratio")
def use_ratio(view: dict[str, str], ratio: str) -> None:
    def with_ratio(sequence: Sequence) -> Sequence:
        return replace(sequence, model=model_for(sequence, None)[0].with_vp_vs(float(ratio)))

    project = Scene.of(view).project
    project.revised("model", with_ratio)
    said = _("Every layer of the project's model now has Vp/Vs {ratio}. Press Locate to use it.").format(
        ratio=ratio
    )
    announce(said, details=model_for(project.sequence, None)[1])
    arrive(project.id)
