import json
import subprocess
import sys

import pandas as pd
import pytest

from compute import formats
from compute.examples.exact import exact_cloud
from dashapp.cli import main
from tests.mock_centre import QUERY
from tests.support import SAMPLES, write_hypodd


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def cloud(tmp_path):
    write_hypodd(exact_cloud(20).sequence, tmp_path / "cloud")
    return tmp_path / "cloud"


@pytest.mark.parametrize(
    ("headings", "x", "y"),
    [("x,y", "x", "y"), ("Magnitud;log M0", "magnitud", "log M0"), ("a\tb (mm)", "a", "b_mm")],
)
def test_regress_takes_any_table_of_numbers(run, tmp_path, headings, x, y):
    separator = next(mark for mark in ",;\t" if mark in headings)
    lines = [f"{at / 4}{separator}{17 + at / 4 + max(at / 4 - 4, 0)}" for at in range(28)]
    (tmp_path / "table.csv").write_text("\n".join([headings, *lines, ""]))
    printed = run(
        "regress", tmp_path / "table.csv", "--x", x, "--y", y, "--segments", 2, "--method", "ols", "--json"
    )[1]
    found = [
        each[name]
        for each in json.loads(printed)["segments"]
        for name in ("slope", "intercept", "x_from", "x_to")
    ]
    assert found == pytest.approx([1, 17, 0, 4, 2, 13, 4, 6.75], abs=0.001)


def test_a_calibration_is_saved_and_used(run, tmp_path):
    assert "ML = log A + (" in run("calibrate", "--example", "trinidad", "-o", tmp_path / "ours.json")[1]
    printed = run(
        "magnitudes", "--example", "trinidad", tmp_path / "ours.json", "-o", tmp_path / "sizes.csv"
    )[1]
    assert ("ML: Calibrated." in printed, len(pd.read_csv(tmp_path / "sizes.csv").dropna(subset="ml"))) == (
        True,
        1278,
    )
    assert "Measured: 1," in run("homogenise", "--example", "trinidad")[1]
    assert "Possible explosions" in run("explosions", "--example", "trinidad")[1]
    status, _printed, said = run("calibrate", "--example", "trinidad", "-o", tmp_path / "ours.xml")
    assert (status, ".csv, .json, .hyp" in said) == (2, True)


def test_info(run):
    status, out, _err = run("info", SAMPLES / "station.dat", "--json", SAMPLES / "phase.pha")
    summary = json.loads(out)
    assert (status, [summary[name] for name in ("events", "stations", "p_picks", "s_picks")]) == (
        0,
        [2, 2, 4, 1],
    )
    assert summary["first_event"] == {
        "time": "2020-08-17T15:30:33.300Z",
        "latitude": 31.515,
        "longitude": -115.655,
        "depth_km": 7.5,
        "magnitude": 5.1,
    }


def test_convert(run, tmp_path):
    run("convert", SAMPLES / "phase.pha", "-o", tmp_path / "out.csv")
    lines = (tmp_path / "out.csv").read_text().splitlines()
    assert lines[0].startswith("id,time,latitude,longitude,depth_km,magnitude")
    assert lines[1].startswith("1,2020-08-17T15:30:33.300Z,31.515,-115.655,7.5,5.1")
    assert run("convert", SAMPLES / "phase.pha")[1].splitlines() == lines


def test_relocate_prints_json_alone_and_warns_apart(run, cloud, tmp_path):
    status, out, err = run("relocate", cloud, "--damping", 7, "--json", "-o", tmp_path / "out.csv")
    summary = json.loads(out)
    assert (status, summary["damping"], summary["relocated"]) == (0, 7, 20)
    assert summary["seconds"] > 0
    assert "No velocity model" in err
    assert list(pd.read_csv(tmp_path / "out.csv"))[:5] == ["id", "time", "latitude", "longitude", "depth_km"]


def test_relocate_writes_hypodd_files(run, cloud, tmp_path):
    pairs = json.loads(run("relocate", cloud, "--json", "-o", tmp_path / "dt.ct")[1])["pairs_from_picks"]
    assert (tmp_path / "dt.ct").read_text().count("#") == pairs
    for _again in range(2):
        assert run("relocate", cloud, "-o", cloud / "hypoDD.reloc")[0] == 0
    assert len(formats.read_paths([cloud / "hypoDD.reloc"]).sequence.events) == 20


