import numpy as np
import pandas as pd
import pytest

from compute.examples import EXAMPLES, trinidad
from compute.sequence.section import along_strike
from tests.support import relocated
from tools.scoring import coverage, distances_m


def test_the_synthetic_sequence_follows_the_study(synthetic):
    truth = synthetic.truth
    assert len(truth) == 1278
    assert truth["latitude"].between(31.387, 31.643).all()
    assert truth["longitude"].between(-115.881, -115.457).all()
    assert (truth["magnitude"].min(), truth["magnitude"].max()) == (0.4, 5.1)
    assert truth.nlargest(2, "magnitude")["time"].dt.strftime("%F").tolist() == ["2020-08-17"] * 2
    assert (truth["time"] < pd.Timestamp("2020-08-17", tz="UTC")).sum() < 20
    assert along_strike(truth).azimuth_deg == pytest.approx(35, abs=1)


def test_it_is_seeded(synthetic):
    assert trinidad.generate().sequence.picks.equals(synthetic.sequence.picks)
    assert not trinidad.generate(1).truth.equals(synthetic.truth)


def test_small_events_are_seen_by_few_stations(synthetic):
    stations = synthetic.sequence.picks.groupby("event_id")["station"].nunique().to_numpy()
    magnitude = synthetic.truth["magnitude"]
    assert stations[magnitude < 1].mean() < 0.6 * stations[magnitude > 3].mean()


def test_relocation_cuts_the_error_fivefold_and_its_regions_hold_the_truth(synthetic):
    sequence, truth = synthetic
    events = relocated(sequence, resamples=40).tables["events"]
    start = sequence.events[sequence.events["id"].isin(events["id"])]
    assert len(events) > 1200
    assert np.median(distances_m(start, truth)) >= 5 * np.median(distances_m(events, truth))
    assert 0.85 <= coverage(events, truth) <= 0.99


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_are_located_credited_and_marked(name):
    sequence = EXAMPLES[name].load()
    assert sequence.events["id"].is_unique
    assert sequence.events[["time", "latitude", "longitude", "depth_km"]].notna().all(axis=None)
    assert sequence.credit
    assert sequence.synthetic == (name == "trinidad")
