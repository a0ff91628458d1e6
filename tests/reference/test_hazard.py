import json

import numpy as np
import pandas as pd
import pytest

from compute import formats
from compute.hazard import intensity, recorded, response
from compute.hazard.models import MODELS, Ground, Ruptures
from compute.hazard.stochastic import G_M_S2
from dashapp.cli import main
from tests.support import analysed, typed
from tools.hazard_cases import feature, geojson, map_job

FAULT = {
    "dip": 90,
    "rake": 0,
    "top_km": 0,
    "bottom_km": 12,
    "slip_mm_yr": 2,
    "area_law": "peer",
    "aspect_ratio": 2,
}
EXPONENTIAL = {"m_min": 5, "m_max": 6.5, "b": 0.9}
PEER = {
    "1": ({"m_min": 6.5, "m_max": 6.5}, 0),
    "2": ({"m_min": 6, "m_max": 6}, 0),
    "5": (EXPONENTIAL, 0),
    "8a": ({"m_min": 6, "m_max": 6}, None),
    "10": ({"top_km": 5, "bottom_km": 5}, None),
    "11": ({"top_km": 5, "bottom_km": 10, "ruptures": "point"}, None),
}


@pytest.mark.parametrize("case", PEER)
def test_peers_cases(shared, case):
    expected, (own, truncation) = (
        pd.read_csv(shared / "peer-psha" / f"set1_case{case}_expected.csv"),
        PEER[case],
    )
    is_area = case in ("10", "11")
    outline = pd.read_csv(shared / "peer-psha" / "area1_polygon.csv")[["lon", "lat"]].to_numpy().tolist()
    source = (
        feature("Polygon", [outline], annual_rate=0.0395, **EXPONENTIAL, **own)
        if is_area
        else feature("LineString", [[-122, 38], [-122, 38.2248]], **FAULT, **own)
    )
    sequence, levels, theirs = (
        typed(geojson(source), "peer.geojson"),
        list(expected.columns[3:]),
        expected.iloc[:, 3:].to_numpy(),
    )
    for number, site in enumerate(expected[["lon", "lat"]].to_numpy()):
        curve = analysed(
            "hazard", sequence, site=tuple(site), model="sadigh1997", levels=levels, truncation=truncation
        ).tables["curve"]
        ours, compared = (
            -np.expm1(-curve["annual_rate"].to_numpy()),
            theirs[number] > (1e-7 if truncation is None else 0.05 * theirs.max()),
        )
        assert ours[compared] == pytest.approx(
            theirs[number, compared], rel=0.1 if is_area and number > 1 else 0.02
        )
        assert ours[~compared] == pytest.approx(theirs[number, ~compared], abs=0.003 * theirs.max())


@pytest.mark.parametrize(("chance", "column"), [(0.1, "pga_10pct_50yr"), (0.02, "pga_2pct_50yr")])
@pytest.mark.parametrize("their_levels", [True, False])
def test_openquakes_map(shared, tmp_path, chance, column, their_levels):
    (file, values), theirs = map_job(tmp_path), pd.read_csv(shared / "hazard-map" / "map_pga.csv")
    values["levels"] = (
        json.loads((shared / "hazard-map" / "job.json").read_text())["levels"] if their_levels else None
    )
    ours = analysed(
        "hazard-map", formats.read_paths([file]).sequence, return_period=-50 / np.log1p(-chance), **values
    ).tables["map"]
    assert ours[["longitude", "latitude"]].to_numpy() == pytest.approx(
        theirs[["lon", "lat"]].to_numpy(), abs=1e-3
    )
    assert ours["pga_g"].to_numpy() == pytest.approx(theirs[column].to_numpy(), rel=0.02)


