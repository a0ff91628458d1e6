"""The normal equations GᵀG x = Gᵀd of the weighted double differences, summed in 4×4 blocks."""

from typing import Any, NamedTuple

import numpy as np

from compute.arrays import Floats, Integers
from compute.kernels import in_parallel, inlined, kernel, prefetch, slices
from compute.relocation.clusters import Cluster, Rays
from compute.relocation.forward import Prediction

Four = tuple[Any, Any, Any, Any]
Index = int | np.integer[Any]
# Blocks too many for the cache come from memory at half the speed unless they are asked for early.
_BLOCK_BYTES, _BLOCKS_AHEAD = 64, 48


class NormalEquations(NamedTuple):
    """`own` has a block for each event; `coupling` one for each link, with the opposite sign to GᵀG's."""

    first: Integers
    second: Integers
    own: Floats
    coupling: Floats
    right_side: Floats
    data_norm2: float

    def times(self, vector: Floats) -> Floats:
        """GᵀG times a vector with a row for each event."""
        single = vector.astype(np.float32)

        def couple(part: slice) -> Floats:
            return _times_coupling(self.first[part], self.second[part], self.coupling[part], single)

        # Handing work to a thread pays only from some tens of thousands of blocks.
        couplings = in_parallel(couple, slices(len(self.first), 25_000))
        product = _times_own(self.own, vector)
        for coupled in couplings:
            product -= coupled
        return product


def assemble(cluster: Cluster, prediction: Prediction, weight: Floats) -> NormalEquations:
    links, rays = cluster.links, cluster.rays
    coupling = np.empty((len(links.first), 4, 4), np.float32)

    def sum_links(part: slice) -> tuple[Floats, float]:
        starts = links.start[part.start : part.stop + 1]
        return _sum_links(starts, rays, prediction.gradient, prediction.residual_s, weight, coupling[part])

    parts = in_parallel(sum_links, slices(len(links.first), 2000))
    by_ray = parts[0][0]
    for more, _ in parts[1:]:
        by_ray += more
    own, right_side = _sum_rays(rays.event, prediction.gradient, by_ray, len(cluster.members))
    return NormalEquations(
        links.first, links.second, own, coupling, right_side, sum(norm2 for _, norm2 in parts)
    )


@inlined
def _row(matrix: Floats, index: Index) -> Four:
    return matrix[index, 0], matrix[index, 1], matrix[index, 2], matrix[index, 3]


@inlined
def _plus(total: Four, factor: float, vector: Four) -> Four:
    """total + factor × vector. Tuples stay in registers, where arrays would not."""
    return (
        total[0] + factor * vector[0],
        total[1] + factor * vector[1],
        total[2] + factor * vector[2],
        total[3] + factor * vector[3],
    )


@inlined
def _dot(left: Four, right: Four) -> float:
    return left[0] * right[0] + left[1] * right[1] + left[2] * right[2] + left[3] * right[3]


@inlined
def _store(matrix: Floats, index: Index, values: Four) -> None:
    matrix[index, 0], matrix[index, 1], matrix[index, 2], matrix[index, 3] = values


@kernel
def _sum_links(
    starts: Integers, rays: Rays, gradient: Floats, residual_s: Floats, weight: Floats, coupling: Floats
) -> tuple[Floats, float]:
    """Fill each link's Σ w² gᵢ gⱼᵀ. Return Σ w² and ±Σ w² r for each ray, and Σ w² r² over all."""
    by_ray = np.zeros((len(gradient), 2))
    rows = coupling.reshape(-1, 4)
    data_norm2 = 0.0
    for link in range(len(coupling)):
        east = north = down = time = (0.0, 0.0, 0.0, 0.0)
        for delay in range(np.uint64(starts[link]), np.uint64(starts[link + 1])):
            one, two = rays.first_of_delay[delay], rays.second_of_delay[delay]
            weight2 = np.float64(weight[delay]) ** 2
            pull = weight2 * residual_s[delay]
            second = _row(gradient, two)
            east = _plus(east, weight2 * gradient[one, 0], second)
            north = _plus(north, weight2 * gradient[one, 1], second)
            down = _plus(down, weight2 * gradient[one, 2], second)
            time = _plus(time, weight2, second)
            by_ray[one, 0] += weight2
            by_ray[one, 1] += pull
            by_ray[two, 0] += weight2
            by_ray[two, 1] -= pull
            data_norm2 += pull * residual_s[delay]
        _store(rows, 4 * link, east)
        _store(rows, 4 * link + 1, north)
        _store(rows, 4 * link + 2, down)
        _store(rows, 4 * link + 3, time)
    return by_ray, data_norm2


@kernel
def _sum_rays(event: Integers, gradient: Floats, by_ray: Floats, event_count: int) -> tuple[Floats, Floats]:
    """Each event's Σ w² g gᵀ, and its part of Gᵀd."""
    own, right_side = np.zeros((event_count, 4, 4)), np.zeros((event_count, 4))
    rows = own.reshape(-1, 4)
    for ray in range(len(event)):
        owner, slope = np.uint64(event[ray]), _row(gradient, ray)
        _store(right_side, owner, _plus(_row(right_side, owner), by_ray[ray, 1], slope))
        for axis in range(4):
            row = np.uint64(4 * event[ray] + axis)
            _store(rows, row, _plus(_row(rows, row), by_ray[ray, 0] * gradient[ray, axis], slope))
    return own, right_side


@kernel
def _times_own(own: Floats, vector: Floats) -> Floats:
    product, rows = np.empty_like(vector), own.reshape(-1, 4)
    for event in range(len(vector)):
        for row in range(4):
            product[event, row] = _dot(_row(rows, 4 * event + row), _row(vector, event))
    return product


@kernel
def _times_coupling(first: Integers, second: Integers, coupling: Floats, vector: Floats) -> Floats:
    """Each block acts on the link's second event, and its transpose on the first.

    Links come in runs with one first event, whose sum stays in registers until the run ends.
    """
    product, rows = np.zeros_like(vector), coupling.reshape(-1, 4)
    link = 0
    while link < len(first):
        one = first[link]
        at_one = _row(vector, one)
        sum_east = sum_north = sum_down = sum_time = np.float32(0)
        while link < len(first) and first[np.uint64(link)] == one:
            prefetch(coupling, _BLOCK_BYTES * (link + _BLOCKS_AHEAD))
            two = np.uint32(second[np.uint64(link)])
            at_two = _row(vector, two)
            east, north = _row(rows, np.uint64(4 * link)), _row(rows, np.uint64(4 * link + 1))
            down, time = _row(rows, np.uint64(4 * link + 2)), _row(rows, np.uint64(4 * link + 3))
            total = _plus(_plus(_row(product, two), at_one[0], east), at_one[1], north)
            _store(product, two, _plus(_plus(total, at_one[2], down), at_one[3], time))
            sum_east += _dot(east, at_two)
            sum_north += _dot(north, at_two)
            sum_down += _dot(down, at_two)
            sum_time += _dot(time, at_two)
            link += 1
        _store(product, one, _plus(_row(product, one), 1.0, (sum_east, sum_north, sum_down, sum_time)))
    return product
