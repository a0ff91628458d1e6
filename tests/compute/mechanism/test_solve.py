from dataclasses import replace

import numpy as np
import pytest

from compute.examples.trinidad_truth import REVERSED
from compute.mechanism import search
from compute.mechanism.mechanisms import kept
from compute.mechanism.planes import frames_of, kagan_deg
from compute.mechanism.radiation import double_couple, p_radiation, radiation, ray_directions
from compute.messages import InputError
from compute.sequence.tables import Sequence, table
from tests.support import analysed, warned

TRUE = {"strike": 35, "dip": 70, "rake": 25}


def heard(count, seed=0, azimuths=(0, 360), *, with_ratios=False):
    random = np.random.default_rng(seed)
    azimuth, takeoff = random.uniform(*azimuths, count), np.degrees(np.arccos(random.uniform(-1, 1, count)))
    of_p, of_sv, of_sh = radiation(double_couple(**TRUE), azimuth, takeoff)
    own = {"event_id": "1", "station": [f"S{at}" for at in range(count)]}
    rays = {"polarity": np.sign(of_p), "weight": 1.0, "azimuth_deg": azimuth, "takeoff_deg": takeoff}
    ratios = own | {"ratio": 4.9 * np.hypot(of_sv, of_sh) / np.abs(of_p)}
    return Sequence(
        events=table("events", {"id": ["1"]}),
        polarities=table("polarities", own | rays),
        ratios=table("ratios", ratios if with_ratios else None),
    )


def solved(sequence, **values):
    return analysed("mechanisms", sequence, **values).summary["best"]


def miss_deg(found):
    return kagan_deg(frames_of(found), frames_of(TRUE))


def test_the_kernel_counts_what_numpy_counts_and_its_grid_has_no_holes():
    random, grid = np.random.default_rng(1), search.grid_of(10.0)
    rays, signed = (
        ray_directions(random.uniform(0, 360, 20), random.uniform(0, 180, 20)),
        random.choice([-1, 0.25, 1], 20),
    )
    plain = (p_radiation(grid.frames, rays) * signed < 0) @ np.abs(signed)
    assert np.mean(search.misfits(grid, rays, signed) == plain) > 0.999
    anywhere = frames_of(
        dict(zip(TRUE, random.uniform([0, 0, -180], [360, 90, 180], (100, 3)).T, strict=True))
    )
    assert kagan_deg(anywhere[:, None], grid.frames).min(axis=1).max() < 10


@pytest.mark.parametrize("seed", range(4))
def test_a_known_mechanism_comes_back(seed):
    found = solved(heard(80, seed))
    assert miss_deg(found) < min(12, found["uncertainty_deg"])
    assert (found["grade"], found["critical_stations"]) == ("A", "")


def test_ratios_narrow_what_few_polarities_leave_open():
    bare, helped = solved(heard(12)), solved(heard(12, with_ratios=True))
    assert (bare["grade"], helped["ratios"]) == ("D", 12)
    assert miss_deg(helped) < 10
    assert helped["uncertainty_deg"] < bare["uncertainty_deg"] - 10


def test_a_critical_station_is_one_that_the_solution_hangs_on():
    sequence = heard(9, 3)
    found = solved(sequence, trials=1)
    turns = {
        code: kagan_deg(
            frames_of(found),
            frames_of(
                solved(sequence, trials=1, by_hand=[{"event_id": "1", "station": code, "change": "dropped"}])
            ),
        )
        for code in sequence.polarities["station"]
    }
    critical = found["critical_stations"].split()
    assert np.mean([turns[code] for code in critical]) > np.mean(
        [turn for code, turn in turns.items() if code not in critical]
    )


def test_flipping_every_reading_swaps_the_axes():
    sequence = heard(60)
    flipped = [
        {"event_id": "1", "station": code, "change": "flipped"} for code in sequence.polarities["station"]
    ]
    found = solved(sequence, by_hand=flipped)
    assert miss_deg(found | {"rake": found["rake"] + 180}) < 12


@pytest.mark.parametrize(
    ("sequence", "cause"),
    [
        (heard(4), "too few polarities"),
        (replace(heard(20), polarities=heard(20).polarities.assign(polarity=1.0)), "all of one sign"),
        (heard(30, azimuths=(10, 100)), "too wide a gap"),
        (replace(heard(20), polarities=heard(20).polarities.drop(columns="takeoff_deg")), "have no rays"),
        (Sequence(events=heard(1).events), "no first motions"),
    ],
)
def test_no_solution_and_why(sequence, cause):
    with pytest.raises(InputError, match=cause):
        solved(sequence)


def test_the_examples_grades_mean_what_they_say(synthetic):
    sequence = replace(synthetic.sequence, reversals=table("reversals", [REVERSED]))
    ids = sequence.events["id"][sequence.events["magnitude"] >= 2.7].tolist()
    result = analysed("mechanisms", sequence, event_ids=ids)
    found = result.tables["mechanisms"].query("grade < 'C'")
    misses = kagan_deg(frames_of(found), frames_of(synthetic.truth.set_index("id").loc[found["id"]]))
    assert len(found) > 20
    assert np.mean(misses < found["uncertainty_deg"]) > 0.9
    alone = analysed("mechanisms", sequence, event_ids=ids[3:4]).tables["mechanisms"]
    assert alone.iloc[0].equals(result.tables["mechanisms"].iloc[3])
    assert len(kept(kept(sequence, result), result).mechanisms) == len(result.tables["mechanisms"])


def test_a_composite_of_small_events(synthetic):
    truth = synthetic.truth
    ids = truth["id"][(truth["group"] == "side-2022") & (truth["magnitude"] < 2)].tolist()
    found = solved(synthetic.sequence, composite=True, event_ids=ids)
    assert kagan_deg(frames_of(found), frames_of({"strike": 286, "dip": 80, "rake": -165})) < 20


def test_the_audit_finds_the_reversed_station_and_its_period(synthetic):
    result = analysed("audit", synthetic.sequence)
    (period,) = result.tables["periods"].to_dict("records")
    assert period["station"] == REVERSED["station"]
    times = synthetic.truth["time"]
    assert (
        times.between(period["start"], period["end"]) != times.between(REVERSED["start"], REVERSED["end"])
    ).sum() <= 10


def test_the_audit_checks_a_list(synthetic):
    listed = table("reversals", [REVERSED, {"station": "ECX"}])
    result = analysed("audit", replace(synthetic.sequence, reversals=listed))
    assert "RDX" not in [each["station"] for each in result.summary["proposed"]]
    assert "ECX is listed as reversed, but" in warned(result)


def test_three_components_show_the_reversal_too(synthetic):
    result = analysed("motion", synthetic.sequence, most_events=10)
    assert result.summary["faulty"] == {REVERSED["station"]: "changed"}
    own = result.tables["readings"].query("station == 'RDX'")
    assert ((own["turn_deg"].abs() > 90) == own["time"].between(REVERSED["start"], REVERSED["end"])).all()
