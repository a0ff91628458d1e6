import pytest

from compute import api
from compute.fdsn.waveforms import WaveformQuery, fetch
from compute.messages import InputError
from dashapp.cli import main
from tests.recording import as_file, recorded

pytestmark = pytest.mark.filterwarnings("ignore::compute.api.InputWarning")


def test_the_nearest_stations_waveforms_and_responses_are_downloaded(centre, tmp_path):
    sequence, traces = recorded(stations=3)
    centre.waveforms = as_file(traces[:6]).content
    api.write(sequence, tmp_path / "in.sismo")
    assert (
        main(
            [
                "download-waveforms",
                str(tmp_path / "in.sismo"),
                "--centre",
                centre.address,
                "--nearest",
                "2",
                "-o",
                str(tmp_path / "out.sismo"),
            ]
        )
        == 0
    )
    assert (centre.asked[0]["station"], centre.asked[0]["starttime"]) == ("S0,S1", "2019-12-31T23:59:20")
    assert [each["level"] for each in centre.asked[1:]] == ["response"] * 2
    assert api.analyse("spectra", api.read(tmp_path / "out.sismo")).summary["spectra"] == 2


@pytest.mark.parametrize(("faults", "cause"), [([], "has no waveforms"), (["login"], "login page")])
def test_an_empty_or_false_reply_is_refused(centre, tmp_path, faults, cause):
    centre.faults, centre.waveforms = faults, b"x" * len(faults)
    with pytest.raises(InputError, match=cause):
        fetch(recorded(stations=1)[0], WaveformQuery(centre="Mock"), {"Mock": centre.address}, tmp_path)
