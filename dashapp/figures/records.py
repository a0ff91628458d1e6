"""Records, one above another, with their picks."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from compute.waveforms.filters import thinned
from compute.waveforms.traces import Trace as Record
from dashapp.figures.style import (
    ACCENT,
    FAINT,
    HALO,
    INK,
    MUTED,
    TOP_LEGEND,
    WARM,
    Figure,
    Trace,
    as_text,
    axis,
    dots,
    plot,
    polylines,
)
from dashapp.i18n import _

_COLUMNS, _HALF_HEIGHT = 900, 0.47
_PHASES = (("P", WARM), ("S", "#0072b2"))
_ARROWS = {1.0: "↑", -1.0: "↓"}
_PREFIXES = {-9: "n", -6: "µ", -3: "m", 0: ""}


def record_section(
    records: list[Record],
    *,
    from_p: bool,
    span_s: tuple[float, float] | None,
    marks: Iterable[tuple[int, float, str]] = (),
    plane: str,
    clicks: dict[str, Any] | None = None,
    synthetic: bool,
) -> Figure:
    """Each is scaled to its peak within `span_s`, the zoom. `marks` are a row, a time and a label."""
    zeros_s = [float(np.nan_to_num(each.sensor.times_s[0])) * from_p for each in records]
    marks, home = list(marks), _home(records, zeros_s)
    home = home[0], max([home[1], *(1.08 * time_s for _row, time_s, _label in marks)])
    (from_s, to_s), lines, peaks = span_s or home, {True: list[Any](), False: list[Any]()}, []
    for row, (record, zero_s) in enumerate(zip(records, zeros_s, strict=True)):
        channel = record.channel
        # To each side too, for panning.
        seen, near = (
            channel.samples(from_s + zero_s - more, to_s + zero_s + more) for more in (0, (to_s - from_s) / 4)
        )
        level = np.median(record.data[seen]) if seen.stop > seen.start else 0
        peak = float(np.abs(record.data[seen] - level).max(initial=0))
        samples = near.start + thinned(record.data[near], _COLUMNS if len(records) > 20 else 2 * _COLUMNS)
        times_s = channel.start_s + samples / channel.rate_hz
        heights = row - _HALF_HEIGHT * np.clip((record.data[samples] - level) / (peak or 1), -1.2, 1.2)
        for start_s, end_s in channel.gaps_s:
            heights[(times_s >= start_s) & (times_s < end_s)] = np.nan
        lines[not channel.fault].append((times_s - zero_s, heights))
        peaks.append(_amount(peak, record.unit))
    traces = [
        polylines(lines[False], FAINT, 0.8, name="unused"),
        polylines(lines[True], INK, 0.8, name="records"),
    ]
    traces += _picks(records, zeros_s)
    if marks:
        rows, times_s, labels = zip(*marks, strict=True)
        traces.append(
            _labels(
                np.subtract(times_s, np.take(zeros_s, rows)),
                np.subtract(rows, 0.5),
                labels,
                ACCENT,
                "triangle-down",
            )
        )
    ticks = {
        "tickvals": list(range(len(records))),
        "tickfont": {"size": 10 if len(records) <= 30 else 8},
        "showgrid": False,
    }
    names = [
        as_text(f"{each.sensor.station[:12]} {each.code}")
        + ("" if math.isnan(each.sensor.epicentral_km) else f" · {each.sensor.epicentral_km:.0f} km")
        for each in records
    ]
    return plot(
        [*traces, dots([np.nan], [np.nan], yaxis="y2", showlegend=False)],
        plane,
        axis(_("After P (s)") if from_p else _("After the origin (s)"), range=list(home)),
        axis("", range=[len(records) - 0.4, -0.7], ticktext=names, **ticks),
        synthetic=synthetic,
        yaxis2=axis("", overlaying="y", side="right", matches="y", ticktext=peaks, tickmode="array", **ticks),
        margin={"l": 122, "r": 80},
        legend=TOP_LEGEND,
        meta={"plane": plane, "refines": True, "clicks": clicks and clicks | {"zeros_s": zeros_s}},
    )


def _home(records: list[Record], zeros_s: list[float]) -> tuple[float, float]:
    times_s = np.array([each.sensor.times_s for each in records]) - np.array(zeros_s)[:, None]
    first_s = min(each.channel.start_s - zero_s for each, zero_s in zip(records, zeros_s, strict=True))
    last_s = max(each.channel.end_s - zero_s for each, zero_s in zip(records, zeros_s, strict=True))
    if np.isnan(times_s).any(axis=1).all():
        return first_s, last_s
    early_s, late_s = float(np.nanmin(times_s)), float(np.nanmax(times_s))
    return max(first_s, early_s - 2 - 0.1 * (late_s - early_s)), max(
        min(last_s, late_s + 6 + 0.6 * (late_s - early_s)), first_s + 1
    )


def _picks(records: list[Record], zeros_s: list[float]) -> list[Trace]:
    rows, traces = np.arange(len(records)), []
    for phase, (name, colour) in enumerate(_PHASES):
        picked, predicted = (
            np.array([getattr(each.sensor, kind)[phase] for each in records]) - zeros_s
            for kind in ("picked_s", "predicted_s")
        )
        for times_s, dash, label in (
            (picked, "solid", name),
            (predicted, "dot", _("{phase} predicted").format(phase=name)),
        ):
            strokes = [
                ([time_s] * 2, [row - 0.42, row + 0.42])
                for row, time_s in zip(rows, times_s, strict=True)
                if not math.isnan(time_s)
            ]
            traces.append(
                polylines(
                    strokes, colour, 1.6 if dash == "solid" else 1, dash, name=label, showlegend=bool(strokes)
                )
            )
    arrows = [_ARROWS.get(each.sensor.polarity, "") * each.channel.is_vertical for each in records]
    at_s = np.array([each.sensor.picked_s[0] for each in records]) - zeros_s
    return [
        *traces,
        _labels(at_s, rows - 0.2, arrows, WARM) | {"name": "polarities", "textposition": "middle left"},
    ]


def _labels(x: Any, y: Any, texts: Any, colour: str, symbol: str | None = None) -> Trace:
    look = (
        {"marker": {"symbol": symbol, "color": colour, "size": 7}, "mode": "markers+text"}
        if symbol
        else {"mode": "text"}
    )
    font = {"size": 10 if symbol else 14, "color": colour, "shadow": HALO}
    return (
        dots(
            x,
            y,
            text=list(texts),
            textfont=font,
            textposition="middle right",
            hoverinfo="skip",
            showlegend=False,
            name="marks",
        )
        | look
    )


def _amount(value: float, unit: str) -> str:
    power = (
        min(max(3 * math.floor(math.log10(value) / 3), -9), 0)
        if value and unit.startswith("m") and unit != "mm"
        else 0
    )
    shown = float(f"{value / 10**power:.2g}")
    return (
        f"{shown:,.0f}"
        if unit == "counts" and shown >= 10
        else f"{shown:,g} {_PREFIXES[power]}{unit * (unit != 'counts')}"
    )


def aligned_pair(
    rows: list[tuple[str, Any, Any, Any, Any]], names: tuple[str, str], *, synthetic: bool
) -> Figure:
    """Each row is a label, and the times and samples of the first event and of the second."""

    def scaled(times_s: Any, data: Any, row: int) -> tuple[Any, Any]:
        return times_s, row - _HALF_HEIGHT * data / max(np.abs(data).max(), 1e-300)

    traces = [
        polylines(
            [scaled(each[1 + 2 * side], each[2 + 2 * side], row) for row, each in enumerate(rows)],
            colour,
            1.2,
            name=as_text(name),
            showlegend=True,
        )
        for side, (name, colour) in enumerate(zip(names, (INK, WARM), strict=True))
    ]
    ticks = {
        "tickvals": list(range(len(rows))),
        "ticktext": [as_text(each[0]) for each in rows],
        "tickfont": {"size": 10, "color": MUTED},
    }
    return plot(
        traces,
        "pair",
        axis(_("After the first event's pick (s)"), range=[float(rows[0][1][0]), float(rows[0][1][-1])]),
        axis("", range=[len(rows) - 0.4, -0.6], showgrid=False, **ticks),
        synthetic=synthetic,
        margin={"l": 130},
        legend=TOP_LEGEND,
    )
