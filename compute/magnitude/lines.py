"""One line or two through points, by ordinary or orthogonal least squares."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from compute.arrays import Booleans, Floats
from compute.magnitude import bend
from compute.magnitude.parameters import RegressionParameters
from compute.magnitude.relations import Segment
from compute.messages import InputError, Message

# Stricter than is usual, since scatter that widens along the line, or has long tails, bends it by chance.
SIGNIFICANCE = 0.02
# In χ²: what a jump must gain before the lines are left free. The break is searched for, so it is high.
_CLEAR_JUMP = 14.0


@dataclass(frozen=True)
class Lines:
    """`chance` is that of one line's scatter bending as much; it is None where there is no room for two."""

    segments: tuple[Segment, ...]
    residual: Floats
    r_squared: float
    errors_in_95: float
    break_at: float | None = None
    break_interval: tuple[float, float] | None = None
    is_joined: bool = True
    chance: float | None = None
    best_break: float | None = None
    room: tuple[float, float] | None = None

    @property
    def two_are_justified(self) -> bool:
        return self.chance is not None and self.chance < SIGNIFICANCE


def fit_lines(x: Floats, y: Floats, parameters: RegressionParameters) -> Lines:
    _check(x, y)
    ratio_squared = parameters.error_ratio**2 if parameters.method == "orthogonal" else None
    slope = _slope(x, y, ratio_squared)
    residual = y - y.mean() - slope * (x - x.mean())

    # Points are parted by their nearest place on the one line: parted by an x that has errors, it seems bent.
    def place_of(at_x: Any, at_y: Any) -> Any:
        above = at_y - y.mean() - slope * (at_x - x.mean())
        return at_x + (slope * above / (ratio_squared + slope**2) if ratio_squared else 0)

    along = place_of(x, y)
    order = np.argsort(along, kind="stable")
    ordered, residual = along[order], residual[order]
    room = bend.room_for_break(ordered)
    if room is None:
        if parameters.segments == 2:
            raise InputError(
                Message("Two lines need four points or more on each side, at several values of x.")
            )
        return Lines(*_solve(x, y, np.zeros(len(x), bool), None, True, ratio_squared))
    fixed = parameters.break_at if parameters.segments == 2 else None
    if fixed is None:
        found = [bend.best_break(ordered, residual, room, joined=joined) for joined in (True, False)]
    else:
        _check_break(ordered, fixed)
        found = [(fixed, float(shares[0])) for shares in bend.scan(ordered, residual, np.array([fixed]))[1:]]
    jump = len(x) * np.log(max(1 - found[0][1], 1e-12) / max(1 - found[1][1], 1e-12))
    is_joined = {"joined": True, "free": False}.get(
        parameters.join, bool(jump * (1 - 5 / len(x)) < _CLEAR_JUMP)
    )
    break_at, share = found[not is_joined]
    # A break on a slider is chosen by eye, so it too is held against the best that chance can do anywhere.
    chances = bend.by_chance(ordered, residual, room, parameters.seed)[not is_joined]
    seen = (
        share
        if fixed is not None
        else bend.scan(ordered, residual, bend.candidates(room))[2 - is_joined].max()
    )
    is_straight = residual.std() <= 1e-9 * y.std()
    chance = 1.0 if is_straight else float((1 + np.sum(chances >= seen)) / (1 + len(chances)))
    verdict: dict[str, Any] = {"chance": chance, "best_break": break_at, "room": room, "is_joined": is_joined}
    if parameters.segments == 1:
        return Lines(*_solve(x, y, np.zeros(len(x), bool), None, True, ratio_squared), **verdict)
    interval = _interval(ordered, residual, room, break_at, share, is_joined) if fixed is None else None
    parted_at = break_at
    # The corner of two orthogonal lines is off the one line, so its x is not its place along it.
    for _turn in range(30 if ratio_squared and is_joined else 1):
        used, was_parted_at = break_at, parted_at
        solved = _solve(x, y, along >= parted_at, used, is_joined, ratio_squared, is_estimated=fixed is None)
        shift = place_of(used, solved[0][0].slope * used + solved[0][0].intercept) - used
        if fixed is None:
            break_at = float(parted_at - shift)
        elif room[0] <= fixed + shift <= room[1]:
            parted_at = fixed + shift
        if abs(break_at - used) + abs(parted_at - was_parted_at) < 1e-4 * x.std():
            break
    if interval:
        interval = interval[0] + used - parted_at, interval[1] + used - parted_at
    verdict["best_break"] = used
    return Lines(*solved, used, interval, **verdict)


def _check(x: Floats, y: Floats) -> None:
    if len(x) < 3:
        raise InputError(
            Message("A line needs three points, and {count} events have both values.", count=len(x))
        )
    for name, values in (("x", x), ("y", y)):
        if np.ptp(values) <= 1e-12 * np.abs(values).max():
            raise InputError(
                Message(
                    "Every {name} is {value:g}, so there is no relation to fit.",
                    name=name,
                    value=float(values[0]),
                )
            )


