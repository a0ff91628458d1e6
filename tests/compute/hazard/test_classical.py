import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from compute.analyses import ANALYSES
from compute.examples import EXAMPLES
from compute.hazard.models import MODELS, Ground, Ruptures
from compute.hazard.source_model import source_of_plane, with_source
from compute.hazard.sources import sources_in
from compute.messages import InputError
from compute.sequence.tables import Sequence, table
from tests.support import analysed, edited, read, said, typed, utc, warned
from tools.hazard_cases import feature, geojson

DEGREE_KM = 6371 * np.pi / 180
LEVELS = (0.02, 0.1, 0.3, 0.6)
SIX = {"m_min": 6, "m_max": 6, "annual_rate": 0.01}


def of(*features):
    return typed(geojson(*features), "sources.geojson")


def rates(sequence, **values):
    return (
        analysed("hazard", sequence, **{"levels": LEVELS} | values).tables["curve"]["annual_rate"].to_numpy()
    )


def chances(model, mw, rjb_km, rrup_km, rake):
    log_median, sigma = MODELS[model].motion("pga", Ruptures(mw, rjb_km, rrup_km, rrup_km, 0, rake), Ground())
    return stats.norm.sf(np.log(LEVELS)[:, None], log_median, sigma).mean(axis=1)


def test_one_point_on_paper():
    """Sadigh's M 6 at 25 km is exp(5.376 − 2.1 ln 41.387) = 0.0870 g, with a sigma of 0.55."""
    sequence = of(feature("Point", [0, 0], depth_km=15, **SIX))
    how = {
        "site": (20 / DEGREE_KM, 0),
        "model": "sadigh1997",
        "levels": (0.085, 0.087, 0.089, 0.087 * np.exp(0.55)),
    }
    assert rates(sequence, **how)[[1, 3]] == pytest.approx([0.005, 0.001587], rel=0.005)
    assert rates(sequence, **how, truncation=0)[[0, 2]] == pytest.approx([0.01, 0])


@pytest.mark.parametrize("model", ["boore2014", "sadigh1997"])
@pytest.mark.parametrize("site_km", [(6, 12), (-9, 20), (25, -8)])
def test_a_bent_dipping_fault_against_brute_force(model, site_km):
    edge, dip, top_km, bottom_km = np.array([[0, 0], [0, 15], [9, 27]]), np.radians(35), 2, 14
    sequence = of(
        feature(
            "LineString",
            (edge / DEGREE_KM).tolist(),
            dip=35,
            rake=90,
            top_km=top_km,
            bottom_km=bottom_km,
            area_law="peer",
            **SIX,
        )
    )
    along, down = np.meshgrid(
        np.linspace(0, 30, 301), np.linspace(0, (bottom_km - top_km) / np.sin(dip), 210), indexing="ij"
    )
    toward = np.array([27, -9]) / np.hypot(27, 9)
    east, north = (
        np.interp(along, [0, 15, 30], edge[:, axis]) + down * np.cos(dip) * toward[axis] - site_km[axis]
        for axis in (0, 1)
    )
    flat_km = np.hypot(east, north)
    size = (round(200**0.5 / along[1, 0]) + 1, round(50**0.5 / down[0, 1]) + 1)
    rjb_km, rrup_km = (
        np.lib.stride_tricks.sliding_window_view(km, size)[1::3, 1::3].min(axis=(2, 3)).ravel()
        for km in (flat_km, np.hypot(flat_km, top_km + down * np.sin(dip)))
    )
    assert rates(sequence, site=tuple(np.array(site_km) / DEGREE_KM), model=model) == pytest.approx(
        0.01 * chances(model, 6.0, rjb_km, rrup_km, 90), rel=0.03
    )


def test_finite_ruptures_are_the_default_of_an_area_and_raise_its_hazard():
    square = [[[179.8, -0.2], [-179.8, -0.2], [-179.8, 0.2], [179.8, 0.2]]]
    usual, points = (
        rates(of(feature("Polygon", square, m_min=6.5, m_max=7, annual_rate=0.01, **own)), site=(180, 0))
        for own in ({}, {"ruptures": "point"})
    )
    assert usual[0] == pytest.approx(0.01, rel=0.01)
    assert usual[-1] > 1.5 * points[-1] > 0


def test_a_logic_tree_is_the_weighted_mean_of_its_branches():
    sequence, site = read("sources.geojson"), (-115.6, 31.6)
    boore, sadigh = (rates(sequence, site=site, model=model) for model in ("boore2014", "sadigh1997"))
    curve = analysed(
        "hazard", sequence, site=site, levels=LEVELS, crustal="boore2014:3, sadigh1997:1"
    ).tables["curve"]
    assert curve["annual_rate"].to_numpy() == pytest.approx(0.75 * boore + 0.25 * sadigh)
    assert (
        pytest.approx(np.array([np.minimum(boore, sadigh), boore, np.maximum(boore, sadigh)]))
        == curve[["rate_16", "rate_50", "rate_84"]].to_numpy().T
    )


