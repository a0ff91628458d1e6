from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compute.analyses import ANALYSES
from compute.examples.seismograms import INSTRUMENT
from compute.messages import InputError
from compute.sequence.picks import edited, row_of_pick, with_edits, with_pick
from compute.sequence.tables import table
from compute.waveforms.amplitudes import largest_swing
from compute.waveforms.correlation import best_shifts
from compute.waveforms.response import wood_anderson
from tests.recording import CRUST, ORIGIN, as_file, recorded, with_traces
from tests.support import analysed, rows, warned
from tools.scoring import errors_km

GIVEN = {"attenuation": "given", "q0": CRUST.q0, "alpha": CRUST.alpha, "kappa_s": CRUST.kappa_s}


def reasons(result):
    return dict(rows(result.tables["skipped"], "stream", "reason"))


@pytest.mark.parametrize(("m0_nm", "corner_hz"), [(2e12, 8), (1e14, 2.5)])
def test_moment_corner_and_kappa_come_back(m0_nm, corner_hz):
    sequence = with_traces(*recorded(m0_nm, corner_hz))
    event = analysed("spectra", sequence, **GIVEN).tables["events"].iloc[0]
    assert event[["m0_nm", "corner_hz", "kappa_s"]].tolist() == pytest.approx(
        [m0_nm, corner_hz, CRUST.kappa_s], rel=0.15
    )
    assert event["radius_m"] == pytest.approx(0.372 * 3400 / event["corner_hz"])
    assert event["stress_drop_mpa"] == pytest.approx(7 * event["m0_nm"] / (16 * event["radius_m"] ** 3) / 1e6)


def test_t_star_is_fitted_where_q_is_constant():
    crust = replace(CRUST, q0=600, alpha=0, kappa_s=0.015)
    stations = analysed("spectra", with_traces(*recorded(crust=crust))).tables["stations"]
    assert stations["t_star_s"].to_numpy() == pytest.approx(
        0.015 + stations["distance_km"] / 3.4 / 600, abs=0.009
    )
    assert stations["corner_hz"].median() == pytest.approx(5, rel=0.25)


def test_a_corner_above_the_band_gives_a_moment_but_no_radius():
    event = analysed("spectra", with_traces(*recorded(1e12, 90)), **GIVEN).tables["events"].iloc[0]
    assert (event["m0_nm"], event[["corner_hz", "radius_m", "stress_drop_mpa"]].isna().all()) == (
        pytest.approx(1e12, rel=0.2),
        True,
    )


def test_a_fit_by_hand_holds_and_the_moments_reach_the_magnitudes():
    sequence = with_traces(*recorded(stations=1))
    result = analysed(
        "spectra",
        sequence,
        by_hand=[{"event_id": "1", "sensor": "XX.S0..HH", "level_m_s": 1e-6, "corner_hz": 3}],
    )
    m0_nm = 4 * np.pi * 2700 * 3400**3 * 1000 * np.hypot(20, 8) * 1e-6 / (0.6 * 2)
    assert result.tables["events"][["m0_nm", "corner_hz"]].iloc[0].tolist() == pytest.approx(
        [m0_nm, 3], rel=1e-3
    )
    mw = analysed("homogenise", ANALYSES["spectra"].kept(sequence, result)).tables["events"]["magnitude"]
    assert mw[0] == pytest.approx((np.log10(m0_nm) - 9.1) / 1.5, abs=0.001)


@pytest.mark.parametrize("method", ["aki-chouet", "sato"])
def test_q0_and_alpha_come_back(method):
    summary = analysed("coda", with_traces(*recorded(1e14, 3, stations=30)), method=method).summary
    assert (summary["q0"], summary["alpha"]) == (
        pytest.approx(CRUST.q0, rel=0.12),
        pytest.approx(CRUST.alpha, abs=0.06),
    )


def test_faulty_records_are_skipped_with_their_reasons_and_the_rest_go_on():
    sequence, traces = recorded(stations=9)
    noise, origin = np.random.default_rng(0).normal(0, 1, 9600), traces[0].stats.starttime + 8
    traces[0].data = np.clip(traces[0].data, *np.quantile(traces[0].data, [0.005, 0.995])).astype(np.int32)
    traces[3].data[:] = 7
    traces[4].data = traces[4].data // 100
    traces[6:7] = [traces[6].slice(None, origin + 10)]
    traces[9].data = (traces[9].data + 2 * np.abs(traces[9].data).max() * noise).astype(np.int32)
    traces[10].data, traces[11].data = traces[9].data, traces[9].data
    traces[12].trim(origin + 7.5)
    slower = traces[15].slice(origin + 60).copy()
    slower.stats.sampling_rate = 50
    traces[15].trim(None, origin + 59)
    resumed = recorded(stations=9)[1][6].slice(origin + 11)
    sequence = replace(sequence, responses=sequence.responses[sequence.responses["station"] != "S6"])
    sequence = with_traces(
        sequence, [*traces[:21], slower, resumed, *traces[24:]], lost := as_file(traces[21:24], name="lost")
    )
    files = {digest: opener for digest, opener in sequence.files.items() if opener().read() != lost.content}
    result = analysed("spectra", replace(sequence, files=files), **GIVEN)
    assert {
        stream[3:]: reason
        for stream, reason in reasons(result).items()
        if stream[-1] == "Z" or "S1" in stream
    } == {
        "S0..HHZ": "clipped",
        "S1..HHZ": "flat",
        "S1..HHN": "dead",
        "S2..HHZ": "gap",
        "S3..HHZ": "noisy",
        "S4..HHZ": "no-noise",
        "S5..HHZ": "mixed-rates",
        "S6..HHZ": "no-response",
        "S7..HHZ": "damaged",
    }
    assert result.tables["events"]["m0_nm"][0] == pytest.approx(1e13, rel=0.2)
    assert "Left out, as it is clipped: 1 (XX.S0..HHZ)" in warned(result)
    verdicts = table(
        "verdicts", {"event_id": "1", "stream": ["XX.S0..HHZ", "XX.S8..HHZ"], "use": [True, False]}
    )
    overruled = reasons(analysed("spectra", replace(sequence, verdicts=verdicts), **GIVEN))
    assert ("XX.S0..HHZ" in overruled, overruled["XX.S8..HHZ"]) == (False, "by-user")


