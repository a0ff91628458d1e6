from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from compute.examples.scattered import MODEL, STATIONS_KM, scattered
from compute.location.headline import of_wadati
from compute.location.parameters import WadatiParameters
from compute.location.wadati import poisson_ratio, wadati
from compute.messages import InputError
from compute.sequence.tables import after, seconds_between
from tests.support import typed, utc


def fitted(sequence, **values):
    return wadati(sequence, WadatiParameters.checked(values))


def arrivals(*pairs):
    lines = [f"1,S{number},2020-01-01,00:00:{p:05.2f},00:00:{s:05.2f}" for number, (p, s) in enumerate(pairs)]
    return typed("\n".join(["event,station,date,P time,S time", *lines, ""]))


def test_one_event_on_paper():
    # The origin is at 10 s, and S takes 1.75 times as long as P.
    result = fitted(arrivals((12, 13.5), (14, 17), (18, 24), (22, 31)))
    event = result.tables["events"].iloc[0]
    assert (result.summary["vp_vs"], event["vp_vs"], result.summary["ols"]["vp_vs"]) == pytest.approx(
        [1.75] * 3
    )
    assert event["own_origin_time"] == event["origin_time"] == utc("2020-01-01 00:00:10")
    assert result.tables["pairs"]["delta_s_s"].tolist() == [0, 3.5, 10.5, 17.5]
    assert poisson_ratio(3**0.5) == pytest.approx(0.25)


@pytest.mark.parametrize("ratio", [1.65, 1.73, 1.85])
def test_the_ratio_comes_back_through_noise_and_blunders(ratio):
    summary = fitted(
        scattered(100, model=MODEL.with_vp_vs(ratio), blunders=0.05, seed=int(100 * ratio)).sequence
    ).summary
    assert summary["vp_vs"] == pytest.approx(ratio, abs=0.01)
    assert summary["ols"]["vp_vs"] < ratio - 0.01
    assert 100 < summary["outliers"] * 1.5 < 200


def test_errors_in_p_do_not_flatten_the_line_of_a_small_network():
    sequence = scattered(1500, stations_km=STATIONS_KM / 12, low_km=(-2, -2, 1), high_km=(2, 2, 2)).sequence
    assert fitted(sequence).summary["vp_vs"] == pytest.approx(1.73, abs=0.015)
    assert fitted(sequence, method="ols").summary["vp_vs"] < 1.65


def test_the_interval_holds_the_truth():
    summaries = [fitted(scattered(12, blunders=0.05, seed=seed).sequence).summary for seed in range(60)]
    held = [one["vp_vs_low"] < 1.73 < one["vp_vs_high"] for one in summaries]
    assert np.mean(held) >= 0.9
    widths = [one["vp_vs_high"] - one["vp_vs"] for one in summaries]
    assert np.mean(widths) < 3.2 * np.std([one["vp_vs"] for one in summaries])


def test_a_change_with_time_and_a_slow_station_show():
    first, second = (scattered(60, model=MODEL.with_vp_vs(ratio)).sequence for ratio in (1.68, 1.80))
    changed = replace(first, picks=pd.concat([first.picks.head(600), second.picks.tail(600)]))
    periods = fitted(changed).tables["periods"]
    assert periods["vp_vs"].iloc[[0, -1]].tolist() == pytest.approx([1.68, 1.80], abs=0.03)
    assert fitted(changed, event_ids=tuple(map(str, range(1, 31)))).summary["vp_vs"] == pytest.approx(
        1.68, abs=0.01
    )

    sequence, truth = scattered(60)
    picks = sequence.picks
    travel_s = seconds_between(picks["time"], truth["time"].iloc[picks["event_id"].cat.codes])
    slower = after(
        picks["time"], 0.03 * travel_s * ((picks["station"] == "S4") & (picks["phase"] == "S")).to_numpy()
    )
    stations = fitted(replace(sequence, picks=picks.assign(time=slower))).tables["stations"].set_index("code")
    assert stations["vp_vs"].idxmax() == "S4"
    assert stations["vp_vs"]["S4"] == pytest.approx(1.73 * 1.03, abs=0.015)


def test_an_outlier_is_marked_even_at_the_first_station():
    pairs = fitted(arrivals((12, 14.7), (14, 17), (16, 20.5), (18, 24), (20, 27.5), (22, 31))).tables["pairs"]
    assert pairs["is_outlier"].tolist() == [True] + [False] * 5
    assert pairs["delta_s_s"][1] == 0


def test_what_cannot_be_found_is_said():
    sequence = scattered(5).sequence
    with pytest.raises(InputError, match="no station has both a P and an S"):
        fitted(replace(sequence, picks=sequence.picks.query("phase == 'P'")))
    with pytest.raises(InputError, match="three stations of one event"):
        fitted(arrivals((12, 13.5), (14, 17)))
    with pytest.raises(InputError, match="no slope"):
        fitted(arrivals((13.5, 12), (17, 14), (24, 18)))
    vague = fitted(arrivals((12, 13.5), (12.1, 13.9), (12.2, 13.7), (12.15, 13.6))).summary
    assert "do not tell Vp/Vs" in str(of_wadati(vague)[0])
