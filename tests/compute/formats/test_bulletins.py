"""The formats of location programs. The samples describe the same two earthquakes."""

import numpy as np
import pytest

from compute.messages import InputError
from compute.sequence.tables import located
from tests.support import edited, read, rows, said, utc

P_AT_CHX, S_AT_CHX = utc("2020-08-17 15:30:43.12"), utc("2020-08-17 15:30:50.31")
WITH_ORIGINS = ["select.out", "17-1530-33L.S202008", "events.xml", "archive.arc", "older.arc", "located.hyp"]


@pytest.mark.parametrize(
    "name",
    [*WITH_ORIGINS, "zmap.dat", "ssn.csv", "comcat.csv", "comcat.geojson", "fdsn-events.txt", "events.csv"],
)
def test_every_catalogue_has_the_main_shock(name):
    event = read(name).events.iloc[0]
    assert event["time"] == utc("2020-08-17 15:30:33.3")
    assert event[["latitude", "longitude", "depth_km", "magnitude"]].tolist() == pytest.approx(
        [31.515, -115.655, 7.5, 5.1]
    )


@pytest.mark.parametrize("name", [*WITH_ORIGINS, "cards.phs", "deck.inp"])
def test_every_bulletin_has_its_picks_polarity_and_coda(name):
    sequence = read(name)
    assert rows(sequence.picks, "station", "phase", "time", "polarity")[:2] == [
        ["CHX", "P", P_AT_CHX, 1],
        ["CHX", "S", S_AT_CHX, None],
    ]
    assert sequence.amplitudes["duration_s"].dropna().tolist() == [120]
    # NonLinLoc has uncertainties in place of weights.
    assert sequence.picks["weight"].tolist()[:2] == ([1, 1] if name == "located.hyp" else [1, 0.5])


@pytest.mark.parametrize("name", ["select.out", "events.xml", "located.hyp", "events.csv"])
def test_mechanisms_are_kept(name):
    assert rows(read(name).mechanisms, "strike", "dip", "rake") == [[209, 87, -11]]


@pytest.mark.parametrize("name", ["select.out", "events.xml", "archive.arc", "located.hyp", "comcat.csv"])
def test_errors_are_in_km(name):
    assert rows(read(name).events, "horizontal_error_km", "depth_error_km")[0] == pytest.approx([0.5, 0.9])


@pytest.mark.parametrize("name", ["select.out", "17-1530-33L.S202008", "events.xml"])
def test_amplitudes_of_ground_motion_are_in_nm(name):
    amplitudes = read(name).amplitudes.dropna(subset="amplitude")
    assert rows(amplitudes, "station", "amplitude", "unit", "period_s") == [["CHX", 8123.5, "nm", 0.42]]


@pytest.mark.parametrize("name", ["select.out", "archive.arc", "cards.phs"])
def test_hour_24_and_seconds_past_60_are_of_the_next_day(name):
    assert read(name).picks["time"].iloc[-1] == utc("2020-08-18 00:00:09.26")


@pytest.mark.parametrize(
    "name",
    ["STATION0.HYP", "deck.inp", "stations.hinv", "stations.xml", "fdsn-stations.txt", "estaciones.csv"],
)
def test_every_station_list_has_the_same_places(name):
    stations = read(name).stations.head(2)
    assert stations["code"].tolist() == ["CHX", "RDX"]
    assert np.array(rows(stations, "latitude", "longitude", "elevation_m")) == pytest.approx(
        np.array([[31.472, -115.052, 49], [31.929, -115.949, 1680]])
    )


def test_station0_has_its_model_delays_and_a_station_under_the_sea():
    sequence = read("STATION0.HYP")
    assert [tuple(layer.model_dump().values()) for layer in sequence.model.layers] == [
        (0, 5.6, 1.75),
        (4.5, 6.8, round(6.8 / 3.8, 4)),
        (18.2, 7.9, 1.75),
    ]
    assert rows(sequence.stations, "code", "latitude", "elevation_m")[2] == ["OBS01", 31.5, -200]
    assert sequence.stations["p_delay_s"][0] == 0.1
    assert "RESET TEST lines, which are not applied: 1" in said(sequence)


