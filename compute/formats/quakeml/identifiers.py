"""Between events' ids and QuakeML's resource identifiers, and what else reading and writing agree on."""

import math
import re
from urllib.parse import quote, unquote

from compute.earth.geodesy import MEAN_RADIUS_KM

KM_PER_DEGREE = math.radians(MEAN_RADIUS_KM)
SYNTHETIC_REMARK = "Synthetic data"
OURS = "smi:local/sismoscopio"


def resource(event: str) -> str:
    """The schema allows no `%`, so `~` takes its place."""
    return f"{OURS}/event/" + quote(event, safe="").replace("~", "%7E").replace("%", "~")


def event_id(identifier: str) -> str | None:
    """The part that a data centre's other formats give as the id."""
    if identifier.startswith(f"{OURS}/event/"):
        return unquote(identifier.rpartition("/")[2].replace("~", "%"))
    if asked := re.search(r"[?&;](?:event_?id|evid)=([^&;]+)", identifier, re.IGNORECASE):
        return asked[1]
    if comcat := re.fullmatch(r"quakeml:(\w+)\.anss\.org/event/(\w+)", identifier, re.IGNORECASE):
        return comcat[2] if comcat[2].startswith(comcat[1]) else comcat[1] + comcat[2]
    parts = [part for part in re.split("[/=]", identifier.strip()) if part.lower() not in ("", "event")]
    # Some end in a count, after the part that tells them apart.
    return "-".join(parts[1:] if len(parts) > 2 and len(parts[-1]) < 3 else parts[-1:]) or None
