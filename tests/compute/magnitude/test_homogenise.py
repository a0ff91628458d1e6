from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from compute import formats
from compute.examples.studies import study_table, tehuantepec_century
from compute.formats.text import Source
from compute.magnitude.homogenise import every_mw
from compute.magnitude.moments import log_m0_of
from compute.magnitude.relations import TO_MOMENT
from compute.messages import InputError
from compute.sequence.tables import Sequence, table
from tests.support import analysed, read, rows, said, typed, warned


def test_measured_values_win_and_each_keeps_its_origin():
    sizes = typed("id,ML,Mw,MD,m0_dyne_cm\na,3,2.5,,\nb,5.1,,,7.3e23\nc,3,,,\nd,6.1,,,\ne,,,2,\nf6,,,,")
    result = analysed("homogenise", sizes, relations=["martinez"])
    events = result.tables["events"]
    assert events["origin"].tolist()[:5] == [
        "measured",
        "measured",
        "converted",
        "extrapolated",
        "unconverted",
    ]
    expected = [2.5, 5.176, (1.24 * 3 + 16.79 - 16.1) / 1.5, (1.69 * 6.1 + 15.05 - 16.1) / 1.5, 2, np.nan]
    assert events["magnitude"].tolist() == pytest.approx(expected, abs=0.001, nan_ok=True)
    assert events["magnitude_error"].tolist()[:5] == pytest.approx([0.1, 0.1, 0.2, np.hypot(0.2, 0.25), 0.4])
    assert "outside their relation's range: 1" in warned(result)
    other = analysed(
        "homogenise", sizes, relations=["martinez", "vidal-munguia"], convention="hanks-kanamori"
    ).tables["events"]
    assert other["magnitude"][1] == pytest.approx(5.21, abs=0.005)
    assert rows(other, "origin", "relation")[3] == ["converted", "Vidal & Munguía (1991), ML"]


def test_the_moments_of_padillas_catalogue():
    events = analysed(
        "homogenise", tehuantepec_century(), relations=["padilla-shallow", "padilla-intermediate"]
    ).tables["events"]
    misses = (
        log_m0_of(events["magnitude"])
        + 7
        - np.log10(study_table("tehuantepec-1900-1986-catalogue")["m0_dyne_cm"])
    )
    # She lists the event at 50 km as shallow, but gives it the moment of a deeper one.
    assert events["depth_km"][misses.abs() > 0.002].tolist() == [50]
    assert TO_MOMENT["padilla-intermediate"].at(np.array([6.2])) == pytest.approx(
        np.log10(4.265e25), abs=0.001
    )


def test_a_fitted_relation_gives_errors_that_hold_what_was_hidden(synthetic):
    sequence = synthetic.sequence
    truth = (
        analysed("homogenise", sequence)
        .tables["events"]
        .query("origin == 'measured'")
        .set_index("id")["magnitude"]
    )
    events = analysed("homogenise", replace(sequence, moments=sequence.moments.iloc[::2])).tables["events"]
    converted = events[(events["origin"] == "converted") & events["id"].isin(truth.index)]
    assert set(converted["from_scale"]) <= {"ml", "md"}
    assert len(converted) > 400
    assert (
        0.9
        < np.mean(
            (converted["magnitude"] - converted["id"].map(truth)).abs() < 1.96 * converted["magnitude_error"]
        )
        < 0.98
    )


def test_a_table_of_measures_adds_to_a_catalogue():
    catalogue = Source(
        "events.csv",
        b"id,time,latitude,longitude,ML\na,2020-01-01T00:00,31,-115,3\nb,2020-01-02T00:00,31,-115,4",
    )
    sizes = Source("sizes.csv", b"id,Mw,radius_km,fc\nb,3.7,0.4,2.5")
    sequence = read(sizes, catalogue)
    assert rows(sequence.events, "id", "magnitude", "fc") == [["a", 3, None], ["b", 4, 2.5]]
    assert rows(sequence.magnitudes, "event_id", "magnitude", "magnitude_type") == [["b", 3.7, "Mw"]]
    assert rows(sequence.moments, "event_id", "radius_m") == [["b", 400]]
    assert "another magnitude" not in said(sequence)


@pytest.mark.parametrize(
    ("heading", "value", "m0_nm"),
    [
        ("M0", "4e20", 4e13),
        ("Mo", "4e13", 4e13),
        ("log M0", "20", 1e13),
        ("Momento sísmico (dinas cm)", "4e20", 4e13),
        ("M0", "4.1", None),
        ("M0 (dyne cm)", "4e13", None),
    ],
)
def test_a_moments_unit_is_checked_against_its_magnitude(heading, value, m0_nm):
    sequence = typed(f"ML,{heading}\n3,{value}")
    assert sequence.moments["m0_nm"].tolist() == pytest.approx([m0_nm] * bool(m0_nm))
    assert ("unit is unclear" in said(sequence)) == (m0_nm is None)


@pytest.mark.parametrize("share", [0, 0.05, 0.25])
def test_explosions_are_flagged_and_seen_to_keep_working_hours(share):
    random = np.random.default_rng(0)
    ml, is_blast = random.uniform(1, 5, 400), np.arange(400) < 400 * share
    log_m0 = TO_MOMENT["martinez"].at(ml) - 7 + random.normal(0, 0.15, 400) - 1.1 * is_blast
    hours = 24 * np.arange(400) + np.where(is_blast, random.uniform(19, 23, 400), random.uniform(0, 24, 400))
    columns = {
        "id": range(400),
        "magnitude": ml,
        "magnitude_type": "ML",
        "m0_nm": 10**log_m0,
        "longitude": -116,
    }
    events = table(
        "events", columns | {"time": pd.Timestamp("2020-01-01") + pd.to_timedelta(hours, unit="h")}
    )
    result = analysed("explosions", Sequence(events=events))
    assert (result.tables["events"]["is_suspect"] != is_blast).sum() <= 1
    assert (result.summary["utc_offset_h"], result.summary["p_value"] < 0.01) == (-8, share > 0)


def test_moments_in_the_wrong_unit_are_suspected():
    assert "Check the moments' unit" in warned(analysed("homogenise", typed("ML,m0_nm\n3,4e20")))


def test_with_no_moments_there_is_no_discriminant():
    with pytest.raises(InputError, match="both an ML and a measured moment"):
        analysed("explosions", typed("ML,MD\n1,2\n2,3"))


@pytest.mark.parametrize(
    "file", ["baja/comcat_2020_2023.csv", "baja/ssn_2022.csv", "ridgecrest/illapel_2015.csv"]
)
def test_the_quick_way_for_a_bare_catalogue_gives_the_same(shared, file):
    sequence = formats.read_paths([shared / file]).sequence
    (magnitudes, warnings), result = every_mw(sequence), analysed("homogenise", sequence)
    assert magnitudes.equals(result.tables["events"]["magnitude"])
    assert list(map(str, warnings)) == list(map(str, result.warnings))
