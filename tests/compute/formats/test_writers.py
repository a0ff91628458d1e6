"""What is written reads back, here and in ObsPy."""

import html
import io
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import obspy
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from compute import formats
from compute.formats.text import Source
from compute.formats.writers import save_as
from compute.messages import InputError
from compute.sequence.tables import Sequence, seconds_between, table
from tests.support import assert_same, edited, read, rows, utc

SCHEMAS = Path(obspy.__file__).parent / "io" / "quakeml" / "data"
AWKWARD = ["=1+1", "<b>x</b>", 'Cañón, "B"', "@a & b", "-1;2"]
KEEP_IDS = [".csv", ".xlsx", ".geojson", ".xml", ".out", ".nordic2", ".sismo"]
KEEP_PICKS = [".xlsx", ".xml", ".out", ".nordic2", ".pha", ".zip", ".sismo"]


def written(sequence, ending):
    return formats.WRITERS[ending].content(sequence)


def again(sequence, ending):
    return read(Source(f"out{ending}", written(sequence, ending)))


def steps(low, high, per_unit):
    return st.integers(int(low * per_unit), int(high * per_unit)).map(lambda count: count / per_unit)


@st.composite
def sequences(draw):
    """With no more digits than the narrowest format has."""
    events, picks = [], []
    ids = st.sampled_from([*AWKWARD, "1", "22", "ev 3", "a/b"])
    for name in draw(st.lists(ids, min_size=1, max_size=4, unique=True)):
        day = utc("1905-01-01") + pd.Timedelta(days=draw(st.integers(0, 44_000)))
        time = day + pd.Timedelta(
            milliseconds=draw(st.sampled_from([0, 86_399_999]) | st.integers(0, 86_399_999))
        )
        events.append(
            {
                "id": name,
                "time": time,
                "latitude": draw(steps(-90, 90, 10_000)),
                "longitude": draw(steps(-179.9, 179.9, 10_000)),
                "depth_km": draw(steps(0, 700, 100)),
                "magnitude": draw(st.none() | steps(-2, 9, 10)),
            }
        )
        streams = st.tuples(st.sampled_from(["CHX", "RDX12", "A"]), st.sampled_from("PS"))
        for station, phase in draw(st.lists(streams, min_size=1, max_size=4, unique=True)):
            arrival = time + pd.Timedelta(milliseconds=draw(st.integers(0, 200_000)))
            weight = draw(st.sampled_from([1, 0.75, 0.5, 0.25]))
            picks.append(
                {"event_id": name, "station": station, "phase": phase, "time": arrival, "weight": weight}
            )
    return Sequence(events=table("events", events), picks=table("picks", picks))


@pytest.mark.parametrize("ending", sorted({*KEEP_IDS, *KEEP_PICKS, ".reloc"}))
@settings(max_examples=20)
@given(sequences())
def test_a_round_trip_keeps_the_events_and_their_picks(ending, sequence):
    back = again(sequence, ending)
    numbers = ["latitude", "longitude", "depth_km", "magnitude"]
    np.testing.assert_allclose(back.events[numbers], sequence.events[numbers], atol=1e-9)
    assert not seconds_between(back.events["time"], sequence.events["time"]).any()
    if ending in KEEP_IDS:
        assert back.events["id"].tolist() == sequence.events["id"].tolist()
    if ending in KEEP_PICKS:
        columns = ("station", "phase", "time", "weight")
        assert rows(back.picks, *columns) == rows(sequence.picks, *columns)
        owner = dict(zip(back.events["id"], sequence.events["id"], strict=True))
        assert [owner[name] for name in back.picks["event_id"]] == sequence.picks["event_id"].tolist()


@pytest.mark.parametrize("ending", [".xlsx", ".xml", ".out", ".nordic2"])
def test_a_bulletin_keeps_its_readings_magnitudes_and_mechanism(ending):
    sequence = read("select.out")
    back = again(sequence, ending)
    for name, columns in {
        "events": ("id", "magnitude_type", "event_type", "depth_fixed", "place", "gap_deg", "rms_s"),
        "picks": ("phase_name", "polarity", "onset", "residual_s", "takeoff_deg"),
        "magnitudes": ("magnitude", "magnitude_type"),
        "mechanisms": ("strike", "dip", "rake"),
        "amplitudes": ("station", "amplitude", "unit", "period_s", "duration_s"),
    }.items():
        found, wanted = (sorted(rows(getattr(each, name), *columns), key=str) for each in (back, sequence))
        assert found == wanted
    assert back.events["horizontal_error_km"][0] == pytest.approx(0.5, abs=0.001)


