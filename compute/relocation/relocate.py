"""Relocate a sequence: pair, cluster, iterate and, on request, resample."""

import math
import time
from dataclasses import replace

import numpy as np

from compute.arrays import floats
from compute.earth.geodesy import wrap_longitude
from compute.earth.hypocentres import Hypocentres
from compute.examples.exact import exact_cloud
from compute.messages import Message
from compute.relocation.clusters import Cluster, split_clusters
from compute.relocation.forward import predict
from compute.relocation.iteration import Iteration
from compute.relocation.parameters import RelocationParameters
from compute.relocation.plan import Plan, catalogue_delays, make_plan
from compute.relocation.report import Solved, report
from compute.relocation.resampling import error_regions
from compute.relocation.restarts import iterate_with_restarts
from compute.result import Progress, Result, Update, silent
from compute.sequence.editing import with_locations
from compute.sequence.picks import with_edits
from compute.sequence.tables import Sequence


def relocate(sequence: Sequence, parameters: RelocationParameters, progress: Progress = silent) -> Result:
    """The tables are `events` (those solved), `lost`, `iterations`, `residuals` and `stations`."""
    began = time.perf_counter()
    progress(Update(0, Message("Pairing events")))
    plan = make_plan(sequence, parameters)
    total = np.count_nonzero(plan.numbers == parameters.cluster if parameters.cluster else plan.numbers)
    latitude, longitude, depth_km = (
        floats(plan.events, name) for name in ("latitude", "longitude", "depth_km")
    )
    catalogue = Hypocentres(latitude, longitude, depth_km, np.zeros(len(plan.events)))
    solved, done = [], 0.0
    for cluster in split_clusters(plan.links, plan.numbers, plan.events, sequence.stations, parameters):
        share = len(cluster.members) / total
        solved.append(_solve(cluster, catalogue, plan, parameters, _part_of(progress, done, share)))
        done += share
    result = report(plan, solved, sequence.stations, parameters)
    return Result(result.tables, {**result.summary, "seconds": time.perf_counter() - began}, result.warnings)


def for_export(sequence: Sequence, parameters: RelocationParameters, result: Result, ending: str) -> Sequence:
    if ending == ".ct":
        return replace(sequence, delays=catalogue_delays(with_edits(sequence), parameters))
    return with_locations(sequence, result.tables["events"])


def warm_up() -> None:
    relocate(exact_cloud(12).sequence, RelocationParameters())


def _part_of(progress: Progress, done: float, share: float) -> Progress:
    return lambda update: progress(Update(float(done + share * update.fraction), update.message, update.row))


def _solve(
    cluster: Cluster, catalogue: Hypocentres, plan: Plan, parameters: RelocationParameters, progress: Progress
) -> Solved:
    start = catalogue.take(cluster.members)
    start = start._replace(longitude=wrap_longitude(start.longitude, start.longitude[0]))
    count = sum(row.iterations for row in plan.method.schedule)
    runs = 1 + parameters.resamples

    def iterated(line: Iteration) -> None:
        message = Message(
            "Cluster {cluster}, iteration {iteration} of {count}",
            cluster=line.cluster,
            iteration=line.iteration,
            count=count,
        )
        row = {name: None if math.isnan(value) else value for name, value in line._asdict().items()}
        progress(Update(line.iteration / count / runs, message, row))

    def resampled(done: int) -> None:
        message = Message(
            "Cluster {cluster}, resample {done} of {count}",
            cluster=cluster.number,
            done=done + 1,
            count=parameters.resamples,
        )
        progress(Update((1 + done) / runs, message))

    outcome = iterate_with_restarts(cluster, start, plan.method, parameters.restarts, iterated)
    regions = np.full((len(cluster.members), 3, 3), np.nan)
    if parameters.resamples and outcome.solved.any():
        regions = error_regions(
            cluster,
            start,
            outcome,
            plan.method,
            resamples=parameters.resamples,
            seed=parameters.seed,
            speed_error=parameters.speed_error_percent / 100,
            report=resampled,
        )
    return Solved(cluster, start, outcome, predict(cluster, plan.method.medium, start).residual_s, regions)
