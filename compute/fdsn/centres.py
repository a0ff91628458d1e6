"""The data centres on offer. Whoever runs the server chooses them; a browser can only name one."""

import json
from pathlib import Path
from urllib.parse import urlsplit

from compute.messages import InputError, Message, in_file, unreadable

# The addresses are those that ObsPy 1.5 lists.
USUAL = {
    "USGS": "https://earthquake.usgs.gov",
    "EarthScope": "https://service.earthscope.org",
    "SCEDC": "https://service.scedc.caltech.edu",
    "NCEDC": "https://service.ncedc.org",
    "EMSC": "https://www.seismicportal.eu",
    "ISC": "https://www.isc.ac.uk",
    "GEOFON": "https://geofon.gfz.de",
    "INGV": "https://webservices.ingv.it",
    "IGN": "https://fdsnws.sismologia.ign.es",
    "GeoNet": "https://service.geonet.org.nz",
    "USP": "https://sismo.iag.usp.br",
}


def centres_in(path: Path | None) -> dict[str, str]:
    """Names and addresses, from a JSON file of them if there is one."""
    if path is None:
        return USUAL
    try:
        listed = json.loads(path.read_bytes())
    except OSError as error:
        raise unreadable(str(path), error) from None
    except ValueError:
        listed = None
    if not (isinstance(listed, dict) and all(map(is_address, listed.values()))):
        cause = Message(
            "it should be a JSON object of names and addresses, which start with http:// or https://"
        )
        raise InputError(in_file(str(path), cause))
    return listed


def address_of(name: str, centres: dict[str, str]) -> str:
    found = [address for listed, address in centres.items() if listed.lower() == name.lower()]
    if not found:
        raise InputError(
            Message("“{value}” is not one of {names}", value=name[:60], names=", ".join(centres) or "–")
        )
    return found[0]


def with_own(centres: dict[str, str], *names: str | None) -> dict[str, str]:
    """On the command line and in Python, an address may stand for a centre."""
    return centres | {name: name for name in names if name and is_address(name)}


def is_address(text: object) -> bool:
    try:
        return (
            isinstance(text, str)
            and urlsplit(text).scheme in ("http", "https")
            and bool(urlsplit(text).hostname)
        )
    except ValueError:
        return False