def test_nordic_keeps_every_magnitude_and_the_kind_of_event():
    sequence = read("select.out")
    assert rows(sequence.events, "magnitude_type", "event_type", "depth_fixed") == [
        ["ML", "earthquake", None],
        ["ML", "explosion", True],
    ]
    assert rows(sequence.magnitudes, "magnitude", "magnitude_type") == [[4.9, "Mc"], [5.2, "Mw"]]


def test_a_blank_magnitude_is_not_read_from_the_next_field():
    events = read(edited("select.out", " 0.1 2.3LRES", " 0.1        ")).events
    assert rows(events, "rms_s", "magnitude")[1] == [0.1, None]


def test_a_nordic_pick_with_no_seconds_is_kept_but_not_used():
    sequence = read(edited("select.out", "1530 42.50", "1530      "))
    assert rows(sequence.picks, "weight", "use")[2] == [0, "no"]
    assert "line 11: picks with no seconds" in said(sequence)


@pytest.mark.parametrize(
    ("name", "old", "new"), [("select.out", "IP     C", "IP   9 C"), ("cards.phs", "IPU0", "IPU9")]
)
def test_weight_9_leaves_only_the_difference_of_s_and_p(name, old, new):
    assert rows(read(edited(name, old, new)).picks, "use", "weight")[:2] == [["difference", 0.5]] * 2


def test_phase_cards_give_events_with_no_location():
    sequence = read("cards.phs")
    assert located(sequence.events).tolist() == [False, False]
    assert "no location or no time, which are kept but not drawn: 2" in said(sequence)


def test_quakeml_keeps_the_preferred_origin_and_counts_the_rest():
    sequence = read("events.xml")
    assert rows(sequence.picks, "station", "use") == [["CHX", None], ["CHX", None], ["RDX", "no"]]
    assert rows(sequence.magnitudes, "magnitude", "magnitude_type") == [[4.9, "MD"]]
    assert "line 9: other solutions than the preferred one, not kept: 1" in said(sequence)


def test_a_rejected_solution_is_not_taken_for_a_good_one():
    sequence = read(edited("located.hyp", '"LOCATED"', '"REJECTED"'))
    assert not located(sequence.events).any()
    assert "REJECTED" in said(sequence)


def test_a_pick_finds_its_station_by_network_and_in_any_case():
    two_networks = edited("fdsn-stations.txt", "BC|CHX|31.4|", "XX|CHX|31.4|")
    assert read("events.xml", two_networks).picks["station"].tolist() == ["BC.CHX", "BC.CHX", "RDX"]
    assert set(read(edited("picks.csv", "CHX", "chx"), "stations.xml").picks["station"]) == {"CHX", "RDX"}


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("select.out", "31.520", "31.5x0", "select.out, line 13: LAT should be a number, not “31.5x0”"),
        ("select.out", " 817 2359", " 231 2359", "line 13: “2020  231” is not a date"),
        ("cards.phs", "RDX EPD3", "RDX   EPD3", "line 2: this is not a phase card"),
        ("archive.arc", "RDX  BC", "RDX BC", "line 4: this is neither a summary nor a phase line"),
        ("located.hyp", "END_NLLOC", "", "no END_NLLOC"),
        ("zmap.dat", "31.520", "131.52", "line 2: LAT is 131.52"),
        ("events.xml", "</event>", "", "events.xml, line 37: the XML is broken"),
        ("events.xml", ">31.515<", ">north<", "line 13: latitude/value should be a number"),
        ("STATION0.HYP", "18.2", " 2.0", "line 9: layer 3 starts at 2 km"),
    ],
)
def test_a_fault_names_the_file_the_line_and_the_cause(name, old, new, message):
    with pytest.raises(InputError, match=message):
        read(edited(name, old, new))
