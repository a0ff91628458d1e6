"""One event, closely: its residuals, its RMS against fixed depth, and samples of its probability."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from compute.arrays import Floats
from compute.earth.hypocentres import DOWN, TIME
from compute.location.errors import PRIOR_READINGS, UNKNOWN_DEPTH_KM
from compute.location.geiger import SQUARES, Misfit, Problem, trace
from compute.location.locate import event_table
from compute.location.parameters import LocationParameters
from compute.location.plan import Plan, make_plan
from compute.location.regions import locate_by_region
from compute.location.search import at_depths
from compute.location.solve import Solved, solve
from compute.sequence.tables import Sequence

_DEPTHS = 31
_CHAINS, _STEPS, _KEPT = 150, 56, slice(26, None, 3)
# The ellipse should hold 95%; the samples are good to a few percent.
MISLEADS_BELOW = 0.85


@dataclass(frozen=True)
class Study:
    """With a `reason`, it is not located: `event` is then only the best try, if there was any.

    `picks` are indexed by their rows in the sequence. `samples_km` are east and north of `event`, and deep.
    """

    reason: str
    event: pd.Series | None = None
    picks: pd.DataFrame | None = None
    profile: pd.DataFrame | None = None
    samples_km: Floats | None = None

    @property
    def share_in_ellipse(self) -> float:
        assert self.event is not None
        assert self.samples_km is not None
        azimuth, (east_km, north_km) = np.radians(self.event["ellipse_azimuth_deg"]), self.samples_km.T[:DOWN]
        along = (east_km * np.sin(azimuth) + north_km * np.cos(azimuth)) / self.event["ellipse_major_km"]
        across = (east_km * np.cos(azimuth) - north_km * np.sin(azimuth)) / self.event["ellipse_minor_km"]
        return float(np.mean(np.hypot(along, across) <= 1))


def study(
    sequence: Sequence, event_id: str, parameters: LocationParameters, delays: pd.DataFrame | None = None
) -> Study:
    """`delays` is the table of stations of a run, whose delays are used in place of the list's."""
    plan = make_plan(sequence, parameters.model_copy(update={"event_ids": (event_id,)}))
    if not len(plan.ready):
        return Study(plan.reasons[0] if len(plan.reasons) else "no-picks")
    if delays is not None:
        own = delays.set_index("code")[["p_delay_s", "s_delay_s"]].reindex(sequence.stations["code"])
        plan = plan.with_delays(own.fillna(0).to_numpy())
    located = locate_by_region(plan, plan.ready)
    solved = _solved_again(plan, located.events["region"].iloc[0], located.usual_s)
    picks = located.readings.set_axis(plan.problem.readings.row[located.readings.index])
    picks["is_reversed"] = plan.problem.readings.is_reversed[located.readings.index]
    event = event_table(plan, located.events).iloc[0]
    # With the weights of the solution throughout, so that depths and places are compared on equal terms.
    frozen = Misfit(SQUARES, picks["used_weight"].to_numpy(copy=True), np.sqrt(solved[1].errors.variance_s2))
    reason = located.events["reason"].iloc[0]
    if reason in ("too-far", "no-fit"):
        return Study(reason, event, picks)
    return Study(reason, event, picks, _profile(*solved, frozen), _samples_km(*solved, frozen))


def _solved_again(plan: Plan, region: str, usual_s: float) -> tuple[Problem, Solved]:
    model = next((each.model for each in plan.parameters.regions or () if each.name == region), plan.model)
    problem = plan.with_model(model).problem
    return problem, solve(problem, plan.ready, plan.parameters, usual_s)[0]


def _profile(problem: Problem, solved: Solved, frozen: Misfit) -> pd.DataFrame:
    depth_km = solved.best.at.depth_km[0]
    depths_km = np.sort([depth_km, *np.linspace(min(problem.top_km[0], 0), max(2 * depth_km, 24), _DEPTHS)])
    start = solved.best.take(np.zeros(len(depths_km), int))
    found = at_depths(problem, start._replace(at=start.at._replace(depth_km=depths_km)), frozen)
    rms_s = frozen.spread_s[0] * np.sqrt(found.cost / frozen.weight.sum())
    return pd.DataFrame({"depth_km": depths_km, "rms_s": rms_s})


def _samples_km(problem: Problem, solved: Solved, frozen: Misfit) -> Floats:
    """By differential evolution (ter Braak 2006), whose chains learn the shape of a bent or divided cloud.

    The density is Student's, as the ellipse's is, with the origin time at its best for each place.
    """
    random, best = np.random.default_rng(0), solved.best.take(np.zeros(_CHAINS, int))
    top_km, bottom_km, depth_km = problem.top_km[0], problem.bottom_km[0], best.at.depth_km[0]
    freedom = PRIOR_READINGS + max(int(np.count_nonzero(frozen.weight)) - 4, 0)

    def chi_squared(steps_km: Floats) -> Floats:
        at = best.at.moved(np.pad(steps_km, ((0, 0), (0, 1))))
        there = frozen.of(trace(problem, best.event, at), best.event)
        by_time = there.vector[:, TIME] ** 2 / (there.matrix[:, TIME, TIME] + 1e-12)
        return (there.squares - by_time) / frozen.spread_s[0] ** 2

    least, unknowns = chi_squared(np.zeros((_CHAINS, 3)))[0], 2 + (top_km < bottom_km)

    def log_density(steps_km: Floats) -> Floats:
        of_picks = (
            -(freedom + unknowns) / 2 * np.log1p(np.maximum(chi_squared(steps_km) - least, -1) / freedom)
        )
        of_depth = -0.5 * (steps_km[:, DOWN] / max(UNKNOWN_DEPTH_KM, depth_km / 2)) ** 2
        return np.where(depth_km + steps_km[:, DOWN] >= top_km, of_picks + of_depth, -np.inf)

    # A third start at the other places that were tried, and fit.
    chains = random.multivariate_normal(
        np.zeros(3), solved.errors.covariance[0, :TIME, :TIME], _CHAINS, method="eigh"
    )
    rivals = solved.others.from_own(solved.best)[solved.others.cost < solved.best.cost[0] + 4, :TIME]
    chains[::3] = 0.1 * chains[::3] + random.choice(rivals, len(chains[::3]))
    chains[:, DOWN] = np.clip(chains[:, DOWN], top_km - depth_km, bottom_km - depth_km)
    density, history = log_density(chains), []
    for step in range(_STEPS):
        # Now and then a whole difference, which can leap between two clouds.
        leap = (1.0 if step % 5 == 4 else random.uniform(0.2, 1.0, (_CHAINS, 1))) * (
            chains[random.permutation(_CHAINS)] - chains[random.permutation(_CHAINS)]
        )
        proposed = log_density(chains + leap)
        accepted = np.log(random.random(_CHAINS)) + density < proposed
        chains, density = chains + accepted[:, None] * leap, np.where(accepted, proposed, density)
        history.append(chains)
    return np.concatenate(history[_KEPT]) + np.array([0, 0, depth_km])
