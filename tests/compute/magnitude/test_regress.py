import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from compute import api
from compute.magnitude.lines import fit_lines
from compute.magnitude.parameters import RegressionParameters
from compute.magnitude.relations import LOG_M0, TO_MOMENT, published_lines
from compute.messages import InputError
from tests.support import analysed, typed, warned

pytestmark = pytest.mark.filterwarnings("ignore::compute.api.InputWarning")


def fitted(x, y, **values):
    return fit_lines(np.asarray(x, float), np.asarray(y, float), RegressionParameters.checked(values))


def coefficients(segments):
    return [each[name] for each in map(dict, segments) for name in ("slope", "intercept")]


def noisy(seed, count=200, x_error=0.0):
    random = np.random.default_rng(seed)
    x = 1 + random.exponential(0.6, count)
    return x + random.normal(0, x_error, count), 1.2 * x + 17 + random.normal(0, 0.2, count)


def test_ordinary_least_squares_is_scipys():
    x, y = noisy(0)
    lines, theirs = fitted(x, y), stats.linregress(x, y)
    ours = lines.segments[0]
    assert [
        ours.slope,
        ours.intercept,
        ours.slope_error,
        ours.intercept_error,
        lines.r_squared,
    ] == pytest.approx(
        [theirs.slope, theirs.intercept, theirs.stderr, theirs.intercept_stderr, theirs.rvalue**2]
    )


@pytest.mark.parametrize("ratio", [0.3, 1, 4])
def test_the_orthogonal_fit_is_the_first_principal_axis(ratio):
    x, y = noisy(1, x_error=0.2)
    along = np.linalg.svd(np.column_stack([x - x.mean(), (y - y.mean()) / ratio]))[2][0]
    slope = ratio * along[1] / along[0]
    assert coefficients(fitted(x, y, method="orthogonal", error_ratio=ratio).segments) == pytest.approx(
        [slope, y.mean() - slope * x.mean()]
    )
    assert fitted(y, x, method="orthogonal", error_ratio=1 / ratio).segments[0].slope == pytest.approx(
        1 / slope
    )


def test_two_orthogonal_lines_minimise_the_distances_to_them():
    random = np.random.default_rng(0)
    true_x = np.append(random.uniform(1, 3.5, 80), random.uniform(4.5, 7, 80))
    x, y = np.array([true_x, TO_MOMENT["martinez"].at(true_x)]) + random.normal(0, 0.1, (2, 160))

    def distances(line):
        slope = np.where(true_x < 4, *line[:2])
        return (y - line[2] - slope * (x - 4)) / np.hypot(1, slope)

    ours = fitted(x, y, method="orthogonal", segments=2, break_at=4, join="joined").segments
    assert [each.slope for each in ours] == pytest.approx(
        optimize.least_squares(distances, [1, 1, 20]).x[:2], abs=1e-5
    )


@pytest.mark.parametrize(("method", "x_error"), [("ols", 0), ("orthogonal", 0.2)])
def test_intervals_hold_the_true_slope(method, x_error):
    fits = [fitted(*noisy(seed, 60, x_error), method=method) for seed in range(200)]
    assert (
        0.9
        <= np.mean(
            [
                abs(fit.segments[0].slope - 1.2) < fit.errors_in_95 * fit.segments[0].slope_error
                for fit in fits
            ]
        )
        <= 0.98
    )


@pytest.mark.parametrize("join", ["automatic", "free"])
@pytest.mark.parametrize("kind", ["few", "many", "errors in x", "widening", "long tails"])
def test_one_line_is_seldom_called_two(kind, join):
    called = []
    for seed in range(100):
        x, y = noisy(seed, {"few": 20, "many": 1000}.get(kind, 150), 0.2 * (kind == "errors in x"))
        random = np.random.default_rng([seed, 1])
        y += {
            "widening": 0.3 * (x - 1) * random.normal(size=len(x)),
            "long tails": 0.2 * random.standard_t(3, len(x)),
        }.get(kind, 0)
        called.append(
            fitted(x, y, join=join, method="orthogonal" if kind == "errors in x" else "ols").two_are_justified
        )
    assert np.mean(called) <= 0.1


@pytest.mark.parametrize(("name", "is_joined"), [("martinez", True), ("vidal-munguia", False)])
def test_a_break_is_found_with_its_jump(name, is_joined):
    random, relation = np.random.default_rng(0), TO_MOMENT[name]
    x = random.uniform(2, 6, 400).round(1)
    lines = fitted(x, relation.at(x) + random.normal(0, 0.15, 400), segments=2)
    assert (lines.two_are_justified, lines.is_joined) == (True, is_joined)
    assert lines.break_at == pytest.approx(4, abs=0.25)
    assert [each.slope for each in lines.segments] == pytest.approx(
        [each.slope for each in relation.segments], abs=0.06
    )


