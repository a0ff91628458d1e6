"""First arrivals in flat layers: the direct wave, or a head wave along a deeper, faster layer."""

import math
from typing import NamedTuple

import numpy as np

from compute.arrays import Floats, Integers
from compute.earth.model import VelocityModel
from compute.kernels import inlined, kernel

# Pg and Sg stay in the crust: for them, the layer above the first of this Vp has no bottom.
IN_CRUST, MANTLE_KM_S = 2, 7.6


class Medium(NamedTuple):
    """A model with the legs of its head waves summed in advance.

    The four tables are indexed by wave (P 0, S 1, Pg 2, Sg 3), by the layer that holds an end of the ray,
    and by the refractor. A leg that cannot reach the refractor has infinite delay.
    """

    boundaries_km: Floats
    speed_km_s: Floats
    vertical_slowness: Floats
    tangent: Floats
    delay_below_s: Floats
    offset_below_km: Floats


class Arrivals(NamedTuple):
    time_s: Floats
    by_distance_s_km: Floats
    by_depth_s_km: Floats


def medium_of(model: VelocityModel) -> Medium:
    model = model.in_steps()
    speed = model.speeds_km_s
    crust = max(int(np.sum(np.maximum.accumulate(speed[0]) < MANTLE_KM_S)), 1)
    speed = np.concatenate([speed, speed[:, np.minimum(np.arange(speed.shape[1]), crust - 1)]])
    count = speed.shape[1]
    in_layer, in_refractor = speed[:, :, None], speed[:, None, :]
    passes = in_layer < in_refractor
    vertical_slowness = np.sqrt(np.where(passes, in_layer**-2.0 - in_refractor**-2.0, 1.0))
    tangent = 1 / (in_refractor * vertical_slowness)
    thickness = np.diff(model.tops_km)
    delay, offset = np.full(passes.shape, np.inf), np.zeros(passes.shape)
    for refractor in range(1, count):
        crossed = slice(1, refractor)
        for table, rate in ((delay, vertical_slowness), (offset, tangent)):
            legs = np.pad(thickness[crossed] * rate[:, crossed, refractor], ((0, 0), (0, 1)))
            table[:, :refractor, refractor] = np.cumsum(legs[:, ::-1], axis=1)[:, ::-1]
        reaches = np.logical_and.accumulate(passes[:, refractor - 1 :: -1, refractor], axis=1)[:, ::-1]
        delay[:, :refractor, refractor][~reaches] = np.inf
    boundaries = np.concatenate([[-np.inf], model.tops_km[1:], [np.inf]])
    return Medium(boundaries, speed, vertical_slowness, tangent, delay, offset)


def first_arrivals(
    medium: Medium, *, phase: Integers, distance_km: Floats, source_km: Floats, receiver_km: Floats
) -> Arrivals:
    """Times, and their derivatives by distance and by the source's depth. Depths are positive down."""
    return Arrivals(*_trace(medium, phase, distance_km, source_km, receiver_km))


