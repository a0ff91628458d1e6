import numpy as np
import pytest

from compute.earth.model import VelocityModel
from compute.mechanism.radiation import ray_directions
from compute.messages import InputError
from compute.tensor import greens
from compute.tensor.parts import described
from tests.support import edited, read

VP, VS, DENSITY = 6.0, 3.5, 2.7
TENSOR = np.array([[0.7, -0.4, 0.5], [-0.4, -1.1, 0.3], [0.5, 0.3, 0.9]])


def uniform(*tops_km):
    return VelocityModel.from_rows((top, VP, VP / VS, None, DENSITY, 1e8, 1e8) for top in tops_km)


def test_a_uniform_medium_before_the_first_reflection(monkeypatch):
    """Aki & Richards' (4.29), near field and all. The surface is made to let waves through, by adding a
    second half-space's impedance to the ground's.
    """
    at_surface = greens.layers.fields_at_depths

    def unbounded(omega, k, tops_km, vp, vs, rigidity, depths_km, slowest):
        fields = at_surface(omega, k, tops_km, vp, vs, rigidity, depths_km, slowest)
        a, b = (np.sqrt(k**2 - (omega / speed[0]) ** 2) for speed in (vp, vs))
        # Z (Z − Z_above)⁻¹, which has no material constants but these.
        coupling = k * (k**2 + b**2 - 2 * a * b) / (b**2 - k**2)
        shares = np.array(
            [[np.full_like(a, 0.5), coupling / (2 * a)], [coupling / (2 * b), np.full_like(a, 0.5)]]
        )
        p_sv = np.einsum("dkfi,ijk->dkfj", fields[..., :6].reshape(-1, len(k), 3, 2), shares)
        return np.ascontiguousarray(
            np.concatenate([p_sv.reshape(-1, len(k), 6), fields[..., 6:] / 2], axis=-1)
        )

    monkeypatch.setattr(greens.layers, "fields_at_depths", unbounded)
    clock, depth_km, distance_km, azimuth = greens.Clock(64, 0.8), 9.0, 30.0, 70.0
    values = greens.spectra(
        greens.Earth.of(uniform(0, 4, 15)), np.array([depth_km]), np.array([distance_km]), clock
    )
    ours = greens.mixing(TENSOR[None], np.array([azimuth]))[0, :, 0] @ greens.in_time(values[0, 0], clock)

    ray, r = (
        ray_directions(azimuth, 90 + np.degrees(np.arctan2(depth_km, distance_km))),
        1000 * np.hypot(depth_km, distance_km),
    )
    alpha, beta, s = 1000 * VP, 1000 * VS, 1j * clock.omegas
    along, traction, trace = ray * (ray @ TENSOR @ ray), TENSOR @ ray, ray * np.trace(TENSOR)
    p_wave, s_wave = np.exp(-s * r / alpha), np.exp(-s * r / beta)
    terms = [
        (
            15 * along - 3 * trace - 6 * traction,
            (p_wave * (1 + s * r / alpha) - s_wave * (1 + s * r / beta)) / (s**2 * r**4),
        ),
        (6 * along - trace - 2 * traction, p_wave / (alpha * r) ** 2),
        (-6 * along + trace + 3 * traction, s_wave / (beta * r) ** 2),
        (along, s * p_wave / (alpha**3 * r)),
        (traction - along, s * s_wave / (beta**3 * r)),
    ]
    exact = sum(np.outer(pattern, spectrum) for pattern, spectrum in terms) / (4000 * np.pi * DENSITY)
    exact = greens.in_time(
        np.array([[0, 0, -1], ray_directions(azimuth, 90), ray_directions(azimuth + 90, 90)]) @ exact, clock
    )
    error = np.abs(ours - exact) / np.abs(exact).max(axis=1, keepdims=True)
    assert error[:, clock.times_s < 15].max() < 0.002
    # Long after S, a trace of the sum's repeated sources wraps around.
    assert error[:, clock.times_s < 40].max() < 0.015


def test_an_explosion_leaves_mogis_uplift():
    """At the free surface, (1 − ν) ΔV (depth, distance) / (π R³), with ΔV = M0 / (λ + 2μ)."""
    clock, poisson = greens.Clock(256, 0.2), (VP**2 - 2 * VS**2) / (2 * (VP**2 - VS**2))
    moved_m = np.cumsum(
        greens.velocities(uniform(0, 3), np.array([6.0]), np.array([8.0]), clock)[0, 0], axis=-1
    )[:, 150]
    size = (1 - poisson) / (1e9 * DENSITY * VP**2) / (np.pi * 10_000.0**3)
    assert moved_m[[greens.NAMES.index("ZEX"), greens.NAMES.index("REX")]] / size == pytest.approx(
        [6000, 8000], rel=0.01
    )


def test_what_is_kept_does_not_depend_on_what_was_asked_with_it(monkeypatch):
    model, clock = VelocityModel.from_rows([(0, 5.1, 1.73, 0.1), (10, 6.9)]), greens.Clock(64, 0.2)
    both = greens.velocities(model, np.array([4.0, 12.0]), np.array([20.0, 50.0]), clock)
    alone = greens.in_time(
        greens.spectra(greens.Earth.of(model), np.array([12.0]), np.array([50.0]), clock), clock
    )
    assert np.abs(alone[0, 0] - both[1, 1]).max() < 1e-3 * np.abs(alone).max()
    monkeypatch.delattr(greens, "spectra")
    assert (greens.velocities(model, np.array([12.0]), np.array([50.0]), clock) == both[1, 1]).all()


def test_herrmanns_model_and_the_rule_for_what_it_lacks():
    model = read("crust.mod").model
    assert [(each.top_km, each.density_g_cm3, each.qs) for each in model.layers] == [
        (0, 2.5, 300),
        (5, 2.8, 250),
        (20, 3.4, None),
    ]
    assert greens.Earth.of(model).qp.tolist() == [600, 500, 800]
    assert greens.Earth.of(VelocityModel.from_rows([(0, 6.0)])).density == pytest.approx([2.72], abs=0.01)
    assert "lacks Q" in str(greens.filled_in(model))
    with pytest.raises(InputError, match="line 13: a layer of water"):
        read(edited("crust.mod", "5.6 3.2", "1.5 0.0"))


@pytest.mark.parametrize(
    ("diagonal", "parts"),
    [
        ((1, 0, -1), (100, 0, 0)),
        ((2, -1, -1), (0, 100, 0)),
        ((-1, -1, -1), (0, 0, -100)),
        ((2, 1, 0), (50, 0, 50)),
    ],
)
def test_parts_on_paper(diagonal, parts):
    found = described(1e15 * np.diag(diagonal))
    assert [found[f"{part}_percent"] for part in ("dc", "clvd", "iso")] == pytest.approx(parts, abs=1e-6)
    assert found["m0_nm"] == pytest.approx(1e15 * np.linalg.norm(diagonal) / 2**0.5)
