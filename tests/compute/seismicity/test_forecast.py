from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compute import wording
from compute.examples.aftershocks import ORIGIN, catalogue_of, drawn_sequence, regional_catalogue
from compute.messages import InputError
from compute.seismicity.reasenberg_jones import chance_of_any, count_at
from compute.seismicity.regimes import REGIMES, regime_at
from compute.sequence.editing import stack
from tests.support import analysed, warned

SHALLOW = {"p": 0.98, "c_days": 0.018}


def drawn(seed=0, **values):
    return drawn_sequence(
        np.random.default_rng(seed),
        **{"a": -2.0, "main_mw": 6.5, "mc": 3.0, "days": 30, "m_max": 5.8} | SHALLOW | values,
    )


def at_one_place(days, magnitudes):
    return catalogue_of(np.array(days, float), np.array(magnitudes, float), 31.7, -116.3)


def with_more(sequence, other):
    return replace(
        sequence, events=stack("events", sequence.events, other.events.assign(id="more" + other.events["id"]))
    )


def week(result, magnitude):
    return result.tables["forecast"].set_index(["days", "magnitude"]).loc[7, magnitude]


def test_poissons_counts_on_paper():
    means, weights = np.array([[0.01, 0.01], [10, 10], [0, 100]]), np.array([0.5, 0.5])
    assert chance_of_any(means, weights) == pytest.approx([0.00995, 0.99995, 0.5], abs=1e-5)
    assert [count_at(means, weights, share).tolist() for share in (0.025, 0.975)] == [[0, 4, 0], [0, 17, 117]]


def test_the_range_holds_the_outcome_of_sequences_from_the_prior():
    random, regime, held = np.random.default_rng(1), REGIMES["ANSR-SHALCON"], []
    for seed in range(100):
        sequence = drawn(seed, a=random.normal(regime.a_mean, regime.a_sigma(6.5)), days=9, m_max=10)
        outcome = (
            analysed("forecast", sequence, main_shock="0", start_days=1, mc=3)
            .tables["outcome"]
            .query("days == 7 and magnitude < 5")
        )
        held.append(outcome["observed"].between(outcome["n_low"], outcome["n_high"]).tolist())
    assert np.mean(held, axis=0).min() >= 0.9


def test_the_productivity_comes_back():
    found = analysed("forecast", drawn(), mc=3).summary
    assert found["a"] == pytest.approx(-2.0, abs=2.5 * found["a_error"])
    assert (found["a_error"] < 0.05, found["fit"], found["regime"]) == (True, "fits", "ANSR-SHALCON")


@pytest.mark.parametrize("name", ["forecast", "shaking"])
@pytest.mark.parametrize("moment", [{"as_of": "2021-03-06 05:06"}, {"start_days": 2, "main_shock": "0"}])
def test_nothing_after_the_moment_counts(name, moment):
    sequence = drawn()
    earlier = replace(
        sequence, events=sequence.events[sequence.events["time"] <= ORIGIN + pd.Timedelta(days=2)]
    )
    results = [
        analysed(name, each, **moment)
        for each in (sequence, earlier, with_more(sequence, at_one_place([2.001, 3], [7.9, 6.4])))
    ]
    for other in results[1:]:
        assert {**other.summary, "seconds": 0} == {**results[0].summary, "seconds": 0}
        assert warned(other) == warned(results[0])
        for table in set(other.tables) - {"outcome", "happened"}:
            pd.testing.assert_frame_equal(other.tables[table], results[0].tables[table])


def test_a_second_large_shock_is_said_and_raises_the_forecast():
    sequence = drawn(days=10)
    alone, doublet = (
        analysed("forecast", each, start_days=10, mc=3)
        for each in (sequence, with_more(sequence, at_one_place([9.9], [6.3])))
    )
    assert "second large shock, of magnitude 6.3" in warned(doublet)
    assert week(doublet, 3)["n_median"] > 3 * week(alone, 3)["n_median"]
    larger = analysed("forecast", with_more(sequence, at_one_place([9.9], [6.9])), main_shock="0")
    assert (larger.summary["main"]["magnitude"], "A larger earthquake followed" in warned(larger)) == (
        6.9,
        True,
    )


def test_a_swarm_is_said_and_allowed_to_go_on():
    random = np.random.default_rng(0)
    swarm = at_one_place(
        np.sort(random.uniform(0, 20, 200)), np.minimum(2.5 + random.exponential(0.43, 200), 4.0)
    )
    result = analysed("forecast", swarm, mc=2.5)
    assert "This is a swarm" in warned(result)
    assert week(result, 3)["n_low"] <= 70 * 10**-0.5 <= week(result, 3)["n_high"]
    assert analysed("sequences", swarm).tables["sequences"]["mogi_type"][0] == "III"


def test_a_rate_that_does_not_decay_and_a_catalogue_that_stops_are_said():
    steady = at_one_place([0, *np.linspace(0.1, 20, 150)], [6.5] + [3.2] * 150)
    assert analysed("forecast", steady, mc=3).summary["fit"] == "slower"
    stale, fresh = (analysed("forecast", drawn(days=1), start_days=days, mc=3) for days in (20, 1))
    assert "seems to stop" in warned(stale)
    assert stale.summary["a"] == pytest.approx(fresh.summary["a"], abs=0.02)


