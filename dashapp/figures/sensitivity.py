"""A study's outcome over its runs, the tornado of its causes, and how far events wander."""

from typing import Any

import numpy as np
import pandas as pd

from compute.sensitivity.factors import Factor
from compute.sensitivity.findings import Findings
from compute.sensitivity.study import Case, Study
from dashapp.figures.loading import on_map
from dashapp.figures.style import (
    ACCENT,
    FAINT,
    INK,
    MUTED,
    WARM,
    Figure,
    Trace,
    as_text,
    axis,
    decades,
    dots,
    line,
    note,
    padded,
    painted,
    plot,
    typed,
)
from dashapp.i18n import _, say

_SCALE = [[0, "#fde725"], [0.35, "#35b779"], [0.7, "#31688e"], [1, "#440154"]]
_MOST_LABELS, _MOST_CAUSES = 45, 20


def factor_title(factor: Factor) -> str:
    return say(factor.label) + (f" ({_(factor.declared.unit)})" if factor.declared.unit else "")


def case_title(study: Study, case: Case) -> str:
    return "; ".join(
        f"{say(factor.label)} {case[factor.key] or '–'}" for factor in study.factors if factor.key in case
    ) or _("The usual run")


def outcome_title(findings: Findings, name: str) -> str:
    outcome = findings.outcome(name)
    return _(outcome.label) + (f" ({outcome.unit})" if outcome.unit else "")


def _range(values: Any) -> list[float]:
    values = np.asarray(values, float)
    return padded(values, 0.12, 0.002 * np.nanmax(np.abs(values), initial=1e-9))


def _labels(texts: Any, title: str = "") -> dict[str, Any]:
    """An axis with a tick at 0, 1, 2…"""
    shown = (
        {"tickvals": list(range(len(texts))), "ticktext": [as_text(str(text)[:42]) for text in texts]}
        if len(texts) <= _MOST_LABELS
        else {}
    )
    return axis(title, range=[-0.6, len(texts) - 0.4], automargin=True, **shown)


def _apart(texts: pd.Series, x: Any, y: Any) -> list[str]:
    """Blank where a label would lie on a later one."""
    points = np.column_stack([values / np.ptp(_range(values)) for values in (x, y)])
    shown, taken = [], list[Any]()
    for text, point in zip(texts[::-1], points[::-1], strict=True):
        is_free = not np.isnan(point).any() and all(np.abs(point - other).max() > 0.045 for other in taken)
        taken += [point] * is_free
        shown.append(as_text(text) * is_free)
    return shown[::-1]


def _ring(x: Any, y: Any) -> Trace:
    return dots(
        [x],
        [y],
        marker={"symbol": "circle-open", "size": 17, "color": WARM, "line": {"width": 2.5}},
        hoverinfo="skip",
        showlegend=False,
    )


def outcomes(findings: Findings, name: str, against: str, chosen: int, *, synthetic: bool) -> Figure:
    """As suits the design; or `against` another outcome. The `chosen` run is ringed."""
    study, values, title = findings.study, findings.values(name).to_numpy(), outcome_title(findings, name)
    labels = [as_text(case_title(study, case)) for case in study.cases]
    look: dict[str, Any] = {
        "name": "runs",
        "marker": {"color": ACCENT, "size": 8},
        "hovertext": labels,
        "hoverinfo": "text+y",
        "showlegend": False,
    }
    given, only = findings.rows[next(iter(study.vary))], study.factors[0] if len(study.vary) == 1 else None
    numbers = pd.to_numeric(given, errors="coerce").to_numpy(float)
    is_curve = only and study.design == "grid" and only.kind in (int, float) and not np.isnan(numbers).any()
    if against:
        x, y = findings.values(against).to_numpy(), values
        named = (
            {
                "mode": "lines+markers+text",
                "text": _apart(given, x, y),
                "textposition": "top right",
            }
            if is_curve
            else {}
        )
        traces, axes = (
            [dots(x, y, **look) | named | {"line": {"color": FAINT}}],
            (axis(outcome_title(findings, against), range=_range(x)), axis(title, range=_range(y))),
        )
    elif study.design == "ensemble":
        return _histogram(values, title, chosen, synthetic)
    elif study.design == "grid" and len(study.vary) == 2:
        return _table(findings, values, title, chosen, synthetic)
    elif only and is_curve:
        is_log = numbers.min() > 0 and numbers.max() > 20 * numbers.min()
        x, y, order = np.log10(numbers) if is_log else numbers, values, np.argsort(numbers)
        traces = [line(x[order], y[order], FAINT, 2, connectgaps=True), dots(x, y, **look)]
        axes = (
            decades(factor_title(only), _range(x)) if is_log else axis(factor_title(only), range=_range(x)),
            axis(title, range=_range(y)),
        )
    else:
        x, y = values, np.arange(len(values))[::-1]
        names = (
            given.fillna(_("The usual run")) if only else [case_title(study, case) for case in study.cases]
        )
        traces = [
            line([x[0]] * 2, [-1, len(y)], MUTED, 1, "dot"),
            dots(x, y, **look | {"hoverinfo": "text+x"}),
        ]
        axes = axis(title, range=_range(x)), _labels(list(names)[::-1], factor_title(only) if only else "")
    return plot([*traces, _ring(x[chosen], y[chosen])], "study", *axes, synthetic=synthetic)


