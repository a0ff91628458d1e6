import gc
import io
from pathlib import Path

import numpy as np
import obspy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from obspy.signal.filter import bandpass

from compute import api, formats
from compute.examples.seismograms import INSTRUMENT
from compute.formats.text import Source
from compute.messages import InputError
from compute.waveforms.archive import Archive
from compute.waveforms.filters import Spectrum, thinned
from compute.waveforms.response import Response, roots_in
from compute.waveforms.traces import Look, traces_of
from compute.waveforms.typed_response import TypedResponse, with_typed_response
from tests.recording import as_file, recorded, with_traces
from tests.support import read, said, zipped

pytestmark = pytest.mark.filterwarnings("ignore::compute.api.InputWarning")
OBSPY = Path(obspy.__file__).parent
FREQUENCY_HZ = np.array([0.1, 0.5, 1, 2, 5])


def first_channel(sequence):
    return Archive(sequence).gather(0).sensors[0].channels[0]


def response_in(row):
    return Response(roots_in(row["zeros"]), roots_in(row["poles"]), row["gain"])


@pytest.mark.parametrize("format_name", ["MSEED", "SAC", "GSE2"])
def test_each_format_gives_back_its_samples(format_name, tmp_path):
    sequence, (trace, *_others) = recorded(stations=1)
    trace.write(str(tmp_path / "record"), format_name)
    channel = first_channel(formats.read_paths([tmp_path], onto=sequence).sequence)
    assert (channel.start_s, channel.rate_hz, channel.data.tolist()) == (-8, 100, trace.data.tolist())


def test_an_event_is_cut_out_of_day_files_across_midnight(tmp_path):
    sequence, _traces = recorded(stations=1)
    ramp = obspy.Trace(
        np.arange(80_000, dtype=np.int32),
        {"network": "XX", "station": "S0", "channel": "BHZ", "sampling_rate": 10},
    )
    ramp.stats.starttime = (midnight := obspy.UTCDateTime(2020, 1, 1)) - 4000
    for day, part in (("2019.365", ramp.slice(None, midnight + 1.9)), ("2020.001", ramp.slice(midnight + 2))):
        (folder := tmp_path / day[:4] / "XX" / "S0" / "BHZ.D").mkdir(parents=True)
        part.write(str(folder / f"XX.S0..BHZ.D.{day}"), "MSEED")
    channel = first_channel(formats.read_paths([tmp_path], onto=sequence).sequence)
    assert (channel.start_s, channel.gaps_s, channel.data[0], set(np.diff(channel.data))) == (
        -40,
        (),
        39_600,
        {1},
    )


def test_waveforms_outlive_their_archive_and_travel_in_a_project(workspace, tmp_path):
    sequence, traces = recorded(stations=1)
    unpacked = formats.read([zipped({"a.mseed": as_file(traces).content})], onto=sequence).sequence
    gc.collect()
    api.write(unpacked, tmp_path / "all.sismo")
    merged = workspace.create(formats.read([Source("p.csv", b"name,lat,lon\nA,1,2\n")])).with_files(
        [Source("all.sismo", tmp_path / "all.sismo")]
    )
    for each in (unpacked, api.read(tmp_path / "all.sismo"), merged.sequence):
        assert first_channel(each).data.tolist() == traces[0].data.tolist()


def test_a_corrupt_file_is_named_and_the_rest_are_read():
    sequence, traces = recorded(stations=1)
    broken = Source("broken.mseed", as_file(traces).content[:30] + bytes(range(256)) * 8)
    reading = formats.read([broken, as_file(traces)], onto=sequence).sequence
    assert (len(reading.records), "damaged: 1 (broken.mseed)" in said(reading)) == (3, True)


@pytest.mark.parametrize(
    "name",
    [
        "io/xseed/tests/data/dataless.seed.BW_FURT",
        "io/xseed/tests/data/RESP.BW.FURT..EHZ",
        "core/data/BW_GR_misc.xml",
    ],
)
def test_responses_are_obspys(name):
    ours = api.read(OBSPY / name).responses.iloc[0]
    theirs = (
        obspy.read_inventory(OBSPY / name)
        .select(station=ours["station"], channel=ours["channel"])[0][0][0]
        .response
    )
    expected = theirs.get_evalresp_response_for_frequencies(FREQUENCY_HZ, "DISP")
    assert np.abs(response_in(ours).at(FREQUENCY_HZ) / expected - 1).max() < 0.02


