"""The table of the selected events. The server sorts it, and sends only the rows in sight."""

from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, no_update

from compute.location.verdicts import CAUTIONS
from compute.messages import InputError
from dashapp.access import for_readers
from dashapp.components.tables import column, grid, records
from dashapp.i18n import _
from dashapp.scene import Scene

_FIELDS = ["id", "time", "magnitude", "depth_km", "latitude", "longitude"]
_QUALITY = [
    "phase_count",
    "gap_deg",
    "nearest_km",
    "rms_s",
    "horizontal_error_km",
    "depth_error_km",
    "quality",
    "caution",
]


def layout(*, with_quality: bool = False) -> Any:
    columns = [
        column("id", _("Event"), minWidth=130 if with_quality else 60),
        column("time", _("Time (UTC)"), minWidth=140),
        column("magnitude", "M", 1, minWidth=40, flex=0.6),
        column("depth_km", _("Depth (km)"), 2),
        column("latitude", _("Latitude"), 4, minWidth=72),
        column("longitude", _("Longitude"), 4, minWidth=84),
    ]
    if with_quality:
        columns[-2:] = [
            column("phase_count", _("Readings"), 0),
            column("gap_deg", _("Gap (°)"), 0),
            column("nearest_km", _("Nearest (km)"), 1),
            column("rms_s", "RMS (s)", 2),
            column("horizontal_error_km", "ERH (km)", 1),
            column("depth_error_km", "ERZ (km)", 1),
            column("quality", _("Quality")),
            column("caution", _("Caution"), flex=2, tooltipField="caution"),
        ]
    settings = {"cacheBlockSize": 100, "maxConcurrentDatasourceRequests": 1, "context": {"focus": ""}}
    focused = {"focused": "params.data && params.data.id === params.context.focus"}
    return grid("event-table", columns, settings, rowModelType="infinite", rowClassRules=focused)


@callback(
    Output("event-table", "getRowsResponse"),
    Input("event-table", "getRowsRequest"),
    State("view", "data"),
    prevent_initial_call=True,
)
@for_readers
def send_rows(request: dict[str, Any] | None, view: dict[str, str]) -> Any:
    if not request:
        return no_update
    try:
        scene = Scene.of(view)
        rows = scene.events.reindex(columns=_FIELDS + _QUALITY)[scene.selected]
    except InputError:
        return {"rowData": [], "rowCount": 0}  # the headline says what is wrong
    for order in reversed(request.get("sortModel") or []):
        # Padded, so that event 9 comes before event 10.
        key = (lambda ids: ids.str.rjust(40)) if order["colId"] == "id" else None
        rows = rows.sort_values(order["colId"], ascending=order["sort"] == "asc", kind="stable", key=key)
    seen = rows.iloc[request["startRow"] : request["endRow"]]
    cautions = [_(CAUTIONS.get(code, "")) for code in seen["caution"]]
    return {"rowData": records(seen.assign(caution=cautions)), "rowCount": len(rows)}


clientside_callback(
    ClientsideFunction("tables", "followView"),
    Input("view", "data"),
    # The table's first request is the sign that it is there.
    Input("event-table", "getRowsRequest", allow_optional=True),
)