def _histogram(values: Any, title: str, chosen: int, synthetic: bool) -> Figure:
    span = _range(values)
    counts, edges = np.histogram(
        values[1:][~np.isnan(values[1:])], int(np.clip(np.sqrt(4 * len(values)), 6, 30)), (span[0], span[1])
    )
    bars = {
        "type": "bar",
        "name": "runs",
        "x": typed((edges[1:] + edges[:-1]) / 2),
        "y": typed(counts),
        "marker": {"color": ACCENT},
        "showlegend": False,
    }
    usual = line(
        [values[0]] * 2, [0, len(values)], INK, 1.5, "dash", name=_("The usual run"), showlegend=True
    )
    yaxis = axis(_("Runs"), range=[-0.04 * counts.max(initial=2), 1.2 * counts.max(initial=2)])
    return plot(
        [bars, usual, _ring(values[chosen], 0)],
        "study",
        axis(title, range=span),
        yaxis,
        synthetic=synthetic,
        bargap=0.06,
    )


def _table(findings: Findings, values: Any, title: str, chosen: int, synthetic: bool) -> Figure:
    (down, across), (rows, columns) = findings.study.factors, findings.study.vary.values()
    cells = [
        [None if np.isnan(each) else each for each in row] for row in values.reshape(len(rows), -1).tolist()
    ]
    field = {
        "type": "heatmap",
        "name": "runs",
        "z": cells,
        "colorscale": _SCALE,
        "xgap": 2,
        "ygap": 2,
        "hovertemplate": "%{z:.4~r}<extra></extra>",
        "colorbar": {"thickness": 10, "outlinewidth": 0},
    }
    field |= {"texttemplate": "%{z:.3~r}"} if len(columns) <= 8 and len(rows) <= 16 else {}
    row, column = divmod(chosen, len(columns))
    frame = line(column + np.array([-1, 1, 1, -1, -1]) / 2, row + np.array([-1, -1, 1, 1, -1]) / 2, WARM, 3)
    axes = (
        _labels(texts, factor_title(factor)) | {"showgrid": False}
        for texts, factor in ((columns, across), (rows, down))
    )
    return plot([field, frame], "study", *axes, synthetic=synthetic, title={"text": title})


def tornado(findings: Findings, name: str, tolerance: float, *, synthetic: bool) -> Figure:
    """A bar is warm where that factor alone changes the outcome enough to matter."""
    causes, factors = (
        findings.causes(name).head(_MOST_CAUSES).iloc[::-1],
        {factor.key: factor for factor in findings.study.factors},
    )
    usual, y = findings.values(name).iloc[0], np.arange(len(causes))
    bars = {
        "type": "bar",
        "name": "causes",
        "orientation": "h",
        "y": y.tolist(),
        "base": causes["low"].tolist(),
        "x": (causes["high"] - causes["low"]).tolist(),
        "width": min(0.55, 0.12 * len(y)),
        "marker": {"color": np.where(causes["spread"] > tolerance, WARM, ACCENT).tolist()},
        "hoverinfo": "skip",
        "showlegend": False,
    }
    ends = [
        note(
            as_text(getattr(cause, f"{end}_at")[:24] or _("usual")),
            x=getattr(cause, end),
            y=int(at),
            xref="x",
            yref="y",
            xanchor=anchor,
            xshift=shift,
        )
        for at, cause in zip(y, causes.itertuples(), strict=True)
        for end, anchor, shift in (("low", "right", -3), ("high", "left", 3))
        if cause.high > cause.low
    ]
    span = padded(
        np.append(causes[["low", "high"]].to_numpy(float).ravel(), usual),
        0.25,
        1e-3 * abs(np.nan_to_num(usual)) + 1e-9,
    )
    return plot(
        [bars, line([usual] * 2, [-1, len(y)], INK, 1, "dot")],
        "tornado",
        axis(outcome_title(findings, name), range=span),
        _labels([factor_title(factors[key]) for key in causes["factor"]]) | {"showgrid": False},
        synthetic=synthetic,
        annotations=ends,
    )


def with_wander(drawn: Figure, wander: pd.DataFrame) -> Figure:
    """Over a map. Those that wander most lie on top."""
    rows = wander.dropna(subset="wander_km").sort_values("wander_km")
    shades = {
        "colorscale": _SCALE,
        "cmin": 0,
        "cmax": max(float(rows["wander_km"].quantile(0.95)), 1e-3) if len(rows) else 1,
    }
    events = dots(
        *on_map(rows, drawn),
        ids=rows["id"].tolist(),
        marker={"color": typed(rows["wander_km"]), "size": 6, "opacity": 0.9, **shades},
    )
    bar = {
        "title": {"text": _("Wander (km)"), "side": "right"},
        "thickness": 12,
        "len": 0.7,
        "outlinewidth": 0,
    }
    key = dots(
        [np.nan],
        [np.nan],
        marker={"color": [0], "showscale": True, "colorbar": bar, **shades},
        hoverinfo="skip",
    )
    labels = [f"{km:.2f} km" for km in rows["wander_km"]]
    return drawn | {"data": [*drawn["data"], painted(events, "wander", labels=labels), key]}