@given(
    st.floats(2, 8),
    st.floats(-3, 3),
    st.floats(0.5, 3),
    st.sampled_from([1e-3, 1, 1e6]),
    st.sampled_from(["ols", "orthogonal"]),
)
def test_exact_lines_come_back_in_any_unit(break_at, slope, bend, unit, method):
    x = np.linspace(0, 10, 41)
    slope += 4 * (method == "orthogonal")
    y = slope * x + bend * np.maximum(x - break_at, 0)
    lines = fitted(unit * x, y, segments=2, method=method, error_ratio=1 / unit, join="joined")
    assert [unit * each.slope for each in lines.segments] == pytest.approx([slope, slope + bend], abs=0.02)


def test_martinezs_two_slopes_come_back_from_the_synthetic_example(synthetic):
    summary = analysed("regress", synthetic.sequence, x="ML", y="log M0", segments=2, break_at=4).summary
    for ours, hers in zip(summary["segments"], (1.24, 1.69), strict=True):
        assert abs(ours["slope"] - hers) < 2 * ours["slope_error"] < 0.3
    assert (summary["y"], summary["two_lines"]["are_justified"]) == (LOG_M0, True)


def test_padillas_radius_lines(shared):
    table = api.read(shared / "studies" / "tehuantepec-1986-source-radii.csv")
    summary = analysed("regress", table, x="ml", y="radius_m", group="depth_km", group_at=50).summary
    assert {
        fit.get("group"): np.round(coefficients(fit["segments"]), 2).tolist()
        for fit in (summary, *summary["groups"])
    } == {
        None: [58.27, -41.02],
        "≤ 50": [76.21, -117.07],
        "> 50": [19.11, 110.88],
    }


def test_the_moments_of_intraplate_events(shared):
    summary = analysed("regress", api.read(shared / "studies" / "mexico-ms-m0.csv"), group="group").summary
    assert (summary["x"], summary["y"], summary["groups"][1]["group"]) == ("ms", LOG_M0, "intraplate")
    assert coefficients(summary["groups"][1]["segments"]) == pytest.approx([1.3003, 17.597], abs=5e-4)


def test_published_lines_keep_to_their_ranges_on_either_axis():
    name, x, y = published_lines("ml", "mw", "iaspei")[0]
    assert (name, np.nanmin(x), np.nanmax(x)) == ("Martínez (2023), ML", 0.4, 5.1)
    assert np.nanmax(y) == pytest.approx((1.69 * 5.1 + 15.05 - 16.1) / 1.5)
    assert np.array_equal(published_lines("mw", "ml", "iaspei")[0][1], y, equal_nan=True)
    assert published_lines("depth_km", "mw", "iaspei") == []


@pytest.mark.parametrize(
    ("rows", "values", "cause"),
    [
        ("3,1\n3,2\n3,3", {}, "Every x is 3"),
        ("1,2\n2,2\n3,2", {}, "Every y is 2"),
        ("1,1\n2,2\n3,", {}, "needs three points, and 2"),
        ("1,1\n2,2\n3,4", {"segments": 2}, "four points or more on each side"),
        ("1,1\n2,2\n3,1", {"method": "orthogonal"}, "do not vary together"),
        ("1,1\n2,2\n3,4", {"x": "mz"}, "no column “mz”. There are: .*ml"),
        (
            "\n".join(f"{x},{x % 3}" for x in range(9)),
            {"segments": 2, "break_at": 7.5},
            "too few points on one side",
        ),
    ],
)
def test_refusals(rows, values, cause):
    with pytest.raises(InputError, match=cause):
        analysed("regress", typed("ML,MD\n" + rows), **{"x": "ml", "y": "md"} | values)


def test_a_moment_can_be_taken_as_typed_or_by_its_logarithm():
    table = typed("ML;M0 (N·m)\n1;1e10\n2;1e12\n3;1e14\n4;0")
    assert "Try log_m0_nm" in warned(
        analysed("regress", typed("ML;M0 (N·m)\n1;1e10\n2;1e12\n3;1e14"), x="ml", y="M0 (N·m)")
    )
    for y, intercept in (("log M0 (N·m)", 8), ("log_m0_nm", 8), ("log_m0", 15)):
        assert coefficients(analysed("regress", table, x="ml", y=y).summary["segments"]) == pytest.approx(
            [2, intercept]
        )
