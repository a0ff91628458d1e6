from dataclasses import replace

import pytest
from playwright.sync_api import expect

from compute import api
from compute.sequence.tables import table
from tests.recording import recorded, with_traces

pytestmark = pytest.mark.filterwarnings("ignore::compute.api.InputWarning")


def opened(dashboard, tmp_path, sequence):
    api.write(sequence, tmp_path / f"{tmp_path.name}.sismo")
    dashboard.upload([tmp_path / f"{tmp_path.name}.sismo"])
    dashboard.go_to("waveforms")
    return dashboard.page, dashboard.page.locator("#waveforms-headline")


def test_a_pick_and_a_polarity_are_set_and_a_channel_is_overruled(dashboard, tmp_path):
    sequence, traces = recorded()
    page, headline = opened(
        dashboard,
        tmp_path,
        with_traces(replace(sequence, picks=sequence.picks.iloc[1:].reset_index(drop=True)), traces),
    )
    for tool in ("P", "↑"):
        dashboard.choose(tool)
        page.mouse.click(*dashboard.pixel("records", 3.66, 0))
        expect(headline).to_contain_text("With these picks it lies at")
        dashboard.settle()
    assert dashboard.plot(
        "records", "plot._fullData.find((trace) => trace.name === 'P').x[0]"
    ) == pytest.approx(3.66, abs=0.3)
    assert (
        dashboard.plot("records", "plot._fullData.find((trace) => trace.name === 'polarities').text[0]")
        == "↑"
    )
    page.locator("#channels-table [row-id='XX.S1..HHZ'] input").click()
    expect(headline).to_contain_text("Left out, and grey: 1.")
    dashboard.choose("Look")
    dashboard.drag("records", [(3, -0.5), (5, 2.5)])
    assert (
        dashboard.plot(
            "records",
            "Math.max(...plot._fullData.find((trace) => trace.name === 'records').x.filter(isFinite))",
        )
        < 6
    )
    dashboard.go_to("locate")
    dashboard.choose("Event")
    expect(page.locator("#picks-table [row-id='11'] [col-id=remark]")).to_contain_text("edited")


def test_a_typed_response_gives_spectra_whose_moment_reaches_the_magnitudes(dashboard, tmp_path):
    sequence, traces = recorded(stations=1)
    page, headline = opened(
        dashboard, tmp_path, with_traces(replace(sequence, responses=table("responses")), traces)
    )
    dashboard.choose("Source")
    expect(headline).to_contain_text("its response is unknown")
    dashboard.choose("Instruments")
    page.get_by_text("Type a response").click()
    typed = {
        "Station": "S0",
        "Zeros (rad/s)": "0, 0",
        "Poles (rad/s)": "-0.037 ± 0.037i",
        "Sensor's gain (V)": "1500",
        "One count (V)": "1.59e-6",
    }
    for label, value in typed.items():
        page.get_by_label(label, exact=True).fill(value)
    dashboard.press("Use this response")
    dashboard.choose("Source")
    expect(headline).to_contain_text("Mw 2.")
    page.locator("#sources-table [row-index='0'] [col-id=corner_hz]").dblclick()
    page.locator("#sources-table .ag-cell-inline-editing input").fill("3")
    page.keyboard.press("Enter")
    expect(headline).to_contain_text("Corner frequency 3 Hz")
    dashboard.measure("Measure the selection", "spectra")
    dashboard.press("Use the moments for the magnitudes")
    dashboard.go_to("magnitudes")
    dashboard.choose("Mw")
    expect(page.locator("#magnitudes-headline")).to_contain_text("Measured: 1.")


def test_the_examples_delays_go_to_relocate_and_its_other_tabs_draw(dashboard):
    page = dashboard.page
    dashboard.open("/waveforms?tab=delays&magnitude=3.3,")
    dashboard.measure("Correlate the selection", "correlate")
    assert dashboard.plot("pair", "plot._fullData[1].x.length") > 500
    with page.expect_download() as download:
        dashboard.press("dt.cc")
    assert len(api.read(download.value.path()).delays) > 20
    dashboard.choose("Coda Q")
    dashboard.measure("Measure the selection", "coda")
    expect(page.locator("#waveforms-headline")).to_contain_text("Qc = (")
    for tab, figure in (("Fourier", "fourier"), ("Amplitudes", "amplitudes")):
        dashboard.choose(tab)
        assert dashboard.plot(figure, "plot._fullData.length") > 4
