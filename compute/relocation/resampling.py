"""95% error regions, by resampling the errors of the picks.

Delays that share a pick share its error, so resampling delays would make the regions far too small.
Here each residual is split into an error for each of its two picks and, for correlation, a remainder of
its own. A replica takes the solution as true, deals those errors out again, and goes through the whole
schedule. Two things that no residual shows are drawn too, since without them the regions hold the truth
for only a third of synthetic events:

- The start. Damping leaves part of the catalogue's errors in the solution, above all those that
  neighbours share. A replica starts with each event's own error, and a smooth one half that size.
- The speeds, which are never those of the model: all are scaled by one random factor.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from compute.arrays import Booleans, Floats, Integers
from compute.earth.hypocentres import Hypocentres
from compute.kernels import CORES, in_parallel
from compute.relocation.clusters import Cluster
from compute.relocation.iteration import Method, Outcome, iterate
from compute.relocation.links import CORRELATION

CONFIDENCE = 0.95
UNKNOWNS = 4
# Replicas in which an event must survive, and spare picks that a cluster must have, for any estimate.
FEWEST_REPLICAS = 10
FEWEST_SPARE_PICKS = 8
SHARED_ERROR = 0.5
_SWEEPS, _WAVES = 25, 8


class _Noise(NamedTuple):
    """The errors in the delays of one kind. Picks of one `stratum` are alike, and exchange errors."""

    rows: slice
    first_ray: Integers
    second_ray: Integers
    pick_error_s: Floats
    stratum: Integers
    informative: Booleans
    remainder_s: Floats
    phase: Integers

    def draw(self, random: np.random.Generator) -> Floats:
        picks = _exchange(self.pick_error_s, self.stratum, self.informative, random)
        errors = picks[self.first_ray] - picks[self.second_ray]
        if len(self.remainder_s):
            errors += _exchange(self.remainder_s, self.phase, np.ones(len(errors), bool), random)
        return errors


def error_regions(
    cluster: Cluster,
    start: Hypocentres,
    outcome: Outcome,
    method: Method,
    *,
    resamples: int,
    seed: int,
    speed_error: float,
    report: Callable[[int], None],
) -> Floats:
    """For each event a matrix R in km², east, north and down, such that xᵀR⁻¹x ≤ 1 is its region.

    The region is about the cluster's centroid. It is NaN where the data cannot support an estimate.
    """
    solved, truth = outcome.solved, outcome.hypocentres
    used_rays = np.union1d(*(ends[outcome.weights.kept] for ends in cluster.rays[3:]))
    picks_of_event = np.bincount(cluster.rays.event[used_rays], minlength=len(solved))
    if (picks_of_event[solved] - UNKNOWNS).sum() < FEWEST_SPARE_PICKS:
        return np.full((len(solved), 3, 3), np.nan)
    noises = [
        _split_residuals(cluster, outcome, kind)
        for kind in outcome.weights.of_kind
        if outcome.weights.count(kind)
    ]
    origins_s = cluster.links.for_each_delay(
        truth.late_s[cluster.links.first] - truth.late_s[cluster.links.second]
    ).astype(np.float32)
    travel_s = cluster.links.delay_s - outcome.residual_s - origins_s
    catalogue_error = truth.step_to(start)
    catalogue_error -= catalogue_error[solved].mean(axis=0)
    ordinary = _without_wildest(catalogue_error[solved])
    places_km = Hypocentres._make(values[solved].mean() for values in truth).step_to(truth)[:, :3]
    lost = cluster.links.for_each_delay(~(solved[cluster.links.first] & solved[cluster.links.second]))

    def replicate(number: int) -> Floats:
        random = np.random.default_rng([seed, cluster.number, number])
        delay_s = travel_s * np.float32(1 + speed_error * random.normal()) + origins_s
        for noise in noises:
            delay_s[noise.rows] += noise.draw(random)
        links = cluster.links._replace(delay_s=delay_s, weight=np.where(lost, 0, cluster.links.weight))
        own_error = random.choice([-1, 1], (len(solved), 1)) * catalogue_error
        shared_error = _smooth_field(places_km, solved, ordinary, random)
        misplaced = truth.moved(own_error + SHARED_ERROR * shared_error)
        replica = iterate(cluster._replace(links=links), misplaced, method)
        error_km = truth.step_to(replica.hypocentres)[:, :3]
        both = solved & replica.solved
        centred = error_km - error_km[both].mean(axis=0) if both.any() else error_km
        return np.where(both[:, None], centred, np.nan)

    errors_km: list[Floats] = []
    for done in range(0, resamples, CORES):
        report(done)
        errors_km += in_parallel(replicate, range(done, min(done + CORES, resamples)))
    regions = _ellipsoids(np.array(errors_km))
    regions[picks_of_event <= UNKNOWNS] = np.nan
    return regions


def _without_wildest(errors: Floats) -> Floats:
    sizes = np.linalg.norm(errors[:, :3], axis=1)
    return errors[sizes <= np.quantile(sizes, CONFIDENCE)]


def _smooth_field(places_km: Floats, solved: Booleans, errors: Floats, random: np.random.Generator) -> Floats:
    """A sum of waves about as long as the cluster, with amplitudes drawn from `errors`."""
    radius_km = max(float(np.median(np.linalg.norm(places_km[solved], axis=1))), 0.01)
    amplitudes = random.choice(errors, _WAVES)
    angles = places_km @ random.normal(0, 1 / radius_km, (3, _WAVES)) + random.uniform(0, 2 * np.pi, _WAVES)
    return np.sqrt(2 / _WAVES) * np.cos(angles) @ amplitudes


def _split_residuals(cluster: Cluster, outcome: Outcome, kind: int) -> _Noise:
    """Fit residual = first pick's error − second pick's error."""
    rays, rows = cluster.rays, outcome.weights.of_kind[kind]
    first, second = rays.first_of_delay[rows].astype(np.intp), rays.second_of_delay[rows].astype(np.intp)
    residual_s, kept = outcome.residual_s[rows].astype(float), outcome.weights.kept[rows]
    alive = outcome.solved[rays.event[first]] & outcome.solved[rays.event[second]]
    # A dropped delay from picks still tells of its picks. A dropped correlation is a skipped cycle, its
    # own fault.
    trust = alive * (kept if kind == CORRELATION else 1.0)

    def at_rays(at_first: Floats, at_second: Floats) -> np.ndarray:
        return np.bincount(first, at_first, len(rays.event)) + np.bincount(second, at_second, len(rays.event))

    links_of_ray = at_rays(trust, trust)
    pick_error_s = np.zeros(len(rays.event))
    for _ in range(_SWEEPS):
        unexplained = trust * (residual_s - pick_error_s[first] + pick_error_s[second])
        # Jacobi's step, shortened so that two rays linked only to each other do not oscillate.
        pick_error_s += 2 / 3 * at_rays(unexplained, -unexplained) / np.maximum(links_of_ray, 1)
    remainder_s = np.where(alive, residual_s - pick_error_s[first] + pick_error_s[second], 0)

    # The fit absorbs four of an event's picks, and one of the events at each station.
    seen = links_of_ray > 0
    picks = np.bincount(rays.event, seen)[rays.event]
    events = np.bincount(2 * rays.station + rays.phase, seen)[2 * rays.station + rays.phase]
    informative = seen & (picks > UNKNOWNS) & (events > 1)
    freedom = (1 - UNKNOWNS / np.maximum(picks, UNKNOWNS + 1)) * (1 - 1 / np.maximum(events, 2))
    prior = trust * cluster.links.weight[rows]
    quality = at_rays(prior, prior) / np.maximum(links_of_ray, 1)
    terciles = np.quantile(quality[seen], [1 / 3, 2 / 3]) if seen.any() else np.empty(0)
    return _Noise(
        rows,
        first,
        second,
        pick_error_s / np.sqrt(freedom),
        2 * np.digitize(quality, terciles) + rays.phase,
        informative if informative.any() else seen,
        remainder_s if kind == CORRELATION else np.empty(0),
        rays.phase[first],
    )


def _exchange(
    errors: Floats, stratum: Integers, informative: Booleans, random: np.random.Generator
) -> Floats:
    """Give each a random error from its stratum, with a random sign. A thin stratum draws from all."""
    drawn = np.zeros(len(errors))
    for label in range(stratum.max() + 1 if informative.any() else 0):
        members = stratum == label
        pool = errors[members & informative]
        drawn[members] = random.choice(pool if len(pool) >= 20 else errors[informative], members.sum())
    return drawn * random.choice([-1, 1], len(drawn))


def _ellipsoids(errors_km: Floats) -> Floats:
    """The second moments of each event's errors, scaled until 95% of left-out replicas fall inside."""
    survived = np.isfinite(errors_km[..., 0])
    counts = survived.sum(axis=0)
    enough = counts >= FEWEST_REPLICAS
    regions = np.full((len(counts), 3, 3), np.nan)
    if not enough.any():
        return regions
    errors, counts = np.nan_to_num(errors_km[:, enough]), counts[enough]
    moments = np.einsum("rei,rej->eij", errors, errors) + 1e-12 * np.eye(3)
    leverage = np.minimum(np.einsum("rei,eij,rej->re", errors, np.linalg.inv(moments), errors), 1 - 1e-9)
    left_out = (counts - 1) * leverage / (1 - leverage)  # Mahalanobis² without the replica itself
    regions[enough] = np.quantile(left_out[survived[:, enough]], CONFIDENCE) * moments / counts[:, None, None]
    return regions
