"""The ten Green's functions of a layered, attenuating Earth, by a sum over wavenumbers (Bouchon 1981).

They are Herrmann's, with Z up, R away and T clockwise. With x north, y east, z down and azimuth φ:

    Z = ZSS ((Mxx − Myy)/2 cos 2φ + Mxy sin 2φ) + ZDS (Mxz cos φ + Myz sin φ)
        + ZDD (2Mzz − Mxx − Myy)/6 + ZEX (Mxx + Myy + Mzz)/3, and R likewise;
    T = TSS ((Mxx − Myy)/2 sin 2φ − Mxy cos 2φ) + TDS (Mxz sin φ − Myz cos φ).
"""

import threading
from collections import OrderedDict
from typing import Any, NamedTuple

import numpy as np
from scipy import fft, special

from compute.arrays import Floats
from compute.earth.model import VelocityModel
from compute.kernels import in_parallel
from compute.messages import Message
from compute.tensor import layers

NAMES = ("ZSS", "ZDS", "ZDD", "ZEX", "RSS", "RDS", "RDD", "REX", "TSS", "TDS")
# With km, km/s and g/cm³, a moment is in 1e18 N·m and a displacement in km.
_METRES_PER_NM = 1e-15
_STEP_SHARE, _LEAD_SHARE, _TAPER_FROM = 0.04, 1 / 16, 0.7
# Records are shifted by parts of a sample: for a shallow source, half a second can turn the dip by 20°.
LAGS_A_SAMPLE = 4
_MOST_KEPT = 5000
_kept: OrderedDict[tuple[Any, ...], Any] = OrderedDict()
_lock = threading.Lock()


class Clock(NamedTuple):
    """The samples of a Green's function. It starts before the origin, to hold what the low-pass spreads."""

    span_s: float
    highest_hz: float

    @property
    def step_s(self) -> float:
        return 0.2 / self.highest_hz

    @property
    def times_s(self) -> Floats:
        count = round(self.span_s / self.step_s)
        return (np.arange(count) - round(_LEAD_SHARE * count)) * self.step_s

    @property
    def lag_s(self) -> float:
        return self.step_s / LAGS_A_SAMPLE

    @property
    def omegas(self) -> Any:
        """Their imaginary part damps what would wrap around in time, and moves the poles off the real
        axis.
        """
        return (2 * np.pi * np.arange(int(self.highest_hz * self.span_s) + 1) - 1j * np.pi) / self.span_s

    def low_pass(self, frequency_hz: Floats) -> Floats:
        return (
            np.sin(np.pi / 2 * np.clip((1 - frequency_hz / self.highest_hz) / (1 - _TAPER_FROM), 0, 1)) ** 2
        )


class Earth(NamedTuple):
    """From the ground down. Speeds are those at 1 Hz."""

    tops_km: Floats
    vp: Floats
    vs: Floats
    density: Floats
    qp: Floats
    qs: Floats

    @classmethod
    def of(cls, model: VelocityModel) -> "Earth":
        """A missing density is Brocher's (2005) for the Vp; a missing Qs is 100 Vs, and Qp twice Qs."""
        stepped = model.in_steps(_STEP_SHARE)
        vp, vs = stepped.speeds_km_s
        density, qp, qs = (
            np.array([getattr(layer, name) for layer in stepped.layers], float)
            for name in ("density_g_cm3", "qp", "qs")
        )
        density = np.where(
            np.isnan(density),
            np.polyval([0.000106, -0.0043, 0.0671, -0.4721, 1.6612, 0], np.maximum(vp, 1.5)),
            density,
        )
        qs = np.where(np.isnan(qs), np.where(np.isnan(qp), 100 * vs, qp / 2), qs)
        first = max(int(np.searchsorted(stepped.tops_km, 0, "right")) - 1, 0)
        columns = (vp, vs, density, np.where(np.isnan(qp), 2 * qs, qp), qs)
        return cls(np.append(0, stepped.tops_km[first + 1 :]), *(values[first:].copy() for values in columns))


