import numpy as np
import pandas as pd
import pytest

from compute import formats
from compute.messages import InputError
from compute.sequence.duplicates import find_duplicates, keep_apart, unite, unite_all
from compute.sequence.merge import merge
from compute.sequence.tables import Sequence, table
from tests.support import edited, read, rows, said, sample, typed, utc


def catalogue(source, *events):
    """Each event is its seconds after noon, its latitude and its magnitude."""
    seconds, latitude, magnitude = np.array(events, float).T
    columns = {
        "id": [f"{source}{number}" for number in range(len(events))],
        "time": utc("2020-08-17 12:00") + pd.to_timedelta(seconds, unit="s"),
        "latitude": latitude,
        "longitude": -115.0,
        "magnitude": magnitude,
        "source": source,
    }
    return Sequence(events=table("events", columns))


def pairs(sequence):
    return rows(find_duplicates(sequence), "first_id", "second_id")


def test_two_networks_solutions_are_paired_by_time_distance_and_size():
    first = catalogue("a", (0, 31, 4), (100, 31, 4), (200, 31, 4), (300, 31, 4))
    second = catalogue("b", (3, 31.1, 4.2), (117, 31, 4), (200, 32, 4), (300, 31, 2))
    found = find_duplicates(merge(first, second, "b"))
    assert rows(found, "first_id", "second_id", "seconds") == [["a0", "b0", 3]]
    assert found["km"][0] == pytest.approx(11.1, abs=0.05)


def test_one_networks_close_aftershocks_are_not_duplicates_but_a_repeated_row_is():
    assert pairs(catalogue("a", (0, 31, 3), (2, 31, 3), (50, 31, 3), (50, 31, 3))) == [["a2", "a3"]]


def test_an_event_pairs_with_its_closest_and_its_neighbour_is_left_alone():
    both = merge(catalogue("a", (0, 31, 3), (9, 31, 3)), catalogue("b", (8, 31, 3)), "b")
    assert pairs(both) == [["a1", "b0"]]
    assert unite_all(both).events["id"].tolist() == ["a0", "a1"]


def test_three_networks_become_one():
    sequence = read("comcat.csv", "zmap.dat", "select.out")
    assert "counted as two until you decide: 2" in said(sequence)
    assert len(unite_all(sequence).events) == 2


def test_the_event_that_stays_gains_the_others_readings_and_magnitudes():
    united = unite(read("comcat.csv", "select.out"), [("xx1", "20200817153033")])
    assert united.picks["event_id"].tolist().count("xx1") == 3
    assert set(united.magnitudes["magnitude_type"]) == {"Mc", "Mw"}
    assert united.mechanisms["event_id"].tolist() == ["xx1"]


def test_delays_follow_the_origin_time_that_stays():
    sequence = read("phase.pha", "dt.cc", edited("comcat.csv", "33.300", "33.400"))
    delays = unite(sequence, [("xx1", "1")]).delays
    # Event 1 is the second of the pair: starting 0.1 s later, its travel times are that much shorter.
    assert delays["delay_s"].tolist() == pytest.approx([0.038, 0.069])


def test_a_decision_is_remembered():
    sequence = read("comcat.csv", "zmap.dat")
    apart, same = pairs(sequence)
    decided = unite(keep_apart(sequence, [apart]), [same])
    assert pairs(decided) == []
    assert len(formats.read([sample("zmap.dat")], onto=decided).sequence.events) == 3
    with pytest.raises(InputError, match="are gone"):
        unite(decided, [same])


def test_an_id_that_two_files_give_to_other_events_is_changed_with_its_picks():
    other = typed("id,time,lat,lon,mag\na1,2001-01-01T00:00Z,16,-95,4\n")
    merged = merge(other, read("events.csv", "picks.csv"), "more", ids_are_fixed=False)
    assert merged.events["id"].tolist() == ["a1", "a1-2", "a2", "a3"]
    assert merged.picks["event_id"].tolist() == ["a1-2"] * 3 + ["a2"]
