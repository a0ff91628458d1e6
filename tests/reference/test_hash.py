import numpy as np
import pandas as pd
import pytest

from compute import api
from dashapp.cli import main
from tests.support import analysed
from tools.scoring import HASH_INPUTS, against_hash

pytestmark = pytest.mark.filterwarnings("ignore::compute.api.InputWarning")


@pytest.mark.parametrize("name", HASH_INPUTS)
def test_northridge(shared, name, tmp_path):
    example, files = HASH_INPUTS[name]
    assert (
        main(
            [
                "mechanisms",
                *(str(shared / "northridge" / file) for file in files),
                "-o",
                str(tmp_path / "x.csv"),
            ]
        )
        == 0
    )
    angles = against_hash(pd.read_csv(tmp_path / "x.csv", dtype={"id": "str"}), example)
    assert len(angles) == 24
    assert np.median(angles) <= 7
    assert np.sum(angles <= 15) >= 22
    assert angles.max() <= 25


def test_the_audit_with_the_list_withheld(shared):
    sequence = api.read(
        *(shared / "northridge" / name for name in ("north2.phase", "scsn.stations", "vz.socal", "vz.north"))
    )
    proposed = set(analysed("audit", sequence).tables["periods"]["station"])
    assert (
        {"PYR", "SWM"}
        <= proposed
        <= set(api.read(shared / "northridge" / "scsn.reverse").reversals["station"])
    )
