"""To and from ObsPy's objects. Events pass through QuakeML, so that there is one mapping to keep right."""

import io
import math
from typing import Any

from compute.formats.quakeml import write as quakeml
from compute.formats.text import Source
from compute.sequence.stations import bare_codes
from compute.sequence.tables import Sequence, complete


def catalog_of(sequence: Sequence) -> Any:
    import obspy  # slow to import

    return obspy.read_events(io.BytesIO(quakeml.write(sequence).encode()), format="QUAKEML")


def inventory_of(sequence: Sequence) -> Any:
    """ObsPy needs an elevation, so an unknown one is 0."""
    from obspy.core.inventory import Inventory, Network, Site, Station

    stations = complete("stations", sequence.stations)
    stations = stations.assign(code=bare_codes(stations["code"])).fillna({"network": "", "name": ""})
    networks = [
        Network(
            code,
            stations=[
                Station(
                    row.code,
                    row.latitude,
                    row.longitude,
                    0 if math.isnan(row.elevation_m) else row.elevation_m,
                    site=Site(row.name),
                )
                for row in rows.itertuples()
            ],
        )
        for code, rows in stations.groupby("network", sort=False)
    ]
    return Inventory(networks, source="Sismoscopio")


def as_source(item: Any) -> Source:
    """A Catalog, an Event or an Inventory as a file."""
    from obspy import Catalog, Inventory
    from obspy.core.event import Event

    if not isinstance(item, Catalog | Event | Inventory):
        raise TypeError(f"expected an ObsPy Catalog, Event or Inventory, not {type(item).__name__}")
    written = io.BytesIO()
    item.write(written, format="STATIONXML" if isinstance(item, Inventory) else "QUAKEML")
    return Source(type(item).__name__, written.getvalue())
