import numpy as np
import pandas as pd

from compute import formats
from compute.analyses import ANALYSES
from tools.scoring import errors_km

LOCATE = ANALYSES["locate"]


def located(path):
    sequence = formats.read_paths([path]).sequence
    return LOCATE.run(sequence, LOCATE.parameters_for(sequence, {})).tables["events"]


def test_calaveras(shared):
    events, theirs = (
        located(shared / "hypo71" / "calaveras.inp"),
        pd.read_csv(shared / "hypo71" / "calaveras_hypo71.csv"),
    )
    assert len(events) == 308
    east, north, down = errors_km(events, theirs.assign(id=events["id"])).T
    assert np.median(np.hypot(east, north)) <= 0.25
    assert np.median(np.abs(down)) <= 0.4
    assert np.mean(events["quality"] == theirs["quality"]) > 0.85
    assert np.median(np.abs(events["gap_deg"] - theirs["gap_deg"])) < 2


def test_mount_hood(shared):
    events = located(shared / "hypo71" / "mthood.inp")
    for north_minutes, west_minutes in ((21.73, 41.30), (21.81, 41.46)):
        theirs = events.assign(latitude=45 + north_minutes / 60, longitude=-121 - west_minutes / 60)
        assert np.hypot(*errors_km(events, theirs)[0, :2]) <= 0.5


def test_a_seisan_database_is_located_near_seisans_own_places(shared):
    theirs = formats.read_paths([shared / "seisan-db"]).sequence.events
    east, north, _down = errors_km(located(shared / "seisan-db"), theirs).T
    assert (len(east), np.median(np.hypot(east, north)) < 0.6) == (50, True)
