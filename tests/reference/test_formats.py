"""Files as networks really give them."""

import warnings

import obspy
import pandas as pd
import pytest
from lxml import etree

from compute import formats
from compute.messages import InputError
from compute.sequence.duplicates import find_duplicates, unite_all
from compute.sequence.overview import overview
from compute.sequence.tables import seconds_between
from tests.compute.formats.test_writers import SCHEMAS, again, written
from tests.support import rows, said, utc
from tools.scoring import SHARED_DATA

LISTING = SHARED_DATA / "formats" / "expected.csv"
EXPECTED = pd.read_csv(LISTING).set_index("file") if LISTING.exists() else pd.DataFrame(index=["absent"])
REFUSED = {"semicolon_spreadsheet_damaged.csv": "line 2: .*moved the decimal points"}
WARNED = {
    "fdsn_events_depth_in_metres.txt": "taken as metres",
    "nonlinloc_rejected.hyp": "REJECTED",
    "quakeml_apollo_bay.xml": "placeholder magnitudes, such as 99, taken as unknown: 92",
    "ssn_2024_national.csv": "“menos de 1” or the like, taken as half of that: 10",
}
BULLETINS = [
    "nordic_select.out",
    "nordic_rlp_collect.out",
    "nordic2_03-0345-23L.S202101",
    "quakeml_antilles.xml",
]


def read(*paths):
    return formats.read_paths(paths).sequence


@pytest.mark.parametrize("name", EXPECTED.index)
def test_a_file_gives_the_expected_values(shared, name):
    if name in REFUSED:
        with pytest.raises(InputError, match=REFUSED[name]):
            read(shared / "formats" / name)
        return
    sequence, expected = read(shared / "formats" / name), EXPECTED.loc[name]
    counts = expected[["events", "stations", "p_picks", "s_picks"]].dropna()
    assert {key: overview(sequence)[key] for key in counts.index} == counts.to_dict()
    first = (sequence.events if len(sequence.events) else sequence.stations).iloc[0]
    for column in ("latitude", "longitude", "depth_km", "magnitude", "elevation_m"):
        wanted = pytest.approx(expected[f"first_{column}"], abs=1e-5, nan_ok=True)
        assert first.get(column, float("nan")) == wanted
    if pd.notna(expected["first_time_utc"]):
        assert first["time"] == pd.Timestamp(expected["first_time_utc"])
    if pd.notna(expected["first_station"]):
        assert first["code"] == expected["first_station"]
    if name in WARNED:
        assert WARNED[name] in said(sequence)


@pytest.mark.parametrize(
    "name", ["formats/ssn_2024_national.csv", "tehuantepec/ssn_2017.csv", "baja/ssn_2022.csv"]
)
def test_the_ssns_local_times_give_its_utc_times(shared, name, tmp_path):
    original = read(shared / name).events
    text = (shared / name).read_text(encoding="utf-8").replace("Fecha UTC", "a").replace("Hora UTC", "b")
    (tmp_path / "local.csv").write_text(text, encoding="utf-8")
    local = read(tmp_path / "local.csv")
    wrong = int((seconds_between(local.events["time"], original["time"]) != 0).sum())
    unsure = [note.values["cause"].values["count"] for note in local.notes if "came twice" in str(note)]
    assert wrong <= sum(unsure) < 10


def test_tehuantepec(shared):
    events = read(shared / "tehuantepec").events
    assert len(events) == 15_898
    assert rows(events.nlargest(1, "magnitude"), "time", "latitude", "longitude", "depth_km") == [
        [utc("2017-09-08 04:49:17"), 14.761, -94.103, 45.9]
    ]


def test_baja_has_its_stations_faults_and_the_main_shock_from_two_networks(shared):
    sequence = read(shared / "baja")
    assert len(sequence.stations) == 43
    assert {"San Miguel", "Cañada David", "San Felipe"} <= set(sequence.faults["name"])
    main = sequence.events["id"][(sequence.events["time"] - utc("2020-08-17 15:30:33")).abs() < "5s"]
    assert main.tolist() in rows(find_duplicates(sequence), "first_id", "second_id")


def test_seisan_databases(shared):
    alpine, norway = read(shared / "seisan-db"), read(shared / "seisan-norway")
    # Of the 11 pairs under 3 s apart, one shares no arrival: its second event's all come 0.7 s later.
    assert (len(alpine.events), len(unite_all(alpine).events)) == (50, 40)
    assert alpine.model.layers[0].vp_vs == 1.7
    assert norway.events["magnitude"].tolist() == [3.2, 3.8]
    assert 1131.9 in norway.amplitudes["amplitude"][norway.amplitudes["station"] == "MOL"].tolist()


@pytest.mark.parametrize("name", BULLETINS)
def test_arrivals_agree_with_obspys(shared, name):
    with warnings.catch_warnings(action="ignore"):
        catalog = obspy.read_events(str(shared / "formats" / name))
    theirs = {
        (pick.waveform_id.station_code, utc(pick.time.datetime))
        for event in catalog
        for pick in event.picks
        if (pick.phase_hint or "").startswith(("P", "S"))
    }
    picks = read(shared / "formats" / name).picks
    assert set(map(tuple, rows(picks[picks["phase"].str[0].isin(["P", "S"])], "station", "time"))) == theirs


@pytest.mark.parametrize("name", [*BULLETINS, "hypoinverse_el16_two_digit_year.arc"])
def test_a_real_bulletin_is_written_whole_and_valid(shared, name):
    sequence = read(shared / "formats" / name)
    etree.RelaxNG(file=str(SCHEMAS / "QuakeML-1.2.rng")).assertValid(
        etree.fromstring(written(sequence, ".xml"))
    )
    for ending in (".xml", ".out", ".nordic2", ".xlsx"):
        back = again(sequence, ending)
        assert rows(back.picks, "event_id", "station", "phase") == rows(
            sequence.picks, "event_id", "station", "phase"
        )
        assert abs(seconds_between(back.picks["time"], sequence.picks["time"])).max() <= 0.0005
