import json
import math
from dataclasses import replace

import numpy as np
import pytest

from compute import api
from compute.examples.sizes import across_the_ranges
from compute.examples.studies import resnom_stations, study_table
from compute.formats.text import Source
from compute.magnitude.regions import NORTHERN_BAJA, region_of
from compute.magnitude.scales import DURATION_SCALES, LOCAL_SCALES, LocalScale, q_per_hz
from compute.messages import InputError
from compute.sequence.editing import with_locations
from tests.support import analysed, read, typed, warned

HEAD = "event,station,channel,amplitude,unit,duration,distance_km\n"


def computed(rows, **values):
    return analysed("magnitudes", typed(HEAD + rows), **{"ml_scale": "hutton-boore"} | values)


def test_the_studys_check_values():
    assert LOCAL_SCALES["ranges"].constant_for_nm == pytest.approx(-2.11, abs=0.01)
    assert [round(q_per_hz(LOCAL_SCALES[name].k, 3.4)) for name in ("ranges", "valley")] == [236, 161]
    assert LocalScale.for_nm(n=1.11, k=0.00189, constant=-2.09).constant == pytest.approx(3, abs=0.002)


def test_the_corrections_are_those_of_the_studys_table():
    table = study_table("resnom-stations-2000").set_index("code")
    for column, scale in (
        ("ml_correction", LOCAL_SCALES["ranges"]),
        ("md_correction", DURATION_SCALES["valley"]),
    ):
        assert {each.station: each.value for each in scale.corrections} == table[column].to_dict()


@pytest.mark.parametrize(
    ("reading", "values"),
    [
        ("1,mm", {}),
        (f"{1e6 / 2080},nm", {}),
        (f"{1e-3 / 2080},m", {}),
        (f"{2800 / 2080},mm", {"gain": 2800}),
        (f"{1e6 / 2080},nm", {"gain": 2800}),
        ("2,mm p-p", {"unknown_unit": "mm-pp"}),
        ("1,", {"unknown_unit": "mm"}),
    ],
)
def test_a_millimetre_at_100_km_is_3_in_any_unit(reading, values):
    assert computed(f"1,A,HHN,{reading},,100", **values).tables["events"]["ml"][0] == pytest.approx(3)


def test_on_paper():
    rows = (
        "1,A,HHN,5,mm,,200\n1,A,HHE,15,mm,,200\n1,A,HHZ,999,mm,,200\n1,CPX,HHZ,10,mm,90,60\n1,C,HHN,1e5,mm,,2"
    )
    result = computed(rows, ml_scale="ranges", md_scale="ranges", average="mean")
    at_a, at_cpx = 1 + 1.1319 * math.log10(2) + 0.17 + 3, 1 + 1.1319 * math.log10(0.6) - 0.068 + 3 - 0.42
    event = result.tables["events"].iloc[0]
    assert event[["ml", "ml_spread", "ml_stations"]].tolist() == pytest.approx(
        [(at_a + at_cpx) / 2, (at_a - at_cpx) / 2**0.5, 2]
    )
    assert event["md"] == pytest.approx(-1.56 + 2.44 * 2 + 0.23 - 0.12)
    assert result.tables["readings"].query("kind == 'ml'")["flag"].tolist() == [
        "",
        "outside-range",
        "vertical",
    ]
    assert computed(rows, md_scale="resnom-mc").tables["events"]["md"][0] == pytest.approx(
        -0.85 + 2.24 * math.log10(90)
    )
    assert computed("1,A,,1,mm,,1000", ml_n=1, ml_k=0, ml_constant=2).tables["events"]["ml"][
        0
    ] == pytest.approx(3)


def test_what_cannot_be_used_is_counted():
    result = computed(
        "1,A,,1,mm,,100\n1,B,,0,mm,,100\n1,C,,-2,mm,-5,100\n1,D,,3,counts,,100\n1,E,,3,mm,,\n1,F,,3,mm "
        "p-p,,50"
    )
    for words in (
        "zero or negative: 3 (B, C)",
        "unknown: 2 (D, F)",
        "no location: 1 (E)",
        "rests on one station: 1",
    ):
        assert words in warned(result)
    assert result.tables["events"]["ml_error"][0] == pytest.approx(0.25)
    with pytest.raises(InputError, match=r"No magnitude can be computed.*zero or negative"):
        computed("1,B,,0,mm,,100")


def test_the_scale_follows_the_region_and_a_path_that_crosses_is_flagged(synthetic):
    stations = resnom_stations()
    assert set(stations["code"][region_of(stations, NORTHERN_BAJA) == 1]) == {
        "EMX",
        "LMX",
        "CPX",
        "CHX",
        "SFX",
    }
    result = analysed("magnitudes", synthetic.sequence)
    ml = (
        result.tables["readings"]
        .query("kind == 'ml' and distance_km > 10")
        .groupby("station")[["scale", "flag"]]
        .agg(lambda values: values.mode()[0])
    )
    assert ml.loc["RDX"].tolist() == [LOCAL_SCALES["ranges"].name, ""]
    assert ml.loc["CPX"].tolist() == [LOCAL_SCALES["baja"].name, "crosses-regions"]
    events = result.tables["events"]
    for kind in ("ml", "md"):
        misses = ((events[kind] - synthetic.truth["magnitude"]) / events[f"{kind}_error"]).dropna().abs()
        misses = misses[events[f"{kind}_flag"] != "outside-range"]
        assert 0.9 < np.mean(misses < 1.96) < 0.99


def test_the_users_regions_and_corrections():
    sequence = across_the_ranges(20)
    outline = {"type": "Polygon", "coordinates": [[[-120, 20], [-110, 20], [-110, 40], [-120, 40]]]}
    feature = {"type": "Feature", "properties": {"ml_scale": "hutton-boore"}, "geometry": outline}
    sequence = replace(
        sequence,
        settings=read(Source("regions.geojson", json.dumps(feature).encode())).settings,
        stations=sequence.stations.assign(ml_correction=0.5),
    )
    plain = analysed("magnitudes", sequence, ml_scale="hutton-boore", corrections="none")
    assert np.allclose(
        analysed("magnitudes", sequence).tables["events"]["ml"], plain.tables["events"]["ml"] + 0.5
    )


def test_magnitudes_follow_new_locations():
    sequence = across_the_ranges(20)
    deeper = with_locations(sequence, sequence.events.assign(depth_km=150.0))
    before, after = (analysed("magnitudes", each).tables["events"]["ml"] for each in (sequence, deeper))
    assert (after > before + 0.1).all()


def test_amplitudes_in_the_wrong_unit_are_suspected():
    sequence = across_the_ranges(20)
    assert "differs from the catalogue" not in warned(analysed("magnitudes", sequence))
    wrong = replace(sequence, amplitudes=sequence.amplitudes.assign(unit="nm"))
    assert "ML differs from the catalogue's by -2." in warned(analysed("magnitudes", wrong))


@pytest.mark.filterwarnings("ignore::compute.api.InputWarning")
def test_the_station_magnitudes_of_seisan(shared):
    sequence = api.read(shared / "seisan-norway")
    tables = analysed("magnitudes", sequence).tables
    of_2021 = tables["events"]["id"][tables["events"]["time"].dt.year == 2021].item()
    readings = tables["readings"].query(f"event_id == '{of_2021}' and kind == 'ml'").set_index("station")
    assert readings["magnitude"][["MOL", "HYA"]].tolist() == pytest.approx([3.91, 3.77], abs=0.006)
    assert tables["events"]["ml"].max() == pytest.approx(3.8, abs=0.1)
