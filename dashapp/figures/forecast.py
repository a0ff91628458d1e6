"""A forecast beside what happened, and the statistics of a sequence."""

from typing import Any

import numpy as np
import pandas as pd

from compute.result import Result
from compute.sequence.selection import epoch_ms
from dashapp.figures.style import (
    ACCENT,
    FAINT,
    INK,
    INSIDE_LEGEND,
    MUTED,
    WARM,
    Figure,
    axis,
    band,
    crowd,
    decades,
    dots,
    key,
    line,
    note,
    padded,
    plot,
    waiting,
)
from dashapp.i18n import _

_EARLIEST_DAYS, _MOST_STEPS = 1e-3, 2000
_AT_RIGHT = INSIDE_LEGEND | {"x": 0.99, "xanchor": "right"}


def _log_days(days: Any) -> Any:
    return np.log10(np.maximum(np.asarray(days, float), _EARLIEST_DAYS))


def _some(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.iloc[np.unique(np.linspace(0, len(rows) - 1, min(len(rows), _MOST_STEPS)).astype(int))]


def course(result: Result, horizon_days: float, *, synthetic: bool) -> Figure:
    """The count from the moment on: its 95% range, and as far as the catalogue goes, the true one."""
    rows, least = result.tables["course"], result.summary["counted_magnitude"]
    days, low, median, high = (np.append(0, rows[name]) for name in ("days", "n_low", "n_median", "n_high"))
    traces = [
        band(days, low, high, "rgba(11,106,138,0.18)", name=_("Forecast, 95%"), showlegend=True),
        line(days, median, ACCENT, 1.5, "dot", name=_("Median"), showlegend=True),
    ]
    top, covered_days = np.interp(horizon_days, days, high), result.tables["outcome"]["covered_days"].iloc[0]
    if covered_days > 0:
        ahead = result.tables["happened"].query(f"magnitude >= {least - 1e-6}")["ahead_days"].to_numpy()
        steps = line(
            [0, *ahead, covered_days],
            [*range(len(ahead) + 1), len(ahead)],
            WARM,
            2,
            name=_("What came"),
            showlegend=True,
        )
        steps["line"]["shape"] = "hv"
        traces.append(steps)
        top = max(top, (ahead <= horizon_days).sum())
    return plot(
        traces,
        "course",
        axis(_("Days ahead"), range=[0, horizon_days]),
        axis(_("Events"), range=[0, 1.15 * max(top, 4)]),
        synthetic=synthetic,
        title={"text": _("How many, from magnitude {least:g}").format(least=least)},
    )


def history(result: Result, *, synthetic: bool) -> Figure:
    summary, known, later = (
        result.summary,
        result.tables["events"].query("after_days >= 0"),
        result.tables["happened"],
    )
    now, magnitudes = (
        float(_log_days(summary["start_days"])),
        np.append(known["magnitude"], later["magnitude"]),
    )
    count = len(magnitudes)
    traces = [
        crowd(_log_days(later["after_days"]), later["magnitude"], WARM, "later", later["id"], count),
        crowd(_log_days(known["after_days"]), known["magnitude"], ACCENT, "events", known["id"], count),
        line([now, now], [-9, 12], INK, 1, "dash"),
        key(_("Known"), ACCENT),
        *[key(_("Later"), WARM)] * bool(len(later)),
    ]
    return plot(
        traces,
        "history",
        decades(
            _("Days after the main shock"),
            [-3.1, float(_log_days(later["after_days"]).max(initial=max(now, 0))) + 0.3],
        ),
        axis(_("Magnitude"), range=padded(magnitudes, 0.1, 2)),
        synthetic=synthetic,
        legend=_AT_RIGHT,
        annotations=[note(_("as of"), x=now, xref="x", y=1, yanchor="bottom")],
    )


def frequency(result: Result, *, synthetic: bool) -> Figure:
    rows, summary = result.tables["frequency"], result.summary
    traces = [
        dots(
            rows["magnitude"],
            np.log10(rows["events"]),
            marker={"color": FAINT, "size": 5},
            name=_("In each bin"),
            hoverinfo="x",
        ),
        dots(
            rows["magnitude"],
            np.log10(rows["cumulative"]),
            marker={"color": INK, "size": 5},
            name=_("Or larger"),
            hoverinfo="x",
        ),
        line([summary["mc"]] * 2, [-1, 9], MUTED, 1, "dash"),
    ]
    ends = np.array([summary["mc"], 10])
    for name, label, colour in (("b", "b", ACCENT), ("b_positive", _("b-positive"), WARM)):
        if summary[name] and summary["b_events"]:
            traces.append(
                line(
                    ends,
                    np.log10(summary["b_events"]) - summary[name] * (ends - ends[0]),
                    colour,
                    1.5,
                    name=label,
                    showlegend=True,
                )
            )
    return plot(
        traces,
        "frequency",
        axis(_("Magnitude"), range=padded(rows["magnitude"].to_numpy(), 0.05, 1)),
        decades(_("Events"), [-0.2, float(np.log10(summary["events"])) + 0.3]),
        synthetic=synthetic,
        title={"text": _("Frequency and magnitude")},
        legend=_AT_RIGHT,
    )


def _through_time(
    traces: list[Any], result: Result, plane: str, title: str, yaxis: dict[str, Any], synthetic: bool
) -> Figure:
    xaxis = axis(
        _("Time (UTC)"),
        type="date",
        range=padded(epoch_ms(result.tables["events"]["time"]), 0.02, 3.6e6),
        nticks=4,
    )
    return plot(traces, plane, xaxis, yaxis, synthetic=synthetic, title={"text": title})


def completeness(result: Result, *, synthetic: bool) -> Figure:
    events, rows = result.tables["events"], result.tables["completeness"]
    traces = [
        crowd(epoch_ms(events["time"]), events["magnitude"], FAINT, "events", events["id"]),
        line(
            epoch_ms(rows["time"]), rows["mc"], ACCENT, 2, mode="lines+markers" if len(rows) < 5 else "lines"
        ),
    ]
    yaxis = axis(_("Magnitude"), range=padded(events["magnitude"].to_numpy(), 0.05, 1))
    return _through_time(traces, result, "completeness", _("Mc, by 100 events"), yaxis, synthetic)


def moment(result: Result, *, synthetic: bool) -> Figure:
    events = result.tables["events"]
    steps = pd.concat([_some(events), events.nlargest(50, "magnitude")]).sort_values("cumulative_m0_nm")
    power = int(np.log10(result.summary["m0_nm"]))
    trace = line(epoch_ms(steps["time"]), steps["cumulative_m0_nm"] / 10.0**power, ACCENT, 2)
    trace["line"]["shape"] = "hv"
    yaxis = axis(f"10<sup>{power}</sup> N·m", range=[0, 1.1 * result.summary["m0_nm"] / 10.0**power])
    return _through_time([trace], result, "moment", _("Cumulative moment"), yaxis, synthetic)


def decay(result: Result, *, residuals: bool, synthetic: bool) -> Figure:
    rows = _some(result.tables["decay"])
    if not result.summary["omori"]:
        return waiting(_("Too few aftershocks"))
    x = _log_days(rows["after_days"])
    if residuals:
        count, gap = len(result.tables["decay"]), (rows["observed"] - rows["fitted"]).to_numpy()
        # Kolmogorov's 95% limit, which is lenient for a fitted curve.
        limit = 1.36 * np.sqrt(count)
        traces = [
            band(np.array([-9, 9]), np.full(2, -limit), np.full(2, limit), "rgba(11,106,138,0.1)"),
            line(x, gap, INK, 1.5),
        ]
        y_range = padded(np.append(gap, [-limit, limit]), 0.1)
    else:
        traces = [
            line(x, rows["observed"], INK, 2, name=_("Observed"), showlegend=True),
            line(x, rows["fitted"], WARM, 1.5, "dash", name="Omori", showlegend=True),
        ]
        y_range = [0, 1.1 * rows["observed"].max()]
    return plot(
        traces,
        "decay-residuals" if residuals else "decay",
        decades(_("Days after the main shock"), padded(x, 0.03, 3.1)),
        axis(_("Events"), range=y_range),
        synthetic=synthetic,
        title={"text": _("Observed minus Omori") if residuals else _("Aftershocks above Mc")},
    )


def migration(result: Result, *, synthetic: bool) -> Figure:
    rows = result.tables["events"].query("after_days >= 0")
    x = _log_days(rows["after_days"])
    return plot(
        [crowd(x, rows["along_km"], ACCENT, "events", rows["id"])],
        "migration",
        decades(_("Days after the main shock"), padded(x, 0.03, 3.1)),
        axis(
            _("km toward {azimuth:.0f}°").format(azimuth=result.summary["strike"]),
            range=padded(rows["along_km"].to_numpy(), 0.1, 1, 0.01),
        ),
        synthetic=synthetic,
        title={"text": _("Migration along strike")},
    )