def filled_in(model: VelocityModel) -> list[Message]:
    said = [Message("The model lacks densities, so Brocher's (2005) for its Vp are used.")] * any(
        layer.density_g_cm3 is None for layer in model.layers
    )
    lacks_q = any(layer.qs is None or layer.qp is None for layer in model.layers)
    return said + [Message("The model lacks Q, so Qs is 100 times Vs in km/s, and Qp twice Qs.")] * lacks_q


def velocities(model: VelocityModel, depths_km: Floats, distances_km: Floats, clock: Clock) -> Floats:
    """In m/s for a step of 1 N·m, by depth, distance, function and time. Distances are rounded to 100 m."""
    depths, distances = np.round(depths_km, 3).tolist(), np.round(np.maximum(distances_km, 0.1), 1).tolist()
    keys: list[tuple[Any, ...]] = [
        (model, clock, depth, distance) for depth in depths for distance in distances
    ]
    with _lock:
        found = {key: _kept[key] for key in keys if key in _kept}
    if missing := [key for key in keys if key not in found]:
        at_depths, at_distances = (sorted({key[place] for key in missing}) for place in (2, 3))
        computed = spectra(Earth.of(model), np.array(at_depths, float), np.array(at_distances, float), clock)
        found |= {
            key: computed[at_depths.index(key[2]), at_distances.index(key[3])].copy() for key in missing
        }
    with _lock:
        for key, value in found.items():
            _kept[key] = value
            _kept.move_to_end(key)
        while len(_kept) > _MOST_KEPT:
            _kept.popitem(last=False)
    return in_time(
        np.array([found[key] for key in keys]).reshape(len(depths), len(distances), len(NAMES), -1), clock
    )


def in_time(values: Any, clock: Clock) -> Floats:
    omegas, times_s = clock.omegas, clock.times_s
    started = values * (clock.low_pass(omegas.real / (2 * np.pi)) * np.exp(1j * omegas * times_s[0]))
    return fft.irfft(started, len(times_s)) * (
        np.exp(-omegas[0].imag * (times_s - times_s[0])) / clock.step_s
    )


def spectra(earth: Earth, depths_km: Floats, distances_km: Floats, clock: Clock) -> Any:
    """By depth, distance, function and frequency."""
    # The sum stands for rings of sources, too far apart to be heard in time by stations that hear this one.
    step = 2 * np.pi / (max(2 * clock.span_s, distances_km.max()) + 1.1 * earth.vp.max() * clock.span_s)
    slowest = 1.3 * clock.omegas.real / earth.vs.min()
    counts = (np.hypot(slowest[:, None], layers.FADED / depths_km) / step).astype(int) + 2
    wavenumbers = step * np.maximum(np.arange(counts.max()), 1e-3)
    # k dk; and at k = 0, the trapezoid rule's first correction.
    weights = np.append(step**2 / 12, step * wavenumbers[1:]) * _METRES_PER_NM / (2 * np.pi)
    bessels = (_bessel_terms(wavenumbers, distances_km) * weights).reshape(-1, len(wavenumbers))
    at_source = np.searchsorted(earth.tops_km, depths_km, "right") - 1

    def at_frequency(number: int) -> Any:
        omega, count = clock.omegas[number], counts[number, 0]
        vp, vs = (
            speed * (1 + np.log(1j * omega / (2 * np.pi)) / (np.pi * q))
            for speed, q in ((earth.vp, earth.qp), (earth.vs, earth.qs))
        )
        rigidity = earth.density * vs**2
        fields = layers.fields_at_depths(
            omega, wavenumbers[:count], earth.tops_km, vp, vs, rigidity, depths_km, slowest[number]
        )
        # Real products, since the Bessel terms are real.
        sums = np.array(
            [
                bessels[:, :last] @ own[:last].view(float)
                for own, last in zip(fields, counts[number], strict=True)
            ]
        )
        by_term = (
            sums.view(complex)
            .reshape(len(depths_km), -1, len(distances_km), len(layers.FIELDS))
            .transpose(1, 3, 2, 0)
        )
        return _functions(by_term, rigidity[at_source], (earth.density * vp**2)[at_source])

    return np.array(in_parallel(at_frequency, range(len(counts)))).transpose(3, 2, 1, 0)


