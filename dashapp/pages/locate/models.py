"""The Models tab: keep the edited model for the project or for a region, and compare models."""

from dataclasses import replace
from typing import Any

from dash import Output, html

from compute.earth.model import MODELS, VelocityModel
from compute.location.comparison import CHOSEN, OWN
from compute.location.headline import of_models
from compute.location.parameters import Region
from compute.messages import InputError, Message
from compute.sequence.tables import Sequence
from dashapp.components import form, model_editor
from dashapp.components.actions import arrive, button, does, redraw
from dashapp.components.notices import announce, cautions
from dashapp.components.results import warnings_of
from dashapp.components.tables import plain_table
from dashapp.i18n import _, say
from dashapp.pages.locate.outcome import headline
from dashapp.scene import Scene
from dashapp.workspace.project import CHANGED_MEANWHILE
from dashapp.workspace.runs import Run, runs_of
from dashapp.workspace.storage import digest_of

OUTPUTS = {name: Output(name, "children") for name in ("comparison", "regions")}


def panel(scene: Scene) -> html.Div:
    keep = [
        button(_("Keep it as the project's"), "keep-model", _digest(scene.sequence.model)),
        button(_("Keep it for the lasso's region"), "add-region"),
    ]
    return html.Div(
        [
            html.H2(_("Models compared")),
            html.P(
                _("The same picks are located in the project's model, this one and the built-in ones."),
                className="small",
            ),
            html.Div(html.Button(_("Compare"), id="compare-models", className="button"), className="row"),
            html.Div(id="comparison", className="result"),
            html.H2(_("This model")),
            html.Div(keep, className="row"),
            html.Div(id="regions"),
        ]
    )


def draw(scene: Scene) -> dict[str, Any]:
    asked = scene.view.text("models")
    run = next(
        (run for run in runs_of(scene.project) if run.id == asked and run.analysis.name == "models"), None
    )
    rows = [
        [
            region["name"],
            _model_name(region["model"]),
            button(_("Remove"), "remove-region", region["name"], "link"),
        ]
        for region in _regions(scene.sequence)
    ]
    return {
        "headline": headline(scene),
        "comparison": run and _comparison(scene, run),
        "regions": plain_table([_("Region"), _("Velocity model"), ""], rows) if rows else None,
    }


def _title(name: str) -> str:
    return {OWN: _("The project's"), CHOSEN: _("Edited")}.get(name) or _(model_editor.TITLES.get(name, name))


def _model_name(stored: dict[str, Any]) -> str:
    return _title(
        next((name for name, model in MODELS.items() if model == VelocityModel.checked(stored)), CHOSEN)
    )


def _comparison(scene: Scene, run: Run) -> list[Any]:
    summary = run.record["summary"]
    headings = [
        _("Velocity model"),
        _("Mean residual (ms)"),
        _("Over the best, 95%"),
        _("Fits best"),
        _("Median depth (km)"),
        _("Median shift (km)"),
    ]
    rows = [
        [
            _title(row["model"]),
            f"{1000 * row['mean_residual_s']:.0f}",
            f"{1000 * row['excess_s']:.0f} ± {1000 * row['excess_interval_s']:.0f}"
            if row["excess_interval_s"]
            else "–",
            f"{row['best_share']:.0%}",
            f"{row['median_depth_km']:.1f}",
            f"{row['median_shift_km']:.1f}" if row["median_shift_km"] else "–",
        ]
        for row in summary["models"]
    ]
    lead = of_models({**summary, "best": _title(summary["best"])})[0]
    return [html.P(say(lead)), plain_table(headings, rows), cautions(warnings_of(scene, run))]


def _regions(sequence: Sequence) -> list[dict[str, Any]]:
    return list(sequence.settings.get("locate", {}).get("regions") or ())


def _with_regions(sequence: Sequence, regions: list[dict[str, Any]]) -> Sequence:
    settings = {**sequence.settings.get("locate", {}), "regions": regions or None}
    return replace(sequence, settings={**sequence.settings, "locate": settings})


def _digest(model: VelocityModel | None) -> str:
    return digest_of(model and model.model_dump(mode="json"))


@does("keep-model", *model_editor.STATE)
def keep_model(view: dict[str, str], seen: str, _preset: str, rows: list[Any]) -> None:
    model, project = VelocityModel.checked({"layers": form.rows_from_text(rows)}), Scene.of(view).project

    def change(sequence: Sequence) -> Sequence:
        if _digest(sequence.model) != seen:
            raise InputError(CHANGED_MEANWHILE)
        return replace(sequence, model=model)

    project.revised("model", change)
    announce(_("This is now the project's model. The Data page can undo it."))
    arrive(project.id)


@does("add-region", *model_editor.STATE)
def add_region(view: dict[str, str], _nothing: str, _preset: str, rows: list[Any]) -> None:
    scene = Scene.of(view)
    lasso = scene.view.lasso()
    if not lasso or lasso[0].plane != "map":
        raise InputError(Message("First draw the region on a map, with the lasso."))
    values = {"longitude": lasso[0].x, "latitude": lasso[0].y, "model": {"layers": form.rows_from_text(rows)}}

    def added(sequence: Sequence) -> Sequence:
        regions = _regions(sequence)
        names = (f"{_('Region')} {number}" for number in range(1, len(regions) + 2))
        name = next(name for name in names if name not in [region["name"] for region in regions])
        return _with_regions(
            sequence, [*regions, Region.checked(values | {"name": name}).model_dump(mode="json")]
        )

    scene.project.revised("model", added)
    announce(_("Events in this region will be located in this model. Press Locate."))
    redraw()


@does("remove-region")
def remove_region(view: dict[str, str], name: str) -> None:
    Scene.of(view).project.revised(
        "model",
        lambda sequence: _with_regions(
            sequence, [region for region in _regions(sequence) if region["name"] != name]
        ),
    )
    redraw()