def test_locate_wadati_and_models(run, cloud, tmp_path):
    summary = json.loads(run("locate", cloud, "--json", "-o", tmp_path / "out.csv")[1])
    assert (summary["located"], summary["seconds"] > 0) == (20, True)
    assert list(pd.read_csv(tmp_path / "out.csv"))[:5] == ["id", "time", "latitude", "longitude", "depth_km"]
    summary = json.loads(run("wadati", cloud, "--json", "-o", tmp_path / "pairs.csv")[1])
    assert summary["vp_vs_low"] < summary["vp_vs"] < summary["vp_vs_high"]
    assert summary["vp_vs"] == pytest.approx(1.73, abs=0.001)
    assert len(pd.read_csv(tmp_path / "pairs.csv")) == 200
    assert run("models", cloud)[1].count("mean residual") == 4


def test_an_option_overrules_a_control_file(run, cloud):
    def summary(*options):
        return json.loads(run("relocate", cloud, SAMPLES / "hypoDD.inp", "--json", *options)[1])

    assert (summary()["damping"], summary("--damping", 9)["damping"]) == (45, 9)
    assert summary("--event-ids", "1,2,3,4,5")["events"] == 5
    assert len(summary("--model", "sj18-2019")["model"]["layers"]) == 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["info", "absent.pha"], "absent.pha: there is no such file"),
        (["info"], "Name the files"),
        (["convert", SAMPLES / "station.dat"], "There are no events"),
        (["relocate", "--example", "baja"], "only a catalogue"),
        (["relocate", "--example", "baja", "--damping", "much"], "Damping: “much” is not a number"),
        (["convert", "--example", "baja", "-o", "out.docx"], "the ending should be one of"),
        (["convert", "--example", "baja", "-o", "absent/out.csv"], "folder does not exist"),
        (["convert", SAMPLES / "dt.ct", "-o", SAMPLES / "dt.ct"], "one of the files read"),
        (["info", "absent.pha", "--language", "es"], "absent.pha: el archivo no existe"),
    ],
)
def test_bad_input_exits_2_with_a_message(run, arguments, message):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_an_ambiguous_file_names_the_option_that_settles_it(run, tmp_path):
    (path := tmp_path / "t.csv").write_text("date,time,lat,lon,mag\n03/04/2020,10:00,16,-95,4\n")
    status, _out, err = run("info", path)
    assert status == 2
    assert "line 2: dates such as 03/04/2020" in err
    assert "--date-order day-first|month-first" in err
    _status, out, err = run("convert", path, "--date-order", "day-first", "--time-zone", "UTC-6")
    assert ("2020-04-03T16:00:00.000Z" in out, "--" in err) == (True, False)


def test_duplicates_are_listed_and_merged_only_on_request(run):
    files = SAMPLES / "comcat.csv", SAMPLES / "zmap.dat"
    assert run("duplicates", *files)[1].splitlines()[:2] == [
        "first_id,second_id,seconds,km",
        "xx1,20200817T153033,0,0",
    ]
    _status, out, err = run("info", *files, "--json")
    assert (json.loads(out)["events"], "--duplicates merge|keep" in err) == (4, True)
    assert json.loads(run("info", *files, "--json", "--duplicates", "merge")[1])["events"] == 2


def test_download(run, centre, tmp_path):
    box = [f"--{name}={value}" for name, value in QUERY.items()]
    status, out, _err = run(
        "download", "--centre", centre.address, *box, "--json", "-o", tmp_path / "new.xml"
    )
    assert (status, json.loads(out)["events"]) == (0, 25)
    assert len(formats.read_paths([tmp_path / "new.xml"]).sequence.events) == 25
    status, _out, err = run("download", "--centre", centre.address, *box, "--min-magnitude", 9)
    assert (status, "no events in that box" in err) == (2, True)


def test_commands_do_not_import_dash(cloud):
    script = (
        "import sys, dashapp.cli as c; c.main(sys.argv[1:]); print({'dash', 'plotly'} & set(sys.modules))"
    )
    out = subprocess.check_output([sys.executable, "-c", script, "relocate", cloud], text=True)
    assert out.startswith("20 of 20 events relocated")
    assert out.endswith("set()\n")
