import json

import numpy as np
import obspy
import pandas as pd
import pytest
from scipy import signal

from compute import api
from compute.mechanism.planes import frames_of, kagan_deg
from compute.tensor import greens
from dashapp.cli import main


def test_herrmanns_greens_functions(shared):
    folder, clock, depths_km = shared / "moment-tensor", greens.Clock(512, 0.2), [10, 12, 20]
    stations = pd.read_csv(folder / "station.csv")
    velocity = greens.velocities(
        api.read(folder / "gil7.d").model,
        np.array(depths_km, float),
        stations["distance"].round().to_numpy(),
        clock,
    )
    band = signal.butter(3, [0.02, 0.05], "band", fs=1, output="sos")
    ours_cm = (
        1e15
        * signal.sosfiltfilt(band, np.cumsum(velocity, axis=-1) - velocity / 2)[..., clock.times_s >= 0][
            ..., :150
        ]
    )
    for depth, station, function in np.ndindex(ours_cm.shape[:3]):
        name = f"BK.{stations['station'][station]}.00.{depths_km[depth]}.0000.{greens.NAMES[function]}"
        ours, theirs = (
            ours_cm[depth, station, function],
            obspy.read(folder / "reference" / "greens" / name, "SAC")[0].data[:150],
        )
        assert np.corrcoef(ours, theirs)[0, 1] >= 0.995
        assert ours.std() == pytest.approx(theirs.std(), rel=0.03)


@pytest.mark.parametrize("names", [["."], ["waveforms", "stations", "event.xml", "gil7.d"]])
def test_central_california_from_raw_counts(shared, names, capsys):
    assert (
        main(
            [
                "tensor",
                *(str(shared / "moment-tensor" / name) for name in names),
                "--band",
                "0.02",
                "0.05",
                "--json",
            ]
        )
        == 0
    )
    found = json.loads(capsys.readouterr().out)
    assert kagan_deg(frames_of(found), frames_of({"strike": 233, "dip": 66, "rake": -6})) <= 10
    assert found["mw"] == pytest.approx(4.36, abs=0.08)
    assert found["variance_reduction"] >= 0.7
