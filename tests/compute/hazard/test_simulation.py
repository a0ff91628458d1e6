import numpy as np
import pytest
from scipy import fft

from compute.examples import EXAMPLES
from compute.hazard import exceedance, response, stochastic, summation
from compute.hazard.parameters import OfMedium, OfSimulation
from compute.messages import InputError
from tests.support import analysed


def test_the_studys_figures_at_cintalapa():
    sequence = EXAMPLES["tehuantepec-century"].load()
    found = analysed("site-hazard", sequence).summary
    groups, unweighted = found["groups"], analysed("site-hazard", sequence, weighting=0).summary["groups"]
    assert found["site"] == "Cintalapa"
    assert [
        (each["events"], round(each["y1"], 1), round(each["published_cm_s2"], 1)) for each in groups.values()
    ] == [(6, 199.7, 50.3), (12, 304.7, 117.3)]
    assert [each["pga_cm_s2"] for each in unweighted.values()] == pytest.approx([102, 160], rel=0.01)
    assert found["pga_low_cm_s2"] < found["pga_cm_s2"] < found["pga_high_cm_s2"]


@pytest.mark.parametrize("weighting", [0, 1])
def test_a_known_curve_comes_back(weighting):
    curve = exceedance.Curve(0.5, 0.7, 2.5, 300)
    pga = np.array([exceedance.level_of([curve], count / 100) for count in range(1, 30)])
    assert exceedance.fitted(pga, 100, 300, 2.5, weighting) == pytest.approx(curve, rel=1e-6)


@pytest.mark.parametrize("method", ["stochastic", "summation", "model"])
def test_each_way_to_an_events_pga(synthetic, method):
    result = analysed("site-hazard", synthetic.sequence, pga_from=method, least_mw=3.9, site=(-115.75, 31.42))
    events = result.tables["events"]
    assert events["id"][events["pga_cm_s2"].idxmax()] in events.nlargest(3, "magnitude")["id"].tolist()
    assert 3 < events["pga_cm_s2"].max() < 300


def test_the_spectrum_on_paper():
    """Far above the corner, with no attenuation: 0.632 × √2 × M0 (2π fc)² / (4π ρ β³ R)."""
    medium = OfMedium(q0=1e5, alpha=2, kappa_s=0)
    assert stochastic.corner_hz(6.0, medium) == pytest.approx(0.3021, rel=1e-3)
    assert stochastic.spectrum(stochastic.S_WAVE, np.array([20.0]), 6.0, 10.0, medium) == pytest.approx(
        0.413, rel=0.005
    )


@pytest.mark.parametrize(("mw", "distance_km"), [(4.9, 224), (6.5, 30)])
def test_records_average_to_their_spectrum(mw, distance_km):
    medium, random, frequency_hz = OfMedium(), np.random.default_rng(0), np.geomspace(0.3, 15, 15)
    spectra = [
        response.fourier_spectrum(stochastic.record(mw, distance_km, medium, random, 50), 50, frequency_hz)
        for _draw in range(300)
    ]
    target = np.hypot(
        *(
            stochastic.spectrum(wave, frequency_hz, mw, distance_km, medium)
            for wave in (stochastic.P_WAVE, stochastic.S_WAVE)
        )
    )
    assert np.sqrt(np.mean(np.square(spectra), axis=0)) == pytest.approx(target, rel=0.1)


def test_the_stochastic_model_agrees_with_its_records():
    medium, random = OfMedium(), np.random.default_rng(0)
    records = [stochastic.record(6, 40, medium, random, 100, 0.1) / stochastic.G_M_S2 for _draw in range(40)]
    peaks = np.mean(
        [[np.abs(each).max(), *response.response_spectrum(each, 100, np.array([1.0]))] for each in records],
        axis=0,
    )
    assert [
        np.exp(stochastic.log_peaks(measure, medium).ev(6, np.log(40))) for measure in ("pga", "1")
    ] == pytest.approx(peaks, rel=0.2)


def test_an_oscillator_on_paper():
    """At resonance it magnifies by 1 / (2 × damping); a stiff one follows the ground."""
    sine = np.sin(2 * np.pi * np.arange(6000) / 100) * np.minimum(np.arange(6000) / 100, 1)
    assert response.response_spectrum(sine, 100, np.array([0.02, 1.0])) == pytest.approx([1, 10], rel=0.01)


@pytest.mark.parametrize(("large_mw", "stages"), [(4.8, 1), (6.0, 1), (7.0, 1), (7.0, 2)])
@pytest.mark.parametrize("front", ["radial", "unilateral"])
def test_summing_keeps_the_omega_squared_spectrum_with_no_false_period(large_mw, stages, front):
    step, ratio = (
        summation.Step(4.0, large_mw, np.array([200.0, 300.0, 0.0]), np.hypot(200, 300)),
        10 ** (1.5 * (large_mw - 4)),
    )
    spike, frequency_hz = np.eye(1, 8000, 100)[0], np.geomspace(3, 35, 22)
    sums = [
        summation.summed(
            spike, 100, step, OfSimulation(seed=seed, stages=stages, front=front, start_along=0.2)
        )
        for seed in range(20)
    ]
    assert np.mean([abs(fft.rfft(each)[0]) for each in sums]) == pytest.approx(ratio, rel=0.03)
    high = np.sqrt(
        np.mean([(100 * response.fourier_spectrum(each, 100, frequency_hz)) ** 2 for each in sums], axis=0)
    ) / ratio ** (1 / 3)
    assert np.median(high) == pytest.approx(1, abs=0.1)
    assert 0.7 < high.min() <= high.max() < 1.4


def test_a_summation_comes_near_the_large_events_record(synthetic):
    result = analysed("simulate", synthetic.sequence, method="summation", station="RDX")
    found = result.summary
    assert found["mw"] - found["small_mw"] >= 0.5
    assert 0.4 < found["pga_cm_s2"] / found["observed_pga_cm_s2"] < 2.5
    assert set(result.tables["response"]["kind"]) == {"simulated", "observed"}
    assert analysed("simulate", synthetic.sequence, target_mw=6.5).summary["observed_pga_cm_s2"] is None


def test_what_a_simulation_lacks_is_named(synthetic):
    with pytest.raises(InputError, match="needs an event with a sound record"):
        analysed("simulate", EXAMPLES["baja"].load(), method="summation")
    with pytest.raises(InputError, match="Station XYZ has no sound record"):
        analysed("simulate", synthetic.sequence, station="XYZ")