def test_a_response_in_sacs_file_and_typed_in():
    assert abs(response_in(read("response.pz").responses.iloc[0]).at(1.0)) == pytest.approx(
        9.4e8 * 2 * np.pi, rel=1e-4
    )
    named = read(Source("SAC_PZs_BC_CHX_HHZ_00", b"ZEROS 3\nPOLES 1\n-1 0\nCONSTANT 5\n"))
    assert named.responses[["station", "channel", "gain"]].iloc[0].tolist() == ["CHX", "HHZ", 5]
    sequence = with_traces(*recorded(stations=1))
    values = {
        "station": "S0",
        "zeros": "0, 0",
        "poles": "−0.037 ± 0.037i, -502, -1000, -1130",
        "normalisation": 5.72e8,
        "sensitivity": 3000,
        "volts_per_count": 1.59e-6,
    }
    typed = first_channel(with_typed_response(sequence, TypedResponse.checked(values))).response
    assert typed.at(FREQUENCY_HZ) == pytest.approx(2 * INSTRUMENT.at(FREQUENCY_HZ))
    with pytest.raises(InputError, match="negative real part"):
        with_typed_response(sequence, TypedResponse.checked(values | {"poles": "-1+2i"}))


@pytest.mark.parametrize("causal", [True, False])
def test_the_filter_is_obspys(causal):
    data = np.pad(np.random.default_rng(0).normal(size=2000), 1000)
    ours = Spectrum(data, 100.0).filtered((2, 15), causal=causal)
    assert ours[500:-500] == pytest.approx(
        bandpass(data, 2, 15, 100, zerophase=not causal)[500:-500], abs=1e-5
    )


@given(st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=400), st.integers(1, 50))
def test_thinning_keeps_the_peaks(values, columns):
    data = np.array(values)
    rows = thinned(data, columns)
    assert (data[rows].min(), data[rows].max(), len(rows) <= 2 * columns, (np.diff(rows) >= 0).all()) == (
        data.min(),
        data.max(),
        True,
        True,
    )


def test_horizontals_are_turned_to_the_path():
    sequence, traces = recorded(stations=2)
    wave, azimuth = 1e5 * np.sin(2 * np.pi * np.arange(9600) / 100), np.radians(137.5)
    for trace, share in zip(traces[3:], (0, np.cos(azimuth), np.sin(azimuth)), strict=True):
        trace.data = (share * wave).astype(np.int32)
    gather = Archive(with_traces(sequence, traces[3:])).gather(0)
    _up, radial, transverse = traces_of(gather, Look(components="zrt", motion="velocity"))
    assert (radial.code, radial.unit, np.abs(transverse.data).max() < 0.01 * radial.data.max()) == (
        "HHR",
        "m/s",
        True,
    )
    assert radial.data[2025] == pytest.approx(1e5 * 1.59e-6 / 1500, rel=0.02)


def test_real_files_of_every_kind(shared):
    pair = api.read(shared / "egf-pair")
    assert [abs(Archive(pair).gather(row).sensors[0].channels[0].data).max() for row in range(2)] == [
        450712,
        2683,
    ]
    peer = Archive(api.read(shared / "strong-motion")).gather(0).sensors[0].channels
    assert {each.azimuth_deg: round(abs(each.data).max() / 9.80665, 4) for each in peer} == {
        0: 0.1598,
        90: 0.0957,
    }
    assert api.read(*(shared / "seisan-norway" / "WAV").iterdir()).records.groupby(
        "file"
    ).size().sort_values().tolist() == [15, 39]
    inventory = obspy.read_inventory(io.BytesIO((shared / "spectra" / "stations.xml").read_bytes()))
    for row in api.read(shared / "spectra" / "stations.xml").responses.iloc[::3].to_dict("records"):
        theirs = inventory.select(station=row["station"], channel=row["channel"])[0][0][0].response
        assert abs(response_in(row).at(FREQUENCY_HZ)) == pytest.approx(
            abs(theirs.get_evalresp_response_for_frequencies(FREQUENCY_HZ, "DISP")), rel=0.03
        )
