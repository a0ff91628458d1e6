import pytest

from compute.fdsn import download as fdsn
from compute.fdsn.centres import centres_in
from compute.fdsn.query import Query
from compute.messages import InputError
from compute.sequence.duplicates import unite_all
from compute.sequence.merge import merge
from tests.mock_centre import QUERY, hourly
from tests.support import read, rows, said, typed

ALL = hourly(25)["id"].tolist()


def query(**values):
    return Query.checked({"centre": "Mock", **QUERY, "end": "2020-08-18", **values})


@pytest.fixture
def download(centre, monkeypatch):
    monkeypatch.setattr(fdsn, "PAGE", 10)

    def download(timeout_s=30, **values):
        return fdsn.download(
            query(**values), {"Mock": centre.address}, pause_s=0, timeout_s=timeout_s
        ).sequence

    return download


def test_events_come_in_pages_with_their_stations(download, centre):
    sequence = download(station_centre="Mock")
    assert (sequence.events["id"].tolist(), sequence.stations["code"].tolist()) == (ALL, ["CHX", "RDX"])
    assert [asked.get("offset") for asked in centre.asked] == ["1", "11", "21", "26", None]
    assert (centre.asked[-1]["minlatitude"], centre.asked[-1]["maxlongitude"]) == ("30.0", "-114.0")
    assert said(sequence) == ""


@pytest.mark.parametrize(
    "habits",
    [
        {"most": 7},
        {"most": 7, "too_large": 400},
        {"most": 7, "cuts": True},
        {"paging": "ignores"},
        {"paging": "ignores", "most": 7, "cuts": True},
        {"paging": "refuses"},
        {"paging": "refuses", "most": 7},
        {"paging": "refuses", "most": 7, "cuts": True},
        {"faults": [503, 429, "cut"]},
    ],
    ids=str,
)
def test_every_event_comes_once_whatever_the_centres_habits(download, centre, habits):
    vars(centre).update(habits)
    assert sorted(download().events["id"]) == sorted(ALL)


def test_silence_is_timed_out_and_tried_again(download, centre):
    centre.faults = ["silence"]
    assert len(download(timeout_s=0.5).events) == 25
    assert centre.asked[0] == centre.asked[1]


def test_the_limits_are_passed_on_and_an_empty_reply_is_no_error(download):
    assert len(download(min_magnitude=4).events) == 8
    assert len(download(end="2020-08-17").events) == 24
    assert download(south=0, north=1).events.empty


def test_a_box_across_the_date_line_is_asked_in_two(download, centre):
    centre.events = hourly(3).assign(longitude=[179.5, -179.5, 0])
    assert download(west=179, east=-179).events["id"].tolist() == ["ev0", "ev1"]


@pytest.mark.parametrize(
    ("faults", "message"),
    [
        ([503] * 4, r"Mock did not answer in 4 tries \(HTTP 503\)"),
        ([403], r"refused the request \(HTTP 403\). Error: no"),
        ([404], "has no fdsnws-event service"),
        (["login"], "not its data"),
    ],
)
def test_a_failure_says_what_happened(download, centre, faults, message):
    centre.faults = list(faults)
    with pytest.raises(InputError, match=message):
        download()
    assert len(centre.asked) == len(faults)


def test_only_a_listed_centre_is_asked(download, centre):
    with pytest.raises(InputError, match="is not one of Mock"):
        download(centre=centre.address)
    assert centre.asked == []


def test_an_operators_list_holds_only_web_addresses(tmp_path):
    (listed := tmp_path / "centres.json").write_text('{"Disk": "file:///tmp"}')
    with pytest.raises(InputError, match="start with http"):
        centres_in(listed)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"south": 33}, "south edge"),
        ({"west": 116, "east": 115}, "negative"),
        ({"start": "soon"}, "not a time"),
    ],
)
def test_a_query_must_make_sense(values, message):
    with pytest.raises(InputError, match=message):
        query(**values)


def test_a_refresh_adds_revises_and_withdraws_only_the_centres_events(download, centre):
    own_pick = typed("event_id,station,phase,time\nev1,CHX,P,2020-08-17T01:00:05Z\n")
    base = merge(merge(download(), read("comcat.csv"), "own"), own_pick, "own")
    centre.events = hourly(28).drop(index=2)
    centre.events.loc[1, "magnitude"] = 4.4
    sequence, counts = fdsn.updated(base, download(), query())
    assert counts == {"new": 3, "revised": 1, "withdrawn": 1}
    assert set(sequence.events["id"]) == {"xx1", "xx2", *centre.events["id"]}
    assert sequence.events.set_index("id")["magnitude"]["ev1"] == 4.4
    assert rows(sequence.picks, "event_id", "station") == [["ev1", "CHX"]]


def test_a_refresh_does_not_bring_back_a_merged_duplicate(download):
    own = typed("id,time,lat,lon,mag\nmine,2020-08-17T03:00:01Z,31.5,-115.6,2\n")
    base = unite_all(merge(own, download(), "Mock"))
    sequence, counts = fdsn.updated(base, download(), query())
    assert (len(sequence.events), sum(counts.values())) == (25, 0)