@kernel
def _trace(
    medium: Medium, phase: Integers, distance_km: Floats, source_km: Floats, receiver_km: Floats
) -> Floats:
    """A head wave along a layer of speed v takes X/v + Σ h η, if X exceeds its legs' offset Σ h tan i."""
    boundaries, speeds, vertical_slowness, tangent, delay_below, offset_below = medium
    count = speeds.shape[1]
    slowness = 1 / speeds
    arrivals = np.empty((3, len(phase)))
    thickness, speed = np.empty(count), np.empty(count)
    for ray in range(len(phase)):
        wave, distance, source, receiver = (
            np.uint8(phase[ray]),
            distance_km[ray],
            source_km[ray],
            receiver_km[ray],
        )
        source_layer, receiver_layer = _layer_of(boundaries, source), _layer_of(boundaries, receiver)
        upper, below = min(source_layer, receiver_layer), max(source_layer, receiver_layer) + np.uint32(1)

        time, horizontal, by_depth = np.inf, 0.0, 0.0
        source_leg = boundaries[source_layer + 1] - source
        receiver_leg = boundaries[receiver_layer + 1] - receiver
        for refractor in range(below, np.uint64(count)):
            from_source, to_receiver = (wave, source_layer, refractor), (wave, receiver_layer, refractor)
            head_time = distance * slowness[wave, refractor]
            head_time += delay_below[from_source] + source_leg * vertical_slowness[from_source]
            head_time += delay_below[to_receiver] + receiver_leg * vertical_slowness[to_receiver]
            offset = offset_below[from_source] + source_leg * tangent[from_source]
            offset += offset_below[to_receiver] + receiver_leg * tangent[to_receiver]
            if head_time < time and offset <= distance:
                time, horizontal, by_depth = (
                    head_time,
                    slowness[wave, refractor],
                    -vertical_slowness[from_source],
                )

        crossed, fastest = np.uint64(0), 0.0
        for layer in range(upper, below):
            top = max(boundaries[layer], min(source, receiver))
            thickness[crossed] = min(boundaries[layer + np.uint32(1)], max(source, receiver)) - top
            if thickness[crossed] > 0:
                speed[crossed], fastest = speeds[wave, layer], max(fastest, speeds[wave, layer])
                crossed += np.uint64(1)
        if crossed:
            direct_time, direct_slowness = _direct_wave(thickness, speed, crossed, fastest, distance, time)
        else:
            direct_time, direct_slowness = distance * slowness[wave, upper], slowness[wave, upper]
        if direct_time <= time:
            time, horizontal = direct_time, direct_slowness
            vertical = math.sqrt(max(slowness[wave, source_layer] ** 2 - horizontal**2, 0.0))
            by_depth = vertical if source > receiver else -vertical
        arrivals[0, ray], arrivals[1, ray], arrivals[2, ray] = time, horizontal, by_depth
    return arrivals


@inlined
def _layer_of(boundaries: Floats, depth_km: float) -> np.uint32:
    """A point on a boundary belongs to the layer above. Unsigned indices spare the test for negative ones."""
    layer = 0
    while depth_km > boundaries[layer + 1]:
        layer += 1
    return np.uint32(layer)


@kernel
def _direct_wave(
    thickness: Floats, speed: Floats, layers: np.uint64, fastest: float, distance_km: float, to_beat_s: float
) -> tuple[float, float]:
    """Time and ray parameter through the first `layers` of these; an infinite time if it cannot be first.

    With q the tangent of the ray's angle in the fastest layer, and a = v/v_fastest, the ray covers
    X(q) = Σ h a q / √(1 + (1 − a²) q²). That is concave, so Newton's steps rise to the root from below.
    """
    least_slowness = 1 / fastest
    grazing_time, slow_reach, fast_thickness, initial_rate = distance_km * least_slowness, 0.0, 0.0, 0.0
    for layer in range(layers):
        ratio = speed[layer] * least_slowness
        initial_rate += thickness[layer] * ratio
        if speed[layer] == fastest:
            fast_thickness += thickness[layer]
        else:
            cosine = math.sqrt(1 - ratio * ratio)
            grazing_time += thickness[layer] * cosine / speed[layer]
            slow_reach += thickness[layer] * ratio / cosine
    if grazing_time > to_beat_s:
        return np.inf, least_slowness

    # The tangent at q = 0 and the asymptote both lie above X(q).
    tangent = max(distance_km / initial_rate, (distance_km - slow_reach) / fast_thickness)
    for _ in range(60):
        reach, reach_rate = 0.0, 0.0
        for layer in range(layers):
            ratio = 1.0 if speed[layer] == fastest else speed[layer] * least_slowness
            bend = 1 / math.sqrt(1 + (1 - ratio * ratio) * tangent * tangent)
            reach += thickness[layer] * ratio * bend * tangent
            reach_rate += thickness[layer] * ratio * bend * bend * bend
        step = (distance_km - reach) / reach_rate
        tangent += step
        if step <= 1e-3 * tangent:  # convergence is quadratic: what is left is about the square of this
            break

    ray_parameter = least_slowness * tangent / math.sqrt(1 + tangent * tangent)
    time = ray_parameter * distance_km
    for layer in range(layers):
        time += thickness[layer] * math.sqrt(max(1 / speed[layer] ** 2 - ray_parameter**2, 0.0))
    return time, ray_parameter
