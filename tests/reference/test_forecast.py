import json

import pandas as pd
import pytest

from compute import formats
from dashapp.cli import main
from tests.support import analysed

HEADINGS = "time,latitude,longitude,depth,mag\n"


@pytest.mark.parametrize("case", range(3))
def test_the_usgs_forecasts_from_the_command_line(shared, tmp_path, case):
    theirs = json.loads((shared / "ridgecrest" / "oaf_reference_forecasts.json").read_text())[case]
    given, expected, file = theirs["usgs_parameters"], pd.DataFrame(theirs["forecast"]), tmp_path / "main.csv"
    main_shock = "{time},{regionCenterLat},{regionCenterLon},12,{magMain}\n"
    file.write_text(HEADINGS + main_shock.format(time=theirs["mainshock_time"], **given))
    file = file if theirs["model"] == "generic" else shared / "ridgecrest" / "illapel_2015.csv"
    assert (
        main(
            [
                "forecast",
                str(file),
                "--start-days",
                str(expected["t_start_days"][0]),
                "-o",
                str(tmp_path / "out.csv"),
            ]
        )
        == 0
    )
    expected["days"] = (expected["t_end_days"] - expected["t_start_days"]).round().astype(int)
    both = expected.merge(
        pd.read_csv(tmp_path / "out.csv"),
        left_on=["days", "mag"],
        right_on=["days", "magnitude"],
        suffixes=("_usgs", ""),
    )
    assert len(both) == 24
    assert both["probability"].tolist() == pytest.approx(both["probability_usgs"].tolist(), rel=0.01)
    for name in ("n_low", "n_high"):
        assert both.dropna()[name].tolist() == pytest.approx(
            both.dropna()[f"{name}_usgs"].tolist(), rel=0.03, abs=1
        )


def test_ridgecrests_statistics(shared, tmp_path):
    theirs = json.loads((shared / "ridgecrest" / "ridgecrest_reference.json").read_text())
    (tmp_path / "main.csv").write_text(
        HEADINGS + "{time},{latitude},{longitude},8,{mag}\n".format(**theirs["mainshock"])
    )
    sequence = formats.read_paths(
        [tmp_path / "main.csv", shared / "ridgecrest" / "ridgecrest_2019_week1.csv"]
    ).sequence

    def ours(**values):
        return analysed("statistics", sequence, start_days=6.98, radius_km=2000, **values).summary

    assert (ours()["mc_curvature"], ours()["mc_stability"]) == (2.9, 3.4)
    for each in theirs["b"]:
        name, found = (
            "b_positive" if "dmc" in each else "b",
            ours(mc=each["mc"], least_rise=each.get("dmc", 0.2)),
        )
        assert (found[name], found[f"{name}_error"], found[f"{name}_events"]) == pytest.approx(
            (each["b"], each["std"], each["n"]), abs=0.002
        )
    for each in theirs["omori"]:
        fit = ours(mc=each["mc"])["omori"]
        assert (fit["k"], fit["c_days"], fit["p"]) == pytest.approx(
            (each["K"], each["c_days"], each["p"]), rel=0.02
        )
