"""The Summary tab: the axes, strikes, styles and stress of the selection, or of one of its groups."""

from typing import Any

from dash import Output, html

from compute.mechanism.headline import of_stress
from compute.mechanism.known import with_mechanisms
from compute.mechanism.parameters import StressParameters
from compute.mechanism.planes import frames_of
from compute.mechanism.stress import groupings, stress
from compute.messages import N_, Message
from compute.result import Result
from dashapp.components import controls, results
from dashapp.components.actions import does, view_button
from dashapp.components.graphs import event_graph, figure_of, graph
from dashapp.components.tabbed import Tab
from dashapp.components.tables import plain_table
from dashapp.figures import faulting, net
from dashapp.figures.style import waiting
from dashapp.i18n import _
from dashapp.pages.mechanisms import shown
from dashapp.scene import Scene

_ROUND = ("p-and-t", "stress-axes", "rose", "styles")


def _panel(_scene: Scene) -> list[Any]:
    return [
        *(event_graph(name, selects=False, displayModeBar=False) for name in _ROUND),
        graph("kagan"),
        html.Div(id="stress-groups", className="scrolls"),
    ]


def _side(scene: Scene) -> list[Any]:
    sequence = shown.sequence_of(scene)
    own = groupings(with_mechanisms(sequence.events, sequence, StressParameters(worst_grade="D")))
    named = {"none": _("None"), "year": _("Year"), "style": _("Style of faulting")}
    choices = named | {name: name for name in own if name not in named}
    return [
        controls.field(
            _("Group by"),
            controls.dropdown(controls.tied("by", "none"), choices, scene.view.choice("by", choices)),
        ),
        results.save_buttons("save-stress", {"groups.csv": _("Groups"), "mechanisms.csv": _("Mechanisms")}),
    ]


def _result(scene: Scene) -> tuple[Result, StressParameters]:
    parameters = shown.chosen(scene, of=StressParameters).model_copy(
        update={"group": scene.view.text("by") or None}
    )
    return stress(shown.sequence_of(scene), parameters), parameters


def _draw(scene: Scene) -> dict[str, Any]:
    (whole, parameters), group = _result(scene), scene.view.text("member")
    result, rows = whole, whole.tables["mechanisms"]
    if is_part := bool(group and (rows["group"] == group).any()):
        rows = rows[rows["group"] == group]
        result = stress(
            shown.sequence_of(scene),
            parameters.model_copy(update={"event_ids": tuple(rows["id"]), "group": None}),
        )
    summary, frames, mark = result.summary, frames_of(rows), {"synthetic": scene.sequence.synthetic}
    hemisphere, (lead, *rest) = scene.view.choice("hemisphere", net.hemispheres()), of_stress(summary)
    return {
        "headline": results.headline(
            [Message("{subject}. {said}", subject=group, said=lead) if is_part else lead, *rest],
            [*shown.cautions(scene), *result.warnings],
        ),
        "p-and-t": net.p_and_t_axes(frames, summary, hemisphere, **mark),
        "stress-axes": waiting(_("Too few for a stress"))
        if summary["shape_ratio"] is None
        else net.stress_axes(result.tables["resamples"], summary, hemisphere, **mark),
        "rose": faulting.rose(frames, **mark),
        "styles": faulting.triangle(rows, frames, **mark),
        "kagan": faulting.kagan_angles(rows["id"], frames, **mark),
        "stress-groups": plain_table(
            [_("Group"), "n", "P", "T", "SHmax"],
            [_row(each) for each in [whole.summary, *whole.summary["groups"]]],
        ),
    }


def _row(group: Any) -> list[Any]:
    name = group.get("group", "")
    axes = [f"{group[f'{axis}_trend']:.0f}/{group[f'{axis}_plunge']:.0f}" for axis in "pt"]
    compression = (
        "" if group["shmax_deg"] is None else f"{group['shmax_deg']:.0f}±{group['shmax_error_deg']:.0f}"
    )
    return [
        view_button(name or _("All"), {"member": name}, look="link"),
        f"{group['mechanisms']:,}",
        *axes,
        compression,
    ]


@does("save-stress", reads=True)
def save(view: dict[str, str], name: str) -> None:
    scene = Scene.of(view)
    results.send(scene, name, _result(scene)[0].tables[name.removesuffix(".csv")])


TAB = Tab(
    N_("Summary"),
    _panel,
    _side,
    {
        **{name: figure_of(name) for name in _ROUND},
        "kagan": Output("kagan", "figure"),
        "stress-groups": Output("stress-groups", "children"),
    },
    _draw,
)
