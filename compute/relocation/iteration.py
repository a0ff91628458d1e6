"""The weighted, damped iteration on one cluster."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from compute.arrays import Booleans, Floats
from compute.earth.hypocentres import DOWN, Hypocentres
from compute.earth.rays import Medium
from compute.relocation.clusters import Cluster
from compute.relocation.forward import Prediction, predict
from compute.relocation.guards import shortened
from compute.relocation.links import CATALOGUE, CORRELATION
from compute.relocation.normal_equations import NormalEquations, assemble
from compute.relocation.schedule import IterationSet, Schedule
from compute.relocation.solver import Solution, solve
from compute.relocation.weights import Weights

# Automatic damping, as λ = DAMP²/n. It starts at the first value and moves between the limits.
FIRST_DAMPING, LEAST_DAMPING, MOST_DAMPING = 0.03, 0.005, 0.3
CONDITION_RANGE = (40.0, 80.0)
# Single precision leaves an undamped system indefinite.
NO_DAMPING = 1e-6
# An event on the ground has no ray that could tell its depth.
LEAST_BURIAL_KM = 0.01
# Derivatives jump at a layer boundary, so an event that starts on one is put just above it, as in hypoDD.
BOUNDARY_LIFT_KM = 0.001


@dataclass(frozen=True)
class Method:
    medium: Medium
    schedule: Schedule
    ground_km: float
    remove_above_ground: bool
    undamped: bool
    guarded: bool
    from_centroid: bool


class Iteration(NamedTuple):
    """A line of the history. RMS values are after the step; iteration 0 is the start."""

    cluster: int
    iteration: int
    events: int
    correlation_delays: int
    catalogue_delays: int
    rms_correlation_s: float
    rms_catalogue_s: float
    mean_step_km: float = math.nan
    above_ground: int = 0
    damping: float = math.nan
    condition_number: float = math.nan


class Outcome(NamedTuple):
    """`held` events were kept from rising above ground in the last iteration; `removed` ones rose."""

    hypocentres: Hypocentres
    solved: Booleans
    removed: Booleans
    held: Booleans
    weights: Weights
    residual_s: Floats
    history: list[Iteration]


def iterate(
    cluster: Cluster, start: Hypocentres, method: Method, report: Callable[[Iteration], None] | None = None
) -> Outcome:
    hypocentres = _starting_point(start, method)
    prediction = predict(cluster, method.medium, hypocentres)
    weights, damper = Weights(cluster.links), _Damper(method)
    present, solved = np.ones((2, len(cluster.members)), bool)
    rising = np.zeros_like(present)
    history: list[Iteration] = []

    def record(number: int, prediction: Prediction, *solving: float) -> None:
        if report is not None:
            counts = [weights.count(kind) for kind in (CORRELATION, CATALOGUE)]
            rms_s = [weights.rms_s(kind, prediction.residual_s) for kind in (CORRELATION, CATALOGUE)]
            history.append(
                Iteration._make([cluster.number, number, int(solved.sum()), *counts, *rms_s, *solving])
            )
            report(history[-1])

    rows = [row for row in method.schedule for _ in range(row.iterations)]
    for number, row in enumerate(rows, start=1):
        present_before = present.sum()
        while True:
            # The catalogue's separations are the least trustworthy, so the first iteration does not taper
            # by them.
            weights.update(row, prediction, present, taper_separation=number > 1)
            equations = assemble(cluster, prediction, weights.values)
            solved = equations.own[:, -1, -1] > 0
            if report is not None and not history:
                record(0, prediction, math.nan, 0, math.nan, math.nan)
            solution, damping = damper.solve(equations, row, int(np.count_nonzero(weights.kept)))
            rising = solved & (hypocentres.depth_km + solution.step[:, DOWN] < method.ground_km)
            if not (method.remove_above_ground and rising.any()):
                break
            present &= ~rising
        step = solution.step
        if method.guarded:
            step = shortened(step, equations.own, hypocentres.depth_km - method.ground_km)
        else:
            step[rising, DOWN] = 0
        hypocentres = hypocentres.moved(step)
        prediction = predict(cluster, method.medium, hypocentres)
        mean_step_km = float(np.linalg.norm(step[solved, :3], axis=1).mean()) if solved.any() else math.nan
        above_ground = int(rising.sum() + present_before - present.sum())
        record(number, prediction, mean_step_km, above_ground, damping, solution.condition_number)
    return Outcome(hypocentres, solved, ~present, rising, weights, prediction.residual_s, history)


def _starting_point(start: Hypocentres, method: Method) -> Hypocentres:
    depth_km = np.maximum(start.depth_km, method.ground_km + LEAST_BURIAL_KM)
    on_boundary = np.isclose(depth_km[:, None], method.medium.boundaries_km, rtol=0, atol=1e-4).any(axis=1)
    start = start._replace(depth_km=depth_km - BOUNDARY_LIFT_KM * on_boundary)
    if method.from_centroid:
        return Hypocentres._make(np.full_like(values, values.mean()) for values in start)
    return start


class _Damper:
    """Applies a row's damping, or else steers its own towards the advised condition numbers."""

    def __init__(self, method: Method) -> None:
        self.undamped, self.guarded = method.undamped, method.guarded
        self.automatic = FIRST_DAMPING

    def solve(
        self, equations: NormalEquations, row: IterationSet, delay_count: int
    ) -> tuple[Solution, float]:
        if self.undamped:
            return solve(equations, NO_DAMPING, hold_centroid=True), 0.0
        if row.damping is not None:
            relative = max(row.damping**2 / max(delay_count, 1), NO_DAMPING)
            return solve(equations, relative, guarded=self.guarded), row.damping
        solution, damping = (
            solve(equations, self.automatic, guarded=self.guarded),
            math.sqrt(self.automatic * delay_count),
        )
        # The condition number goes roughly as 1/λ to the power ⅔. Aim at the upper part of the range:
        # the least damping that is stable leaves the least of the catalogue's errors in the result.
        correction = (solution.condition_number / (0.9 * CONDITION_RANGE[1])) ** 1.2
        self.automatic = float(np.clip(self.automatic * correction, LEAST_DAMPING, MOST_DAMPING))
        return solution, damping
