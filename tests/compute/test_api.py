import re
from pathlib import Path

import obspy
import pytest

from compute import api
from compute.examples.exact import exact_cloud
from tests.mock_centre import QUERY
from tests.support import SAMPLES, rows, write_hypodd

pytestmark = pytest.mark.filterwarnings("ignore::compute.api.InputWarning")


def test_read_analyse_and_write(tmp_path):
    sequence = api.read(*write_hypodd(exact_cloud(20).sequence, tmp_path / "cloud"))
    with pytest.warns(api.InputWarning, match="No velocity model"):
        outcome = api.analyse("relocate", sequence, damping=7)
    api.write(outcome.sequence, tmp_path / "out.xml")
    assert (outcome.summary["damping"], outcome.summary["relocated"]) == (7, 20)
    back = api.read(tmp_path / "out.xml")
    assert back.events["depth_km"].tolist() == pytest.approx(outcome.tables["events"]["depth_km"].tolist())
    assert len(back.picks) == len(sequence.picks)


def test_a_doubt_names_the_keyword_that_settles_it(tmp_path):
    (path := tmp_path / "table.csv").write_text("date,y,x,mag\n03/04/2020,16,-95,4\n")
    columns = {"latitude": "y", "longitude": 3}
    with pytest.raises(api.InputError, match="date_order='day-first'"):
        api.read(path, columns=columns)
    assert api.read(path, columns=columns, date_order="day-first").events["time"][0].month == 4


def test_to_obspy_and_back():
    sequence = api.read(SAMPLES / "select.out", SAMPLES / "stations.xml")
    catalog, inventory = api.to_catalog(sequence), api.to_inventory(sequence)
    assert (catalog[0].preferred_origin().depth, inventory[0][1].elevation) == (7500, 1680)
    back = api.from_obspy(catalog, inventory)
    for name, columns in {
        "events": ("id", "time", "latitude", "magnitude"),
        "picks": ("event_id", "station", "time", "weight"),
        "stations": ("code", "network", "longitude"),
    }.items():
        assert rows(getattr(back, name), *columns) == rows(getattr(sequence, name), *columns)


def test_obspys_own_examples():
    catalog = obspy.read_events()
    sequence = api.from_obspy(catalog, obspy.read_inventory())
    assert sequence.events["magnitude"].tolist() == [event.magnitudes[0].mag for event in catalog]
    assert sequence.stations["code"].tolist() == ["FUR", "WET", "RJOB"]
    assert len(api.from_obspy(catalog[0]).events) == 1


def test_duplicates_downloads_and_examples(centre):
    sequence = api.read(SAMPLES / "comcat.csv", SAMPLES / "zmap.dat")
    assert (len(api.find_duplicates(sequence)), len(api.merge_duplicates(sequence).events)) == (2, 2)
    assert len(api.download(centre.address, **QUERY).events) == 25
    assert len(api.example("baja").events) == 111


def test_the_manual_lists_every_public_name_and_its_example_runs(tmp_path, monkeypatch):
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in api.__all__ if f"`{name}" not in manual] == []
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], {})
    assert len(api.read("relocated.xml").events) > 1000
