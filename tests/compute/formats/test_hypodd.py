import csv
import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from compute import formats
from compute.formats.text import Source
from compute.messages import InputError
from tests.support import edited, read, sample


def test_phase_file():
    sequence = read("phase.pha")
    first, second = (row for _, row in sequence.events.iterrows())
    assert first["time"] == pd.Timestamp("2020-08-17T15:30:33.3Z")
    assert first[["id", "latitude", "longitude", "depth_km", "magnitude"]].tolist() == [
        "1",
        31.515,
        -115.655,
        7.5,
        5.1,
    ]
    assert (first["depth_error_km"], np.isnan(second["depth_error_km"])) == (0.9, True)
    assert sequence.picks["time"].iloc[3] == pd.Timestamp("2020-08-18T00:00:09.26Z")
    assert sequence.picks.loc[2, ["weight", "always_keep"]].tolist() == [0.25, True]


def test_seconds_of_sixty_roll_over():
    assert read(edited("phase.pha", "59.50", "60.50")).events["time"].iloc[1] == pd.Timestamp(
        "2020-08-18T00:00:00.5Z"
    )


def test_a_time_in_event_dat_may_lack_its_leading_zeros():
    assert read("event.dat").events["time"].iloc[1] == pd.Timestamp("2020-08-18T00:00:12.05Z")


def test_a_correlation_delay_is_dt_less_otc_and_minus_999_skips_the_pair():
    sequence = read("dt.cc")
    assert sequence.delays["delay_s"].tolist() == pytest.approx([-0.062, -0.031])
    assert sequence.delays["first_id"].tolist() == ["2", "2"]
    assert "OTC is −999: 1" in str(sequence.notes[0])


def test_control_files_of_version_2():
    sequence = read("hypoDD.inp", "ph2dt.inp")
    settings = sequence.settings["relocate"]
    expected = {"max_separation_km": 6, "min_pair_delays": 5, "min_cluster_links": 6, "max_gap_deg": 270}
    expected |= {"min_pair_station_km": None, "above_ground": "hold", "cluster": None, "data": "both"}
    assert {name: settings[name] for name in expected} == expected
    assert list(settings["schedule"][1].values()) == [3, 1, 0.5, 6, 2, 0.01, 0.005, 0.3, 4, 45]
    assert [layer.vp_vs for layer in sequence.model.layers] == [1.8, 1.73, 1.7]


def test_control_file_of_version_1():
    sequence = read("version1.inp")
    settings = sequence.settings["relocate"]
    expected = {"data": "catalogue", "phases": "P", "min_cluster_links": 4, "above_ground": "remove"}
    expected |= {"start": "centroid", "solver": "undamped", "cluster": 1, "event_ids": ["1", "2"]}
    assert {name: settings[name] for name in expected} == expected
    assert sequence.model.speeds_km_s[1].tolist() == pytest.approx([3.2, 6.8 / 1.75])


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("phase.pha", "17.010", "17.O10", "phase.pha, line 3: TT should be a number, not “17.O10”"),
        ("phase.pha", "0.750  P\n", "0.7", "phase.pha, line 7: .*cut short"),
        ("phase.pha", "31.5200", "131.52", "line 5: LAT is 131.52, outside -90 to 90"),
        ("phase.pha", " 8 17 23", " 2 30 23", "line 5: “2020 2 30” is not a date"),
        ("phase.pha", "         2\n", " 1\n", "line 5: event 1 is already in line 1"),
        ("station.dat", "RDX", "CHX", "line 2: station CHX is already in line 1"),
        ("hypoDD.inp", "0.0 4.5 18.0", "0.0 18.0 4.5", "hypoDD.inp, line 24: layer 3 starts at 4.5 km"),
        ("hypoDD.inp", "ratios\n1\n", "ratios\n9\n", "line 23: IMOD is 9"),
        ("map.geojson", "-115.66, 31.52", "627000, 3487000", "feature 2 is not in degrees"),
    ],
)
def test_a_fault_names_the_file_the_line_and_the_cause(name, old, new, message):
    with pytest.raises(InputError, match=message):
        read(edited(name, old, new))


def test_an_unknown_station_is_counted():
    remarks = formats.remarks(read("phase.pha", edited("station.dat", "RDX", "SPX")))
    assert "not in the station list: 2 (RDX)" in str(remarks[0])


def test_two_files_cannot_give_one_id_to_two_events():
    with pytest.raises(InputError, match="ids that are in use"):
        read("phase.pha", edited("event.dat", "20200817", "20210817"))


def test_geojson_has_faults_and_places():
    sequence = read("map.geojson")
    assert sequence.faults["line"].tolist() == [0, 0, 1, 1]
    assert set(sequence.faults["name"]) == {"Falla del Cañón"}
    assert sequence.places.iloc[0].tolist() == ["<b>Rancho</b>", 31.52, -115.66]


def test_reloc_and_dt_ct_read_back_as_written():
    for name, ending, table in (("hypoDD.reloc", ".reloc", "events"), ("dt.ct", ".ct", "delays")):
        original = read(name)
        again = read(Source(name, formats.WRITERS[ending](original).encode()))
        pd.testing.assert_frame_equal(
            *(getattr(each, table).drop(columns="rms_s", errors="ignore") for each in (original, again))
        )
    assert len(formats.WRITERS[".reloc"](read("phase.pha")).split("\n")[0].split()) == len(
        sample("hypoDD.reloc").head[0]
    )


def test_csv_keeps_a_formula_as_text_and_marks_synthetic_data():
    sequence = replace(read(edited("phase.pha", "         2\n", " =1+1\n")), synthetic=True)
    rows = list(csv.DictReader(io.StringIO(formats.WRITERS[".csv"](sequence))))
    assert (rows[1]["id"], rows[1]["longitude"], rows[1]["synthetic"]) == ("'=1+1", "-115.65", "true")


def test_one_stray_byte_does_not_spoil_the_other_accents():
    mixed = Source("map.geojson", sample("map.geojson").content.replace(b"Rancho", "Peña".encode("cp1252")))
    assert (read(mixed).faults["name"][0], read(mixed).places["name"][0]) == (
        "Falla del Cañón",
        "<b>Peña</b>",
    )