def test_a_fresh_felt_event_comes_before_an_old_large_one():
    sequence = with_more(drawn(), catalogue_of(np.array([3000.0]), np.array([4.8]), 32.6, -115.4))
    found = analysed("forecast", sequence).summary
    assert (found["main"]["magnitude"], found["model"], found["regime"]) == (4.8, "generic", "CAL-SCSN")
    assert analysed("forecast", sequence, start_days=1).summary["main"]["magnitude"] == 6.5


@pytest.mark.parametrize(
    ("place", "regime"),
    [
        ((35.77, -117.6, 8), "CAL-HYDROTHERMAL"),
        ((38.2, -122.3, 11), "CAL-NCSS"),
        ((14.76, -94.1, 46), "SZ-GENERIC"),
        ((18.55, -98.5, 51), "SZ-INLBACK"),
    ],
)
def test_the_regime_follows_place_and_depth(place, regime):
    assert regime_at(*place) == regime


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"as_of": "yesterday"}, "is not a time"),
        ({"as_of": "2001-01-01"}, "By that moment the catalogue has no"),
        ({"as_of": "2021-03-05", "start_days": 1}, "but not both"),
        ({"main_shock": "x"}, "no earthquake x"),
        ({"regime": "moon"}, "must be one of auto"),
    ],
)
def test_a_bad_request_is_explained(values, cause):
    with pytest.raises(InputError, match=cause):
        analysed("forecast", drawn(), **values)


def test_shaking_against_drawn_weeks():
    """Each week draws its `a`, its events, and each event's intensity at the town, by Allen's formula."""
    sequence, random = drawn(), np.random.default_rng(0)
    found = analysed("shaking", sequence, start_days=1, mc=3)
    town, rates = found.tables["towns"].set_index("name").loc["Ensenada"], found.summary
    counts = random.poisson(
        10 ** (random.normal(rates["a"], rates["a_error"], 20_000) + 2.5) * (8.018**0.02 - 1.018**0.02) / 0.02
    )
    mw = np.minimum(4 + random.exponential(1 / np.log(10), counts.sum()), 8)
    km = np.hypot(town["distance_km"] + random.normal(0, 3, len(mw)), 8)
    mean = 2.085 + 1.428 * mw - 1.402 * np.log(np.hypot(km, -0.209 + 2.042 * np.exp(mw - 5)))
    felt = random.normal(mean, 0.82 + 0.37 / (1 + (km / 22.9) ** 2))
    weeks = np.repeat(np.arange(len(counts)), counts)
    expected = [len(set(weeks[felt >= degree - 0.5])) / len(counts) for degree in (5, 6, 7)]
    assert town[["chance_5", "chance_6", "chance_7"]].tolist() == pytest.approx(expected, rel=0.15)
    assert "An ordinary week is unknown" in warned(found)


def test_omoris_law_and_b_come_back():
    found = analysed("statistics", drawn(a=-1.0, p=1.2, c_days=0.05), mc=3).summary
    assert found["omori"]["p"] == pytest.approx(1.2, abs=2.5 * found["omori"]["p_error"])
    assert found["omori"]["k"] == pytest.approx(10**2.5, rel=0.1)
    for name in ("b", "b_positive"):
        assert abs(found[name] - 1) < 2.5 * found[f"{name}_error"] < 0.12


def test_the_bursts_of_a_regional_catalogue_are_found_with_their_types(synthetic):
    found = analysed(
        "sequences", regional_catalogue(np.random.default_rng(0), 4000), fewest_events=50
    ).tables["sequences"]
    # Two of the twenty bursts may share a window, and an aftershock may outgrow its parent.
    assert 19 <= len(found) <= 20
    found = found[found["id"].astype(int) < 20]
    assert len(found) >= 18
    assert set(found["mogi_type"]) == {"I"}
    assert analysed("sequences", synthetic.sequence).summary["largest"]["mogi_type"] == "II"


@given(st.lists(st.floats(1e-6, 1), min_size=3, max_size=3))
def test_the_scenarios_add_up_as_shown_and_none_is_certain(weights):
    chances = [weight / sum(weights) for weight in weights]
    shown = wording.percents_of_whole(chances)
    numbers = [{"<1%": 0, ">99%": 100}.get(text) if text[0] in "<>" else int(text[:-1]) for text in shown]
    assert not {"0%", "100%"} & set(shown)
    assert sum(numbers) == 100 or sorted(shown) == ["99%", "<1%", "<1%"]
    assert numbers == pytest.approx([100 * chance for chance in chances], abs=2)


@given(st.integers(0, 10**6), st.integers(0, 10**6))
def test_a_range_is_rounded_outward(low, more):
    below, above = wording.outward(low, low + more)
    assert 0.9 * low <= below <= low <= low + more <= above <= 1.1 * (low + more)
