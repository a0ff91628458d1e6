"""The Delays tab: correlate the selection, look at a pair, and take the delays to Relocate."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import ClientsideFunction, Input, Output, clientside_callback, html

from compute.messages import N_, Message
from compute.waveforms.correlate import Window, window_of
from dashapp import recordings
from dashapp.components import controls, measuring, results, settings
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.components.tables import column, grid, records
from dashapp.figures.records import aligned_pair
from dashapp.figures.style import Figure, waiting
from dashapp.i18n import _
from dashapp.scene import Scene
from dashapp.workspace.runs import Run

_MOST_PAIRS, _MOST_CHANNELS = 500, 18


def _panel(_scene: Scene) -> list[Any]:
    columns = [
        column("first_id", _("Event"), minWidth=130),
        column("second_id", _("With"), minWidth=130),
        column("channels", _("Channels"), 0),
        column("coefficient", "cc", 2, minWidth=44),
    ]
    table = grid(
        "pairs-table",
        columns,
        rowData=[],
        rowClassRules={"focused": "params.data.is_focused"},
        getRowId="params.data.key",
    )
    return [event_graph("pair", selects=False), table]


def _side(scene: Scene) -> list[Any]:
    return [
        *settings.controls(
            scene.sequence, "correlate", "least_coefficient", "fewest_channels", "max_separation_km"
        ),
        measuring.measure_button("correlate", _("Correlate the selection")),
        html.Div(id="delays-outcome", className="side"),
        controls.advanced(*settings.grouped_controls(scene.sequence, "correlate")),
    ]


def _draw(scene: Scene) -> dict[str, Any]:
    recordings.archive_of(scene)
    if not (run := measuring.run_shown(scene, "correlate")):
        said = [
            Message("Correlate the selection to time neighbouring events against each other."),
            Message("P is correlated on verticals and S on horizontals, around their picks."),
        ]
        return {
            "headline": results.headline(said),
            "pair": waiting(_("A pair's records will appear here, aligned")),
            "pairs-table": [],
            "delays-outcome": None,
        }
    channels, focus = run.table("channels"), scene.view.text("event")
    with_focus = (channels["first_id"] == focus) | (channels["second_id"] == focus)
    pairs = (channels[with_focus] if with_focus.any() else channels).groupby(
        ["first_id", "second_id"], observed=True
    )["coefficient"]
    pairs = (
        pairs.agg(channels="size", coefficient="mean")
        .nlargest(_MOST_PAIRS, "channels")
        .reset_index()
        .astype({"first_id": "str", "second_id": "str"})
    )
    pairs["key"] = pairs["first_id"] + " " + pairs["second_id"]
    at = int((pairs["key"] == scene.view.text("station")).argmax())
    files = {"dt.cc": "dt.cc", "channels.csv": "CSV", "skipped.csv": _("Left out")}
    return {
        "headline": results.headline(*measuring.run_messages(scene, run)),
        "pair": _pair(scene, run, pairs["first_id"][at], pairs["second_id"][at]),
        "pairs-table": records(pairs.assign(is_focused=pairs.index == at)),
        "delays-outcome": measuring.outcome(
            scene, run, _("Use them, and go to Relocate"), files, in_words=False
        ),
    }


def _pair(scene: Scene, run: Run, *ids: str) -> Figure:
    """The second is moved by the delay that was measured."""
    parameters: Any = run.parameters
    channels, origins, rows = run.table("channels"), run.table("origins").set_index("id")["time"], []
    if min(map(recordings.archive_of(scene).row_of, ids)) < 0:
        return waiting(_("It is not among these locations."))
    gathers = [recordings.gather_of(scene, each) for each in ids]
    late_s = [(gather.origin - origins[gather.event_id]).total_seconds() for gather in gathers]
    found = [
        {channel.stream: (sensor, replace(channel, fault="")) for sensor, channel in gather.channels()}
        for gather in gathers
    ]
    for each in (
        channels[(channels["first_id"] == ids[0]) & (channels["second_id"] == ids[1])]
        .head(_MOST_CHANNELS)
        .itertuples()
    ):
        first, second = (
            window_of(*own[each.stream], parameters) if each.stream in own else "" for own in found
        )
        if isinstance(first, Window) and isinstance(second, Window):
            sensor, channel = found[0][each.stream]
            times_s = np.arange(len(first.data)) / channel.rate_hz - sensor.picked_s[each.phase == "S"]
            moved_s = second.start_s + late_s[1] - late_s[0] + each.delay_s
            label = f"{each.station} {channel.code} {each.phase} · {each.coefficient:.2f}"
            rows.append((label, times_s + first.start_s, first.data, times_s + moved_s, second.data))
    return (
        aligned_pair(rows, (ids[0], ids[1]), synthetic=scene.sequence.synthetic)
        if rows
        else waiting(_("Its picks have changed"))
    )


clientside_callback(
    ClientsideFunction("tables", "chooseStation"),
    Input("pairs-table", "cellClicked"),
    prevent_initial_call=True,
)

TAB = Tab(
    N_("Delays"),
    _panel,
    _side,
    {
        "pair": figure_of("pair"),
        "pairs-table": Output("pairs-table", "rowData"),
        "delays-outcome": Output("delays-outcome", "children"),
    },
    _draw,
)