def test_the_map_the_curve_the_causes_and_the_spectrum_agree():
    sequence = read("sources.geojson")
    result, mapped = analysed("hazard", sequence), analysed("hazard-map", sequence, at="places").tables["map"]
    found, first = result.summary, result.summary["sources"][0]
    assert (found["site"], found["vs30_m_s"]) == ("Rancho", 280)
    assert mapped["pga_g"][0] == pytest.approx(found["pga_g"], rel=0.015)
    assert "Sadigh et al. (1997) is for rock only" in warned(result)
    without = analysed("hazard", sequence, without=[first["source"]], levels=[found["pga_g"]])
    assert without.summary["pga_g"] == pytest.approx(first["pga_without_g"], rel=0.002)
    assert 475 * without.tables["curve"]["annual_rate"][0] == pytest.approx(1 - first["share"], abs=0.005)
    assert result.tables["causes"]["share"].sum() == pytest.approx(1)
    spectrum = result.tables["spectrum"].set_index("period_s")["acceleration_g"]
    assert spectrum[4.0] < 0.3 * spectrum[0.0] < 0.2 * spectrum[0.3]


def test_one_rupture_with_no_scatter_has_its_own_spectrum():
    found = analysed(
        "hazard",
        of(feature("Point", [0, 0], **SIX)),
        site=(0, 20 / DEGREE_KM),
        model="boore2014",
        return_period=200,
    )
    at = Ruptures(6.0, 20.0, 0, 0, 0, 0)
    assert found.tables["spectrum"].set_index("period_s")["acceleration_g"][1.0] == pytest.approx(
        np.exp(MODELS["boore2014"].motion("1", at, Ground())[0]), rel=0.015
    )
    assert (found.summary["mean_mw"], found.summary["mean_distance_km"]) == pytest.approx(
        (6, 500**0.5), rel=0.005
    )


def catalogue(years, seed=0):
    """Forty a year from Mw 3 with a b of 1.1, of which those below 4 are known only since 2000."""
    random = np.random.default_rng(seed)
    count = 40 * years
    events = pd.DataFrame(
        {
            "id": range(count),
            "magnitude": (2.95 + random.exponential(1 / (1.1 * np.log(10)), count)).round(1),
            "magnitude_type": "Mw",
        }
    )
    events["time"] = utc("2020") - pd.to_timedelta(random.uniform(0, years * 365.25, count), "D").round("s")
    events = events.assign(
        latitude=random.uniform(27, 33, count), longitude=random.uniform(-110, -104, count), depth_km=8.0
    )
    return Sequence(
        events=table("events", events[(events["magnitude"] >= 4) | (events["time"] >= utc("2000"))])
    )


def test_a_known_rate_and_b_come_back_through_periods_of_completeness():
    result = analysed("hazard", catalogue(100), completeness="2000:3, 1920:4", m_max=7)
    found = result.summary["catalogue"]
    assert found["b"] == pytest.approx(1.1, abs=2 * found["b_error"])
    assert found["annual_rate"] == pytest.approx(40 * 10 ** (-1.1 * 2.05), rel=0.25)
    assert "caution" not in result.tables["curve"]
    assert analysed("hazard", catalogue(100)).summary["catalogue"]["mc"] >= 4


def test_a_short_catalogues_warning_goes_into_every_export(synthetic):
    sequence, hazard = synthetic.sequence, ANALYSES["hazard"]
    results = [analysed(name, sequence) for name in ("hazard", "hazard-map", "site-hazard")]
    assert all(
        "too few for a long-term rate" in each["caution"][0]
        for result in results
        for each in result.tables.values()
    )
    assert results[0].summary["catalogue"]["main_shocks"] < len(sequence.events) / 2
    again = typed(hazard.files[".geojson"](sequence, hazard.parameters(), results[0]), "saved.geojson")
    repeated = analysed(
        "hazard", again, site=(results[0].summary["longitude"], results[0].summary["latitude"])
    )
    assert repeated.summary["pga_g"] == pytest.approx(results[0].summary["pga_g"], rel=1e-3)
    assert "too few for a long-term rate" in warned(repeated)


def test_years_missing_from_a_catalogue_are_not_taken_for_quiet_in_silence():
    events = catalogue(100).events
    holed = Sequence(events=events[~events["time"].between(utc("1950"), utc("1990"))])
    years = holed.events["time"].sort_values().diff().max().days / 365.25
    assert f"a gap of {years:.0f} years" in analysed("hazard", holed).tables["curve"]["caution"][0]
    assert "a gap of" not in warned(analysed("hazard", catalogue(100)))


def test_sources_are_saved_as_they_were_read():
    sequence, hazard = read("sources.geojson"), ANALYSES["hazard"]
    again = typed(hazard.files[".geojson"](sequence, hazard.parameters(), None), "saved.geojson")
    assert sources_in(again.sources) == sources_in(sequence.sources)


