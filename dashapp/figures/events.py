"""How events are drawn: the same size, colour and label in every view."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from compute.arrays import Booleans, Floats, Integers, floats, positions
from compute.mechanism.net import Net
from compute.sequence.selection import epoch_ms
from dashapp.figures import beachballs
from dashapp.figures.style import (
    CATEGORIES,
    FAINT,
    INK,
    MUTED,
    WARM,
    Trace,
    padded,
    painted,
    round_below,
    typed,
)
from dashapp.i18n import _

MOST_DRAWN = 20_000
_SMALLEST_PX_BY_COUNT = ([100, 1000], [5.5, 3.5])
_LARGEST_PX = 16.0  # Plotly's legend shows nothing larger
_SCALES = {
    "depth": ["#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#f6d32d"],
    "time": ["#0d0887", "#6a00a8", "#b12a90", "#e16462", "#fca636", "#f0d921"],
}


@dataclass(frozen=True)
class Cloud:
    """Events to draw. `scale_by` sets the ranges of size and colour, so that two clouds can share them.

    `colour` is "depth", "time", "cluster" or "grey"; `focus` is the id of the event that was clicked.
    """

    events: pd.DataFrame
    selected: Booleans
    scale_by: pd.DataFrame
    colour: str = "depth"
    focus: str = ""
    location_set: str = ""
    synthetic: bool = False
    # The events that have one, if they are to be drawn as beachballs.
    mechanisms: pd.DataFrame | None = None

    def beachballs(self, x: Floats, y: Floats, net: Net, among: Booleans | None = None) -> list[Trace]:
        if self.mechanisms is None:
            return []
        row = positions(self.events["id"], self.mechanisms["id"])
        shown = (self.selected if among is None else self.selected & among)[row]
        scale_by = self.mechanisms["magnitude"]
        return [
            beachballs.of_events(
                self.mechanisms[shown], x[row[shown]], y[row[shown]], net, scale_by, self.focus
            )
        ]

    def traces(self, x: Floats, y: Floats, among: Booleans | None = None) -> list[Trace]:
        """The events outside the selection, in grey; those in it; and a ring around the focus."""
        shown = np.ones(len(x), bool) if among is None else among
        others, chosen = self.rows(shown & ~self.selected), self.rows(shown & self.selected)

        def points(rows: Integers, marker: dict[str, Any]) -> Trace:
            return {
                "type": "scatter",
                "mode": "markers",
                "x": typed(x[rows]),
                "y": typed(y[rows]),
                "marker": marker,
                "hoverinfo": "skip",
                "showlegend": False,
            }

        ring = {"symbol": "circle-open", "size": 22, "color": WARM, "line": {"width": 2.5}}
        labels = self.labels(chosen)
        return [
            painted(points(others, {"color": FAINT, "size": 3, "opacity": 0.6}), "others"),
            painted(points(chosen, self.marker(chosen)) | labels, "events", **labels["meta"]),
            points(self.rows(shown & self.focused), ring) | {"name": "focus"},
        ]

    @cached_property
    def focused(self) -> Booleans:
        return np.asarray(self.events["id"] == self.focus)

    def rows(self, among: Booleans) -> Integers:
        """Smallest first, so that the large lie on top. Of too many, the smallest are left out."""
        return self._by_magnitude[among[self._by_magnitude]][-MOST_DRAWN:]

    def marker(self, rows: Integers) -> dict[str, Any]:
        sizes = typed(self._size_px(floats(self.events, "magnitude")[rows]), "f4")
        look = {"size": sizes, "opacity": 0.9, "line": {"width": 0.4, "color": "rgba(20,30,40,0.55)"}}
        if self.colour == "grey":
            return {"size": sizes, "opacity": 0.7, "color": FAINT}
        if self.colour == "cluster":
            colours = [MUTED, *CATEGORIES]
            clusters = floats(self.events, "cluster")[rows]
            values, limits = (
                np.where(clusters > 0, (clusters - 1) % len(CATEGORIES) + 1, 0),
                [0.0, len(CATEGORIES)],
            )
        else:
            colours, values, limits = _SCALES[self.colour], self._values(self.events)[rows], self._limits
        scale = [[index / (len(colours) - 1), colour] for index, colour in enumerate(colours)]
        return look | {"color": typed(values), "colorscale": scale, "cmin": limits[0], "cmax": limits[1]}

    def labels(self, rows: Integers) -> dict[str, Any]:
        """What `pointing.js` makes an event's label from."""
        events = self.events[["id", "time", "magnitude", "depth_km"]].iloc[rows]
        values = {column: typed(events[column], "f4") for column in ("magnitude", "depth_km")}
        meta = values | {"time_ms": typed(epoch_ms(events["time"]))}
        return {"ids": events["id"].tolist(), "meta": meta, "hoverinfo": "none"}

    def keys(self) -> list[Trace]:
        """Traces with no points, which make the legend of sizes and the key of colours."""

        def key(name: str, **marker: Any) -> Trace:
            return {
                "type": "scatter",
                "mode": "markers",
                "x": [None],
                "y": [None],
                "name": name,
                "marker": marker,
            }

        low, high = self._magnitudes
        steps = range(math.ceil(low), math.floor(high) + 1, 1 if high - low < 5 else 2)
        outline = {"width": 1, "color": INK}
        sizes = [
            key(f"M {step}", size=float(self._size_px(np.array(step))), color="white", line=outline)
            for step in steps
        ]
        sizes = sizes if self.scale_by["magnitude"].nunique() > 1 else []
        sizes += [] if self.mechanisms is None else beachballs.style_keys(self.mechanisms)
        if self.colour == "grey":
            return sizes
        if self.colour != "cluster":
            colours = self.marker(np.empty(0, int)) | {
                "color": [self._limits[0]],
                "size": 1,
                "colorbar": self._colour_bar(),
            }
            return [*sizes, key("", **colours, showscale=True) | {"showlegend": False}]
        present = sorted(set(self.events["cluster"]) - {0})[: len(CATEGORIES)]
        named = [
            key(
                _("Cluster {number}").format(number=int(number)),
                size=9,
                color=CATEGORIES[(int(number) - 1) % len(CATEGORIES)],
            )
            for number in present
        ]
        return [
            *sizes,
            *named,
            *[key(_("Scattered"), size=9, color=MUTED)] * bool((self.events["cluster"] == 0).any()),
        ]

    def _colour_bar(self) -> dict[str, Any]:
        title = _("Depth (km)") if self.colour == "depth" else _("Time (UTC)")
        bar: dict[str, Any] = {
            "title": {"text": title, "side": "right", "font": {"size": 11}},
            "tickfont": {"size": 10},
        }
        bar |= {
            "thickness": 9,
            "len": 0.42,
            "x": 1,
            "xpad": 10,
            "y": 0,
            "yanchor": "bottom",
            "ypad": 0,
            "outlinewidth": 0,
        }
        low, high = self._limits
        if self.colour == "depth":
            step = round_below((high - low) / 2.5)
            ticks = step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)
            return bar | {"tickvals": ticks.tolist(), "ticktext": [f"{0 - tick:g}" for tick in ticks]}
        ticks = np.linspace(low, high, 4)
        days = (ticks[-1] - ticks[0]) / 86_400_000
        pattern = (
            "%Y" if days > 3000 else "%Y-%m" if days > 180 else "%m-%d" if days > 6 else "%m-%d<br>%H:%M"
        )
        return bar | {
            "tickvals": ticks.tolist(),
            "ticktext": pd.to_datetime(ticks.round(), unit="ms").strftime(pattern).tolist(),
        }

    def _values(self, events: pd.DataFrame) -> Floats:
        """Depths are negated, so that the colour bar has the deep ones at its foot."""
        return -floats(events, "depth_km") if self.colour == "depth" else epoch_ms(events["time"])

    @cached_property
    def _limits(self) -> list[float]:
        return padded(self._values(self.scale_by), 0, least=0.1, trim=0.01 if self.colour == "depth" else 0)

    @cached_property
    def _by_magnitude(self) -> Integers:
        """Equals are shuffled, or thinning would keep only the latest of them."""
        shuffled = np.random.default_rng(0).permutation(len(self.events))
        return np.lexsort([shuffled, self.events["magnitude"].fillna(-np.inf).to_numpy()])

    @cached_property
    def _magnitudes(self) -> tuple[float, float]:
        known = self.scale_by["magnitude"].dropna()
        low, high = (float(known.quantile(0.02)), float(known.max())) if len(known) else (0.0, 0.0)
        return low, max(high, low + 2)

    def _size_px(self, magnitude: Floats) -> Floats:
        low, high = self._magnitudes
        share = np.clip(np.nan_to_num((magnitude - low) / (high - low), nan=0.1), 0, 1)
        smallest_px = np.interp(len(self.scale_by), *_SMALLEST_PX_BY_COUNT)
        return smallest_px + (_LARGEST_PX - smallest_px) * share**1.7