def _check_break(ordered: Floats, break_at: float) -> None:
    sides = np.split(ordered, [np.searchsorted(ordered, break_at)])
    if any(len(side) < 3 or np.ptp(side) == 0 for side in sides):
        raise InputError(
            Message("A break at {value:g} leaves too few points on one side. Move it inward.", value=break_at)
        )


def _slope(x: Floats, y: Floats, ratio_squared: float | None) -> float:
    """Deming's, given the ratio of the errors' variances."""
    (xx, xy), (_yx, yy) = np.cov(x, y)
    if ratio_squared is None:
        return float(xy / xx)
    if abs(xy) <= 1e-9 * np.sqrt(xx * yy):
        raise InputError(Message("x and y do not vary together, so there is no orthogonal line."))
    excess = yy - ratio_squared * xx
    root = np.hypot(excess, 2 * np.sqrt(ratio_squared) * xy)
    return float((excess + root) / (2 * xy) if excess > 0 else 2 * ratio_squared * xy / (root - excess))


def _interval(
    ordered: Floats, residual: Floats, room: tuple[float, float], best: float, share: float, is_joined: bool
) -> tuple[float, float]:
    """The breaks that fit nearly as well. For a jump, the limit is Hansen's (2000)."""
    bends = bend.scan(ordered, residual, np.linspace(*room, 200))
    worse = (share - (bends.joined if is_joined else bends.free)) / max(1 - share, 1e-12) * (len(ordered) - 4)
    near = np.append(
        bends.breaks[worse < (special.fdtri(1, len(ordered) - 4, 0.95) if is_joined else 7.35)], best
    )
    return float(near.min()), float(near.max())


def _solve(
    x: Floats,
    y: Floats,
    is_upper: Booleans,
    break_at: float | None,
    is_joined: bool,
    ratio_squared: float | None,
    *,
    is_estimated: bool = False,
) -> tuple[tuple[Segment, ...], Floats, float, float]:
    """The unknowns are each line's slope, and then its height, or their one height, at the break."""
    sides = np.column_stack([~is_upper, is_upper] if break_at is not None else [~is_upper]).astype(float)
    count, origin, unit = sides.shape[1], x.mean() if break_at is None else break_at, x.std()
    heights = np.ones((len(x), 1)) if is_joined else sides

    def design(at: Floats) -> Floats:
        return np.column_stack([sides * (at - origin)[:, None] / unit, heights])

    values, observed, true_x, weight = np.linalg.lstsq(design(x), y)[0], design(x), x, np.ones(len(x))
    if ratio_squared is not None:
        # York's (1966) iteration, from each side's own orthogonal slope.
        values[:count] = [unit * _slope(x[side > 0], y[side > 0], ratio_squared) for side in sides.T]
        values[count:] = np.linalg.lstsq(heights, y - observed[:, :count] @ values[:count])[0]
        for _turn in range(200):
            slope = sides @ values[:count] / unit
            weight = 1 / (ratio_squared + slope**2)
            true_x = x + slope * weight * (y - observed @ values)
            weighted = design(true_x).T * weight
            values, earlier = np.linalg.solve(weighted @ observed, weighted @ y), values
            if np.abs(values - earlier).max() < 1e-9 * y.std():
                break
    residual, slopes = y - observed @ values, values[:count] / unit
    # A joined break that was estimated gives the two lines the freedom of a height each.
    loose = sides if is_estimated else heights
    jacobian = np.column_stack([design(true_x)[:, :count], loose])
    freedom = max(len(x) - len(values) - is_estimated, 1)
    variance = weight @ residual**2 / freedom
    information = blurred = (jacobian.T * weight) @ jacobian
    if ratio_squared is not None:
        # The errors of x spread the points out, and tell nothing of the slope (Fuller 1987).
        noise = np.diag(np.pad(variance * ratio_squared * (weight**2 @ sides) / unit**2, (0, loose.shape[1])))
        largest = np.linalg.eigvals(np.linalg.solve(blurred, noise)).real.max()
        information = blurred - noise * min(1, 0.9 / max(largest, 1e-12))
    inverse = np.linalg.pinv(information)
    covariance = variance * inverse @ blurred @ inverse
    ends, segments = [float(x.min()), *([] if break_at is None else [break_at]), float(x.max())], []
    to_line = np.array([[1 / unit, 0], [-origin / unit, 1]])
    for side in range(count):
        own = [side, count + min(side, loose.shape[1] - 1)]
        (of_slope, of_both), (_same, of_intercept) = to_line @ covariance[np.ix_(own, own)] @ to_line.T
        segments.append(
            Segment(
                slope=slopes[side],
                intercept=values[count + min(side, heights.shape[1] - 1)] - slopes[side] * origin,
                x_from=ends[side],
                x_to=ends[side + 1],
                slope_error=np.sqrt(max(of_slope, 0)),
                intercept_error=np.sqrt(max(of_intercept, 0)),
                covariance=of_both,
                scatter=np.sqrt(variance / weight[sides[:, side] > 0][0]),
            )
        )
    r_squared = float(1 - residual @ residual / (len(y) * y.var()))
    return tuple(segments), residual, r_squared, float(special.stdtrit(freedom, 0.975))