def test_a_mapped_fault_with_a_slip_rate_is_a_source_that_dips_the_right_way():
    mapped = {
        "slip_rate_mm_yr": 1,
        "dip_deg": 45,
        "dip_direction": "W",
        "upper_depth_km": 0,
        "lower_depth_km": 10,
    }
    sequence = of(
        feature("LineString", [[0, 0], [0, 0.3]], **mapped),
        feature("LineString", [[1, 0], [1, 1]], slip_rate_mm_yr="slow"),
    )
    (source,) = sources_in(sequence.sources)
    assert (source.outline[0], source.m_max, sequence.faults["line"].nunique()) == ((0, 0.3), 6.8, 2)
    assert "feature 2 is only drawn" in said(sequence)


def test_a_fitted_plane_is_cut_at_the_ground_and_marked_as_assumed():
    plane = {
        "latitude": 0,
        "longitude": 0,
        "depth_km": 2,
        "strike": 0,
        "dip": 30,
        "rake": 90,
        "length_km": 20,
        "width_km": 12,
    }
    source = source_of_plane("New", plane)
    assert (source.top_km, source.bottom_km, source.outline[0][0] * DEGREE_KM) == pytest.approx(
        (0, 5, -2 * 3**0.5), abs=0.02
    )
    assert "placeholders" in warned(analysed("hazard", with_source(Sequence(), source)))


def test_settings_choose_the_models_and_their_ranges_are_flagged():
    result = analysed("hazard", EXAMPLES["tehuantepec-century"].load())
    assert result.summary["sources"][0]["source"] == "Catalogue: slab"
    far = analysed("hazard", of(feature("Point", [0, 0], **SIX)), site=(2, 0), model="sadigh1997")
    assert "outside its range: Mw 4–8, 0–100 km away" in warned(far)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"m_min": 5.5', '"m_min": 7.5', "feature 1: the least magnitude, 7.5, is above the largest, 6.8"),
        (
            "[-115.4, 31.2], [-115.4, 31.8]",
            "[-115.4, 31.8], [-115.4, 31.2]",
            "feature 2: the polygon crosses itself",
        ),
        (
            ", [-115.4, 31.8], [-116, 31.8]",
            "",
            "feature 2: a fault needs two different points, and an area three",
        ),
        ('"annual_rate": 0.05', '"rate": 0.05', "feature 2: it needs an annual_rate"),
        ('"dip": 60', '"dip": 120', "feature 1: Dip: 120 is above the most allowed"),
        ("[-115.3, 31.5]", "[31.5, -115.3]", "feature 3: its points are not in degrees"),
    ],
)
def test_a_bad_source_is_named(old, new, cause):
    with pytest.raises(InputError, match=f"sources.geojson: {cause}"):
        read(edited("sources.geojson", old, new))


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"site": (10, 10)}, "No source lies within 500 km"),
        ({"m_max": 4.5}, "Valle: the least magnitude, 5, is above the largest"),
        ({"model": "boore"}, "not one of boore2014"),
        ({"completeness": "since 1990"}, "like 2010:3.5"),
        ({"town": "Nowhere at all"}, "No town"),
        ({"levels": (0, 1)}, "all above 0"),
    ],
)
def test_a_bad_request_is_explained(values, cause):
    with pytest.raises(InputError, match=cause):
        analysed("hazard", read("sources.geojson"), **values)


def test_an_empty_catalogue_is_explained(synthetic):
    with pytest.raises(InputError, match="There are no sources"):
        analysed("hazard", Sequence())
    with pytest.raises(InputError, match="no located earthquakes"):
        analysed("hazard-map", synthetic.sequence, event_ids=[])


def test_a_scenario_on_paper_and_along_its_strike():
    places = table(
        "places",
        {
            "name": ["East", "North"],
            "longitude": [-29.7, -30],
            "latitude": [0, 0.3],
            "population": [1000, 10],
        },
    )
    sequence, supposed = replace(Sequence(), places=places), {"epicentre": (-30, 0), "mw": 7, "depth_km": 10}
    result = analysed("scenario", sequence, **supposed)
    east = result.tables["towns"].set_index("name").loc["East"]
    assert east["intensity"] == pytest.approx(
        2.085 + 1.428 * 7 - 1.402 * np.log(np.sqrt(33.4**2 + 10**2 + 14.88**2)), abs=0.01
    )
    assert json.loads(json.dumps(result.summary))["people"]["7"] == 1010
    along = analysed("scenario", sequence, **supposed, strike=0).tables["towns"]
    assert along["name"][0] == "North"
    # The rupture is 38 km long, so the towns lie 14.2 and 33.4 km from it.
    assert along["intensity"][:2].tolist() == pytest.approx(
        3.95 + 0.913 * 7 - 1.107 * np.log(np.hypot([14.2, 33.4], 7.01)), abs=0.01
    )
    soft, hard = (
        analysed("scenario", sequence, **supposed, vs30=vs30).summary["intensity"] for vs30 in (250, 900)
    )
    assert soft > hard + 0.5