def _bessel_terms(wavenumbers: Floats, distances_km: Floats) -> Floats:
    """J0, J1, J1′ and J1/kr; and k times J0, J1, J2, J2′ and 2 J2/kr. By term, distance and wavenumber."""
    k, kr = wavenumbers, wavenumbers * distances_km[:, None]
    j0, j1 = special.j0(kr), special.j1(kr)
    j2 = np.where(kr < 0.01, kr**2 / 8, 2 * j1 / kr - j0)
    return np.array(
        [j0, j1, j0 - j1 / kr, j1 / kr, k * j0, k * j1, k * j2, k * (j1 - 2 * j2 / kr), 2 * k * j2 / kr]
    )


def _functions(sums: Any, rigidity: Any, p_modulus: Any) -> Any:
    """`sums` are by Bessel term and field. A source is a jump in displacement and traction (Kennett 1983,
    4.59).
    """
    j0, j1, j1_slope, j1_over, k_j0, k_j1, k_j2, k_j2_slope, k_j2_over = sums
    v_z, v_h, p_z, p_h, s_z, s_h, w, t = layers.FIELDS
    lame_share = 1 - 2 * rigidity / p_modulus

    def symmetric(level: float, upright: float) -> tuple[Any, Any]:
        """Z and R of Mxx = Myy = `level` and Mzz = `upright`."""
        sideways, opening = level - lame_share * upright, upright / p_modulus
        return opening * j0[p_z] - sideways * k_j0[v_z], opening * j1[p_h] - sideways * k_j1[v_h]

    (zdd, rdd), (zex, rex) = symmetric(-1, 2), symmetric(1, 1)
    zss, rss, tss = k_j2[v_z], -k_j2_slope[v_h] - k_j2_over[w], k_j2_over[v_h] + k_j2_slope[w]
    zds, rds, tds = (
        part / rigidity for part in (j1[s_z], -j1_slope[s_h] - j1_over[t], j1_over[s_h] + j1_slope[t])
    )
    return np.array([zss, zds, zdd, zex, rss, rds, rdd, rex, tss, tds])


def mixing(tensors: Floats, azimuth_deg: Floats) -> Floats:
    """How much of each function is in each component: by station, component (Z, R, T), tensor and
    function.
    """
    (xx, xy, xz), (_yx, yy, yz), (_zx, _zy, zz) = tensors.transpose(1, 2, 0)
    phi = np.radians(azimuth_deg)[:, None]
    shares = np.zeros((len(phi), 3, len(tensors), len(NAMES)))
    strike_slip, dip_slip = (
        (xx - yy) / 2 * np.cos(2 * phi) + xy * np.sin(2 * phi),
        xz * np.cos(phi) + yz * np.sin(phi),
    )
    parts = np.broadcast_arrays(strike_slip, dip_slip, (2 * zz - xx - yy) / 6, (xx + yy + zz) / 3)
    shares[:, 0, :, :4] = shares[:, 1, :, 4:8] = np.stack(parts, axis=-1)
    shares[:, 2, :, 8] = (xx - yy) / 2 * np.sin(2 * phi) - xy * np.cos(2 * phi)
    shares[:, 2, :, 9] = xz * np.sin(phi) - yz * np.cos(phi)
    return shares


def triangle(frequency_hz: Floats, duration_s: float) -> Any:
    """The spectrum of a triangular moment rate that starts at the origin."""
    return np.sinc(frequency_hz * duration_s / 2) ** 2 * np.exp(-1j * np.pi * frequency_hz * duration_s)


def warm_up() -> None:
    spectra(Earth.of(VelocityModel.from_rows([(0, 6.0)])), np.array([50.0]), np.array([10.0]), Clock(16, 0.1))