def test_a_project_file_keeps_everything():
    sequence = read("select.out", "STATION0.HYP", "map.geojson", "dt.cc", "ph2dt.inp")
    assert_same(again(sequence, ".sismo"), sequence)


def test_hypodds_zip_has_stations_and_delays():
    sequence = read("phase.pha", "station.dat", "dt.cc", "dt.ct")
    back = again(sequence, ".zip")
    pd.testing.assert_frame_equal(back.stations, sequence.stations)
    pd.testing.assert_frame_equal(back.delays, sequence.delays, check_categorical=False)


@pytest.mark.parametrize(
    "name", ["select.out", "events.xml", "archive.arc", "cards.phs", "located.hyp", "ssn.csv", "comcat.csv"]
)
def test_quakeml_is_valid_against_its_schema(name):
    sequence = read(name)
    awkward = replace(
        sequence, events=sequence.events.assign(place="<b>\x01&"), synthetic=True, credit="A & B"
    )
    document = etree.fromstring(written(awkward, ".xml"))
    etree.RelaxNG(file=str(SCHEMAS / "QuakeML-1.2.rng")).assertValid(document)
    etree.XMLSchema(file=str(SCHEMAS / "QuakeML-1.2.xsd")).assertValid(document)
    assert len(obspy.read_events(io.BytesIO(written(awkward, ".xml")))) == len(sequence.events)


@settings(max_examples=15)
@given(sequences())
def test_any_id_makes_valid_quakeml(sequence):
    assert etree.RelaxNG(file=str(SCHEMAS / "QuakeML-1.2.rng")).validate(
        etree.fromstring(written(sequence, ".xml"))
    )


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("ending", "name"), [(".xml", "QUAKEML"), (".out", "NORDIC"), (".nordic2", "NORDIC")]
)
def test_obspy_reads_what_is_written(ending, name, tmp_path):
    save_as(read("select.out"), str(path := tmp_path / f"out{ending}"))
    first, second = obspy.read_events(str(path), format=name)
    origin = first.origins[0]
    assert (origin.time, origin.latitude, origin.depth) == (
        obspy.UTCDateTime("2020-08-17T15:30:33.3"),
        31.515,
        7500,
    )
    assert [size.mag for size in first.magnitudes] == [5.1, 4.9, 5.2]
    assert (first.picks[0].polarity, first.picks[0].waveform_id.station_code) == ("positive", "CHX")
    assert first.focal_mechanisms[0].nodal_planes.nodal_plane_1.strike == 209
    assert min(size.generic_amplitude for size in first.amplitudes) == pytest.approx(8123.5e-9)
    assert second.picks[0].time == obspy.UTCDateTime("2020-08-18T00:00:09.26")


@pytest.mark.parametrize("text", AWKWARD)
def test_a_users_text_stays_text(text):
    sequence = read("events.csv", "stations.xml")
    sequence = replace(
        sequence, events=sequence.events.assign(place=text), stations=sequence.stations.assign(name=text)
    )
    book = openpyxl.load_workbook(io.BytesIO(written(sequence, ".xlsx")))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value == text]
    assert [cell.data_type for cell in cells] == ["s"] * 5
    assert json.loads(written(sequence, ".geojson"))["features"][0]["properties"]["place"] == text
    shown_as_html = etree.fromstring(written(sequence, ".kml")).findtext(".//{*}Placemark/{*}description")
    assert f"place: {html.escape(text, quote=False)}<br>" in shown_as_html
    assert pd.read_csv(io.BytesIO(written(sequence, ".csv")))["place"][0][0] not in "=+-@"


def test_kml_has_events_stations_and_faults_longitude_first():
    document = etree.fromstring(written(read("ssn.csv", "stations.xml", "map.geojson"), ".kml"))
    assert [len(folder.findall("{*}Placemark")) for folder in document.iter("{*}Folder")] == [4, 2, 2]
    assert document.findtext(".//{*}coordinates") == "-115.655000,31.515000"


@pytest.mark.parametrize("ending", [*KEEP_IDS, ".zip"])
def test_synthetic_data_stay_marked(ending):
    assert again(replace(read("select.out"), synthetic=True), ending).synthetic


def test_what_a_format_cannot_hold_is_said(tmp_path):
    def losses(name, ending):
        return " ".join(map(str, save_as(read(name), str(tmp_path / f"out{ending}"))))

    assert "no hypocentre: 1" in losses("ssn.csv", ".reloc")
    assert "numbered from 1" in losses("select.out", ".pha")
    assert "Amplitudes left out" in losses("archive.arc", ".out")
    with pytest.raises(InputError, match="“CHINERO” is longer"):
        written(read(edited("picks.csv", "CHX", "CHINERO")), ".out")
