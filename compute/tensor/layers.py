"""How flat elastic layers answer a traction on their surface, at one frequency, by wavenumber.

Depth is down. Fields are expanded in Kennett's (1983) cylindrical harmonics: U and V are the vertical and
horizontal displacements of P–SV, P and S their tractions, and W and T those of SH. With a = √(k² − ω²/α²),
b = √(k² − ω²/β²) and γ = 2k² − ω²/β², the P and SV waves that go as exp(∓az) and exp(∓bz) have

    (U, V) = [[∓a, k], [k, ∓b]]        (P, S) = μ [[γ, ∓2kb], [∓2ka, γ]].

The impedance, traction over displacement, is carried up from the half-space, and the motion back down. Only
decaying exponentials appear, so it is stable. By reciprocity, the field at a depth is the surface's answer to
a source there: one sweep serves every depth.
"""

import cmath
from typing import Any

import numpy as np

from compute.arrays import Floats
from compute.kernels import inlined, kernel

# Row by row.
Matrix = tuple[complex, complex, complex, complex]
# The fields at a source that its radiation needs: for unit vertical and then horizontal traction, and SH.
V_Z, V_H, P_Z, P_H, S_Z, S_H, W, T = FIELDS = range(8)
# Past the slowest wave, what comes from depth h fades as exp(−kh): it is dropped beyond this kh.
FADED = 12.0


@inlined
def _times(left: Matrix, right: Matrix) -> Matrix:
    a, b, c, d = left
    e, f, g, h = right
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h


@inlined
def _plus(left: Matrix, right: Matrix, sign: float) -> Matrix:
    return (
        left[0] + sign * right[0],
        left[1] + sign * right[1],
        left[2] + sign * right[2],
        left[3] + sign * right[3],
    )


@inlined
def _inverse(matrix: Matrix) -> Matrix:
    a, b, c, d = matrix
    scale = 1 / (a * d - b * c)
    return d * scale, -b * scale, -c * scale, a * scale


@inlined
def _faded(amplitudes: Matrix, of_p: complex, of_s: complex) -> Matrix:
    """Its rows are P and SV waves."""
    return of_p * amplitudes[0], of_p * amplitudes[1], of_s * amplitudes[2], of_s * amplitudes[3]


@inlined
def _waves(k: complex, a: complex, b: complex, rigidity: complex) -> tuple[Matrix, Matrix, Matrix, Matrix]:
    """The displacements of the waves that go down and up, and then their tractions."""
    direct, of_p, of_s = rigidity * (k * k + b * b), 2 * rigidity * k * a, 2 * rigidity * k * b
    return (-a, k, k, -b), (a, k, k, b), (direct, -of_s, -of_p, direct), (direct, of_s, of_p, direct)


@inlined
def _matrix(row: Any) -> Matrix:
    return row[0], row[1], row[2], row[3]


@kernel
def fields_at_depths(
    omega: complex,
    wavenumbers: Floats,
    tops_km: Floats,
    vp: Any,
    vs: Any,
    rigidity: Any,
    depths_km: Floats,
    slowest: float,
) -> Any:
    """By depth, wavenumber and field. Depths increase; `slowest` is the wavenumber past which no wave
    travels.
    """
    fields = np.zeros((len(depths_km), len(wavenumbers), 8), np.complex128)
    count, p_square, s_square = len(tops_km), (omega / vp) ** 2, (omega / vs) ** 2
    a, b, across_p, across_s = np.empty((4, count), np.complex128)
    # For each layer: the waves that come up from its bottom, and those that go down from its top.
    reflection, from_motion = np.empty((2, count, 4), np.complex128)
    sh_reflection = np.empty(count, np.complex128)
    for at, real_k in enumerate(wavenumbers):
        k = complex(real_k)
        reach_km = FADED / np.sqrt(max(real_k**2 - slowest**2, 1e-12))
        last = np.searchsorted(tops_km, reach_km) - 1

        impedance, sh_impedance = (0j, 0j, 0j, 0j), 0j
        for layer in range(last, -1, -1):
            a[layer], b[layer] = cmath.sqrt(k * k - p_square[layer]), cmath.sqrt(k * k - s_square[layer])
            move_down, move_up, pull_down, pull_up = _waves(k, a[layer], b[layer], rigidity[layer])
            sh_own, of_p, of_s, back, sh_back = rigidity[layer] * b[layer], 0j, 0j, (0j, 0j, 0j, 0j), 0j
            if layer < last:
                thickness_km = tops_km[layer + 1] - tops_km[layer]
                of_p, of_s = cmath.exp(-a[layer] * thickness_km), cmath.exp(-b[layer] * thickness_km)
                mismatch = _plus(_times(impedance, move_down), pull_down, -1)
                back = _times(_inverse(_plus(pull_up, _times(impedance, move_up), -1)), mismatch)
                sh_back = (sh_own + sh_impedance) / (sh_own - sh_impedance)
            at_top = (
                of_p * of_p * back[0],
                of_p * of_s * back[1],
                of_p * of_s * back[2],
                of_s * of_s * back[3],
            )
            sh_at_top = of_s * of_s * sh_back
            to_waves = _inverse(_plus(move_down, _times(move_up, at_top), 1))
            impedance = _times(_plus(pull_down, _times(pull_up, at_top), 1), to_waves)
            sh_impedance = sh_own * (sh_at_top - 1) / (sh_at_top + 1)
            across_p[layer], across_s[layer], sh_reflection[layer] = of_p, of_s, sh_back
            for part in range(4):
                reflection[layer, part], from_motion[layer, part] = back[part], to_waves[part]

        motion, sh_motion, source = _inverse(impedance), 1 / sh_impedance, 0
        for layer in range(last + 1):
            if source == len(depths_km) or depths_km[source] > reach_km:
                break
            move_down, move_up, pull_down, pull_up = _waves(k, a[layer], b[layer], rigidity[layer])
            of_p, of_s, bottom_km = (
                across_p[layer],
                across_s[layer],
                tops_km[layer + 1] if layer < last else reach_km,
            )
            down = _times(_matrix(from_motion[layer]), motion)
            up = _times(_matrix(reflection[layer]), _faded(down, of_p, of_s))
            sh_down = sh_motion / (1 + of_s * of_s * sh_reflection[layer])
            sh_up = sh_reflection[layer] * of_s * sh_down
            while source < len(depths_km) and depths_km[source] < bottom_km:
                above_km, below_km = depths_km[source] - tops_km[layer], bottom_km - depths_km[source]
                s_above, s_below = (
                    cmath.exp(-b[layer] * above_km),
                    cmath.exp(-b[layer] * below_km) if layer < last else 0j,
                )
                going = _faded(down, cmath.exp(-a[layer] * above_km), s_above)
                coming = _faded(up, cmath.exp(-a[layer] * below_km) if layer < last else 0j, s_below)
                moved = _plus(_times(move_down, going), _times(move_up, coming), 1)
                pulled = _plus(_times(pull_down, going), _times(pull_up, coming), 1)
                own = fields[source, at]
                own[V_Z], own[V_H] = moved[2], moved[3]
                own[P_Z], own[P_H], own[S_Z], own[S_H] = pulled
                own[W] = s_above * sh_down + s_below * sh_up
                own[T] = rigidity[layer] * b[layer] * (s_below * sh_up - s_above * sh_down)
                source += 1
            motion = _plus(_times(move_down, _faded(down, of_p, of_s)), _times(move_up, up), 1)
            sh_motion = of_s * sh_down + sh_up
    return fields
