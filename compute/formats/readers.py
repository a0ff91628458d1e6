"""The formats that are read, and which of them a file is."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from weakref import WeakKeyDictionary

from compute.formats import (
    geojson,
    hash_phases,
    hash_setup,
    herrmann,
    hypo71,
    hypodd_control,
    hypodd_delays,
    hypodd_events,
    hypodd_phases,
    hypodd_reloc,
    hypodd_stations,
    hypodd_write,
    hypoinverse,
    hypoinverse_setup,
    ndk,
    nonlinloc,
    project,
    recordings,
    responses,
    scale_files,
    station_cards,
    stationxml,
    zmap,
)
from compute.formats.bulletin import Bulletin
from compute.formats.nordic import read as nordic
from compute.formats.quakeml import read as quakeml
from compute.formats.table import read as tables
from compute.formats.text import Source
from compute.messages import N_
from compute.sequence.tables import Sequence


@dataclass(frozen=True)
class Format:
    """`gives` is what it is mainly a file of. A format of many small files reads them `together`."""

    label: str
    gives: str
    detect: Callable[[Source], bool]
    read: Callable[[Source], Sequence]
    together: Callable[[list[Source]], Sequence] | None = None


def _in_bulk(
    label: str, gives: str, detect: Callable[[Source], bool], read: Callable[[list[Source]], Sequence]
) -> Format:
    return Format(label, gives, detect, lambda source: read([source]), read)


def _bulletin(
    label: str, detect: Callable[[Source], bool], fill: Callable[[Source, Bulletin], None]
) -> Format:
    return _in_bulk(label, "events", detect, lambda sources: Bulletin().read_each(sources, fill))


def _is_table(name: str, source: Source) -> bool:
    return tables.format_of(source) == name


def _table(name: str, label: str, gives: str) -> dict[str, Format]:
    return {name: Format(label, gives, partial(_is_table, name), tables.read)}


def _is_station_file(source: Source) -> bool:
    return station_cards.has_stations(source) and not hypo71.detect_deck(source)


# Files are merged in this order, whatever order they came in, and the first to give a value wins.
FORMATS = {
    "project": Format(N_("Sismoscopio project"), "events", project.detect, project.read),
    "hypodd-control": Format(
        N_("hypoDD control file"), "model", hypodd_control.detect_relocation, hypodd_control.read_relocation
    ),
    "ph2dt-control": Format(
        N_("ph2dt control file"), "settings", hypodd_control.detect_pairing, hypodd_control.read_pairing
    ),
    "hypodd-phases": Format(N_("hypoDD phase file"), "events", hypodd_phases.detect, hypodd_phases.read),
    "hypodd-events": Format(N_("hypoDD event list"), "events", hypodd_events.detect, hypodd_events.read),
    "hypodd-reloc": Format(N_("hypoDD relocations"), "events", hypodd_reloc.detect, hypodd_reloc.read),
    "hypodd-stations": Format(
        N_("hypoDD station list"), "stations", hypodd_stations.detect, hypodd_stations.read
    ),
    "hypodd-correlation": Format(
        N_("correlation delays (dt.cc)"),
        "delays",
        hypodd_delays.detect_correlation,
        hypodd_delays.read_correlation,
    ),
    "hypodd-catalogue": Format(
        N_("delays from picks (dt.ct)"),
        "delays",
        hypodd_delays.detect_catalogue,
        hypodd_delays.read_catalogue,
    ),
    "nordic": _bulletin(N_("SEISAN Nordic"), nordic.detect, nordic.fill),
    "quakeml": _bulletin(N_("QuakeML"), quakeml.detect, quakeml.fill),
    "hypoinverse": _bulletin(N_("Hypoinverse archive"), hypoinverse.detect, hypoinverse.fill),
    "hash-phases": _bulletin(N_("HASH polarities"), hash_phases.detect_phases, hash_phases.fill),
    "ndk": _bulletin(N_("Global CMT (NDK)"), ndk.detect, ndk.fill),
    "nonlinloc": _bulletin(N_("NonLinLoc"), nonlinloc.detect, nonlinloc.fill),
    **_table("ssn", N_("SSN catalogue"), "events"),
    **_table("comcat-csv", N_("ComCat catalogue"), "events"),
    **_table("fdsn-events", N_("FDSN events"), "events"),
    **_table("events-table", N_("table of events"), "events"),
    **_table("measures-table", N_("table of measures"), "events"),
    "magnitude-scales": Format(N_("magnitude scales"), "settings", scale_files.detect, scale_files.read),
    "geojson": Format(N_("GeoJSON"), "features", geojson.detect, geojson.read),
    "zmap": _bulletin(N_("ZMAP catalogue"), zmap.detect, zmap.fill),
    "herrmann-model": Format(N_("Herrmann's velocity model"), "model", herrmann.detect, herrmann.read),
    **_table("layers-table", N_("table of layers"), "model"),
    "stationxml": Format(N_("StationXML"), "stations", stationxml.detect, stationxml.read),
    **_table("fdsn-stations", N_("FDSN stations"), "stations"),
    **_table("stations-table", N_("table of stations"), "stations"),
    "seisan-stations": Format(
        N_("SEISAN stations and model"), "stations", _is_station_file, station_cards.read
    ),
    "hypoinverse-stations": Format(
        N_("Hypoinverse stations"),
        "stations",
        hypoinverse_setup.detect_stations,
        hypoinverse_setup.read_stations,
    ),
    "hypoinverse-layers": Format(
        N_("Hypoinverse layers"), "model", hypoinverse_setup.detect_layers, hypoinverse_setup.read_layers
    ),
    "hash-stations": Format(
        N_("HASH stations"), "stations", hash_setup.detect_stations, hash_setup.read_stations
    ),
    "hash-model": _in_bulk(
        N_("HASH velocity model"), "model", hash_setup.detect_model, hash_setup.read_models
    ),
    "reversals": Format(
        N_("polarity reversals"), "reversals", hash_setup.detect_reversals, hash_setup.read_reversals
    ),
    "hash-corrections": Format(
        N_("corrections of S/P"), "settings", hash_setup.detect_corrections, hash_setup.read_corrections
    ),
    "hypo71-deck": _in_bulk(N_("HYPO71 deck"), "events", hypo71.detect_deck, hypo71.read_decks),
    "hypo71-cards": _bulletin(N_("HYPO71 phase cards"), hypo71.detect_cards, hypo71.fill),
    **_table("picks-table", N_("table of picks"), "events"),
    **_table("amplitudes-table", N_("table of amplitudes"), "events"),
    **_table("polarities-table", N_("table of polarities"), "events"),
    "hash-amplitudes": Format(
        N_("HASH amplitudes"), "ratios", hash_phases.detect_amplitudes, hash_phases.read_amplitudes
    ),
    **_table("places-table", N_("table of places"), "places"),
    "synthetic-mark": Format(
        N_("mark of synthetic data"),
        "mark",
        lambda source: source.opening[:1] == [hypodd_write.SYNTHETIC_MARK],
        lambda _source: Sequence(synthetic=True),
    ),
    "waveforms": _in_bulk(N_("waveforms"), "recordings", recordings.detect, recordings.read),
    "responses": _in_bulk(N_("instrument responses"), "recordings", responses.detect, responses.read),
}
_detected: WeakKeyDictionary[Source, str | None] = WeakKeyDictionary()


def is_hypodd(name: str | None) -> bool:
    return str(name).startswith(("hypodd", "ph2dt"))


def is_table(name: str | None) -> bool:
    return name in FORMATS and FORMATS[name].read is tables.read


def detect(source: Source) -> str | None:
    if source not in _detected:
        # Tables go last, being the slowest to rule out, unless the user has said what the columns are.
        order = sorted(FORMATS, key=lambda name: is_table(name) != bool(source.options.columns))
        order = ["quakeml", "stationxml"] if source.start.startswith(b"<?xml") else order
        _detected[source] = next((name for name in order if FORMATS[name].detect(source)), None)
        source.release()
    return _detected[source]