def test_what_is_missing_is_said():
    sequence, traces = recorded(stations=1)
    with pytest.raises(InputError, match="have no waveforms"):
        analysed("coda", sequence)
    with pytest.raises(InputError, match=r"No spectrum could be fitted.*response is unknown"):
        analysed("spectra", with_traces(replace(sequence, responses=table("responses")), traces))
    late = replace(sequence, events=sequence.events.assign(time=ORIGIN + pd.Timedelta(hours=6)))
    with pytest.raises(InputError, match="records run from 2019-12-31 23:59"):
        analysed("amplitudes", with_traces(late, traces))


def test_an_amplitude_and_a_duration_on_paper():
    sequence, (trace, *_others) = recorded(stations=1)
    after_s = np.arange(9600) / 100 - 8 - 6.3
    # 1,000 nm at 5 Hz for 3 s, and then a decay to a two-hundredth, which is twice the noise with the noise
    # in it.
    envelope = np.clip(after_s, 0, 1) * np.exp(-np.maximum(after_s - 3, 0) / 6)
    counts = 1e-6 * abs(INSTRUMENT.at(5.0))
    noise = counts / 200 / 3**0.5 * np.sin(2 * np.pi * 3.1 * after_s)
    trace.data = (counts * envelope * np.sin(2 * np.pi * 5 * after_s) + noise).astype(np.int32)
    sequence = with_traces(sequence, [trace])
    result = analysed("amplitudes", sequence)
    found = result.tables["amplitudes"]
    assert found[["amplitude", "period_s"]].iloc[0].tolist() == pytest.approx(
        [1000 * abs(wood_anderson(0.8).at(5.0)), 0.2], rel=0.02
    )
    assert found["duration_s"][1] == pytest.approx(
        6.3 + 3 + 6 * np.log(200) - np.hypot(20, 8) / 3.4 / 1.73, abs=1
    )
    imported = table(
        "amplitudes", [{"event_id": "1", "station": "S0", "kind": "A", "amplitude": 1e6, "unit": "nm"}]
    )
    kept = ANALYSES["amplitudes"].kept(replace(sequence, amplitudes=imported), result)
    assert len(ANALYSES["amplitudes"].kept(kept, result).amplitudes) == 3
    assert analysed("magnitudes", kept).tables["readings"]["amplitude_mm"][0] == pytest.approx(
        found["amplitude"][0] * 2080e-6
    )
    assert largest_swing(np.array([0, 1, -2, 6, 5, 5.5, -4, 0]), from_zero=False)[0] == 5


@given(st.floats(-8, 8), st.integers(0, 50))
def test_a_shift_is_found_to_a_twentieth_of_a_sample(shift, seed):
    random, at = np.random.default_rng(seed), np.arange(120.0)
    cycles, phases = random.uniform(0.03, 0.15, (8, 1)), random.uniform(0, 7, (8, 1))
    windows = np.array(
        [
            np.sin(2 * np.pi * cycles * times + phases).sum(axis=0) * np.exp(-(((times - 60) / 15) ** 2))
            for times in (at, at - shift)
        ]
    )
    found = best_shifts(windows, np.array([0, 1]), np.array([1, 0]), 20)
    assert (found.samples.tolist(), found.coefficient.min() > 0.98) == (
        pytest.approx([shift, -shift], abs=0.05),
        True,
    )


def test_measured_delays_relocate_better_than_picks_alone(synthetic):
    ids = synthetic.truth.query("group == 'side-2020'")["id"].head(40).tolist()
    picks_alone = replace(synthetic.sequence, delays=table("delays"))
    measured = ANALYSES["correlate"].kept(picks_alone, analysed("correlate", picks_alone, event_ids=ids))
    errors = [
        errors_km(analysed("relocate", each, event_ids=ids).tables["events"], synthetic.truth)
        for each in (picks_alone, measured)
    ]
    before, after = (np.median(np.linalg.norm(each - each.mean(axis=0), axis=1)) for each in errors)
    assert after < before / 3


def test_a_pick_is_added_moved_and_given_a_polarity():
    sequence, _traces = recorded(stations=1)
    added = with_pick(with_pick(sequence, "1", "NEW", "P", ORIGIN), "1", "NEW", "S", ORIGIN)
    moved = with_pick(added, "1", "NEW", "P", ORIGIN + pd.Timedelta(seconds=2))
    picks = with_edits(edited(moved, row_of_pick(moved, "1", "NEW", "P"), polarity=-1.0)).picks
    assert rows(picks, "station", "phase", "polarity")[2:] == [["NEW", "P", -1], ["NEW", "S", None]]
    assert (picks["time"][2] - ORIGIN, len(moved.picks)) == (pd.Timedelta(seconds=2), 2)