def test_mexicalis_curve_from_the_command_line(shared, tmp_path):
    theirs = pd.read_csv(shared / "hazard-map" / "single_site_curve.csv").query("rate_total > 1e-3")
    options = [
        "--site",
        "-115.45",
        "32.63",
        "--model",
        "boore2014",
        "--truncation",
        "3",
        "--levels",
        *theirs["pga_g"].astype(str),
    ]
    assert main(["hazard", str(map_job(tmp_path)[0]), *options, "-o", str(tmp_path / "curve.csv")]) == 0
    ours = pd.read_csv(tmp_path / "curve.csv")
    assert ours[["level_g", "annual_rate"]].to_numpy() == pytest.approx(
        theirs[["pga_g", "rate_total"]].to_numpy(), rel=0.02
    )


@pytest.mark.parametrize(
    ("model", "file"),
    [
        ("boore2014", "bssa14"),
        ("sadigh1997", "sadigh97_rock"),
        ("arroyo2010", "arroyo10"),
        ("garcia2005", "garcia05"),
    ],
)
def test_the_models_check_values(shared, model, file):
    rows = pd.read_csv(shared / "ground-motion" / f"{file}_verification.csv", dtype={"imt": "str"})
    rows = rows.assign(
        **{name: 0.0 for name in ("rake", "rjb", "rrup", "rhypo", "hypo_depth", "vs30") if name not in rows}
    )
    for (measure, rake, vs30), own in rows.groupby(["imt", "rake", "vs30"], dropna=False):
        at = Ruptures(*own[["mag", "rjb", "rrup", "rhypo", "hypo_depth"]].to_numpy(float).T, rake)
        log_median, sigma = np.broadcast_arrays(*MODELS[model].motion(measure, at, Ground(vs30)))
        assert np.exp(log_median) == pytest.approx(own["median"].to_numpy(), rel=0.005)
        assert sigma == pytest.approx(own.get("sigma", sigma), rel=0.005)


def test_the_intensities_check_values(shared):
    for row in pd.read_csv(shared / "ground-motion" / "allen12_verification.csv").itertuples():
        model = intensity.allen_from_rupture if row.distance == "rrup" else intensity.allen_from_hypocentre
        assert model(row.mag, row.r_km) == pytest.approx((row.mmi, row.sigma), rel=0.005)
    for row in pd.read_csv(shared / "ground-motion" / "worden12_verification.csv").itertuples():
        assert intensity.from_motion(row.imt, row.value * (981 if row.imt == "pga" else 1)) == pytest.approx(
            row.mmi, rel=0.005
        )


def test_peers_response_spectra(shared):
    sequence = formats.read_paths(sorted((shared / "strong-motion").glob("*.AT2"))).sequence
    theirs = pd.read_csv(shared / "strong-motion" / "reference" / "peer_psa.csv").query(
        "0.05 <= period_s <= 10"
    )
    records = recorded.accelerations(recorded.sensors_of(sequence, sequence.events["id"][0])[0], None)
    records.sort(key=lambda each: np.abs(each.data).max())
    for record, column in zip(records, ("psa5_090_g", "psa5_360_g"), strict=True):
        ours = (
            response.response_spectrum(record.data, record.rate_hz, theirs["period_s"].to_numpy(copy=True))
            / G_M_S2
        )
        assert ours == pytest.approx(theirs[column].to_numpy(), rel=0.02)
    found = analysed("simulate", sequence, method="observed").summary
    assert found["pga_cm_s2"] == pytest.approx(980.665 * (0.1598 * 0.0957) ** 0.5, rel=0.005)


def test_summing_honeydews_small_event_comes_within_threefold_of_the_large_one(shared):
    sequence = formats.read_paths([shared / "egf-pair"]).sequence
    large, small = sequence.events.sort_values("time")["id"]
    result = analysed(
        "simulate", sequence, method="summation", event=large, target_mw=6.2, small_event=small, small_mw=4.3
    )
    for peak in ("pga_cm_s2", "pgv_cm_s"):
        assert 1 / 3 < result.summary[peak] / result.summary[f"observed_{peak}"] < 3
