"""The briefing's pictures, as PNG. Their letters are large, so the same ones serve on paper and on a wall."""

import io
import threading
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import patheffects, ticker
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from PIL import Image

from compute.earth.geodesy import circle_around, km_per_degree, wrap_longitude
from compute.messages import InputError, Message
from compute.wording import roman
from dashapp import basemap
from dashapp.basemap import Window
from dashapp.briefing import words
from dashapp.briefing.facts import Facts
from dashapp.figures.backdrop import ground, uncrowded
from dashapp.figures.shaking import INTENSITY_COLOURS
from dashapp.figures.style import ACCENT, INK, WARM, round_below
from dashapp.i18n import _

_SIDE_IN, _DOTS_PER_INCH, _FONT_PT, _WINDOW_PX = 3.5, 220, 7.5, 330
LOGO_PX = 600
_HALO: Any = [patheffects.withStroke(linewidth=2, foreground="white")]
_STAR: dict[str, Any] = {
    "marker": "*",
    "markersize": 13,
    "color": "#f0e442",
    "markeredgecolor": INK,
    "markeredgewidth": 0.7,
    "linestyle": "",
}
_FAULT, _MOST_PIXELS, _MOST_DRAWN = "#a8452f", 40e6, 4000
# Matplotlib's fonts are shared, and not safe from two threads.
_drawing = threading.Lock()


@lru_cache(maxsize=4)
def of_briefing(facts: Facts, _language: str) -> dict[str, bytes]:
    with _drawing:
        return {
            "map": _map(facts, with_intensity=False),
            "intensity": _map(facts, with_intensity=True),
            "time": _timeline(facts),
        }


def as_png(content: bytes, longest_px: int) -> bytes:
    """A user's picture, drawn anew, so that nothing but its pixels is kept."""
    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "WEBP", "GIF")) as picture:
            if picture.width * picture.height > _MOST_PIXELS:
                raise ValueError
            copy = picture.convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise InputError(Message("That is not a PNG or JPEG picture of up to 40 megapixels.")) from None
    copy.thumbnail((longest_px, longest_px))
    copy.save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def _saved(figure: Figure, facts: Facts) -> bytes:
    if facts.found.known.synthetic:
        figure.text(
            0.98, 0.985, _("SYNTHETIC"), color=WARM, size=_FONT_PT, ha="right", va="top", path_effects=_HALO
        )
    pixels = FigureCanvasAgg(figure).print_to_buffer()
    Image.frombytes("RGBA", pixels[1], pixels[0]).convert("RGB").save(
        file := io.BytesIO(), "PNG", compress_level=3
    )
    return file.getvalue()


def _map(facts: Facts, *, with_intensity: bool) -> bytes:
    found, (west, east, south, north) = facts.found, facts.box
    figure = Figure((_SIDE_IN, _SIDE_IN * 1.13), _DOTS_PER_INCH)
    axes = figure.add_axes(
        (0.005, 0.118, 0.99, 0.877), xlim=(west, east), ylim=(south, north), xticks=[], yticks=[]
    )
    fine = Window(*facts.box, 700, 700)

    def placed(rows: Any) -> tuple[Any, Any]:
        return wrap_longitude(np.asarray(rows["longitude"], float), (west + east) / 2), np.asarray(
            rows["latitude"], float
        )

    axes.imshow(ground(fine), extent=facts.box, aspect="auto")
    keys: list[Any] = [Line2D([], [], label=_("Main earthquake"), **_STAR)]
    if with_intensity:
        grid = facts.felt.tables["map"]
        x, y = map(np.unique, placed(grid))
        values = grid["intensity"].to_numpy().reshape(len(y), len(x))
        axes.contourf(x, y, values, np.arange(2.5, 11), colors=INTENSITY_COLOURS[2:], alpha=0.6)
        degrees = range(max(round(values.min()), 3), round(values.max()) + 1)[-6:]
        keys = [
            Patch(
                color=INTENSITY_COLOURS[degree - 1], alpha=0.7, label=f"{roman(degree)} {words.feel(degree)}"
            )
            for degree in degrees
        ] or keys
    for kind, colour, width in (
        ("coasts", "#7d99ac", 0.5),
        ("states", "#b9b2a4", 0.5),
        ("countries", "#7b7466", 0.8),
    ):
        axes.plot(*basemap.outlines(kind, fine), color=colour, linewidth=width)
    if not with_intensity:
        later = found.later.nlargest(_MOST_DRAWN, "magnitude")
        sizes = np.clip(2.2 ** (later["magnitude"] - found.main["magnitude"]) * 50, 1.5, 50)
        axes.scatter(*placed(later), sizes, ACCENT, alpha=0.55, linewidths=0, zorder=2)
        x, y = circle_around(found.centre, found.radius_km)
        keys += axes.plot(
            wrap_longitude(x, (west + east) / 2), y, "--", color=INK, linewidth=0.9, label=_("Forecast area")
        )
        keys += [
            Line2D([], [], marker="o", markersize=4, color=ACCENT, linestyle="", label=_("Aftershocks"))
        ] * bool(len(later))
        traces = [placed(own) for _line, own in found.known.faults.groupby("line")]
        seen = [(x, y) for x, y in traces if ((x > west) & (x < east) & (y > south) & (y < north)).any()]
        keys += [axes.plot(x, y, color=_FAULT, linewidth=0.7, label=_("Mapped faults"))[0] for x, y in seen][
            :1
        ]
    axes.plot(*placed(found.main), **_STAR, zorder=6)
    _name_towns(axes, facts, placed)
    degree_km = float(km_per_degree(south)[0])
    length_km, left, bottom = (
        round_below((east - west) * degree_km / 4),
        west + 0.04 * (east - west),
        south + 0.04 * (north - south),
    )
    axes.plot(
        [left, left + length_km / degree_km], [bottom] * 2, color=INK, linewidth=2, solid_capstyle="butt"
    )
    axes.annotate(
        f"{length_km:g} km",
        (left, bottom),
        (0, 3),
        textcoords="offset points",
        size=_FONT_PT,
        path_effects=_HALO,
    )
    figure.legend(
        handles=keys,
        loc="upper center",
        bbox_to_anchor=(0.5, 0.12),
        ncols=3 if with_intensity else 2,
        frameon=False,
        fontsize=_FONT_PT,
        columnspacing=1.2,
        handlelength=1.5,
    )
    return _saved(figure, facts)


