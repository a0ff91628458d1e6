"""The least squares behind a calibration: coefficients, and a correction for each station."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from compute.arrays import Booleans, Floats, Integers
from compute.messages import InputError, Message


class Solution(NamedTuple):
    """`values` and `covariance` are of the coefficients, and then of the corrections."""

    values: Floats
    covariance: Floats
    residual: Floats
    scatter: float
    freedom: int

    @property
    def errors(self) -> Floats:
        return np.sqrt(np.maximum(np.diagonal(self.covariance), 0))


class EventTerms(NamedTuple):
    values: Floats
    errors: Floats


def with_event_terms(
    observed: Floats, terms: Floats, event: Integers, station: Integers, is_reference: Booleans
) -> tuple[Solution, EventTerms]:
    """Solve observed + terms · coefficients + S[station] = M[event].

    Each M is the mean of its rows, so it is taken out of the normal equations and put back afterwards.
    Events and stations count from 0, with none missing.
    """
    design, sizes = _design(terms, station), np.bincount(event)
    means = sparse.csr_array((1 / sizes[event], (event, np.arange(len(event)))))
    mean_rows, mean_observed = means @ design, means @ observed
    whole = (design.T @ design).toarray()
    normal = whole - (mean_rows.T @ (sparse.diags_array(sizes.astype(float)) @ mean_rows)).toarray()
    inverse = _constrained_inverse(normal, np.diagonal(whole), is_reference)
    values = inverse @ (design.T @ (mean_observed[event] - observed))
    magnitude = mean_observed + mean_rows @ values
    residual = observed + design @ values - magnitude[event]
    scatter, freedom = _scatter(residual, len(sizes) + len(values) - 1)
    through_scale = np.concatenate([(rows * (rows @ inverse)).sum(axis=1) for rows in _in_blocks(mean_rows)])
    errors = scatter * np.sqrt(1 / sizes + np.maximum(through_scale, 0))
    return Solution(values, scatter**2 * inverse, residual, scatter, freedom), EventTerms(magnitude, errors)


def against_known(
    known: Floats, terms: Floats, event: Integers, station: Integers, is_reference: Booleans
) -> Solution:
    """Solve terms · coefficients + S[station] = known. An event's rows share its error, which widens all."""
    design = _design(terms, station)
    normal = (design.T @ design).toarray()
    inverse = _constrained_inverse(normal, np.diagonal(normal), is_reference)
    values = inverse @ (design.T @ known)
    residual = design @ values - known
    scatter, freedom = _scatter(residual, len(values) - 1)
    pulls = sparse.csr_array((residual, (event, np.arange(len(event))))) @ design
    events = pulls.shape[0]
    by_event = inverse @ (pulls.T @ pulls).toarray() @ inverse * events / max(events - terms.shape[1], 1)
    # With few events that can come out too small by chance.
    shortfall = np.maximum(scatter**2 * np.diagonal(inverse) - np.diagonal(by_event), 0)
    return Solution(
        values, by_event + np.diag(shortfall), residual, scatter, max(min(freedom, events - 1), 1)
    )


def _design(terms: Floats, station: Integers) -> sparse.csr_array:
    at_station = sparse.csr_array((np.ones(len(station)), (np.arange(len(station)), station)))
    return sparse.hstack([sparse.csr_array(terms), at_station], format="csr")


def _in_blocks(rows: sparse.csr_array) -> list[sparse.csr_array]:
    size = max(2_000_000 // rows.shape[1], 1)
    return [rows[start : start + size] for start in range(0, rows.shape[0], size)]


def _constrained_inverse(normal: Floats, sizes: Floats, is_reference: Booleans) -> Floats:
    """With the reference stations' corrections summing to zero."""
    unit = 1 / np.sqrt(np.maximum(sizes, 1e-300))
    constraint = unit * np.append(np.zeros(len(normal) - len(is_reference)), is_reference)
    constraint /= np.linalg.norm(constraint)
    bordered = np.block([[normal * np.outer(unit, unit), constraint[:, None]], [constraint, np.zeros(1)]])
    strengths, directions = np.linalg.eigh(bordered)
    if np.abs(strengths).min() < 1e-11:
        raise InputError(
            Message(
                "The readings cannot tell the scale's coefficients from the stations' corrections: each "
                "station needs "
                "events of several sizes and distances."
            )
        )
    return ((directions / strengths) @ directions.T)[:-1, :-1] * np.outer(unit, unit)


def _scatter(residual: Floats, unknowns: int) -> tuple[float, int]:
    freedom = len(residual) - unknowns
    if freedom < 3:
        raise InputError(
            Message(
                "There are {readings:,} readings for {unknowns:,} unknowns. Select more events.",
                readings=len(residual),
                unknowns=unknowns,
            )
        )
    return float(np.sqrt(residual @ residual / freedom)), freedom
