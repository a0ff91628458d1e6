import numpy as np
import pandas as pd
import pytest

from compute import api
from tests.support import analysed

pytestmark = pytest.mark.filterwarnings("ignore::compute.api.InputWarning")


def test_corinth_against_sourcespec(shared):
    result = analysed("spectra", api.read(shared / "spectra"))
    (event,) = result.tables["events"].to_dict("records")
    for mw, corner_hz in ((2.72, 6.05), (2.80, 4.77)):
        assert abs(event["mw"] - mw) < 0.15
        assert 1 / 1.5 < event["corner_hz"] / corner_hz < 1.5
    skipped = (
        result.tables["skipped"]
        .query(f"event_id == '{event['id']}'")["stream"]
        .str.replace(r"^\w+\.|00\.", "", regex=True)
    )
    assert set(skipped) == {"LAKA.HHE", "LAKA.HHN", "AGE.EHN", "DIM.EHN", "KOU.EHZ", "KOU.EHN"}


def test_seisans_amplitudes(shared):
    found = analysed("amplitudes", api.read(shared / "seisan-norway"), reading="half-swing").tables[
        "amplitudes"
    ]
    verticals = found.query("channel == 'HHZ' and kind == 'IAML'").set_index("station")["amplitude"]
    assert verticals[["MOL", "HYA"]].tolist() == pytest.approx([1131.9, 344.9], rel=0.02)


def test_obspys_delays(shared):
    sequence = api.read(shared / "seisan-db")
    ours = analysed("correlate", sequence, fewest_channels=1, neighbours=50, least_coefficient=0.65).tables[
        "channels"
    ]
    theirs = pd.read_csv(
        shared / "seisan-db" / "reference" / "obspy_pick_corrections.csv", parse_dates=["pick1", "pick2"]
    )
    files = sorted(path.name for path in (shared / "seisan-db" / "REA").rglob("*.S2013*"))
    events = sequence.events.set_axis(files)
    first, second = (events.loc[theirs[name]].reset_index() for name in ("sfile1", "sfile2"))
    expected_s = (
        (theirs["pick1"] - first["time"]) - (theirs["pick2"] - second["time"])
    ).dt.total_seconds() - theirs["pick2_correction_s"]
    found_s = ours.astype({"first_id": "str", "second_id": "str"}).set_index(
        ["first_id", "second_id", "stream"]
    )["delay_s"]
    misses_s = (
        found_s.reindex(pd.MultiIndex.from_arrays([first["id"], second["id"], theirs["channel"]])).to_numpy()
        - expected_s
    )
    assert np.mean(misses_s.abs() <= 0.005) >= 0.9


def test_coda_q_of_central_europe(shared):
    bands = analysed(
        "coda", api.read(shared / "coda-q"), start_s=120, length_s=60, max_distance_km=210
    ).summary["bands"]
    assert [band["q"] for band in bands] == pytest.approx([399, 526, 882], rel=0.35)
