"""The tab of one event, which is located anew whenever it is shown, with the user's edits."""

from typing import Any

import numpy as np
import pandas as pd
from dash import Output, html

from compute.earth.geodesy import LocalFrame
from compute.location.study import MISLEADS_BELOW, Study, study
from compute.location.verdicts import CAUTIONS, LOST_BECAUSE
from compute.messages import Message
from compute.sequence.picks import with_edits
from compute.wording import length
from dashapp.components.graphs import event_graph, figure_of, graph
from dashapp.components.measuring import stepper
from dashapp.components.notices import cautions
from dashapp.figures import location as figures
from dashapp.figures.style import BLANK, waiting
from dashapp.i18n import _, say
from dashapp.pages.locate import picks
from dashapp.pages.locate.setup import parameters_of
from dashapp.scene import Scene

_GRAPHS = ("probability", "depth-profile", "by-distance", "by-azimuth")
OUTPUTS = {
    "stations-map": figure_of("stations-map"),
    **{name: Output(name, "figure") for name in _GRAPHS},
    "picks": Output(picks.GRID, "rowData"),
}


def panel() -> list[Any]:
    return [
        event_graph("stations-map", selects=False),
        *(graph(name, "resetScale2d") for name in _GRAPHS),
        picks.layout(),
    ]


def chosen_id(scene: Scene) -> str:
    """The event that was clicked; else the largest selected that has picks."""
    events, asked = scene.sequence.events, scene.view.text("event")
    if (events["id"] == asked).any():
        return asked
    candidates = events[events["id"].isin(_in_turn(scene))]
    return str(
        (candidates if len(candidates) else events)
        .sort_values("magnitude", ascending=False, kind="stable")["id"]
        .iloc[0]
    )


def draw(scene: Scene) -> dict[str, Any]:
    event_id, sequence, run = chosen_id(scene), with_edits(scene.sequence), scene.location
    parameters = parameters_of(scene)
    if run:
        parameters = parameters.model_copy(update={"pick_error_s": run.record["summary"]["pick_error_s"]})
    delays = run.table("stations") if run and run.record["summary"]["delays"] else None
    found, mark = study(sequence, event_id, parameters, delays), {"synthetic": sequence.synthetic}
    rows = picks.of_event(scene.sequence, event_id, found)
    stations = sequence.stations[sequence.stations["code"].isin(rows["station"])]
    stations = stations.assign(is_used=stations["code"].isin(rows["station"][rows["is_used"]]))
    drawn: dict[str, Any] = dict.fromkeys(("stations-map", *_GRAPHS), BLANK) | {
        "headline": [
            *_words(scene, event_id, found),
            stepper(_in_turn(scene), event_id, *picks.undo_buttons(scene, event_id)),
        ],
        "picks": picks.shown(rows, scene.view.text("station")),
        "probability": waiting(_("No location")),
    }
    if len(stations):
        drawn["stations-map"] = figures.station_map(found, stations, scene.surroundings, **mark)
    if found.samples_km is not None:
        drawn |= {
            "probability": figures.probability(found, **mark),
            "depth-profile": figures.depth_profile(found, **mark),
        }
    if found.picks is not None:
        drawn |= {
            f"by-{name}": figures.residuals(rows, by_azimuth=name == "azimuth", **mark)
            for name in ("distance", "azimuth")
        }
    return drawn


def _in_turn(scene: Scene) -> list[str]:
    ids = scene.sequence.events["id"] if scene.selected.all() else scene.events["id"][scene.selected]
    return list(
        ids[
            ids.isin([*scene.sequence.picks["event_id"].unique(), *scene.sequence.edits["event_id"]])
        ].tolist()
    )


def _words(scene: Scene, event_id: str, found: Study) -> list[Any]:
    if found.reason or found.event is None:
        lead = Message(
            "Event {id} cannot be located. {cause}.", id=event_id, cause=Message(LOST_BECAUSE[found.reason])
        )
        return [html.P(say(lead), className="problem")]
    event = found.event
    depth = f"{event['depth_km']:.1f} km " + (
        f"({_('fixed')})" if event["depth_fixed"] else f"± {event['depth_interval_km']:.1f}"
    )
    lead = Message(
        "{id}: {time} UTC, {latitude:.4f}°, {longitude:.4f}°, {depth}",
        id=event_id,
        time=f"{event['time'].round('10ms'):%Y-%m-%d %H:%M:%S.%f}"[:-4],
        depth=depth,
        **event[["latitude", "longitude"]],
    )
    small = [
        Message(
            "Quality {quality}; {phase_count:.0f} readings; gap {gap_deg:.0f}°; nearest {nearest_km:.1f} km; "
            "RMS {rms_s:.2f} s; "
            "ERH {erh}; ERZ {erz}. The ± and the ellipse, of half-axes {major} and {minor}, are 95%.",
            erh=length(event["horizontal_error_km"]),
            erz="–" if pd.isna(event["depth_error_km"]) else length(event["depth_error_km"]),
            major=length(event["ellipse_major_km"]),
            minor=length(event["ellipse_minor_km"]),
            **event[["quality", "phase_count", "gap_deg", "nearest_km", "rms_s"]],
        )
    ]
    shown = scene.events[scene.events["id"] == event_id]
    if len(shown) and (km := _apart_km(event, shown)) > 0.05:
        small.append(Message("It lies {length} from its place among the locations shown.", length=length(km)))
    warnings = [Message("{cause}.", cause=Message(CAUTIONS[event["caution"]]))] if event["caution"] else []
    if found.share_in_ellipse < MISLEADS_BELOW:
        warnings.append(
            Message(
                "The ellipse misleads: it holds {share:.0%} of the probability.", share=found.share_in_ellipse
            )
        )
    return [html.P(say(lead)), html.P(" ".join(map(say, small)), className="small"), cautions(warnings)]


def _apart_km(event: pd.Series, shown: pd.DataFrame) -> float:
    here = LocalFrame(latitude=event["latitude"], longitude=event["longitude"])
    east_km, north_km = here.to_km(latitude=shown["latitude"], longitude=shown["longitude"])
    return float(
        np.linalg.norm(
            [east_km[0], north_km[0], np.nan_to_num(shown["depth_km"].iloc[0] - event["depth_km"])]
        )
    )