def _name_towns(axes: Any, facts: Facts, placed: Any) -> None:
    """Those that the words name come first."""
    window, columns = Window(*facts.box, _WINDOW_PX, _WINDOW_PX), ["name", "longitude", "latitude"]
    named = [pd.DataFrame([facts.town])] * (facts.town is not None)
    towns = pd.concat(
        [
            rows[columns]
            for rows in (*named, facts.towns, facts.found.known.places, basemap.towns(window).head(300))
        ]
    )
    towns = towns.assign(
        longitude=placed(towns)[0], latitude=placed(towns)[1], name=towns["name"].map(_shortened)
    )
    towns = towns[
        towns["longitude"].between(window.west, window.east)
        & towns["latitude"].between(window.south, window.north)
    ]
    for town in uncrowded(towns, window, 18).head(12).itertuples():
        axes.plot(town.longitude, town.latitude, "s", markersize=2.6, color=INK, zorder=7)
        look = {
            "size": _FONT_PT,
            "color": INK,
            "ha": "right" if town.leftward else "left",
            "path_effects": _HALO,
            "parse_math": False,
            "zorder": 5,
        }
        axes.annotate(
            town.name,
            (town.longitude, town.latitude),
            (-2 if town.leftward else 2, 2.5),
            textcoords="offset points",
            **look,
        )


def _shortened(name: str) -> str:
    return name if len(name) <= 24 else f"{name[:23].rstrip()}…"


def _timeline(facts: Facts) -> bytes:
    found = facts.found
    scale, title = (
        (24, _("Hours from the main earthquake"))
        if found.start_days < 3
        else (1, _("Days from the main earthquake"))
    )
    span_days = max(found.start_days, 1 / 24)
    events = found.events[found.events["after_days"] >= -0.15 * span_days].nlargest(_MOST_DRAWN, "magnitude")
    figure = Figure((_SIDE_IN, _SIDE_IN * 0.9), _DOTS_PER_INCH)
    axes = figure.add_axes(
        (0.13, 0.14, 0.84, 0.8), xlim=(-0.15 * scale * span_days, 1.04 * scale * span_days)
    )
    axes.scatter(scale * events["after_days"], events["magnitude"], 9, ACCENT, alpha=0.6, linewidths=0)
    axes.plot(0, found.main["magnitude"], **_STAR)
    axes.set_ylim(
        min(events["magnitude"].min(), found.main["magnitude"] - 2) - 0.2, found.main["magnitude"] + 0.5
    )
    axes.yaxis.set_major_locator(ticker.MultipleLocator(1))
    axes.set_xlabel(title, size=_FONT_PT + 1)
    axes.set_ylabel(_("Magnitude"), size=_FONT_PT + 1)
    axes.tick_params(labelsize=_FONT_PT)
    axes.spines[["top", "right"]].set_visible(False)
    return _saved(figure, facts)
