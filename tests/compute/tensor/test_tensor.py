import io
from dataclasses import replace

import numpy as np
import obspy
import pandas as pd
import pytest

from compute import formats
from compute.earth.model import VelocityModel
from compute.magnitude.moments import best_moments, mw_of
from compute.mechanism.planes import frames_of, kagan_deg
from compute.messages import InputError
from compute.sequence.editing import only_events
from compute.tensor.tensor import kept
from tests.support import analysed, warned

FORESHOCK = "11"
# About 4% slower than the Earth of the example, with other boundaries.
ANOTHER_MODEL = VelocityModel.from_rows([(0, 5.4), (4, 6.6), (11, 7.1), (21, 7.7)])


@pytest.fixture(scope="module")
def foreshock(synthetic):
    sequence = synthetic.sequence
    return only_events(sequence, sequence.events[sequence.events["id"] == FORESHOCK])


@pytest.fixture(scope="module")
def truth(synthetic):
    return synthetic.truth.set_index("id").loc[FORESHOCK]


@pytest.mark.parametrize("kind", ["deviatoric", "double-couple", "full"])
def test_a_known_tensor_comes_back_through_noise_and_another_model(foreshock, truth, kind):
    found = analysed("tensor", foreshock, kind=kind, model=ANOTHER_MODEL).summary
    assert kagan_deg(frames_of(found), frames_of(truth)) < 8
    assert found["mw"] == pytest.approx(mw_of(np.log10(truth["m0_nm"])), abs=0.12)
    assert found["depth_low_km"] <= truth["depth_km"] <= found["depth_high_km"]
    assert found["dc_percent"] > (99.99 if kind == "double-couple" else 80)


def test_a_late_origin_is_found_in_the_centroids_time(foreshock):
    early = replace(
        foreshock, events=foreshock.events.assign(time=foreshock.events["time"] - pd.Timedelta(seconds=2))
    )
    on_time, shifted = (analysed("tensor", each).summary["time_s"] for each in (foreshock, early))
    assert shifted - on_time == pytest.approx(2, abs=0.3)


def test_the_moment_goes_to_the_regressions_and_to_quakeml(foreshock):
    result = analysed("tensor", foreshock)
    assert "Brocher" in warned(result)
    sequence = kept(kept(foreshock, result), result)
    assert best_moments(sequence).loc[0, ["method", "m0_nm"]].tolist() == ["tensor", result.summary["m0_nm"]]
    (mechanism,) = obspy.read_events(io.BytesIO(formats.WRITERS[".xml"].content(sequence)))[
        0
    ].focal_mechanisms
    assert mechanism.moment_tensor.tensor.m_tp == pytest.approx(result.summary["mtp_nm"])


def test_one_station_is_poorly_constrained_and_is_not_kept(foreshock):
    result = analysed(
        "tensor", foreshock, leave_out=[code for code in foreshock.stations["code"] if code != "CHX"]
    )
    assert (result.summary["stations"], result.summary["verdict"]) == (1, "few-stations")
    assert kept(foreshock, result).mechanisms.empty


def test_a_station_with_a_wrong_gain_is_set_aside_or_proposed(foreshock):
    responses = foreshock.responses
    wrong = replace(
        foreshock,
        responses=responses.assign(
            gain=responses["gain"].mask(responses["station"] == "SPX", -responses["gain"])
        ),
    )
    assert "SPX.Z" in analysed("tensor", wrong).summary["set_aside"]
    assert "SPX" in analysed("tensor", wrong, set_aside=False).summary["poor_stations"]


def test_what_is_missing_is_named(foreshock):
    records, responses = foreshock.records, foreshock.responses
    lacking = replace(
        foreshock,
        records=records[(records["station"] != "CBX") | (records["channel"] != "MHE")],
        responses=responses[responses["station"] != "SFX"],
    )
    said = warned(analysed("tensor", lacking))
    assert "two sound horizontals of known direction: 1 (XX.CBX..MHN)" in said
    assert "its response is unknown: 3 (XX.SFX..MHZ" in said
    with pytest.raises(InputError, match=r"no record within 400 km.*does not cover the window"):
        analysed("tensor", foreshock, band=(0.005, 0.02))
    with pytest.raises(InputError, match="must start below"):
        analysed("tensor", foreshock, band=(0.1, 0.05))


def test_a_forward_model_gives_the_moment_and_fits_only_if_it_is_right(foreshock, truth):
    source = truth[["strike", "dip", "rake", "depth_km"]].to_dict()
    right, wrong = (
        analysed("forward", foreshock, **source | change).summary
        for change in ({}, {"strike": source["strike"] + 40})
    )
    assert right["m0_nm"] == pytest.approx(truth["m0_nm"], rel=0.15)
    assert right["variance_reduction"] > 0.7 > wrong["variance_reduction"]
    with pytest.raises(InputError, match="lacks a mechanism"):
        analysed("forward", foreshock)
