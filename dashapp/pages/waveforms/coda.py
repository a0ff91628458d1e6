"""The Coda tab: one record's envelopes with their fits, and the Q of the selection."""

from typing import Any

from dash import ClientsideFunction, Input, Output, clientside_callback, html

from compute.messages import N_, Message
from compute.waveforms.channels import REASONS
from compute.waveforms.coda import envelopes, reach_s
from dashapp import recordings
from dashapp.components import controls, measuring, results, settings
from dashapp.components.graphs import event_graph, figure_of
from dashapp.components.tabbed import Tab
from dashapp.components.tables import column, grid, records
from dashapp.figures import spectra as figures
from dashapp.figures.style import waiting
from dashapp.i18n import _, say
from dashapp.pages.waveforms.records import event_stepper, event_words
from dashapp.scene import Scene


def _groupings() -> dict[str, str]:
    return {"all": _("All"), "station": _("Station"), "component": _("Component"), "depth": _("Depth")}


def _panel(_scene: Scene) -> list[Any]:
    channels = [column("name", _("Channel"), minWidth=100), column("about", _("Bands fitted (Hz)"), flex=3)]
    laws = [
        column("group", _("Group")),
        column("q0", "Q0", 0),
        column("q0_error", "±", 0),
        column("alpha", "α", 2),
        column("alpha_error", "±", 2),
        column("records", "n", 0),
    ]
    return [
        event_graph("envelopes", selects=False),
        event_graph("q", selects=False),
        grid(
            "codas-table",
            channels,
            rowData=[],
            rowClassRules={"focused": "params.data.is_focused"},
            getRowId="params.data.stream",
        ),
        grid("laws-table", laws, rowData=[]),
    ]


def _side(scene: Scene) -> list[Any]:
    grouping = controls.dropdown(
        controls.tied("q_by", "all"), _groupings(), scene.view.choice("q_by", _groupings())
    )
    return [
        *settings.controls(scene.sequence, "coda", "method", "start_s", "length_s"),
        measuring.measure_button("coda", _("Measure the selection")),
        controls.field(_("Q by"), grouping),
        html.Div(id="coda-outcome", className="side"),
        controls.advanced(*settings.grouped_controls(scene.sequence, "coda")),
    ]


def _draw(scene: Scene) -> dict[str, Any]:
    event_id, parameters, mark = (
        recordings.chosen_event(scene),
        measuring.parameters_of(scene, "coda"),
        {"synthetic": scene.sequence.synthetic},
    )
    gather = recordings.gather_of(scene, event_id, reach_s(parameters)).within(parameters.max_distance_km)
    found = {
        channel.stream: (f"{sensor.station} {channel.code}", envelopes(sensor, channel, parameters))
        for sensor, channel in gather.channels()
    }
    fitted = {stream: own for stream, (_name, own) in found.items() if not isinstance(own, str)}
    chosen = next((stream for stream in (scene.view.text("station"), *fitted) if stream in fitted), None)
    run, by = measuring.run_shown(scene, "coda"), scene.view.choice("q_by", _groupings())
    said, warnings = (
        [event_words(gather), Message("Measure the selection to find Q0 and α.")],
        list[Message](),
    )
    drawn: dict[str, Any] = {"q": waiting(_("Q will appear here")), "laws-table": []}
    if run:
        said, warnings = measuring.run_messages(scene, run)
        bands, laws = (rows[rows["by"] == by] for rows in map(run.table, ("bands", "laws")))
        drawn["laws-table"] = records(laws.assign(group=laws["group"].replace("", _("All"))))
        drawn |= {"q": figures.q_against_frequency(bands, laws, **mark)} if bands["q"].count() else {}
    has_law = run and run.record["summary"]["q0"] is not None
    files = {"laws.csv": "Q0, α", "bands.csv": _("Bands"), "skipped.csv": _("Left out")}
    return drawn | {
        "headline": [*results.headline(said, warnings), event_stepper(scene, event_id)],
        "envelopes": figures.coda_envelopes(fitted[chosen], f"{event_id} · {found[chosen][0]}", **mark)
        if chosen
        else waiting(_("No coda of this event can be fitted")),
        "codas-table": [
            {"stream": stream, "name": name, "about": _about(own), "is_focused": stream == chosen}
            for stream, (name, own) in found.items()
        ],
        "coda-outcome": measuring.outcome(
            scene, run, _("Use this Q in spectra and simulations") if has_law else "", files, in_words=False
        ),
    }


def _about(own: Any) -> str:
    if isinstance(own, str):
        return say(Message(REASONS[own]))
    return ", ".join(f"{each.frequency_hz:g}" for each in own if not each.reason) or say(
        Message(REASONS["weak-coda"])
    )


clientside_callback(
    ClientsideFunction("tables", "chooseStation"),
    Input("codas-table", "cellClicked"),
    prevent_initial_call=True,
)

TAB = Tab(
    N_("Coda Q"),
    _panel,
    _side,
    {
        **{name: figure_of(name) for name in ("envelopes", "q")},
        **{name: Output(name, "rowData") for name in ("codas-table", "laws-table")},
        "coda-outcome": Output("coda-outcome", "children"),
    },
    _draw,
)
